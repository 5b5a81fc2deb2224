"""ArrayMCTS: the same search as MCTS, on a pool of arrays."""

import weakref
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from mcts_teach.games.state import flip
from mcts_teach.games.validation import checked_outcome, checked_state
from mcts_teach.search.base import Options, Search, check_root
from mcts_teach.search.batching import Descent, Store
from mcts_teach.search.evaluation import Evaluator, Meter
from mcts_teach.search.exploration import first_play_urgency
from mcts_teach.search.pool import NOBODY, ROOT, Array, Columns, Pool, PoolNode, grown
from mcts_teach.search.puct import puct_score
from mcts_teach.search.selection import Selection
from mcts_teach.search.trace import Trace

BestIndex = Callable[[Array, Array, int, Array, float], int]


def best_index(q: Any, priors: Any, parent_visits: int, visits: Any, c_puct: float) -> int:
    """PUCT for all of a node's moves at once: the formula needs no change to take arrays."""
    return int(np.argmax(puct_score(q, priors, parent_visits, visits, c_puct)))


@dataclass
class PoolTree:
    pool: Pool
    selection: Selection
    best_index: BestIndex

    @property
    def root(self) -> PoolNode:
        return PoolNode(self.pool, ROOT, self.pool.states[ROOT])

    def descend(self) -> Descent:
        pool, columns = self.pool, self.pool.columns
        slot, path = ROOT, [ROOT]
        while columns.edge_count.item(slot):
            edge = self.choose(slot)
            if columns.child.item(edge) == NOBODY:  # a child gets its slot on its first visit
                parent = pool.states[slot]
                state = checked_state(parent.play(columns.action.item(edge)))
                columns.child[edge] = new = pool.add_node(state)
                columns.sign[new] = flip(1, state.to_play, parent.to_play)
            slot = columns.child.item(edge)
            path.append(slot)
        return Descent(path, slot, pool.states[slot], checked_outcome(pool.states[slot]))

    def choose(self, slot: int) -> int:
        columns, edges, rule = self.pool.columns, self.pool.edges_of(slot), self.selection
        children, parent_visits = columns.child[edges], columns.visits.item(slot)
        priors, visits = columns.prior[edges].astype(float), columns.visits.take(children)
        q = columns.sign.take(children) * columns.value_sum.take(children) / np.maximum(visits, 1)
        if rule.fpu_reduction is not None:
            parent_q = columns.value_sum.item(slot) / parent_visits
            tried = priors[visits > 0].sum()
            q[visits == 0] = first_play_urgency(parent_q, tried, rule.fpu_reduction)
        if rule.virtual_loss and columns.in_flight.item(slot):
            visits, in_flight = visits.astype(float), columns.in_flight.take(children)
            for i in np.flatnonzero(in_flight).tolist():
                lost = rule.virtual_loss * in_flight[i]
                q[i], visits[i] = rule.virtual_rule(q[i], visits[i], lost)
        return int(edges.start + self.best_index(q, priors, parent_visits, visits, rule.c_puct))

    def mark_in_flight(self, descent: Descent, change: int) -> None:
        # The root's count scores no move. It only tells `choose` whether to look at the children's.
        self.pool.columns.in_flight[descent.path] += change

    def expand(self, descent: Descent, priors: dict[int, float]) -> None:
        self.pool.add_edges(descent.path[-1], list(priors), list(priors.values()))

    def backup(self, descent: Descent, value: float) -> None:
        columns, states = self.pool.columns, self.pool.states
        for slot in descent.path:
            columns.visits[slot] += 1
            columns.value_sum[slot] += flip(value, descent.state.to_play, states[slot].to_play)

    def root_priors(self) -> dict[int, float]:
        return {action: move.prior for action, move in self.root.moves().items()}

    def set_root_priors(self, priors: dict[int, float]) -> None:
        columns, edges = self.pool.columns, self.pool.edges_of(ROOT)
        columns.prior[edges] = [priors[action] for action in columns.action[edges].tolist()]


class ArrayMCTS(Search):
    """MCTS in a fraction of the memory. It is also faster where positions have many moves.

    It takes the options of `Search`; a `score` of your own is given arrays. `best_index` and
    `grown` replace the package's functions of those names. It records no traces.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        c_puct: float = 1.5,
        *,
        best_index: BestIndex = best_index,
        grown: Callable[[Array, int], Array] = grown,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(evaluator, c_puct, **options)
        self._best_index, self._grown = best_index, grown
        if score := options.get("score"):
            self._best_index = lambda *numbers: int(np.argmax(score(*numbers)))
        self._spare: deque[Columns] = deque(maxlen=1)

    def _new_store(self, start: Any, meter: Meter, trace: Trace | None) -> Store:
        if trace:
            raise ValueError("ArrayMCTS records no traces. MCTS makes the same choices, and does.")
        top = start if isinstance(start, PoolNode) else None
        state = top.state if top else start
        check_root(state)
        pool = Pool(state, self._spare.pop() if self._spare else Columns(), self._grown)
        # Once no result refers to this pool, its slots serve the next search.
        weakref.finalize(pool, self._spare.append, pool.columns)
        if top and top.slot != NOBODY:
            pool.copy_subtree(top.pool, top.slot)
        return PoolTree(pool, self._selection(), self._best_index)
