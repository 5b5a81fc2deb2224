"""Batches, virtual loss and threads, for all three searches."""

import _thread
import signal
import sys
import threading
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcts_teach import MCGS, MCTS, ArrayMCTS, ConnectFour, GraphGame, TicTacToe, UniformEvaluator
from mcts_teach.search import (
    BatchQueue,
    CachedEvaluator,
    EvaluatorError,
    mark_in_flight,
    puct_score,
    reachable,
    walk,
    with_virtual_loss,
    with_virtual_visits,
)
from tests.helpers import Arbitrary, fixed, games, seeds

SEARCHES = [MCTS, MCGS, ArrayMCTS]
each_search = pytest.mark.parametrize("kind", SEARCHES)
LINE = GraphGame({str(i): (i % 2, [str(i + 1)] if i < 30 else 0) for i in range(31)})


def spying(kind):
    class Spy(kind):
        def _new_store(self, *arguments):
            self.store = super()._new_store(*arguments)
            return self.store

    return Spy


def in_flight(root):
    if hasattr(root, "pool"):
        return set(root.pool.columns.in_flight.tolist())
    if hasattr(root, "edges"):
        return {edge.in_flight for node in reachable(root) for edge in node.edges.values()}
    return {node.in_flight for node in walk(root)}


def test_virtual_loss_by_hand():
    assert with_virtual_loss(0.5, 2, 3) == (-0.4, 5)
    assert with_virtual_loss(0.0, 0, 3) == (-1, 3)
    assert with_virtual_visits(0.5, 2, 3) == (0.5, 5)


def test_mistake_9_no_count_is_ever_negative_and_the_root_gets_none():
    seen = set()

    def watched(path, change):
        mark_in_flight(path, change)
        assert path[0].in_flight == 0
        seen.update(in_flight(path[0]))

    result = MCTS(Arbitrary(), batch_size=8, mark_in_flight=watched).run(TicTacToe(), 60)
    assert min(seen) == 0 < max(seen)
    assert in_flight(result.root) == {0}


@each_search
@pytest.mark.parametrize("player", [0, 1])
@pytest.mark.parametrize("next_player", [0, 1])
def test_mistake_10_two_equal_moves_are_both_taken(kind, player, next_player):
    moves = dict.fromkeys("ab", (next_player, ["end"]))
    game = GraphGame({"start": (player, ["a", "b"]), **moves, "end": (0, 0)})
    result = kind(UniformEvaluator(), batch_size=2).run(game, 2)
    assert (result.visits, result.batch_sizes) == ({0: 1, 1: 1}, [1, 2])


@each_search
def test_mistake_11_a_leaf_that_everyone_reaches_is_evaluated_once(kind):
    evaluator = Arbitrary()
    result = kind(evaluator, batch_size=8).run(LINE, 8)
    assert [state.name for state in evaluator.asked] == list("012345678")
    assert result.collisions == 7 + 6 + 5 + 4 + 3 + 2 + 1
    assert in_flight(result.root) == {0}


@each_search
def test_mistake_12_the_last_partial_batch_is_flushed(kind):
    result = kind(UniformEvaluator(), batch_size=8).run(TicTacToe(), 10)
    assert (sum(result.visits.values()), result.batch_sizes) == (10, [1, 8, 2])


@pytest.mark.parametrize("batch_size", [1, 3])
def test_mistake_12_requests_made_by_callbacks_are_answered(batch_size):
    queue, answers = BatchQueue(lambda numbers: (numbers, numbers), batch_size), []

    def again(_, number):
        answers.append(number)
        if number < 4999:
            queue.request(number + 1, again)

    queue.request(0, again)
    queue.flush()
    assert answers == list(range(5000))


@given(
    st.sampled_from(SEARCHES),
    games,
    st.integers(1, 120),
    st.sampled_from([1, 2, 5, 16]),
    st.sampled_from([1, 1, 2, 7]),
    st.sampled_from([0, 0.3, 3]),
)
def test_visits_add_up_and_nothing_is_evaluated_twice_or_left_pending(
    kind, game, simulations, batch_size, threads, loss
):
    evaluator = Arbitrary()
    search = kind(evaluator, batch_size=batch_size, threads=threads, virtual_loss=loss)
    result = search.run(game, simulations)
    assert sum(result.visits.values()) == result.root.visits - 1 == simulations
    assert in_flight(result.root) == {0}
    identity = (lambda state: state.key()) if kind is MCGS else id
    assert len(set(map(identity, evaluator.asked))) == result.evaluations
    assert all(state.outcome() is None for state in evaluator.asked)
    assert sorted(result.batch_sizes) == sorted(map(len, evaluator.batches))
    assert max(result.batch_sizes) <= batch_size


@given(st.sampled_from(SEARCHES), games, seeds)
def test_the_batching_driver_at_batch_1_and_the_generator_equal_the_plain_loop(kind, game, seed):
    class AnotherQueue(BatchQueue):  # forces the driver
        pass

    search = kind(Arbitrary(seed))
    plain, driven = search.run(game, 60), kind(Arbitrary(seed), queue=AnotherQueue).run(game, 60)
    assert (plain.visits, plain.q) == (driven.visits, driven.q)
    questions, answer = search.questions(game, 60), None
    with pytest.raises(StopIteration) as finished:
        while True:
            state = questions.send(answer)
            (priors,), (value,) = Arbitrary(seed)([state])
            legal = state.legal_actions()
            answer = {action: priors[action] / sum(priors[legal]) for action in legal}, value
    assert finished.value.value.visits == plain.visits


