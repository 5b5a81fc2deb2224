"""Remembering an evaluator's answers."""

import threading
from collections import OrderedDict
from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from mcts_teach._arguments import require_count
from mcts_teach.games._keys import vet_keys
from mcts_teach.games.state import State
from mcts_teach.search.evaluators import Evaluator
from mcts_teach.search.guarding.answers import check_evaluator, unpack


class CachedEvaluator:
    """Asks `evaluator` only about positions whose `key()` is not among the last `size` it met.

    Make a new one when the network's weights change.
    """

    def __init__(self, evaluator: Evaluator, size: int = 100_000) -> None:
        check_evaluator(evaluator, "CachedEvaluator")
        require_count("size", size)
        self.evaluator, self.size = evaluator, size
        self.hits = self.misses = 0
        self._answers: OrderedDict[Hashable, tuple[NDArray[np.float64], float]] = OrderedDict()
        self._lock = threading.Lock()

    def __call__(self, states: Sequence[State]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        if len(states) > 0:
            vet_keys(states[0])
        keys = [state.key() for state in states]
        with self._lock:
            found = {key: self._answers[key] for key in keys if key in self._answers}
        new = {key: state for key, state in zip(keys, states, strict=True) if key not in found}
        if new:
            answer = self.evaluator(list(new.values()))
            priors, values = unpack(answer, len(new), states[0].num_actions)
            found.update(zip(new, zip(map(np.array, priors), values, strict=True), strict=True))
        with self._lock:
            self.hits, self.misses = self.hits + len(keys) - len(new), self.misses + len(new)
            for key in keys:
                self._answers[key] = found[key]
                self._answers.move_to_end(key)
            while len(self._answers) > self.size:
                self._answers.popitem(last=False)
        return np.array([found[key][0] for key in keys]), np.array([found[key][1] for key in keys])

    def __len__(self) -> int:
        return len(self._answers)

    def __repr__(self) -> str:
        return f"CachedEvaluator({self.evaluator!r}, size={self.size})"
