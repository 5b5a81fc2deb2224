"""What a search needs of a tree, a graph or a pool, so that one driver can serve all three."""

from collections.abc import Generator, Hashable
from dataclasses import dataclass
from typing import Any, Protocol

from mcts_teach.games.state import State
from .evaluators import Answer


@dataclass(slots=True, eq=False)
class Descent:
    path: Any  # in whatever form the store likes
    leaf: Hashable  # equal for two descents that end at one node
    state: State
    value: float | None  # None if only the evaluator can say


class Store(Protocol):
    """Where a search keeps what it learns."""

    @property
    def root(self) -> Any: ...
    def descend(self) -> Descent: ...
    def mark_in_flight(self, descent: Descent, change: int) -> None: ...
    def expand(self, descent: Descent, priors: dict[int, float]) -> None: ...
    def backup(self, descent: Descent, value: float) -> None: ...
    def root_priors(self) -> dict[int, float]: ...
    def set_root_priors(self, priors: dict[int, float]) -> None: ...


def one_at_a_time(store: Store, simulations: int) -> Generator[State, Answer, None]:
    """`simulate` for any store. It pauses at each new leaf, until it is sent the answer."""
    for _ in range(simulations):
        descent = store.descend()
        value = descent.value
        if value is None:
            priors, value = yield descent.state
            store.expand(descent, priors)
        store.backup(descent, value)
