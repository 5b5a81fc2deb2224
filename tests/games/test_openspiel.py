import random

import pytest

from mcts_teach import MCTS, RolloutEvaluator
from mcts_teach.games import OpenSpielGame, check_game, flip
from mcts_teach.play import play_game, random_agent, search_agent, wilson_interval


@pytest.mark.parametrize("name", ["dots_and_boxes(num_rows=3,num_cols=3)", "mancala"])
@pytest.mark.parametrize("seat", [0, 1])
def test_the_search_beats_a_random_player(name, seat):
    players = [random_agent(0), random_agent(0)]
    players[seat] = search_agent(MCTS(RolloutEvaluator(seed=0)), 60)
    wins = sum(flip(play_game(OpenSpielGame(name), *players), 0, seat) > 0 for _ in range(20))
    assert wilson_interval(wins, 20)[0] > 0.5


@pytest.mark.parametrize("name", ["dots_and_boxes(num_rows=3,num_cols=3)", "mancala"])
def test_the_adapter_follows_the_protocol_and_keeps_extra_turns(name):
    state, rng, extra_turns = OpenSpielGame(name), random.Random(0), 0
    check_game(state, games=5)
    while state.outcome() is None:
        before, state = state, state.play(rng.choice(state.legal_actions()))
        extra_turns += state.outcome() is None and state.to_play == before.to_play
    assert extra_turns > 0


@pytest.mark.parametrize(
    ("name", "reason"), [("backgammon", "no chance"), ("kuhn_poker", "no hidden information")]
)
def test_other_kinds_of_game_are_refused(name, reason):
    with pytest.raises(ValueError, match=reason):
        OpenSpielGame(name)


def test_games_from_different_positions_have_different_keys():
    chess = pytest.importorskip("pyspiel").load_game("chess")
    fens = [f"{king}/8/8/8/8/8/8/R3K3 w - - 0 1" for king in ("4k3", "3k4")]
    starts = [OpenSpielGame(state) for state in (*map(chess.new_initial_state, fens), chess)]
    move = starts[0].legal_actions()[0]
    assert (
        len({state.key() for state in [*starts, starts[0].play(move), starts[1].play(move)]}) == 5
    )


def test_a_position_is_the_same_whether_it_was_given_or_reached():
    given = pytest.importorskip("pyspiel").load_game("tic_tac_toe").new_initial_state()
    reached = OpenSpielGame("tic_tac_toe")
    for action in (0, 3, 1, 4, 2):
        given, reached = given.child(action), reached.play(action)
        facts = [(s.key(), s.to_play, s.outcome()) for s in (OpenSpielGame(given), reached)]
        assert facts[0] == facts[1]
