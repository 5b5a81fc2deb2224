import pytest

from mcts_teach import TicTacToe
from mcts_teach.play import MatchResult, play_match, random_agent, wilson_interval
from tests.helpers import SOLVER


def test_wilson_intervals_worked_by_hand():
    assert wilson_interval(0, 10) == pytest.approx((0, 0.2775), abs=1e-4)
    assert wilson_interval(50, 100) == pytest.approx((0.4038, 0.5962), abs=1e-4)


def test_seats_swap_after_each_game():
    def first_free_cell(state):  # whoever starts wins
        return state.legal_actions()[0]

    assert play_match(TicTacToe(), first_free_cell, first_free_cell, 5) == MatchResult(3, 0, 2)


def test_perfect_play_never_loses():
    match = play_match(TicTacToe(), lambda s: SOLVER.best_actions(s)[0], random_agent(0), 100)
    assert (match.games, match.losses) == (100, 0)
    assert match.interval[0] < match.score < match.interval[1]
