"""A learner's part is used or refused, in the same way by every search."""

import re
from math import inf, log, nan, sqrt

import numpy as np
import pytest

from mcts_teach import MCGS, MCTS, ArrayMCTS, TicTacToe, UniformEvaluator
from mcts_teach.search import (
    BatchQueue,
    best_index,
    expand,
    puct_score,
    select_child,
    select_edge,
    simulate,
    with_virtual_visits,
)
from mcts_teach.search.naive import NaiveAllParents
from mcts_teach.training import self_play
from tests.helpers import Arbitrary, random_tree_game

SEARCHES = [MCTS, MCGS, ArrayMCTS]
GAME = TicTacToe().play(0)


class OwnQueue(BatchQueue):
    pass


def own_simulate(root, steps):
    simulate(root, steps)


def complaint(kind, **parts):
    with pytest.raises(ValueError) as raised:
        kind(UniformEvaluator(), dirichlet_alpha=1, seed=0, **parts).run(GAME, 20)
    return str(raised.value)


@pytest.mark.parametrize(
    ("name", "part"),
    [
        ("mix_noise", lambda priors, *_: dict.fromkeys(priors, nan)),
        ("mix_noise", lambda priors, *_: priors | {8: nan}),
        ("mix_noise", lambda priors, *_: priors | {8: inf}),
        ("mix_noise", lambda priors, *_: list(priors.values())),
        ("mix_noise", lambda *_: None),
        ("virtual_rule", lambda q, visits, lost: (nan, 1)),
        ("virtual_rule", lambda q, visits, lost: (0, nan)),
        ("virtual_rule", lambda q, visits, lost: (0, -1)),
        ("virtual_rule", lambda q, visits, lost: 0.5),
        ("score", lambda q, *_: q * nan),
        ("score", lambda *_: None),
    ],
)
def test_a_bad_answer_names_its_part_in_the_same_words(name, part):
    messages = [complaint(kind, batch_size=4, **{name: part}) for kind in SEARCHES]
    (message,) = {re.sub(r"[-.\d]", "", each) for each in messages}  # the pool rounds its numbers
    assert message.startswith(name)


def spoiling(field):
    return lambda node: setattr(node, field, nan)


@pytest.mark.parametrize(
    ("kind", "name", "part", "message"),
    [
        (MCTS, "edge_q", lambda *_: nan, "edge_q returned nan"),
        (MCTS, "backup", lambda path, _: spoiling("value_sum")(path[-1]), "After backup"),
        (MCTS, "expand", lambda n, p: expand(n, dict.fromkeys(p, nan)), "After expand"),
        (MCTS, "simulate", lambda root, steps: steps.backup([root], nan), "given the value nan"),
        (MCGS, "recompute", spoiling("q"), "After recompute"),
        (ArrayMCTS, "best_index", lambda *_: -1, "from 0 to 7"),
        (ArrayMCTS, "best_index", lambda *_: 8, "from 0 to 7"),
        (ArrayMCTS, "best_index", lambda *_: 0.5, "from 0 to 7"),
    ],
)
def test_a_bad_answer_from_one_searchs_own_part_is_named(kind, name, part, message):
    assert message in complaint(kind, **{name: part})


def changing_its_arguments(q, prior, parent_visits, visits, c_puct):
    visits += 1
    return q + c_puct * prior * sqrt(parent_visits) / max(visits, 1)


def ucb1(q, prior, parent_visits, visits, c_puct):
    return q + sqrt(2 * log(parent_visits) / visits) if visits else inf


@pytest.mark.parametrize(
    "parts",
    [
        {"score": ucb1},
        {"score": changing_its_arguments},
        {"score": lambda q, prior, parent_visits, visits, c_puct: float(np.max(prior - visits))},
        {"virtual_rule": lambda q, visits, lost: (-inf, visits), "batch_size": 6},
    ],
)
def test_an_unusual_part_gives_the_same_visits_in_every_search(parts):
    for game in map(random_tree_game, range(8)):
        tree, graph, pool = (kind(Arbitrary(), **parts).run(game, 40).visits for kind in SEARCHES)
        assert tree == graph == pool


@pytest.mark.parametrize(
    ("kind", "parts"),
    [
        (MCTS, {"simulate": own_simulate, "queue": OwnQueue}),
        (MCTS, {"select_child": select_child, "virtual_rule": with_virtual_visits}),
        (MCGS, {"select_edge": select_edge, "virtual_rule": with_virtual_visits}),
        (MCGS, {"select_edge": select_edge, "score": puct_score}),
        (ArrayMCTS, {"best_index": lambda *numbers: best_index(*numbers), "score": puct_score}),
        (NaiveAllParents, {"virtual_rule": with_virtual_visits}),
    ],
)
def test_a_part_that_would_not_be_used_is_refused(kind, parts):
    message = complaint(kind, **parts)
    assert all(name in message for name in parts)


@pytest.mark.parametrize(
    ("kind", "name", "part"),
    [(MCTS, "simulate", own_simulate), *((kind, "queue", OwnQueue) for kind in SEARCHES)],
)
def test_self_play_refuses_a_part_that_asks_the_evaluator(kind, name, part):
    with pytest.raises(ValueError, match=f"Your own {name} would not be used"):
        self_play(kind(UniformEvaluator(), **{name: part}), TicTacToe(), 2, 4)
