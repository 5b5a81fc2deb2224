"""Lesson 03: the flip, backing a value up, and reading it on the way down."""

import random
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any

from mcts_teach.course.exercise import Case, Exercise, Solution, call
from mcts_teach.course.exercises.fixtures import (
    PLAYERS,
    in_search,
    line_game,
    mover_sequences,
    name_movers,
    path_along,
)
from mcts_teach.games import flip
from mcts_teach.search import Node, backup, edge_q


def _flip_cases() -> Iterator[Case]:
    for value, (a, b) in product((0.6, -1.0, 0.0, 0.25), ((0, 1), (0, 0), (1, 0), (1, 1))):
        yield call("flip", value=value, from_player=a, to_player=b)


_FLIP_MISTAKES: dict[str, Solution] = {
    "You always negate. When the two players are the same, the value stays as it is.": (
        lambda value, a, b: -value
    ),
    "You never negate. What is good for one player is as bad for the other.": (
        lambda value, a, b: value
    ),
    "The test is the wrong way round: negate when the players differ.": (
        lambda value, a, b: -flip(value, a, b)
    ),
    "`1 - value` flips a chance of winning. Our values run from -1 to 1, so the flip is "
    "`-value`.": lambda value, a, b: value if a == b else 1 - value,
    "Neither player is special. Only whether the two differ matters.": (
        lambda value, a, b: flip(value, 0, b)
    ),
}


def _line(movers: Sequence[int]) -> list[Node]:
    return path_along(line_game([*movers, 0]), [0] * (len(movers) - 1))


def _backed_up(movers: Sequence[int], values: list[float], solution: Solution) -> dict[str, Any]:
    path = _line(movers)
    for value in values:
        solution(list(path), value)
    return {
        "visits, root first": [node.visits for node in path],
        "value_sum, root first": [node.value_sum for node in path],
    }


def _backup_cases() -> Iterator[Case]:
    rng = random.Random(0)
    for movers in mover_sequences(4):
        for values in ([0.6], [round(rng.uniform(-1, 1), 1) for _ in range(2)]):
            calls = ", then ".join(f"backup(path, {value})" for value in values)
            given = f"{calls}\nplayer to move, from the root to the leaf: {name_movers(movers)}"
            yield Case(given, partial(_backed_up, movers, values))


def _backup_with(sign: Callable[[list[Node], int], float]) -> Solution:
    def solution(path: list[Node], value: float) -> None:
        for depth, node in enumerate(path):
            node.visits += 1
            node.value_sum += sign(path, depth) * value

    return solution


def _overwriting(path: list[Node], value: float) -> None:
    for node in path:
        node.value_sum = 0.0
    backup(path, value)


def _not_counting(path: list[Node], value: float) -> None:
    backup(path, value)
    for node in path:
        node.visits -= 1


def _without_root(path: list[Node], value: float) -> None:
    if len(path) > 1:
        backup(path[1:], value)


def _flipping_the_flipped(path: list[Node], value: float) -> None:
    for node in reversed(path):
        value = flip(value, path[-1].state.to_play, node.state.to_play)
        backup([node], value)


_BACKUP_MISTAKES: dict[str, Solution] = {
    "The flip is missing: every node gets the leaf's value, whoever is to move there.": (
        _backup_with(lambda path, depth: 1)
    ),
    "You negate at every step. When a player moves twice in a row the sign must stay: compare "
    "`to_play`.": _backup_with(lambda path, depth: (-1) ** (len(path) - 1 - depth)),
    "You negate at every step, and once too early: the leaf gets `value` as it is. After that, "
    "compare `to_play`.": _backup_with(lambda path, depth: (-1) ** (len(path) - depth)),
    "You alternate signs starting from the root. `value` belongs to the leaf, `path[-1]`; "
    "compare `to_play` with it.": _backup_with(lambda path, depth: (-1) ** depth),
    "Every sign is the wrong way round. A node keeps values for the player to move there, so the "
    "leaf gets `value` as it is.": lambda path, value: backup(path, -value),
    "`value` is for the player to move at the leaf, `path[-1]`, not at the root.": _backup_with(
        lambda path, depth: flip(1, path[0].state.to_play, path[depth].state.to_play)
    ),
    "You treat `value` as Black's. It is for whoever is to move at the leaf.": _backup_with(
        lambda path, depth: flip(1, 0, path[depth].state.to_play)
    ),
    "You overwrite `value` with its flipped self, but go on flipping it from the leaf's player. "
    "Leave `value` as it is.": _flipping_the_flipped,
    "The root is left out. It needs the visit too: PUCT reads its N.": _without_root,
    "`value_sum` is a running total: add to it with `+=`.": _overwriting,
    "Each node on the path also counts one more visit.": _not_counting,
}


def _seen_from_parent(movers: Sequence[int], visits: int, total: float, solution: Solution) -> Any:
    parent, child = _line(movers)
    parent.visits, parent.value_sum = visits + 3, 0.3
    child.visits, child.value_sum = visits, total
    return solution(parent, child)


def _edge_cases() -> Iterator[Case]:
    stats = ((5, 3.0), (0, 0.0), (1, -1.0), (8, -2.0), (20, 19.0))
    for (visits, total), movers in product(stats, ((1, 0), (0, 1), (0, 0), (1, 1))):
        given = (
            f"parent: {PLAYERS[movers[0]]} to move\n"
            f"child:  {PLAYERS[movers[1]]} to move, visits={visits}, value_sum={total}"
        )
        yield Case(given, partial(_seen_from_parent, movers, visits, total))


_EDGE_MISTAKES: dict[str, Solution] = {
    "`child.q` is for the player to move at the child. Unflipped, it makes the search pick the "
    "opponent's favourite move.": lambda parent, child: child.q,
    "The sign always changes, but after an extra turn it must stay. Give `flip` the two players, "
    "`child.state.to_play` and `parent.state.to_play`, not the nodes.": lambda parent, child: (
        -child.q
    ),
    "That is the child's total W. Flip its average, `child.q`.": (
        lambda parent, child: edge_q(parent, child) * child.visits
    ),
    "An unvisited child has `visits == 0`, and you divide by it. `child.q` handles that.": (
        lambda parent, child: edge_q(parent, child) * child.visits / child.visits
    ),
    "An unvisited move counts as 0, an even game. At -1 it would count as already lost.": (
        lambda parent, child: edge_q(parent, child) if child.visits else -1.0
    ),
}

EXERCISES = [
    Exercise(flip, _flip_cases, _FLIP_MISTAKES, lambda solution: float(solution(0.5, 0, 1))),
    Exercise(backup, _backup_cases, _BACKUP_MISTAKES, in_search("backup")),
    Exercise(edge_q, _edge_cases, _EDGE_MISTAKES, in_search("edge_q")),
]
