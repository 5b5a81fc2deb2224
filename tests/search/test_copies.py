"""A result can be pickled and copied, however deep its search went."""

import copy
import pickle
from dataclasses import dataclass
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcts_teach import MCGS, MCTS, ArrayMCTS, Go, GraphGame, UniformEvaluator
from mcts_teach.search import backup, walk
from tests.helpers import Arbitrary, games, looping_game, seeds

SEARCHES = [MCTS, partial(MCTS, backup=backup), MCGS, ArrayMCTS]
COPIERS = [copy.deepcopy, lambda result: pickle.loads(pickle.dumps(result))]


@dataclass(frozen=True)
class Line:
    left: int
    to_play: int = 0
    num_actions = 1

    def legal_actions(self):
        return [0]

    def play(self, action):
        return Line(self.left - 1, 1 - self.to_play)

    def outcome(self):
        return None if self.left else 1

    def key(self):
        return self


@pytest.mark.parametrize("kind", SEARCHES)
def test_a_line_of_400_moves(kind):
    result = kind(UniformEvaluator()).run(Line(400), 400)
    for copier in COPIERS:
        assert copier(result).main_line(1000) == [0] * 400


@pytest.mark.parametrize("kind", [MCTS, MCGS])
@pytest.mark.parametrize("copier", COPIERS)
def test_a_traced_line_with_a_way_back_at_every_step(kind, copier):
    places = {f"{i}": (0, [f"{i + 1}", f"{max(i - 1, 0)}"]) for i in range(120)} | {"120": (0, 1)}
    search = kind(lambda states: ([[1, 1e-9]] * len(states), [0] * len(states)))
    result = search.run(GraphGame(places), 120, trace=True)
    assert len(result.main_line(1000)) == 120
    assert copier(result).trace.events == result.trace.events


@given(st.sampled_from(SEARCHES), st.sampled_from(COPIERS), games | seeds.map(looping_game))
def test_a_search_goes_on_from_the_copy_as_from_the_original(kind, copier, game):
    search = kind(Arbitrary())
    result = search.run(game, 40)
    expected, other = search.run(result.root, 40).q, copier(result)
    assert other.root is not result.root is copy.copy(result).root
    assert search.run(other.root, 40).q == search.run(result.root, 40).q == expected


@pytest.mark.parametrize("copier", COPIERS)
def test_a_copied_tree_has_its_parents_and_can_make_its_missing_boards(copier):
    result = MCTS(Arbitrary()).run(Go(3), 30)
    nodes = list(walk(copier(result).root))
    assert all(child.parent is node for node in nodes for child in node.children.values())
    assert [node.state for node in nodes] == [node.state for node in walk(result.root)]
