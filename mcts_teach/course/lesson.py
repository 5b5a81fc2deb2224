"""A notebook's link to its exercises: check one, use one, confirm what the text claims."""

import inspect
import os
from functools import partial
from types import CodeType
from typing import Any

from mcts_teach.course.checking import judge
from mcts_teach.course.exercise import Exercise, Solution
from mcts_teach.course.exercises import exercises_of
from mcts_teach.course.verdict import Verdict
from mcts_teach.course.watchdog import attempt


class Lesson:
    """The exercises of the lesson called `name`, such as "02_puct"."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._exercises = exercises_of(name)
        self._faulty_in_use: set[str] = set()

    def check(self, solution: Solution) -> Verdict:
        """Try `solution` on many cases. Its name says which exercise it is for."""
        verdict = self._judge(solution)
        # nbgrader gives a cell its marks unless it raises. A learner's Run All must not stop.
        if os.environ.get("NBGRADER_EXECUTION") and not verdict.passed:
            raise AssertionError(repr(verdict))
        return verdict

    def _judge(self, solution: Solution) -> Verdict:
        exercise = self._exercise_for(solution)
        if _is_ours(solution):
            headline = f"This `{exercise.name}` is the package's, not yours."
            advice = "Run the cell that defines yours, then this one again."
            return Verdict(exercise.name, "unsolved", headline, advice)
        verdict = judge(exercise, solution)
        if not verdict.passed:
            for helper in self._other_exercises_used_by(solution):
                if not judge(self._exercises[helper.__name__], helper).passed:
                    headline = f"`{exercise.name}` uses your `{helper.__name__}`."
                    advice = "That one does not pass its own check yet. Finish it first."
                    return Verdict(exercise.name, "unsolved", headline, advice)
        return verdict

    def use(self, solution: Solution) -> Solution:
        """Return `solution` if it can run, even with a mistake; else the reference. Says which."""
        exercise, verdict = self._exercise_for(solution), self._judge(solution)
        name = exercise.name
        self._faulty_in_use.discard(name)
        if verdict.status == "unsolved":
            print(f"Using the REFERENCE {name}, because yours is not finished yet.")
            return exercise.reference
        if not exercise.try_out and not verdict.passed:
            print(f"Using the REFERENCE {name}, because yours does not pass its check yet.")
            return exercise.reference
        if exercise.try_out and (error := attempt(partial(exercise.try_out, solution)).error):
            print(f"Using the REFERENCE {name}, because yours stopped in a trial run:")
            print(f"  {type(error).__name__}: {error}")
            return exercise.reference
        if verdict.passed:
            print(f"Using your {name}.")
        else:
            print(f"Using your {name}, mistake and all (see its check). Watch what it does.")
            self._faulty_in_use.add(name)
        return solution

    def confirm(self, holds: object, claim: str, *, timing: bool = False) -> None:
        """Assert something that the lesson's text says. A mistake in use excuses a failure.

        A claim about `timing` depends on the machine, so it is reported and never raised.
        """
        if holds:
            print(f"✓ {claim}")
        elif timing:
            print(f"✗ Not on this machine, this time: {claim}\n  Is something else running on it?")
        elif self._faulty_in_use:
            names = ", ".join(sorted(self._faulty_in_use))
            print(f"✗ Expected: {claim}\n  That did not happen. Mend your {names} and run again.")
        else:
            raise AssertionError(
                f"Expected: {claim} It did not happen. If you changed a number above, "
                "you may simply have found where it stops being true."
            )

    def _exercise_for(self, solution: Solution) -> Exercise:
        name = getattr(solution, "__name__", None)
        if not callable(solution) or name not in self._exercises:
            raise ValueError(
                f"The exercises of {self.name} are {', '.join(self._exercises)}, but this is "
                f"{name or solution!r}. Keep the name, and pass it with no brackets after it."
            )
        return self._exercises[name]

    def _other_exercises_used_by(self, solution: Solution) -> list[Any]:
        if not inspect.isfunction(solution):
            return []
        others = list(self._exercises.keys() - {solution.__name__})
        found = map(solution.__globals__.get, sorted(_names_in(solution.__code__)))
        return [each for each in found if getattr(each, "__name__", None) in others]

    def __repr__(self) -> str:
        return f"Lesson({self.name!r})"


def _is_ours(solution: Solution) -> bool:
    return str(getattr(solution, "__module__", "")).partition(".")[0] == "mcts_teach"


def _names_in(code: CodeType) -> set[str]:
    inner = [_names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType)]
    return set(code.co_names).union(*inner)
