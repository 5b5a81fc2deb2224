"""mcts-teach fresh"""

import argparse
from typing import Any

from .start import add_folder, existing_course


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "fresh",
        help="get a new copy of one lesson, and keep the old one",
        description="Put an unsolved copy of a lesson beside yours, which is left as it is.",
    )
    parser.add_argument(
        "lesson", metavar="LESSON", help="its number or name: 3, 03_perspective, or 04p"
    )
    add_folder(parser)
    parser.set_defaults(command=_fresh)


def _fresh(arguments: argparse.Namespace) -> None:
    from mcts_teach.course.edition import fresh_copy

    print(f"The new copy is {fresh_copy(existing_course(arguments.folder), arguments.lesson)}")
