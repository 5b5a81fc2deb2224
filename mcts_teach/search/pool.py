"""A tree kept in a few long arrays. A node is an index, its slot; a move is three numbers."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from mcts_teach.games.labels import signed
from mcts_teach.games.state import State
from .node import Move

Array = NDArray[Any]
NOBODY, ROOT = 0, 1  # slot 0 stands in for every child not yet visited: its numbers are all 0

_NODE_COLUMNS = {
    "visits": np.int32,
    "value_sum": np.float32,
    "in_flight": np.int32,
    "sign": np.int32,  # 1 if the parent has the same player to move, else -1
    "first_edge": np.int32,  # a node's moves lie side by side
    "edge_count": np.int32,
}
_EDGE_COLUMNS = {"action": np.int32, "prior": np.float32, "child": np.int32}


def grown(array: Array, needed: int) -> Array:
    """`array` if it has room for `needed` items; else a longer copy, padded with zeros."""
    if needed <= len(array):
        return array
    # Growing by a factor, not by a fixed step, keeps the copying in proportion to the size.
    longer = np.zeros(max(needed, len(array) * 3 // 2), array.dtype)
    longer[: len(array)] = array
    return longer


class Columns:
    """The arrays themselves. They outlive a Pool, so that the next search can fill them again."""

    visits: Array
    value_sum: Array
    in_flight: Array
    sign: Array
    first_edge: Array
    edge_count: Array
    action: Array
    prior: Array
    child: Array

    def __init__(self) -> None:
        for name, kind in (_NODE_COLUMNS | _EDGE_COLUMNS).items():
            setattr(self, name, np.zeros(64, kind))


class Pool:
    def __init__(
        self, root: State, columns: Columns, grown: Callable[[Array, int], Array] = grown
    ) -> None:
        for column in vars(columns).values():
            column.fill(0)
        self.columns = columns
        self.states = [root, root]  # by slot
        self.edges = 0  # in use
        self._grown = grown

    @property
    def nbytes(self) -> int:
        """The size of the arrays, used or not. The states are extra."""
        return sum(column.nbytes for column in vars(self.columns).values())

    def edges_of(self, slot: int) -> slice:
        first = self.columns.first_edge.item(slot)
        return slice(first, first + self.columns.edge_count.item(slot))

    def add_node(self, state: State) -> int:
        self.states.append(state)
        if len(self.states) > len(self.columns.visits):
            self._make_room(_NODE_COLUMNS, len(self.states))
        return len(self.states) - 1

    def add_edges(self, slot: int, actions: Any, priors: Any) -> slice:
        columns, edges = self.columns, slice(self.edges, self.edges + len(actions))
        if edges.stop > len(columns.action):
            self._make_room(_EDGE_COLUMNS, edges.stop)
        columns.first_edge[slot], columns.edge_count[slot] = edges.start, len(actions)
        columns.action[edges], columns.prior[edges] = actions, priors
        self.edges = edges.stop
        return edges

    def copy_subtree(self, source: "Pool", top: int) -> None:
        """Pack `source`'s nodes from `top` down into this empty pool, leaving no gaps."""
        old, new = source.columns, self.columns
        kept = [top]
        for slot, was in enumerate(kept, ROOT):  # grows as we go
            new.visits[slot], new.value_sum[slot] = old.visits[was], old.value_sum[was]
            new.sign[slot] = old.sign[was]
            edges = source.edges_of(was)
            first = self.add_edges(slot, old.action[edges], old.prior[edges]).start
            for offset in np.flatnonzero(old.child[edges]).tolist():
                kept.append(old.child.item(edges.start + offset))
                new.child[first + offset] = self.add_node(source.states[kept[-1]])

    def _make_room(self, names: dict[str, Any], needed: int) -> None:
        for name in names:
            setattr(self.columns, name, self._grown(getattr(self.columns, name), needed))


class PoolNode:
    """A slot of a pool, as a result's `root` or `subtree`."""

    def __init__(self, pool: Pool, slot: int, state: State) -> None:
        self.pool, self.slot, self.state = pool, slot, state

    @property
    def visits(self) -> int:
        return int(self.pool.columns.visits[self.slot])

    @property
    def q(self) -> float:
        return float(self.pool.columns.value_sum[self.slot]) / max(1, self.visits)

    def moves(self) -> dict[int, Move]:
        columns, edges = self.pool.columns, self.pool.edges_of(self.slot)
        children = columns.child[edges]
        visits = columns.visits[children]
        q = columns.sign[children] * columns.value_sum[children] / np.maximum(visits, 1)
        moves = map(Move, visits.tolist(), q.tolist(), columns.prior[edges].tolist())
        return dict(zip(columns.action[edges].tolist(), moves, strict=True))

    def child(self, action: int) -> Self:
        columns, edges = self.pool.columns, self.pool.edges_of(self.slot)
        slot = columns.child[edges][columns.action[edges] == action].item()
        return type(self)(self.pool, slot, self.state.play(action))

    def __repr__(self) -> str:
        return f"PoolNode(N={self.visits}, Q={signed(self.q)})"
