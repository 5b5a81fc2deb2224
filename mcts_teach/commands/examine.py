"""mcts-teach examine"""

import argparse
from typing import Any

from mcts_teach._files import as_typed


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "examine",
        help="look for mistakes in a search of your own",
        description="Probe the class Search in FILE. This runs the file.",
    )
    parser.add_argument(
        "file", metavar="FILE", type=as_typed, help="a .py file, such as my_tree.py"
    )
    parser.set_defaults(command=_examine)


def _examine(arguments: argparse.Namespace) -> int:
    from mcts_teach.probes import examine, load_search

    print(report := examine(load_search(arguments.file)))
    return int(not report.ok)
