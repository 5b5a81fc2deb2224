"""Playing whole games: agents, and matches between them."""

from mcts_teach.training.matches import (
    Agent,
    MatchResult,
    play_game,
    play_match,
    random_agent,
    search_agent,
    wilson_interval,
)

__all__ = [
    "Agent",
    "MatchResult",
    "play_game",
    "play_match",
    "random_agent",
    "search_agent",
    "wilson_interval",
]
