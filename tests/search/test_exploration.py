"""Noise, temperature, first-play urgency and reuse, for all three searches."""

import numpy as np
import pytest
from hypothesis import given

from mcts_teach import MCGS, MCTS, ArrayMCTS, ConnectFour, GraphGame, TicTacToe, UniformEvaluator
from mcts_teach.search import apply_temperature, first_play_urgency, mix_noise
from tests.helpers import Arbitrary, fixed, games, seeds

each_search = pytest.mark.parametrize("kind", [MCTS, MCGS, ArrayMCTS])


def test_mistake_8_a_tiny_temperature_does_not_overflow():
    chances = apply_temperature({0: 1000, 1: 999, 2: 998}, 0.001)
    weights = np.exp(1000 * np.log([1, 0.999, 0.998]))
    assert list(chances.values()) == pytest.approx(weights / weights.sum())
    assert apply_temperature({0: 3, 4: 1}, 0.5) == pytest.approx({0: 0.9, 4: 0.1})


@each_search
def test_mistake_13_noise_is_mixed_into_renormalised_priors_once(kind):
    calls = []

    def all_on_the_first(priors, noise, share):
        calls.append(priors)
        return mix_noise(priors, [1, 0], share)

    two_left = TicTacToe.from_moves([0, 4, 8, 1, 7, 6, 2])
    search = kind(fixed([0.1] * 9), dirichlet_alpha=1, mix_noise=all_on_the_first)
    assert search.run(two_left, 30).priors == {3: 0.625, 5: 0.375}
    assert calls == [{3: 0.5, 5: 0.5}]


@each_search
def test_mistake_13_a_reused_root_gets_noise_from_clean_priors(kind):
    search = kind(UniformEvaluator(), dirichlet_alpha=0.03, seed=0)
    result = search.run(ConnectFour(), 100)
    for start in (result.subtree(result.best_action), result.root, result.root):
        priors = list(search.run(start, 10).priors.values())
        assert min(priors) == pytest.approx(0.75 / 7, abs=1e-3)
        assert max(priors) > 0.2
        assert sum(priors) == pytest.approx(1)


@each_search
def test_noise_follows_the_seed_and_averages_out(kind):
    def priors(seed):
        search = kind(UniformEvaluator(), dirichlet_alpha=0.5, noise_share=1, seed=seed)
        return list(search.run(ConnectFour(), 1).priors.values())

    assert priors(1) == priors(1) != priors(2)
    draws = np.array([priors(seed) for seed in range(400)])
    assert draws.mean(axis=0) == pytest.approx([1 / 7] * 7, abs=0.03)
    assert draws.var() == pytest.approx((1 / 7) * (6 / 7) / (7 * 0.5 + 1), rel=0.15)


@each_search
@given(game=games, seed=seeds)
def test_inherited_visits_are_reported_apart_from_new_ones(kind, game, seed):
    search = kind(Arbitrary(seed))
    first = search.run(game, 60)
    for action, visits in first.visits.items():
        if game.play(action).outcome() is None:
            second = search.run(first.subtree(action), 25)
            assert second.state == game.play(action)
            assert sum(second.new_visits.values()) == 25
            if kind is not MCGS:  # a shared child can know more than one edge asked
                assert sum(second.inherited.values()) == max(0, visits - 1)


@each_search
def test_first_play_urgency_stops_a_losing_side_from_trying_everything(kind):
    assert first_play_urgency(-0.6, 0.25, 0.2) == pytest.approx(-0.7)

    def black_is_lost(states):
        priors = [[0.94] + [0.01] * 6] * len(states)
        return priors, [(-0.8, 0.8)[state.to_play] for state in states]

    assert kind(black_is_lost).run(ConnectFour(), 7).visits[0] == 4
    assert kind(black_is_lost, fpu_reduction=0.2).run(ConnectFour(), 7).visits[0] == 7


@pytest.mark.parametrize("kind", [MCTS, MCGS])
def test_a_trace_shows_the_noisy_priors(kind):
    game = GraphGame({"s": (0, ["a", "b"]), "a": (1, 0), "b": (1, 0)})
    result = kind(UniformEvaluator(), dirichlet_alpha=1, seed=0).run(game, 2, trace=True)
    moves = result.trace.edges or result.trace.nodes[1:]
    assert [move.prior for move in moves] == list(result.priors.values()) != [0.5, 0.5]
