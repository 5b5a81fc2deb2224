"""Lesson 00: a warm-up that shows how exercises work."""

import random
from collections.abc import Iterator

from mcts_teach.course.exercise import Case, Exercise, Solution, call


def most_visited(visits: dict[int, int]) -> int:
    return max(visits, key=lambda action: visits[action])


def _cases() -> Iterator[Case]:
    yield call("most_visited", visits={0: 10, 1: 70, 2: 20})
    rng = random.Random(0)
    for size in sorted(rng.choices(range(1, 8), k=19)):
        actions, counts = sorted(rng.sample(range(9), size)), rng.sample(range(200), size)
        yield call("most_visited", visits=dict(zip(actions, counts, strict=True)))


_MISTAKES: dict[str, Solution] = {
    "That is the largest visit count. Return the move that got it.": lambda v: max(v.values()),
    "That is the highest-numbered move: `max` of a dict compares its keys, not the counts.": max,
    "That is the least visited move.": lambda v: min(v, key=v.get),
    "That is the move's place in the dict. Return the move itself, which is the key.": (
        lambda v: list(v).index(most_visited(v))
    ),
}

EXERCISES = [Exercise(most_visited, _cases, _MISTAKES, lambda solution: solution({0: 1, 1: 2}))]
