"""The little that a search needs in order to play: what the files in `minimal/` have."""

from collections.abc import Mapping
from typing import Any, Protocol

from mcts_teach.games.state import State


class SmallResult(Protocol):
    """It may also have `value`, and `q`: each move's Q. Both are for the player to move."""

    @property
    def visits(self) -> Mapping[int, int]: ...

    @property
    def best_action(self) -> int: ...


class Searcher(Protocol):
    def run(self, state: Any, simulations: int, /) -> SmallResult: ...


def best_of(result: SmallResult, state: State) -> int:
    best = getattr(result, "best_action", None)
    if best is None or best not in state.legal_actions():
        has = "has no best_action" if best is None else f"has best_action={best!r:.60}"
        raise ValueError(f"The search's result {has}. It must be one of the legal actions.")
    return int(best)


def q_of(result: SmallResult) -> dict[int, float]:
    q = getattr(result, "q", None)
    return {a: float(n) for a, n in q.items() if n is not None} if isinstance(q, Mapping) else {}


def value_of_best(result: SmallResult) -> float:
    """The best move's Q; failing that, the position's value; failing that, an even game."""
    return q_of(result).get(result.best_action, getattr(result, "value", 0.0))
