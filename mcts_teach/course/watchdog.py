"""Runs a learner's code so that neither an exception nor an endless loop gets away."""

import io
import linecache
import sys
import traceback
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass
from types import FrameType
from typing import Any

# Counting lines needs no signal and no thread, and gives the same verdict on a slow laptop.
LINE_LIMIT = 1_000_000
_PRINT_LIMIT = 600  # characters


class EndlessLoop(BaseException):
    """Not an Exception, so a learner's `except Exception` cannot swallow it."""


@dataclass(frozen=True)
class Attempt:
    answer: Any
    error: BaseException | None
    printed: str


def attempt(work: Callable[[], Any]) -> Attempt:
    lines = 0

    def count(frame: FrameType, event: str, argument: object) -> Any:
        nonlocal lines
        lines += 1
        if lines > LINE_LIMIT:
            raise EndlessLoop
        return count

    answer, error, printed = None, None, io.StringIO()
    previous = sys.gettrace()  # a debugger's
    with redirect_stdout(printed):
        sys.settrace(count)
        try:
            answer = work()
        except (Exception, EndlessLoop, SystemExit) as caught:
            error = caught
        finally:
            sys.settrace(previous)
    return Attempt(answer, error, printed.getvalue()[:_PRINT_LIMIT])


def learners_line(error: BaseException, module: str) -> str:
    """The last line of `module` that ran before `error`, or "" if there is none."""
    for frame, number in reversed(list(traceback.walk_tb(error.__traceback__))):
        if frame.f_globals.get("__name__") == module:
            code = linecache.getline(frame.f_code.co_filename, number).strip()
            return f"line {number}, in {frame.f_code.co_name}: {code}"
    return ""
