"""The subcommands of mcts-teach. Each has `add_to(commands)`, and imports slow things late."""
