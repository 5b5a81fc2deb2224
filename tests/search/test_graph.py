import gc
import weakref

import pytest
from hypothesis import given

from mcts_teach import MCGS, MCTS, GraphGame, SolverEvaluator, TicTacToe, UniformEvaluator
from mcts_teach.search import Edge, reachable, select_edge
from mcts_teach.search.naive import NaiveAllParents, NaiveSharedAverages
from tests.helpers import (
    SOLVER,
    Arbitrary,
    fixed,
    games,
    positions_that_matter,
    random_dag_game,
    random_tree_game,
    seeds,
)

DIAMOND = GraphGame(
    {
        "top": (0, ["left", "right"]),
        "left": (1, ["join"]),
        "right": (1, ["join"]),
        "join": (0, ["won"]),
        "won": (1, -1),
    }
)
either_way = pytest.mark.parametrize("catch_up", [True, False])


def nodes_of(result):
    return {node.state.name: node for node in reachable(result.root)}


def test_five_simulations_worked_by_hand():
    # left, right, join by left, join by right (catching up), won by left.
    result = MCGS(fixed([0.5, 0.5], 0.2), c_puct=10).run(DIAMOND, 5)
    nodes = nodes_of(result)
    assert result.visits == {0: 3, 1: 2}
    assert (nodes["join"].visits, nodes["join"].q) == (2, pytest.approx((0.2 + 1) / 2))
    assert nodes["left"].q == pytest.approx((0.2 - 2 * 0.6) / 3)
    assert nodes["right"].q == pytest.approx((0.2 - 0.2) / 2)  # stale: it last saw join at 0.2
    assert result.value == pytest.approx((0.2 + 3 * (1 / 3) + 0) / 6)
    assert result.evaluations == 4


@either_way
@pytest.mark.parametrize("batch_size", [1, 4])
@given(seed=seeds)
def test_with_no_transpositions_it_is_the_tree_search(catch_up, batch_size, seed):
    game = random_tree_game(seed)
    tree = MCTS(Arbitrary(seed), batch_size=batch_size).run(game, 100)
    graph = MCGS(Arbitrary(seed), batch_size=batch_size, catch_up=catch_up).run(game, 100)
    assert graph.visits == tree.visits
    assert graph.q == pytest.approx(tree.q)
    assert graph.value == pytest.approx(tree.value)


@either_way
def test_it_converges_on_a_best_move_whatever_the_evaluator_says(catch_up):
    def backwards(states):
        return Arbitrary()(states)[0], [-0.9 * SOLVER.value(state) for state in states]

    tested = 0
    for game in map(random_dag_game, range(60)):
        if len(set(SOLVER.action_values(game).values())) > 1:
            tested += 1
            for evaluator in (Arbitrary(), backwards):
                result = MCGS(evaluator, catch_up=catch_up).run(game, 1500)
                assert result.best_action in SOLVER.best_actions(game)
    assert tested >= 20


@pytest.mark.slow
def test_a_perfect_evaluator_gives_a_best_move_in_all_of_tic_tac_toe():
    search, positions = MCGS(SolverEvaluator(SOLVER)), positions_that_matter()
    assert sum(search.run(s, 800).best_action in SOLVER.best_actions(s) for s in positions) == 3191


@given(games, seeds)
def test_the_fast_path_is_select_edge(game, seed):
    fast = MCGS(Arbitrary(seed)).run(game, 80)
    assert fast.q == MCGS(Arbitrary(seed), select_edge=select_edge).run(game, 80).q


def test_mistake_15_a_new_edge_into_a_busy_node_starts_at_0():
    result = MCGS(fixed([0.99, 0.01]), c_puct=9).run(DIAMOND, 1000, trace=True)
    trace = result.trace
    right, join = ([n.state.name for n in trace.nodes].index(name) for name in ("right", "join"))
    choices = [e for e in trace.events if e.phase == "select" and e.node == right]
    before = trace.events[: trace.events.index(choices[0])]
    assert [e.visits for e in before if e.phase == "backup" and e.node == join][-1] >= 100
    assert [choice.options[0].visits for choice in choices] == list(range(len(choices)))


@either_way
@pytest.mark.parametrize("options", [{}, {"batch_size": 8}, {"threads": 4}])
@pytest.mark.parametrize(("leaving", "best", "value"), [(1, 0, 0), (-1, 1, 1)])
def test_mistake_16_a_cycle_counts_as_a_draw(catch_up, options, leaving, best, value):
    game = GraphGame({"A": (0, ["B", "out"]), "B": (1, ["A"]), "out": (1, leaving)})
    result = MCGS(Arbitrary(), catch_up=catch_up, **options).run(game, 500)
    assert sum(result.visits.values()) == 500
    assert (result.best_action, result.q[best]) == (best, pytest.approx(value, abs=0.01))
    again = MCGS(Arbitrary()).run(result.subtree(0), 20)
    assert sum(again.new_visits.values()) == 20


def test_mistake_16_a_5000_ply_line_needs_no_recursion():
    game = GraphGame({str(i): (i % 2, [str(i + 1)] if i < 5000 else 1) for i in range(5001)})
    search = MCGS(UniformEvaluator(), catch_up=False)
    store = search._new_store(game, None, None)
    node = store.root
    for _ in range(5000):  # what 5,000 simulations would build, without their 12 million steps
        node.visits, node.edges = 1, {0: (edge := Edge(0, 1.0))}
        node = edge.child = store.node_for(store.table, node.state.play(0))
        edge.visits = 1
    result = search.run(store.root, 3)
    assert nodes_of(result)["5000"].visits == 3
    assert search.run(result.subtree(0), 1).visits == {0: 5}


def test_a_subtree_frees_what_it_cannot_reach_and_is_not_changed_by_a_search():
    result = MCGS(UniformEvaluator()).run(DIAMOND, 20)
    watched = {name: weakref.ref(node) for name, node in nodes_of(result).items()}
    subtree = result.subtree(0)
    del result
    gc.collect()
    assert {name for name, alive in watched.items() if alive()} == {"join", "won"}
    first, second = (MCGS(UniformEvaluator()).run(subtree, 10) for _ in range(2))
    assert first.visits == second.visits
    assert first.evaluations == 0


@pytest.mark.parametrize("naive", [NaiveSharedAverages, NaiveAllParents])
@given(seed=seeds)
def test_the_naive_searches_are_right_on_a_tree_and_say_that_they_are_wrong(naive, seed):
    game = random_tree_game(seed)
    assert naive(Arbitrary()).run(game, 50).q == pytest.approx(MCTS(Arbitrary()).run(game, 50).q)
    assert naive.__doc__.startswith("WRONG")


def test_only_the_all_parents_search_tells_a_node_off_the_path():
    def right_visits(kind):
        result = kind(fixed([0.6, 0.4]), c_puct=10).run(DIAMOND, 50)
        return nodes_of(result)["right"].visits - result.visits[1]

    assert (
        right_visits(MCGS) == right_visits(NaiveSharedAverages) == 0 < right_visits(NaiveAllParents)
    )


def test_a_subtree_from_another_kind_of_search_is_refused():
    subtree = MCTS(UniformEvaluator()).run(TicTacToe(), 5).subtree(0)
    with pytest.raises(TypeError, match="same kind of search"):
        MCGS(UniformEvaluator()).run(subtree)
