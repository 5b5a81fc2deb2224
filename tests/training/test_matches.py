import random
from functools import partial

import numpy as np
import pytest

from mcts_teach import TicTacToe
from mcts_teach.play import MatchResult, mean_interval, play_match, random_agent, wilson_interval
from tests.helpers import SOLVER


def test_wilson_intervals_worked_by_hand():
    assert wilson_interval(0, 10) == pytest.approx((0, 0.2775), abs=1e-4)
    assert wilson_interval(50, 100) == pytest.approx((0.4038, 0.5962), abs=1e-4)


def first_free_cell(state):  # whoever starts wins
    return state.legal_actions()[0]


def last_free_cell(state):
    return state.legal_actions()[-1]


def test_seats_swap_after_each_game():
    assert play_match(TicTacToe(), first_free_cell, first_free_cell, 3) == MatchResult(2, 0, 1)


def test_repeated_games_are_said_and_do_not_narrow_the_interval():
    two = play_match(TicTacToe(), first_free_cell, last_free_cell, 2)
    with pytest.warns(UserWarning, match="Only 2 of the 40 games were different"):
        forty = play_match(TicTacToe(), first_free_cell, last_free_cell, 40)
    assert forty.interval == two.interval == wilson_interval(1, 2)
    assert repr(forty).endswith("(95% interval 9% to 91%, only 2 different games)")
    assert repr(two).endswith("(95% interval 9% to 91%)")


def test_each_opening_is_played_from_both_sides():
    faced = []

    def watched(state):
        faced.append(state)
        return first_free_cell(state)

    match = play_match(TicTacToe(), watched, watched, openings=[[0, 3, 1, 4], [3, 0, 8, 1, 7]])
    assert [state.key() for state in faced] == ["XX.OO...."] * 2 + ["OO.X...XX"] * 2
    assert (match, match.opening_scores) == (MatchResult(2, 0, 2), (0.5, 0.5))


def test_an_opening_counts_once_however_often_it_is_played():
    play = partial(play_match, TicTacToe(), first_free_cell, last_free_cell)
    once = play(openings=[[0, 4, 8]])
    for again in play(20, openings=[[0, 4, 8]]), play(openings=[[0, 4, 8], [8, 4, 0]]):
        assert again.interval == once.interval
        assert repr(again).endswith("from 1 opening, only 2 different games)")


def test_random_openings_differ_and_follow_the_seed():
    def play(seed):
        return play_match(TicTacToe(), first_free_cell, last_free_cell, openings=50, seed=seed)

    assert (play(0).games, play(0).repeats, len(play(0).opening_scores)) == (100, 0, 50)
    assert play(0).opening_scores == play(np.int64(0)).opening_scores != play(1).opening_scores


def test_the_paired_interval_by_hand():
    assert MatchResult.from_openings([[1, 1]] * 7 + [[-1, -1]] * 3).interval == pytest.approx(
        wilson_interval(7, 10)
    )
    # With no spread at all, the half-width is z * (z / 2) / (20 + z * z).
    assert MatchResult.from_openings([[1, -1]] * 20).interval == pytest.approx(
        (0.4194, 0.5806), abs=1e-4
    )


@pytest.mark.parametrize("openings", [5, 20, 100])
@pytest.mark.parametrize(
    "weights",  # of losing both games, of one each, and of winning both
    [(1, 0, 1), (1, 2, 1), (1, 18, 1), (0, 9, 1), (1, 3, 16), (1, 0, 9), (3, 6, 1)],
)
def test_the_paired_interval_covers_the_truth(openings, weights):
    rng, truth = random.Random(0), (weights[1] / 2 + weights[2]) / sum(weights)
    pairs, covered = [[-1, -1], [1, -1], [1, 1]], 0
    for _ in range(400):
        low, high = MatchResult.from_openings(rng.choices(pairs, weights, k=openings)).interval
        covered += low <= truth <= high
    assert covered >= 0.9 * 400


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"openings": []}, "empty"),
        ({"openings": 0}, "at least 1"),
        ({"openings": [4, 0]}, "list of actions"),
        ({"openings": [[4, 4]]}, "4 is not a legal move"),
        ({"openings": [[0, 3, 1, 4, 2]]}, "ends the game"),
        ({"openings": 10, "opening_moves": 1}, "Only 9 different openings"),
        ({"openings": 3, "games": 20}, "multiple of 6"),
    ],
)
def test_bad_openings_are_named(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        play_match(TicTacToe(), first_free_cell, last_free_cell, **options)


def test_perfect_play_never_loses():
    match = play_match(TicTacToe(), lambda s: SOLVER.best_actions(s)[0], random_agent(0), 100)
    assert (match.games, match.losses) == (100, 0)
    assert match.interval[0] < match.score < match.interval[1]


@pytest.mark.parametrize(("count", "t"), [(4, 3.182), (6, 2.571), (20, 2.093), (1000, 1.962)])
def test_a_means_interval_uses_the_tables_t(count, t):
    """Half of the numbers are 0 and half are 2, so the standard error is 1 / sqrt(count - 1)."""
    mean, margin = mean_interval([0, 2] * (count // 2))
    assert (mean, margin) == pytest.approx((1, t / (count - 1) ** 0.5), rel=0.002)


def test_too_few_measurements_have_no_interval():
    with pytest.raises(ValueError, match="at least 4"):
        mean_interval([1, 2, 3])
