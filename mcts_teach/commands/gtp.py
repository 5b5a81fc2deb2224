"""mcts-teach gtp"""

import argparse
import sys
from typing import Any

from mcts_teach.play.gtp import GtpEngine
from .go_search import add_search_options, search_from


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "gtp",
        help="play Go over the Go Text Protocol",
        description="A GTP version 2 engine on standard input and output, for a Go program to run.",
    )
    add_search_options(parser, simulations=400)
    parser.set_defaults(command=_serve)


def _serve(arguments: argparse.Namespace) -> None:
    engine = GtpEngine(search_from(arguments), arguments.simulations)
    engine.serve((line.decode("utf-8", "replace") for line in sys.stdin.buffer), sys.stdout)
