"""Lesson 06: what a batch saves, the queue, and requests that finish a simulation."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any

from mcts_teach.course.exercise import Case, Exercise, Solution, call
from mcts_teach.course.exercises.fixtures import path_along
from mcts_teach.games import ConnectFour, TicTacToe
from mcts_teach.search import MCTS, Node, UniformEvaluator, backup, expand, legal_priors
from mcts_teach.search import BatchQueue as _SearchQueue


def throughput(per_call: float, per_position: float, batch_size: int) -> float:
    return batch_size / (per_call + per_position * batch_size)


def _throughput_cases() -> Iterator[Case]:
    for size, (per_call, each) in product((8, 1, 3, 100), ((0.009, 0.001), (0.5, 0), (0, 0.25))):
        yield call("throughput", per_call=per_call, per_position=each, batch_size=size)


_THROUGHPUT_MISTAKES: dict[str, Solution] = {
    "That is the time for one call. Divide the batch size by it.": lambda c, p, n: c + p * n,
    "That is calls a second. Each call answers `batch_size` positions.": (
        lambda c, p, n: 1 / (c + p * n)
    ),
    "That is seconds a position. Turn it upside down.": lambda c, p, n: (c + p * n) / n,
    "`per_position` is paid for every position in the batch.": lambda c, p, n: n / (c + p),
    "`per_call` is paid once, however large the batch.": lambda c, p, n: 1 / (c + p),
}


class BatchQueue:
    def __init__(self, evaluator: Callable[..., Any], batch_size: int) -> None:
        self.evaluator = evaluator
        self.batch_size = batch_size
        self.waiting: list[Any] = []

    def request(self, state: Any, callback: Callable[..., Any]) -> None:
        self.waiting.append((state, callback))
        if len(self.waiting) == self.batch_size:
            self.run_batch()

    def run_batch(self) -> None:
        batch, self.waiting = self.waiting, []
        priors, values = self.evaluator([state for state, _ in batch])
        for (_, callback), row, value in zip(batch, priors, values, strict=True):
            callback(row, value)

    def flush(self) -> None:
        while self.waiting:
            self.run_batch()


def _queued(batch_size: int, requests: int, again: int, solution: Solution) -> dict[str, Any]:
    calls, answers = [], []

    def evaluator(states: Sequence[int]) -> Any:
        calls.append(list(states))
        if not all(isinstance(state, int) for state in states):
            raise TypeError("the evaluator takes a list of states, without their callbacks")
        return [[state] for state in states], [state / 1000 for state in states]

    def callback(state: int, priors: Any, value: Any) -> None:
        answers.append((state, priors == [state] and value == state / 1000))
        if state % 100 == 1 and state < 100 * again:
            queue.request(state + 100, partial(callback, state + 100))

    queue = solution(evaluator, batch_size)
    for state in range(1, requests + 1):
        queue.request(state, partial(callback, state))
    before = len(calls)
    queue.flush()
    return {
        "evaluator calls before flush": before,
        "the batches": calls,
        "callbacks run": sorted(state for state, _ in answers),
        "each got its own priors and value": all(right for _, right in answers),
    }


def _queue_cases() -> Iterator[Case]:
    plain = [(2, 2), (2, 1), (2, 0), (2, 3), (1, 2), (3, 7), (8, 10), (4, 12)]
    for size, requests, again in [*((*p, 0) for p in plain), (3, 1, 1), (2, 2, 1), (4, 5, 3)]:
        given = f"batch_size={size}; request the states {list(range(1, requests + 1))}; flush"
        if again:
            given += "\nThe callback for 1 requests 101" + ", whose callback asks again" * (
                again > 1
            )
        yield Case(given, partial(_queued, size, requests, again))


def _queue_with(**methods: Callable[..., Any]) -> Solution:
    return type("BatchQueue", (BatchQueue,), methods)


def _clearing_late(queue: BatchQueue) -> None:
    batch = list(queue.waiting)
    priors, values = queue.evaluator([state for state, _ in batch])
    for (_, callback), row, value in zip(batch, priors, values, strict=True):
        callback(row, value)
    queue.waiting = []


def _whole_answer(queue: BatchQueue) -> None:
    batch, queue.waiting = queue.waiting, []
    answer = queue.evaluator([state for state, _ in batch])
    for _, callback in batch:
        callback(*answer)


def _one_too_late(queue: BatchQueue, state: Any, callback: Any) -> None:
    queue.waiting.append((state, callback))
    if len(queue.waiting) > queue.batch_size:
        queue.run_batch()


_QUEUE_MISTAKES: dict[str, Solution] = {
    "The last, partial batch is never run. That is what `flush` is for.": _queue_with(
        flush=lambda queue: None
    ),
    "`flush` runs one batch, but a callback may have asked for more. Use `while`.": _queue_with(
        flush=lambda queue: queue.waiting and queue.run_batch()
    ),
    "`flush` calls the evaluator even when nothing is waiting, and only once. Loop while "
    "`self.waiting` has anything in it.": _queue_with(flush=BatchQueue.run_batch),
    "You empty `self.waiting` after the callbacks, and lose the requests that they made. Take "
    "the batch off first.": _queue_with(run_batch=_clearing_late),
    "Every callback gets the whole batch's answer. Give each its own row and its own value.": (
        _queue_with(run_batch=_whole_answer)
    ),
    "The batch runs one request too late. It is full at `batch_size`.": _queue_with(
        request=_one_too_late
    ),
    "`request` never runs a full batch.": _queue_with(
        request=lambda queue, *request: queue.waiting.append(request)
    ),
}


def request_leaves(queue: Any, paths: list[list[Node]]) -> None:
    def finish(path: list[Node], priors: Any, value: float) -> None:
        leaf = path[-1]
        expand(leaf, legal_priors(priors, leaf.state.legal_actions()))
        backup(path, value)

    for path in paths:
        queue.request(path[-1].state, partial(finish, path))


def _requested(lines: list[list[int]], solution: Solution) -> dict[str, Any]:
    def evaluator(states: Sequence[Any]) -> Any:
        if any(isinstance(state, Node) for state in states):
            raise TypeError("request a position, such as leaf.state, not a node")
        return [[0.125] * 9] * len(states), [len(state.legal_actions()) / 10 for state in states]

    queue, paths = _SearchQueue(evaluator, 8), [path_along(TicTacToe(), line) for line in lines]
    solution(queue, paths)
    waiting = len(queue.waiting)
    queue.flush()
    return {
        "requests waiting when it returns": waiting,
        "then, after a flush, each leaf's children": [len(path[-1].children) for path in paths],
        "their priors add up to": [sum(c.prior for c in p[-1].children.values()) for p in paths],
        "each root's visits": [path[0].visits for path in paths],
        "each root's value_sum": [path[0].value_sum for path in paths],
    }


def _request_cases() -> Iterator[Case]:
    for lines in ([[4]], [[4], [0, 1]], [[], [2], [8, 0, 3]], [[0, 1], [0], [5, 3, 1, 7], []]):
        given = f"paths in separate tic-tac-toe trees, along the moves {lines}"
        yield Case(given, partial(_requested, lines))


def _requesting(finish: Callable[..., Any], asked: int = -1) -> Solution:
    def solution(queue: Any, paths: list[list[Node]]) -> None:
        for path in paths:
            queue.request(path[asked].state, partial(finish, path, paths))

    return solution


def _finish(path: list[Node], priors: Any, value: float, expanding: bool = True) -> None:
    if expanding:
        expand(path[-1], legal_priors(priors, path[-1].state.legal_actions()))
    backup(path, value)


def _flushing(queue: Any, paths: list[list[Node]]) -> None:
    request_leaves(queue, paths)
    queue.flush()


_REQUEST_MISTAKES: dict[str, Solution] = {
    "Every callback finishes the last path. A function looks `path` up when it runs, after the "
    "loop has moved on. Fix it in place with `partial(finish, path)`.": _requesting(
        lambda path, paths, *answer: _finish(paths[-1], *answer)
    ),
    "You ask about the root. The leaf is `path[-1]`.": _requesting(
        lambda path, paths, *answer: _finish(path, *answer), asked=0
    ),
    "The callback must expand the leaf as well.": _requesting(
        lambda path, paths, priors, value: _finish(path, priors, value, expanding=False)
    ),
    "Leave the flush to the caller, who may have more requests to add.": _flushing,
}


def _try_queue(solution: Solution) -> object:
    return MCTS(UniformEvaluator(), batch_size=4, queue=solution).run(ConnectFour(), 30)


EXERCISES = [
    Exercise(throughput, _throughput_cases, _THROUGHPUT_MISTAKES),
    Exercise(BatchQueue, _queue_cases, _QUEUE_MISTAKES, _try_queue),
    Exercise(request_leaves, _request_cases, _REQUEST_MISTAKES, partial(_requested, [[4], [0]])),
]
