"""Lesson 07: the loss, marking a path, and a batch with collisions."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any

from mcts_teach.course.exercise import Case, Exercise, Solution, call
from mcts_teach.course.exercises.fixtures import in_search, path_along
from mcts_teach.games import TicTacToe
from mcts_teach.search import Node, expand, mark_in_flight, with_virtual_loss


def _loss_cases() -> Iterator[Case]:
    for lost, (q, visits) in product((3, 1, 6), ((0.5, 2), (0.0, 0), (-0.5, 4), (1.0, 97))):
        yield call("with_virtual_loss", q=q, visits=visits, lost=lost)


_LOSS_MISTAKES: dict[str, Solution] = {
    "Those are virtual wins, which draw the next descent in. `q` is the chooser's, and each "
    "virtual visit adds -1.": lambda q, n, lost: ((q * n + lost) / (n + lost), n + lost),
    "The extra visits count as draws. Each must add -1 to the total.": (
        lambda q, n, lost: (q * n / (n + lost), n + lost)
    ),
    "`q` is an average. Turn it back into a total, `q * visits`, before you subtract.": (
        lambda q, n, lost: ((q - lost) / (n + lost), n + lost)
    ),
    "The virtual visits count in N as well.": lambda q, n, lost: ((q * n - lost) / (n + lost), n),
    "Divide by the new number of visits, `visits + lost`.": (
        lambda q, n, lost: ((q * n - lost) / n, n + lost)
    ),
    "`lost` already counts the lost visits. Do not multiply it by 3.": (
        lambda q, n, lost: with_virtual_loss(q, n, 3 * lost)
    ),
    "Return both numbers: the new Q, then the new N.": lambda *a: with_virtual_loss(*a)[0],
    "Q is left as it was. The visits must be lost ones.": lambda q, n, lost: (q, n + lost),
}


def _marked(actions: list[int], changes: list[int], solution: Solution) -> dict[str, Any]:
    path = path_along(TicTacToe(), actions)
    for change in changes:
        solution(list(path), change)
    return {
        "in_flight, root first": [node.in_flight for node in path],
        "visits and value_sum untouched": not any(node.visits or node.value_sum for node in path),
    }


def _mark_cases() -> Iterator[Case]:
    for changes, actions in product(
        ([1], [1, -1], [1, 1], [1, 1, -1]), ([4, 0], [4], [], [1, 2, 3])
    ):
        calls = ", then ".join(f"mark_in_flight(path, {change:+})" for change in changes)
        given = f"{calls}\nthe path is the root and {len(actions)} more"
        yield Case(given, partial(_marked, actions, changes))


def _marking(nodes: slice, count: Callable[[int, int], int] = int.__add__) -> Solution:
    def solution(path: list[Node], change: int) -> None:
        for node in path[nodes]:
            node.in_flight = count(node.in_flight, change)

    return solution


_MARK_MISTAKES: dict[str, Solution] = {
    "The root is marked too. The loss belongs to moves, and no move leads to the root.": _marking(
        slice(None)
    ),
    "Only the leaf is marked, so the next descent would follow this one nearly all the way. Mark "
    "every node below the root.": lambda path, change: mark_in_flight(path[-2:], change),
    "The leaf is left out, and it matters most.": _marking(slice(1, -1)),
    "Several descents may share a node. Add `change` to the count; do not set it.": _marking(
        slice(1, None), lambda old, change: change
    ),
    "You always add 1. `change` is -1 when the loss is undone.": _marking(
        slice(1, None), lambda old, change: old + 1
    ),
}


def gather(root: Node, select: Callable[[Node], list[Node]], size: int) -> Any:
    fresh: list[list[Node]] = []
    collided: list[list[Node]] = []
    for _ in range(size):
        path = select(root)
        (collided if path[-1].in_flight else fresh).append(path)
        mark_in_flight(path, +1)
    return fresh, collided


def _gathered(picks: list[int], solution: Solution) -> Any:
    root, remaining, seen = Node(TicTacToe()), iter(picks), []
    expand(root, {8: 1.0})
    expand(fork := root.children[8], dict.fromkeys(range(3), 1 / 3))

    def select(top: Node) -> list[Node]:
        seen.append(fork.in_flight)
        if (action := next(remaining, None)) is None:
            raise ValueError(f"select was called more than size = {len(picks)} times")
        return [top, fork, fork.children[action]]

    if (answer := solution(root, select, len(picks))) is None:
        return None
    fresh, collided = answer
    return {
        "fresh, by last move": [path[-1].action for path in fresh],
        "collided, by last move": [path[-1].action for path in collided],
        "marks that each descent could see": seen,
        "in_flight of moves 0, 1, 2 at the end": [c.in_flight for c in fork.children.values()],
    }


def _gather_cases() -> Iterator[Case]:
    for picks in ([0, 1], [0], [0, 0], [0, 1, 0], [2, 2, 2, 1], [1, 0, 2, 0, 1, 1]):
        given = f"size={len(picks)}; every path starts with one move, and ends with {picks} in turn"
        yield Case(given, partial(_gathered, picks))


def _gathering(
    marks: str = "all", collides: Callable[[bool, bool], bool] = lambda same_leaf, _: same_leaf
) -> Solution:
    def solution(root: Node, select: Callable[[Node], list[Node]], size: int) -> Any:
        fresh: list[list[Node]] = []
        collided: list[list[Node]] = []
        for _ in range(size):
            path = select(root)
            collision = collides(path in fresh, bool(fresh))
            (collided if collision else fresh).append(path)
            if marks == "all" or (marks == "fresh" and not collision):
                mark_in_flight(path, +1)
        for path in fresh + collided if marks == "late" else ():
            mark_in_flight(path, +1)
        return fresh, collided

    return solution


_GATHER_MISTAKES: dict[str, Solution] = {
    "No path is marked, so nothing steers the next descent away.": _gathering(
        "none", lambda *_: False
    ),
    "No path is marked. Call `mark_in_flight(path, +1)` after each descent.": _gathering("none"),
    "You mark the paths at the end, too late to steer anything. Mark each as you go.": (
        _gathering("late")
    ),
    "Mark a collided path as well, or the next descent repeats it exactly.": _gathering("fresh"),
    "Every path counts as a collision: you look at `in_flight` after marking it yourself.": (
        _gathering(collides=lambda *_: True)
    ),
    "Paths may share their first moves. Only sharing the leaf, `path[-1]`, is a collision.": (
        _gathering(collides=lambda same_leaf, shared_start: shared_start)
    ),
    "A leaf that is already in flight is sent again. That path is a collision.": _gathering(
        collides=lambda *_: False
    ),
}

EXERCISES = [
    Exercise(
        with_virtual_loss, _loss_cases, _LOSS_MISTAKES, in_search("virtual_rule", batch_size=4)
    ),
    Exercise(
        mark_in_flight, _mark_cases, _MARK_MISTAKES, in_search("mark_in_flight", batch_size=4)
    ),
    Exercise(gather, _gather_cases, _GATHER_MISTAKES, partial(_gathered, [0, 1, 0])),
]
