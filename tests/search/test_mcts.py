from math import sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcts_teach import MCTS, ConnectFour, GraphGame, RolloutEvaluator, TicTacToe, UniformEvaluator
from mcts_teach.games import IllegalMoveError
from mcts_teach.search import puct_score, select_child
from mcts_teach.search.guarding.parts import guard_select_child
from mcts_teach.search.node import walk
from tests.helpers import Arbitrary, fixed, games, seeds


def statistics(root):
    return [(node.action, node.visits, node.value_sum) for node in walk(root)]


def test_three_simulations_worked_by_hand():
    game = GraphGame({"s": (0, ["a", "b"]), "a": (1, ["end"]), "b": (1, -1), "end": (0, 0)})
    result = MCTS(fixed([0.8, 0.2], 0.5), c_puct=1).run(game, 3, trace=True)
    choices = [e for e in result.trace.events if e.phase == "select"]
    scores = [option.score for choice in choices for option in choice.options]
    assert scores == pytest.approx(
        [0.8, 0.2, -0.5 + 0.4 * sqrt(2), 0.2 * sqrt(2), -0.5 + 0.4 * sqrt(3), 1 + 0.1 * sqrt(3)]
    )
    assert (result.visits, result.q) == ({0: 1, 1: 2}, {0: -0.5, 1: 1})
    assert result.value == (0.5 - 0.5 + 1 + 1) / 4


@given(games, st.integers(1, 150), seeds)
def test_visits_add_up_and_only_visited_nodes_have_boards(game, simulations, seed):
    result = MCTS(Arbitrary(seed)).run(game, simulations)
    assert list(result.visits) == game.legal_actions()
    assert sum(result.visits.values()) == simulations
    for node in walk(result.root):
        assert -1 <= node.q <= 1
        assert (node._state is None) == (node.visits == 0)
        if node.children:
            assert node.visits == 1 + sum(child.visits for child in node.children.values())


@given(games, seeds, st.booleans())
def test_the_fast_path_the_textbook_and_a_traced_run_build_one_tree(game, seed, ties):
    def tree(trace=False, **parts):
        evaluator = UniformEvaluator() if ties else Arbitrary(seed)
        return statistics(MCTS(evaluator, **parts).run(game, 80, trace=trace).root)

    assert tree() == tree(score=puct_score) == tree(trace=True)


@given(games, seeds)
def test_a_trace_adds_up_to_the_tree(game, seed):
    result = MCTS(Arbitrary(seed)).run(game, 40, trace=True)
    totals = {}
    for event in result.trace.events:
        if event.phase == "backup":
            totals[event.node] = totals.get(event.node, 0) + event.value
    expected = sorted(node.value_sum for node in walk(result.root) if node.visits)
    assert sorted(totals.values()) == pytest.approx(expected)


def test_the_same_seeds_give_the_same_result():
    def run(seed):
        result = MCTS(RolloutEvaluator(seed=seed), seed=seed).run(ConnectFour(), 200)
        return result.visits, [result.sample_action() for _ in range(20)]

    assert run(1) == run(1) != run(2)


def test_reuse_adds_to_what_was_known():
    search = MCTS(Arbitrary())
    first = search.run(ConnectFour(), 200)
    action = first.best_action
    second = search.run(first.subtree(action), 100)
    assert second.state == ConnectFour().play(action)
    assert sum(second.visits.values()) == first.visits[action] - 1 + 100


def test_an_interrupt_harms_neither_the_search_nor_a_reused_tree():
    calls = iter(range(10**6))

    def evaluator(states):
        if next(calls) == 120:
            raise KeyboardInterrupt
        return Arbitrary()(states)

    search = MCTS(evaluator)
    first = search.run(ConnectFour(), 100)
    subtree, before = first.subtree(first.best_action), statistics(first.root)
    with pytest.raises(KeyboardInterrupt):
        search.run(subtree, 100)
    assert statistics(first.root) == before
    assert search.run(subtree, 100).visits == MCTS(Arbitrary()).run(subtree, 100).visits


def run_with(state=None, simulations=5, **options):
    return MCTS(UniformEvaluator(), **options).run(state or TicTacToe(), simulations)


@pytest.mark.parametrize(
    ("misuse", "error", "message"),
    [
        (lambda: run_with(simulations=0), ValueError, "at least 1"),
        (lambda: run_with(simulations=1e3), TypeError, "whole number"),
        (lambda: run_with(c_puct=-1), ValueError, "c_puct"),
        (lambda: run_with(TicTacToe.from_moves([0, 3, 1, 4, 2])), ValueError, "X has won"),
        (lambda: MCTS(UniformEvaluator), TypeError, "is the class"),
        (lambda: MCTS(TicTacToe()), TypeError, "evaluator first"),
        (lambda: run_with(score=lambda *_: None), ValueError, "must return a number"),
        (lambda: run_with(select_child=lambda *_: 0), ValueError, "not its action"),
        (lambda: run_with(expand=lambda *_: None), ValueError, "one Node for each"),
        (lambda: run_with().subtree(9), IllegalMoveError, "not a move at the root"),
        (lambda: run_with().policy(-1), ValueError, "temperature"),
    ],
)
def test_misuse_says_what_to_change(misuse, error, message):
    with pytest.raises(error, match=message):
        misuse()


def test_a_result_prints_as_a_table_and_labels_stay_text():
    game = GraphGame({"s": (0, {"<b>x": "won", "y": "lost"}), "won": (1, -1), "lost": (1, 1)})
    result = MCTS(UniformEvaluator()).run(game, 2)
    assert repr(result).splitlines()[2].split() == ["<b>x", "2", "+1.00", "0.50", "best"]
    assert "<b>" not in result._repr_html_()
    assert "&lt;b&gt;x" in result._repr_html_()


def test_a_guarded_part_can_still_be_called_by_keyword():
    root = MCTS(UniformEvaluator()).run(TicTacToe(), 5).root
    assert guard_select_child(select_child)(root, c_puct=1.5) is select_child(root, 1.5)
