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
