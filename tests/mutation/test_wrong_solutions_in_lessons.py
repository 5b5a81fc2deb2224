"""Every wrong attempt that `use` lets through is run through the rest of its lesson."""

import pytest

from mcts_teach.course import Lesson
from mcts_teach.course.exercises import exercises_of
from tests.course import worked
from tests.course.attempts.every import CELLS, WRONG


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "answer"),
    [(name, solution) for name, solution, _ in WRONG]
    + [(cell.exercise, cell.source) for cell in CELLS if cell.status == "wrong"],
    ids=lambda value: value if isinstance(value, str) and value.isidentifier() else "",
)
def test_a_wrong_solution_is_replaced_or_the_rest_of_its_lesson_runs(name, answer, capsys):
    if isinstance(answer, str):
        solution = worked.answered(name, answer)[name]
    else:
        solution = worked.renamed(answer, name)
    if Lesson(worked.lesson_of()[name]).use(solution) is not solution:
        assert f"Using the REFERENCE {name}, because" in capsys.readouterr().out
        return
    printed = worked.play_through(name, answer)
    assert f"Using your {name}." not in printed
    for claim in exercises_of(worked.lesson_of()[name])[name].claims:
        assert claim not in printed
