"""Which folder is the learner's course."""

import warnings
from pathlib import Path

from mcts_teach._files import as_typed
from .edition import course_notebooks


def course_folder(given: str | None, default: str) -> Path:
    """The folder named; else the course that the learner is in or beside; else `default`."""
    here = Path.cwd()
    around = next(filter(_is_course, (here, *here.parents)), None)
    if given:
        folder = as_typed(given)
        # `start my_course`, typed again inside my_course
        if around and folder == Path(around.name) and not folder.exists():
            return around
        return folder
    if around == here and _is_course(here / default):
        warnings.warn(
            f"There is a second course inside this one. To use that, add its name: {default}",
            stacklevel=1,
        )
    if around and (around == here or not (here / default).exists()):
        return around
    return Path(default)


def _is_course(folder: Path) -> bool:
    """A few downloaded lessons do not make a folder a course, and our own notebooks are not one."""
    if folder.name == "solutions" and _is_course(folder.parent):
        return False
    ours = course_notebooks()
    try:
        lessons = sum((folder / notebook.name).is_file() for notebook in ours)
        has_pages = (folder / "glossary.md").is_file()
    except OSError:
        return False
    return lessons > (0 if has_pages else len(ours) / 2) and folder != ours[0].parent
