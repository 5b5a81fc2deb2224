"""mcts-teach submissions"""

import argparse
from itertools import count
from pathlib import Path
from typing import Any

import nbformat

from mcts_teach.course import submission
from mcts_teach.course.edition import create


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "submissions",
        help="find, and mend, students' notebooks that nbgrader would mark wrongly",
        description="Compare submitted/*/ASSIGNMENT with release/ASSIGNMENT. No code is run.",
    )
    parser.add_argument("assignment", metavar="ASSIGNMENT", help="its name in nbgrader")
    parser.add_argument(
        "--course",
        type=Path,
        default=Path(),
        metavar="DIR",
        help="nbgrader's folder (default: here)",
    )
    parser.add_argument(
        "--fix", action="store_true", help="mend them, and keep the originals in DIR/originals"
    )
    parser.set_defaults(command=_submissions)


def _submissions(arguments: argparse.Namespace) -> int:
    course, assignment = arguments.course, arguments.assignment
    handed_out = sorted((course / "release" / assignment).glob("*.ipynb"))
    if not handed_out:
        raise ValueError(
            f"There is no notebook in {course / 'release' / assignment}. Run this in nbgrader's "
            "folder, after nbgrader generate_assignment."
        )
    folders = sorted(path for path in (course / "submitted").glob("*") if path.is_dir())
    if not folders:
        raise ValueError(f"There is no student's folder in {course / 'submitted'}.")
    states = []
    for folder in folders:
        for model in handed_out:
            path = folder / assignment / model.name
            try:
                problems, notes = _look_at(path, model, course if arguments.fix else None)
                states.append("sound" if not problems else "mended" if arguments.fix else "to mend")
            except (ValueError, OSError) as error:
                problems, notes = [str(error)], []
                states.append("for you to look at")
            lines = [f"{states[-1]}: {problem}" for problem in problems]
            for line in lines + [f"read this line yourself: {note!r:.120}" for note in notes]:
                print(f"{folder.name}/{model.name}  {line}")
    print(", ".join(f"{states.count(state)} {state}" for state in dict.fromkeys(states)) + ".")
    if "to mend" in states:
        print("Add --fix to mend those.")
    return int(not set(states) <= {"sound", "mended"})


def _look_at(path: Path, model: Path, course: Path | None) -> tuple[list[str], list[str]]:
    """Its problems, and its suspicious lines. Given the `course`, it mends the problems."""
    found = path if path.exists() else _renamed(path)
    notebook, problems = submission.read(content := found.read_bytes())
    problems += [f"it is called {found.name}"] * (found != path)
    problems += submission.mend(notebook, nbformat.read(model, 4))
    if problems and course:
        mended = f"{nbformat.writes(notebook)}\n".encode()
        if found == path:
            _keep(content, course / "originals" / path.relative_to(course / "submitted"))
        (partial := path.with_suffix(".mending")).write_bytes(mended)
        partial.replace(path)
    return problems, submission.suspicious_lines(notebook)


def _renamed(path: Path) -> Path:
    others = [each for each in sorted(path.parent.glob("*.ipynb")) if path.stem in each.stem]
    if len(others) != 1:
        choice = f"; which of {[each.name for each in others]} is it?" * bool(others)
        raise ValueError(f"there is no such file in {path.parent}{choice}")
    return others[0]


def _keep(content: bytes, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    names = (path.with_stem(f"{path.stem}{f'-{n}' * (n > 1)}") for n in count(1))
    next(name for name in names if create(name, content))
