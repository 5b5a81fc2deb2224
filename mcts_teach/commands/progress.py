"""mcts-teach progress"""

import argparse
import sys
from pathlib import Path
from typing import Any

from .start import add_folder, existing_course

_MARKS = {"unsolved": ".", "wrong": "x", "passed": "#"}  # worst first


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "progress",
        help="show which exercises pass, and what is next",
        description="Check the exercises in your saved notebooks. This runs the code you wrote.",
    )
    add_folder(parser)
    parser.set_defaults(command=_progress)


def _progress(arguments: argparse.Namespace) -> int:
    from mcts_teach.course.exercises import exercises_of, lesson_names
    from mcts_teach.course.progress import DamagedNotebook, statuses

    folder, damaged = existing_course(arguments.folder), False
    marks: dict[tuple[str, str], str] = {}
    for lesson in lesson_names():
        best, copies = dict.fromkeys(exercises_of(lesson), "unsolved"), _copies(folder, lesson)
        for path in copies:
            try:
                for name, status in statuses(path, lesson).items():
                    best[name] = max(best[name], status, key=list(_MARKS).index)
            except DamagedNotebook as error:
                print(f"{error} For a new copy: mcts-teach fresh {lesson[:2]}", file=sys.stderr)
                damaged = True
        wrong = ", ".join(name for name, status in best.items() if status == "wrong")
        note = "no notebook" if not copies else f"not right yet: {wrong}" if wrong else ""
        passed = list(best.values()).count("passed")
        bar = "".join(_MARKS[status] for status in best.values())
        print(f"{lesson:<18} {bar:<7}  {passed}/{len(best)}  {note}".rstrip(), flush=True)
        marks |= {(lesson, name): status for name, status in best.items()}
    left = [exercise for exercise, status in marks.items() if status != "passed"]
    print(f"\n{len(marks) - len(left)} of {len(marks)} pass.  (# passes, x not right yet, . to do)")
    print(f"Next: {left[0][1]}, in {left[0][0]}.ipynb" if left else "That is all of them.")
    return int(damaged)


def _copies(folder: Path, lesson: str) -> list[Path]:
    """The lesson's notebook, and any copies that kept its name as a start."""
    return sorted(folder.glob(f"{lesson}*.ipynb"))
