"""Mistakes that real implementations make, each with the case that exposes it."""

import random

import numpy as np
import pytest

from mcts_teach import MCTS, GraphGame, SolverEvaluator, TicTacToe, UniformEvaluator
from mcts_teach.search import EvaluatorError, puct_score
from tests.helpers import EXTRA_TURN, SOLVER, Arbitrary, fixed, positions_that_matter

THREE_MOVES = GraphGame({"start": (0, ["x", "x", "x"]), "x": (1, ["end"]), "end": (0, 0)})


def best_moves(search, states, simulations):
    return sum(search.run(s, simulations).best_action in SOLVER.best_actions(s) for s in states)


def test_a_perfect_evaluator_gives_a_best_move_everywhere():
    assert best_moves(MCTS(SolverEvaluator(SOLVER)), positions_that_matter(), 800) == 3191


def test_an_unflipped_q_would_fail_that():
    search = MCTS(SolverEvaluator(SOLVER), edge_q=lambda parent, child: child.q)
    assert best_moves(search, random.Random(0).sample(positions_that_matter(), 100), 100) < 10


def test_an_extra_turn_keeps_the_sign():
    result = MCTS(SolverEvaluator()).run(EXTRA_TURN, 50)
    assert (result.best_action, result.q[0], result.subtree(0).q) == (0, 1, 1)


@pytest.mark.parametrize("outcome", [-1, 0, 1])
def test_an_ending_is_backed_up_exactly_and_never_evaluated(outcome):
    game, evaluator = GraphGame({"start": (0, ["end"]), "end": (1, outcome)}), Arbitrary()
    result = MCTS(evaluator).run(game, 10)
    assert (result.visits, result.q) == ({0: 10}, {0: -outcome})
    assert evaluator.asked == [game]
    assert not result.subtree(0).expanded


def test_the_priors_decide_the_first_descent_and_one_simulation_is_a_policy():
    result = MCTS(fixed([0.1, 0.2, 0.7])).run(THREE_MOVES, 1)
    assert result.visits == {0: 0, 1: 0, 2: 1}
    assert result.policy().tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    ("priors", "expected"),
    [([0.6, 0.3, 0.1] + [0] * 6, [0.75, 0.25] + [0] * 6), ([1] + [0] * 8, [1 / 8] * 8)],
)
def test_priors_are_rescaled_over_the_legal_moves(priors, expected):
    result = MCTS(fixed(priors)).run(TicTacToe().play(0), 1)
    assert list(result.priors.values()) == pytest.approx(expected)


def test_tiny_priors_keep_their_ratio():
    priors = np.exp([0, -200, -201] + [-np.inf] * 6)
    result = MCTS(fixed(priors)).run(TicTacToe().play(0), 1)
    assert (result.priors[1], result.priors[2]) == pytest.approx((0.731, 0.269), abs=1e-3)


@pytest.mark.parametrize(
    ("evaluator", "message"),
    [
        (fixed([np.nan, 1, 1]), "NaN"),
        (fixed([1, np.nan, 1]), "NaN"),
        (fixed([1, np.inf, 1]), "finite"),
        (fixed([1, -2, 1]), "softmax"),
        (fixed([1, 1]), r"shape \(1, 2\), not \(1, 3\)"),
        (fixed([1, 1, 1], [0.0]), r"shape \(1, 1\), not \(1,\)"),
        (fixed([1, 1, 1], 1.5), "from -1"),
        (fixed([1, 1, 1], np.nan), "value nan"),
        (lambda states: None, "pair"),
    ],
)
def test_bad_evaluator_output_is_explained(evaluator, message):
    with pytest.raises(EvaluatorError, match=message):
        MCTS(evaluator).run(THREE_MOVES, 5)


def test_rescaling_everything_changes_no_choice_but_carrying_q_zero_over_does():
    def rescaled(unvisited):
        def score(q, prior, parent_visits, visits, c_puct):
            q = (q + 1) / 2 if visits else unvisited
            return puct_score(q, prior, parent_visits, visits, c_puct / 2)

        return MCTS(Arbitrary(), score=score).run(TicTacToe(), 200).visits

    assert rescaled(0.5) == MCTS(Arbitrary()).run(TicTacToe(), 200).visits != rescaled(0.0)


def test_a_tiny_temperature_does_not_overflow():
    result = MCTS(UniformEvaluator()).run(THREE_MOVES, 3)
    result.visits = {0: 1000, 1: 999, 2: 998}
    weights = np.exp(1000 * np.log([1, 0.999, 0.998]))
    assert result.policy(0.001) == pytest.approx(weights / weights.sum())
