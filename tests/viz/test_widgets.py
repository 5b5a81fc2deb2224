import pytest

from mcts_teach import MCTS, TicTacToe, UniformEvaluator
from mcts_teach.viz import GrowingTree, PerspectiveFlip, Play, PuctExplorer, Stepper
from mcts_teach.viz.narration import narrate
from tests.helpers import EXTRA_TURN, Arbitrary


def flagged(**parts):
    trace = MCTS(Arbitrary(), **parts).run(EXTRA_TURN, 10, trace=True).trace
    return {e.phase for e, (_, wrong) in zip(trace.events, narrate(trace), strict=True) if wrong}


def test_the_narration_flags_only_steps_that_break_a_rule():
    def negate_always(path, value):
        for node in reversed(path):
            node.visits, node.value_sum, value = node.visits + 1, node.value_sum + value, -value

    assert flagged() == set()
    assert flagged(backup=negate_always) == {"backup"}
    assert flagged(select_child=lambda node, *_: node.children[0]) == {"select"}


def test_the_stepper_asks_for_a_trace():
    with pytest.raises(ValueError, match="trace=True"):
        Stepper(MCTS(UniformEvaluator()).run(TicTacToe(), 5))


def test_the_flip_shows_each_node_from_its_own_side():
    rows = PerspectiveFlip(TicTacToe(), [0, 1], 0.6, climbed=2).canvas.scene["rows"]
    assert [(row["value"], row["viewer"]) for row in rows] == [(0.6, "X"), (-0.6, "O"), (0.6, "X")]


def test_the_explorer_draws_the_learners_score():
    scene = PuctExplorer(lambda q, prior, *_: -prior).canvas.scene
    assert [move["score"] for move in scene["moves"]] == pytest.approx([-0.6, -0.3, -0.1])
    assert scene["winner"] == 2


def test_an_error_in_a_callback_is_shown():
    tree = GrowingTree(TicTacToe(), expand=lambda node, priors: 1 / 0)
    tree.canvas._handle_custom_msg(0, [])
    assert tree.canvas.error.startswith("ZeroDivisionError")


def test_the_search_takes_its_extra_turn():
    assert Play(EXTRA_TURN, MCTS(UniformEvaluator()), 50, human=1).state.name == "won"
