"""Real threads on one tree, feeding one queue.

One lock guards the tree and the queue: Python runs one thread's bytecode at a time anyway. It is
let go only to wait or to evaluate, and that is where threads gain.
"""

import threading
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from math import ceil
from time import perf_counter
from typing import Any, NamedTuple

from mcts_teach.games.state import State
from .batching import InFlight


class Span(NamedTuple):
    """A time during which a thread was in the evaluator ("evaluate") or asleep ("wait")."""

    thread: str
    activity: str
    start: float
    end: float


class Crew:
    """Whichever thread fills the batch, or finds that nobody else can, runs the evaluator."""

    def __init__(self, threads: int, batch_size: int, spans: list[Span] | None = None) -> None:
        self._threads = threads
        self._share = ceil(batch_size / threads)  # descents that each thread keeps in flight
        self._lock = threading.Condition(threading.Lock())
        self._working = threads
        self._asleep = 0
        self._errors: list[BaseException] = []
        self._spans = spans

    def unlocked(self, evaluate: Callable[[Sequence[State]], Any]) -> Callable[..., Any]:
        """`evaluate` for the queue: other threads may search while it runs."""

        def evaluate_unlocked(states: Sequence[State]) -> Any:
            self._lock.release()
            try:
                with self._timed("evaluate"):
                    return evaluate(states)
            finally:
                self._lock.acquire()
                self._wake_all()  # they run once the callbacks are done and the lock is free

        return evaluate_unlocked

    def run(self, flight: InFlight) -> None:
        """Spend the budget. Returns or raises only when every thread has stopped."""
        names = [f"search {number}" for number in range(1, self._threads + 1)]
        crew = [threading.Thread(target=self._work, args=[flight], name=name) for name in names]
        try:
            with self._lock:  # all start together
                for thread in crew:
                    thread.start()
            with self._lock:
                while self._working:
                    self._lock.wait(0.1)  # on Windows an endless wait cannot be interrupted
        except BaseException as error:  # Ctrl-C arrives here
            self._errors.append(error)
            with self._lock:
                self._wake_all()
        for thread in crew:
            if thread.ident:
                thread.join()
        if self._errors:
            raise self._errors[0]

    def _work(self, flight: InFlight) -> None:
        try:
            while flight.budget and not self._errors:
                with self._lock:
                    self._wait_for(flight, self._launch(flight))
        except BaseException as error:
            self._errors.append(error)
        finally:
            with self._lock:
                self._working -= 1
                self._wake_all()

    def _launch(self, flight: InFlight) -> list[Hashable]:
        # Look at the budget afresh each time: a launch may let go of the lock.
        return [flight.launch() for _ in range(self._share) if flight.budget]

    def _wait_for(self, flight: InFlight, leaves: list[Hashable]) -> None:
        while any(leaf in flight.waiting for leaf in leaves) and not self._errors:
            if self._asleep == self._working - 1:
                flight.queue.flush()  # everyone else is waiting, so the batch will never fill
            else:
                self._asleep += 1
                with self._timed("wait"):
                    self._lock.wait()

    def _wake_all(self) -> None:
        self._asleep = 0
        self._lock.notify_all()

    @contextmanager
    def _timed(self, activity: str) -> Iterator[None]:
        start = perf_counter()
        yield
        if self._spans is not None:
            name = threading.current_thread().name
            self._spans.append(Span(name, activity, start, perf_counter()))
