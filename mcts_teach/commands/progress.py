"""mcts-teach progress"""

import argparse
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from mcts_teach._files import MOST_NOTEBOOK_BYTES, read_at_most
from mcts_teach._optional import HAS_TORCH
from .start import add_folder, existing_course

_EXTRAS = "15"  # the first optional lesson
_MARKS = {"no torch": "-", "unsolved": ".", "wrong": "x", "passed": "#"}  # worst first
Statuses = dict[str, str]  # by exercise, or by milestone


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "progress",
        help="show which exercises pass, and what is next",
        description="Check your saved notebooks and project files. This runs the code you wrote.",
    )
    add_folder(parser)
    parser.set_defaults(command=_progress)


def _progress(arguments: argparse.Namespace) -> int:
    from mcts_teach.course import Project
    from mcts_teach.course.exercises import lesson_names
    from mcts_teach.course.projects.milestones import BRIEFS

    folder, damaged = existing_course(arguments.folder), list[str]()
    course: dict[str, Statuses] = {}
    for name in sorted([*lesson_names(), *BRIEFS]):
        if name in BRIEFS:
            project = Project(name, folder)
            found, note = (
                project.statuses(),
                f"no {project.path.name}" * (not project.path.exists()),
            )
        else:
            found, note = _best(folder, name, damaged), "no notebook" * (not _copies(folder, name))
        if wrong := ", ".join(step for step, status in found.items() if status == "wrong"):
            note = f"not right yet: {wrong}"
        elif name not in BRIEFS and (new := _newer_than_the_copies(folder, name, found)):
            note = f"your copy has no {new}; for one that has: mcts-teach fresh {name[:2]}"
        bar = "".join(_MARKS[status] for status in found.values())
        print(f"{name:<19} {bar:<7}  {bar.count('#')}/{len(found)}  {note}".rstrip(), flush=True)
        course[name] = found
    exercises, milestones = (
        _count([course[n] for n in names]) for names in (lesson_names(), BRIEFS)
    )
    print(f"\n{exercises} pass, and {milestones} project milestones.")
    print(f"(# passes, x not right yet, . to do{', - needs torch' * (not HAS_TORCH)})")
    print(_next(course, optional=set(BRIEFS)))
    return int(bool(damaged))


def _best(folder: Path, lesson: str, damaged: list[str]) -> Statuses:
    """Each exercise's best status in any copy of the lesson."""
    from mcts_teach.course.exercises import exercises_of
    from mcts_teach.course.progress import DamagedNotebook, statuses

    exercises = exercises_of(lesson).items()
    best = {name: "no torch" if each.lacks_torch else "unsolved" for name, each in exercises}
    for path in _copies(folder, lesson):
        try:
            for name, status in statuses(path, lesson).items():
                best[name] = max(best[name], status, key=list(_MARKS).index)
        except DamagedNotebook as error:
            print(f"{error} For a new copy: mcts-teach fresh {lesson[:2]}", file=sys.stderr)
            damaged.append(path.name)
    return best


def _newer_than_the_copies(folder: Path, lesson: str, found: Statuses) -> str:
    """The exercises that are in no copy of the lesson, as when it was copied before they were."""
    texts = []
    for path in _copies(folder, lesson):
        with suppress(OSError):  # it has been reported
            texts.append(read_at_most(path, MOST_NOTEBOOK_BYTES))
    missing = [name for name in found if not any(f"({name})".encode() in text for text in texts)]
    return ", ".join(missing) if len(missing) < len(found) else ""


def _count(notebooks: list[Statuses]) -> str:
    found = [status for notebook in notebooks for status in notebook.values()]
    return f"{found.count('passed')} of {len(found)}"


def _next(course: dict[str, Statuses], optional: set[str]) -> str:
    """A project that the learner has gone past waits for the core lessons. Extras come last."""
    latest = max((name for name, found in course.items() if "passed" in found.values()), default="")
    for name in sorted(course, key=lambda n: (n >= _EXTRAS, n in optional and n < latest)):
        for step, status in course[name].items():
            if status in ("unsolved", "wrong"):
                return f"Next{', if you want more' * (name >= _EXTRAS)}: {step}, in {name}.ipynb"
    return "That is all of them." if HAS_TORCH else "That is all that can be done without torch."


def _copies(folder: Path, lesson: str) -> list[Path]:
    """The lesson's notebook, and any copies that kept its name as a start."""
    return sorted(folder.glob(f"{lesson}*.ipynb"))
