"""ArrayMCTS: the same search as MCTS, on a pool of arrays."""

import weakref
from collections import deque
from collections.abc import Callable
from typing import Any, Unpack

from mcts_teach.search import pool_store
from mcts_teach.search.evaluators import Evaluator
from mcts_teach.search.guarding.answers import Meter
from mcts_teach.search.guarding.parts import best_index_by, guard_best_index, refuse_both
from mcts_teach.search.pool import NOBODY, Array, Columns, Pool, PoolNode, grown
from mcts_teach.search.pool_store import BestIndex, PoolTree, best_index
from mcts_teach.search.store import Store
from mcts_teach.search.tracing.trace import Trace
from .base import Options, Search, check_root


class ArrayMCTS(Search):
    """MCTS in a fraction of the memory. It is also faster where positions have many moves.

    It takes the options of `Search`; a `score` of your own is given arrays, if it can take them.
    `best_index` and `grown` replace the package's functions of those names. It records no traces.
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
        score = options.get("score")
        if best_index is not pool_store.best_index:
            if score:
                raise refuse_both("score", "best_index", "your best_index has its own formula")
            self._best_index = guard_best_index(best_index)
        elif score:
            self._best_index = best_index_by(score)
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
