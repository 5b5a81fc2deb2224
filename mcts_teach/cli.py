"""The mcts-teach command."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version

from mcts_teach.commands import start, train


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    try:
        return int(arguments.command(arguments) or 0)
    except (OSError, ValueError) as error:
        print(f"mcts-teach: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("mcts-teach: interrupted.", file=sys.stderr)
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="mcts-teach", description="A Jupyter course on Monte Carlo tree search."
    )
    parser.add_argument("--version", action="version", version=version("mcts-teach"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (start, train):
        command.add_to(commands)
    return parser
