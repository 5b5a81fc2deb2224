import gc
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcts_teach import MCTS, ArrayMCTS, ConnectFour, Go, UniformEvaluator
from tests.helpers import Arbitrary, games, seeds


@given(games, seeds, st.sampled_from([1, 6]), st.sampled_from([None, 0.2]), st.booleans())
def test_it_is_the_tree_search_through_a_move_with_reuse(game, seed, batch_size, fpu, noise):
    options = {"batch_size": batch_size, "fpu_reduction": fpu, "dirichlet_alpha": noise or None}
    searches = [kind(Arbitrary(seed), seed=seed, **options) for kind in (MCTS, ArrayMCTS)]
    starts = [game, game]
    for _ in range(2):
        tree, pool = (search.run(s, 90) for search, s in zip(searches, starts, strict=True))
        assert pool.visits == tree.visits
        assert pool.q == pytest.approx(tree.q, abs=1e-5)
        assert pool.value == pytest.approx(tree.value, abs=1e-5)
        starts = [result.subtree(tree.best_action) for result in (tree, pool)]
        if starts[0].state.outcome() is not None:
            break


def test_the_arrays_are_int32_and_float32_and_only_visited_nodes_have_slots():
    pool = ArrayMCTS(Arbitrary()).run(Go(9), 50).root.pool
    kinds = {column.dtype for column in vars(pool.columns).values()}
    assert kinds == {np.dtype("int32"), np.dtype("float32")}
    assert len(pool.states) == 1 + 1 + 50  # the stand-in, the root, and one a simulation


def test_slots_are_reused_after_a_move_but_never_while_a_result_needs_them():
    search = ArrayMCTS(Arbitrary())
    held = search.run(ConnectFour(), 200)
    result, columns = held, []
    for _ in range(6):
        result = search.run(result.subtree(result.best_action), 100)
        columns.append(result.root.pool.columns)
    assert len(set(columns)) == 2
    assert {action: move.visits for action, move in held.root.moves().items()} == held.visits


def held_bytes(kind, simulations):
    gc.collect()
    tracemalloc.start()
    result = kind(UniformEvaluator()).run(Go(19), simulations)
    size, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert sum(result.visits.values()) == simulations
    return size


def test_on_19x19_it_takes_under_a_fifth_of_the_memory_and_grows_linearly():
    small = held_bytes(ArrayMCTS, 150)
    assert small < held_bytes(MCTS, 150) / 5
    assert 10 / 1.5 < held_bytes(ArrayMCTS, 1500) / small < 10 * 1.5  # arrays grow by half


def test_a_trace_is_refused_with_a_way_forward():
    with pytest.raises(ValueError, match="MCTS makes the same choices"):
        ArrayMCTS(UniformEvaluator()).run(ConnectFour(), 5, trace=True)
