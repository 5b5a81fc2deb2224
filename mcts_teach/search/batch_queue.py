"""The queue that turns many single requests into few evaluator calls."""

from collections.abc import Callable, Sequence
from typing import Any

from mcts_teach._arguments import require_count
from mcts_teach.games.state import State

Callback = Callable[[Any, float], object]  # gets one position's priors and value


class BatchQueue:
    """Collects requests, and sends them to `evaluator` up to `batch_size` at a time."""

    def __init__(self, evaluator: Callable[[Sequence[State]], Any], batch_size: int = 8) -> None:
        require_count("batch_size", batch_size)
        self.evaluator = evaluator
        self.batch_size = batch_size
        self.waiting: list[tuple[State, Callback]] = []
        self._answering = False

    def request(self, state: State, callback: Callback) -> None:
        """Have `callback(priors, value)` called once `state` has been evaluated."""
        self.waiting.append((state, callback))
        # A callback's own requests wait for this loop: nesting could overflow the stack.
        while len(self.waiting) >= self.batch_size and not self._answering:
            self._run_batch()

    def flush(self) -> None:
        """Answer every request, including those that the callbacks make."""
        while self.waiting:
            self._run_batch()

    def _run_batch(self) -> None:
        # Take the batch off first: the callbacks may add to the list.
        batch, self.waiting = self.waiting[: self.batch_size], self.waiting[self.batch_size :]
        priors, values = self.evaluator([state for state, _ in batch])
        self._answering = True
        try:
            for (_, callback), row, value in zip(batch, priors, values, strict=True):
                callback(row, value)
        finally:
            self._answering = False