@given(st.sampled_from([MCTS, MCGS]), games, seeds, st.sampled_from([None, 0.2]))
def test_the_fast_path_the_textbook_and_a_traced_run_agree_in_batches(kind, game, seed, fpu):
    def run(trace=False, **parts):
        search = kind(Arbitrary(seed), batch_size=4, fpu_reduction=fpu, **parts)
        result = search.run(game, 50, trace=trace)
        return result.visits, result.q, result.collisions

    assert run() == run(score=lambda *numbers: puct_score(*numbers)) == run(trace=True)


@each_search
@pytest.mark.parametrize(("batch_size", "threads"), [(8, 1), (8, 8), (1, 4), (16, 3)])
@pytest.mark.parametrize("calls", [2, 6])
def test_an_evaluators_error_reaches_the_caller_and_leaves_nothing_behind(
    kind, batch_size, threads, calls
):
    evaluator, before = Arbitrary(), threading.active_count()

    def failing(states):
        if len(evaluator.batches) >= calls:
            raise ZeroDivisionError("mine")
        return evaluator(states)

    search = spying(kind)(failing, batch_size=batch_size, threads=threads)
    with pytest.raises(ZeroDivisionError, match="mine"):
        search.run(ConnectFour(), 500)
    assert in_flight(search.store.root) == {0}
    assert threading.active_count() == before


def test_ctrl_c_stops_every_thread():
    evaluator, before, once = Arbitrary(), threading.active_count(), threading.Lock()

    def interrupted(states):
        if len(evaluator.batches) > 5 and once.acquire(blocking=False):
            _thread.interrupt_main()
        time.sleep(0.001)
        return evaluator(states)

    search = spying(MCTS)(interrupted, batch_size=4, threads=4)
    # A run started in the background ignores Ctrl-C unless it asks for it.
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            search.run(ConnectFour(), 50_000)
    finally:
        signal.signal(signal.SIGINT, usual)
    assert search.store.root.visits < 50_000
    assert threading.active_count() == before
    assert in_flight(search.store.root) == {0}


@each_search
@pytest.mark.parametrize("batch_size", [1, 3, 8, 64])
def test_threads_under_stress(kind, batch_size):
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        for game in (ConnectFour(), TicTacToe.from_moves([0, 4, 8]), LINE):
            evaluator = CachedEvaluator(Arbitrary(), size=20)
            result = kind(evaluator, batch_size=batch_size, threads=8).run(game, 500)
            assert sum(result.visits.values()) == 500
            assert in_flight(result.root) == {0}
            assert evaluator.hits + evaluator.misses == result.evaluations
    finally:
        sys.setswitchinterval(usual)


def test_threads_really_share_a_batch_or_overlap_their_calls():
    assert MCTS(UniformEvaluator(), batch_size=4, threads=4).run(TicTacToe(), 8).batch_sizes[1] == 4
    together = threading.Barrier(4, timeout=30)

    def meeting(states):
        if states[0] != TicTacToe():
            together.wait()
        return UniformEvaluator()(states)

    assert MCTS(meeting, threads=4).run(TicTacToe(), 4).evaluator_calls == 5


def test_virtual_loss_fills_the_batch_and_without_it_a_batch_is_one_leaf():
    evaluator = Arbitrary()

    def uniform(states):
        evaluator(states)
        return UniformEvaluator()(states)

    MCTS(uniform, batch_size=16).run(ConnectFour(), 800)
    assert np.mean([len(set(batch)) for batch in evaluator.batches]) >= 12
    without = MCTS(UniformEvaluator(), batch_size=16, virtual_loss=0).run(ConnectFour(), 100)
    assert set(without.batch_sizes) == {1}


def test_bad_output_in_a_batch_is_named():
    with pytest.raises(EvaluatorError, match=r"shape \(1, 9\), not \(4, 9\)"):
        MCTS(lambda states: fixed([1] * 9)(states[:1]), batch_size=4).run(TicTacToe(), 8)


@pytest.mark.parametrize(
    "option",
    [
        {"batch_size": 0},
        {"threads": 1.5},
        {"virtual_loss": -1},
        {"dirichlet_alpha": 0},
        {"noise_share": 2},
        {"fpu_reduction": float("nan")},
    ],
)
def test_a_bad_option_is_named(option):
    with pytest.raises((TypeError, ValueError), match=next(iter(option))):
        MCTS(UniformEvaluator(), **option)


def test_the_cache_forgets_the_least_recently_used_and_changes_no_answer():
    inner, (a, b, c) = Arbitrary(), map(TicTacToe().play, range(3))
    cache = CachedEvaluator(inner, size=2)
    for batch in ([a, b, a], [a], [c], [a], [b], [a, b, c]):
        for cached, fresh in zip(cache(batch), Arbitrary()(batch), strict=True):
            assert np.array_equal(cached, fresh)
    assert inner.batches == [[a, b], [c], [b], [c]]
    assert (len(cache), cache.hits, cache.misses) == (2, 5, 5)
