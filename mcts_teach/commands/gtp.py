"""mcts-teach gtp"""

import argparse
import sys
from contextlib import redirect_stdout
from typing import Any

from mcts_teach._files import as_typed
from mcts_teach.play.gtp import GtpEngine
from .go_search import add_search_options, network_from, search_from


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "gtp",
        help="play Go over the Go Text Protocol",
        description="A GTP version 2 engine on standard input and output, for a Go program to run.",
    )
    add_search_options(parser, simulations=400)
    parser.add_argument(
        "--search",
        type=as_typed,
        metavar="FILE",
        help="play with the class Search in your own file",
    )
    parser.set_defaults(command=_serve)


def _serve(arguments: argparse.Namespace) -> None:
    from mcts_teach.probes import load_search

    output = sys.stdout
    with redirect_stdout(sys.stderr):  # a print in somebody's search must not pass for an answer
        search: Any
        if arguments.search:
            search = load_search(arguments.search)(network := network_from(arguments))
        else:
            network = (search := search_from(arguments)).evaluator
        engine = GtpEngine(search, arguments.simulations, evaluator=network)
        engine.serve((line.decode("utf-8", "replace") for line in sys.stdin.buffer), output)
