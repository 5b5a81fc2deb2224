"""A seed from np.arange does what the same plain number does."""

import numpy as np
import pytest

from mcts_teach import MCGS, MCTS, ArrayMCTS, ConnectFour, RolloutEvaluator, UniformEvaluator
from mcts_teach.course.props.equal_effort import late_positions
from mcts_teach.course.props.problems import Rollouts, coin_puzzle
from mcts_teach.games import check_game
from mcts_teach.play import random_agent
from mcts_teach.training import self_play

START = ConnectFour()


def noisy(kind):
    return lambda seed: kind(UniformEvaluator(), seed=seed, dirichlet_alpha=1).run(START, 1).priors


def moves_of_self_play(seed):
    (game,) = self_play(MCTS(UniformEvaluator(), seed=0), START, 1, 2, random_moves=20, seed=seed)
    return game.actions


def positions_checked(seed):
    seen = []

    class Watched(ConnectFour):
        def outcome(self):
            seen.append(self.key())
            return super().outcome()

    check_game(Watched(), games=1, seed=seed)
    return seen


USES = {
    **{kind.__name__: noisy(kind) for kind in (MCTS, MCGS, ArrayMCTS)},
    "RolloutEvaluator": lambda seed: RolloutEvaluator(seed)([START] * 20)[1].tolist(),
    "random_agent": lambda seed: list(map(random_agent(seed), [START] * 20)),
    "self_play": moves_of_self_play,
    "check_game": positions_checked,
    "lesson 09": lambda seed: late_positions(1, 20, seed),
    "lesson 16": lambda seed: Rollouts(seed)([coin_puzzle(seed)])[1],
}


@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_a_numpy_integer_is_the_same_seed(use):
    assert use(np.int64(3)) == use(np.uint8(3)) == use(3) != use(4)
