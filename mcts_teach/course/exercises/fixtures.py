"""Small games and trees that several lessons' cases are built from."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any

from mcts_teach.course.exercise import Solution
from mcts_teach.games import GraphGame, State, TicTacToe
from mcts_teach.search import MCTS, ArrayMCTS, Node, RolloutEvaluator

PLAYERS = ("Black", "White")


def line_game(movers: Sequence[int], outcome: float = 0.0) -> GraphGame:
    """A game with no choices. `movers` says who is to move in each position, the last included."""
    last = len(movers) - 1
    return GraphGame(
        {str(i): (mover, outcome if i == last else [str(i + 1)]) for i, mover in enumerate(movers)}
    )


def mover_sequences(longest: int) -> Iterator[tuple[int, ...]]:
    """Every order of turns, shortest first; at each length, strict alternation comes first."""
    for length in range(1, longest + 1):
        yield from sorted(product((0, 1), repeat=length), key=_extra_turns)


def _extra_turns(movers: Sequence[int]) -> int:
    return sum(movers[i] == movers[i + 1] for i in range(len(movers) - 1))


def name_movers(movers: Sequence[int]) -> str:
    return " -> ".join(PLAYERS[mover] for mover in movers)


def path_along(start: State, actions: Sequence[int]) -> list[Node]:
    path = [Node(start)]
    for action in actions:
        path[-1].children[action] = Node(None, path[-1], action)
        path.append(path[-1].children[action])
    return path


def in_search(part: str, kind: Any = MCTS, **options: Any) -> Callable[[Solution], object]:
    """A try-out: a short search with a solution plugged in as `part`."""

    def try_out(solution: Solution) -> object:
        search = kind(RolloutEvaluator(seed=0), **options | {part: solution})
        return repr(search.run(TicTacToe.from_moves([0, 4, 8, 1]), 60, trace=kind is not ArrayMCTS))

    return try_out
