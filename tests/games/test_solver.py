from collections import Counter

import pytest

from mcts_teach import ConnectFour, GraphGame, Solver, TicTacToe
from mcts_teach.games import all_positions, flip
from tests.helpers import EXTRA_TURN, SOLVER, positions_that_matter


def test_the_known_counts_of_tic_tac_toe():
    positions = all_positions(TicTacToe())
    ends = Counter(flip(s.outcome(), s.to_play, 0) for s in positions if s.outcome() is not None)
    assert (len(positions), ends) == (5478, {1: 626, -1: 316, 0: 16})
    assert len(positions_that_matter()) == 3191


def test_known_openings():
    assert SOLVER.value(TicTacToe()) == 0
    assert SOLVER.best_actions(TicTacToe.from_moves([0])) == [4]
    assert SOLVER.best_actions(TicTacToe.from_moves([4])) == [0, 2, 6, 8]


def test_an_extra_turn_keeps_the_sign():
    assert Solver().action_values(EXTRA_TURN) == {0: 1, 1: 0}


def test_a_long_game_needs_no_recursion():
    line = {str(i): (i % 2, [str(i + 1)]) for i in range(5000)} | {"5000": (0, 1)}
    assert Solver().value(GraphGame(line)) == 1


def test_games_it_cannot_solve_are_refused():
    with pytest.raises(ValueError, match="more than 500 positions"):
        Solver(max_positions=500).value(ConnectFour())
    with pytest.raises(ValueError, match="repeat a position"):
        Solver().value(GraphGame({"a": (0, ["b"]), "b": (1, ["a"])}))
