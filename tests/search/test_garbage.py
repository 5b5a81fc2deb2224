"""A search holds the garbage collector back, and gives it back."""

import gc

import pytest

from mcts_teach import MCGS, MCTS, ArrayMCTS, ConnectFour, Go, Node, UniformEvaluator


@pytest.mark.parametrize("kind", [MCTS, MCGS, ArrayMCTS])
def test_nothing_is_collected_during_a_search_and_an_error_restores_the_settings(kind):
    usual, collections = gc.get_threshold(), []

    def failing(states):
        collections.append(sum(generation["collections"] for generation in gc.get_stats()))
        if len(collections) == 1000:
            raise KeyError
        return UniformEvaluator()(states)

    with pytest.raises(KeyError):
        kind(failing).run(ConnectFour(), 5000)
    assert collections[0] == collections[-1]
    assert (gc.get_threshold(), gc.isenabled()) == (usual, True)


def test_old_trees_do_not_pile_up():
    def nodes_alive():
        return sum(issubclass(type(thing), Node) for thing in gc.get_objects())

    gc.collect()
    before, most = nodes_alive(), 0
    for _ in range(9):
        MCTS(UniformEvaluator()).run(Go(19), 200)  # 72,000 nodes
        most = max(most, nodes_alive() - before)
    assert most < 250_000 + 73_000
