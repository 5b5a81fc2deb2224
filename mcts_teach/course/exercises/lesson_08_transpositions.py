"""Lesson 08: counting positions, the table, and causing three failures."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from mcts_teach.course.exercise import Case, Exercise, Solution
from mcts_teach.course.exercises.fixtures import in_search
from mcts_teach.course.two_roads import steered, two_roads
from mcts_teach.games import State, TicTacToe, all_positions
from mcts_teach.search import MCGS, GraphNode, node_for, reachable
from mcts_teach.search.naive import NaiveAllParents, NaiveSharedAverages


def count_positions(start: State) -> int:
    seen, to_visit = {start.key()}, [start]
    while to_visit:
        state = to_visit.pop()
        for action in state.legal_actions():
            child = state.play(action)
            if child.key() not in seen:
                seen.add(child.key())
                to_visit.append(child)
    return len(seen)


def _count_cases() -> Iterator[Case]:
    game = [0, 4, 8, 1, 7, 6, 2, 5, 3]
    for start in [two_roads(0), *(TicTacToe.from_moves(game[:n]) for n in (9, 8, 7, 6, 5, 4, 3))]:
        yield Case(repr(start), partial(lambda start, solution: solution(start), start))


def _tree_size(state: State) -> int:
    return 1 + sum(_tree_size(state.play(action)) for action in state.legal_actions())


_COUNT_MISTAKES: dict[str, Solution] = {
    "That is the size of the tree. Count a position only the first time its key turns up.": (
        _tree_size
    ),
    "One too few: `start` is a position too.": lambda start: count_positions(start) - 1,
    "Finished games are positions too.": (
        lambda start: sum(state.outcome() is None for state in all_positions(start))
    ),
}


def _looked_up(lines: list[list[int]], solution: Solution) -> dict[str, Any]:
    table: dict[Any, Any] = {}
    states = [TicTacToe.from_moves(line) for line in lines]
    nodes = [solution(table, state) for state in states]
    return {
        "types returned": [type(node).__name__ for node in nodes],
        "which node each call got": [nodes.index(node) for node in nodes],
        "the table's keys": sorted(map(repr, table)),
    }


def _table_cases() -> Iterator[Case]:
    for lines in ([[0]], [[0], [0]], [[0, 4, 8], [8, 4, 0]], [[0, 4], [4, 0], [0, 4], [1]]):
        given = f"one table, and the tic-tac-toe positions after each of {lines}"
        yield Case(given, partial(_looked_up, lines))


def _replacing(table: dict[Any, GraphNode], state: State) -> GraphNode:
    table[state.key()] = GraphNode(state)
    return table[state.key()]


_TABLE_MISTAKES: dict[str, Solution] = {
    "A new node is never stored, so the next route to it gets another.": (
        lambda table, state: table.get(state.key()) or GraphNode(state)
    ),
    "You make a new node every time, and lose what the old one knew. Look first.": _replacing,
    "Use `state.key()` as the key. Not every game's states can be compared with each other.": (
        lambda table, state: table.setdefault(state, GraphNode(state))
    ),
}


def stale_parent() -> list[str]:
    return ["hill"] * 2 + ["river"] * 20


def biased_exploration() -> list[str]:
    return ["river"] * 40 + ["hill"] * 10


def pollution() -> list[str]:
    return ["hill"] * 20 + ["river"] * 200


def _after(kind: type[MCGS], inn: float, roads: list[str]) -> tuple[float, int, int, float]:
    """The hill's Q, how often it chose the bridge and the inn, and the bridge's Q."""
    nodes: dict[str, Any] = {
        node.state.name: node  # type: ignore[attr-defined]
        for node in reachable(steered(kind, two_roads(inn), roads).root)
    }
    bridge = nodes["bridge"].q if "bridge" in nodes else 0.0
    if "hill" not in nodes:
        return 0.0, 0, 0, bridge
    return nodes["hill"].q, nodes["hill"].edges[0].visits, nodes["hill"].edges[1].visits, bridge


def _stale(solution: Solution) -> dict[str, bool]:
    hill, to_bridge, _, bridge = _after(NaiveSharedAverages, 0.3, solution())
    return {
        "the hill has chosen the bridge": to_bridge > 0,
        "the hill's Q is below 0": hill < 0,
        "the bridge's Q is above +0.5": bridge > 0.5,
    }


def _biased(solution: Solution) -> dict[str, bool]:
    _, to_bridge, to_inn, _ = _after(NaiveSharedAverages, 0.3, solution())
    _, rightly_to_bridge, rightly_to_inn, _ = _after(MCGS, 0.3, solution())
    return {
        "the hill has chosen the inn more often than the bridge": to_inn > to_bridge,
        "in a correct search, it is the other way round": rightly_to_bridge > rightly_to_inn,
    }


def _polluted(solution: Solution) -> dict[str, bool]:
    hill, to_bridge, to_inn, _ = _after(NaiveAllParents, 0.9, solution())
    return {
        "the hill has chosen the inn at least 10 times": to_inn >= 10,
        "and more often than the bridge": to_inn > to_bridge,
        "the hill's Q is below +0.65": hill < 0.65,
    }


def _failure(
    reference: Solution, goal: Callable[[Solution], Any], mistakes: dict[str, list[str]]
) -> Exercise:
    return Exercise(
        reference,
        lambda: [Case("the search, steered along your roads", goal)],
        {diagnosis: roads.copy for diagnosis, roads in mistakes.items()},
        goal,
    )


EXERCISES = [
    Exercise(count_positions, _count_cases, _COUNT_MISTAKES),
    Exercise(node_for, _table_cases, _TABLE_MISTAKES, in_search("node_for", MCGS)),
    _failure(
        stale_parent,
        _stale,
        {
            "The hill never got as far as the bridge. Its first visit only evaluates it.": (
                ["hill"] + ["river"] * 30
            ),
            "The hill has heard good news. Visit it just twice, before the river.": (
                ["river"] * 30 + ["hill"] * 2
            ),
            "The bridge needs more good results, by way of the river.": ["hill", "hill", "river"],
        },
    ),
    _failure(
        biased_exploration,
        _biased,
        {
            "A correct search would prefer the inn too: the bridge still looked bad at the time. "
            "Use the river first.": ["hill"] * 10 + ["river"] * 40,
            "The hill does not prefer the inn. Try some forty visits by the river, and then about "
            "ten to the hill: not many more, and not many fewer.": ["river"] * 10 + ["hill"] * 60,
        },
    ),
    _failure(
        pollution,
        _polluted,
        {
            "The hill is not polluted enough. After its own visits, send many more by the river.": (
                ["hill"] * 20 + ["river"] * 5
            ),
            "The hill needs more visits of its own, before the river's.": (
                ["hill"] * 5 + ["river"] * 200
            ),
        },
    ),
]
