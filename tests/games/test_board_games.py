import random
from xml.etree import ElementTree

import numpy as np
import pyspiel
import pytest

from mcts_teach import ConnectFour, Go, TicTacToe
from mcts_teach.games import IllegalMoveError, check_game, flip


@pytest.mark.parametrize(
    ("game", "name"), [(TicTacToe, "tic_tac_toe"), (ConnectFour, "connect_four")]
)
def test_rules_agree_with_openspiel(game, name):
    rng, results = random.Random(0), set()
    for _ in range(3000):
        ours, theirs = game(), pyspiel.load_game(name).new_initial_state()
        while not theirs.is_terminal():
            assert ours.outcome() is None
            assert ours.to_play == theirs.current_player()
            assert ours.legal_actions() == theirs.legal_actions()
            action = rng.choice(theirs.legal_actions())
            ours = ours.play(action)
            theirs.apply_action(action)
        assert flip(ours.outcome(), ours.to_play, 0) == theirs.returns()[0]
        assert ours.legal_actions() == []
        cells = [[".xo"[cell] for cell in row] for row in ours.board.tolist()]
        assert ["".join(row) for row in cells] == str(theirs).split()
        results.add(theirs.returns()[0])
    assert results == {-1, 0, 1}


@pytest.mark.parametrize("game", [TicTacToe, ConnectFour])
def test_move_orders_meet_in_one_key(game):
    check_game(game())
    assert game.from_moves([0, 1, 2]).key() == game.from_moves([2, 1, 0]).key()
    assert game.from_moves([0, 1, 2]).key() != game.from_moves([1, 0, 2]).key()
    assert game().play(np.int64(3)) == game().play(3)


@pytest.mark.parametrize(
    ("state", "action", "message"),
    [
        (TicTacToe.from_moves([4]), 4, "taken"),
        (TicTacToe(), -1, "0 to 8"),
        (TicTacToe(), "4", "0 to 8"),
        (TicTacToe.from_moves([0, 3, 1, 4, 2]), 5, "game is over"),
        (ConnectFour.from_moves([0] * 6), 0, "full"),
        (ConnectFour(), 7, "0 to 6"),
        (ConnectFour(), [3], "0 to 6"),
        (ConnectFour.from_moves([0, 1] * 3 + [0]), 5, "game is over"),
    ],
)
def test_an_illegal_move_says_why(state, action, message):
    with pytest.raises(IllegalMoveError, match=message):
        state.play(action)


def test_a_state_prints_as_a_board():
    state = TicTacToe.from_moves([4, 0])
    assert repr(state) == "O . .\n. X .\n. . .\nX to move"
    assert ">X to move<" in state._repr_svg_()


@pytest.mark.parametrize("game", [TicTacToe, ConnectFour, Go])
def test_a_players_name_stays_text_in_the_picture(game):
    name = 'A & <b onclick="x">'
    picture = ElementTree.fromstring(
        type("Mine", (game,), {"player_names": (name, "C")})()._repr_svg_()
    )
    assert picture[-1].text == f"{name} to move"
