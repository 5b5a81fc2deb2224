"""The one-file searches are the full ones, visit for visit, and stand alone."""

import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mcts_teach import MCGS, MCTS, ConnectFour, Go, TicTacToe, UniformEvaluator
from mcts_teach.minimal import batched, graph, tree
from mcts_teach.nets import pretrained
from mcts_teach.probes import examine
from tests.helpers import SOLVER, Arbitrary, games, looping_game, positions_that_matter, seeds

FULL = {tree: MCTS, batched: partial(MCTS, batch_size=8), graph: partial(MCGS, batch_size=8)}
each_file = pytest.mark.parametrize("file", FULL, ids=lambda file: Path(file.__file__).name)


def assert_alike(file, game, simulations, seed=0, **options):
    asked, asked_in_full = Arbitrary(seed), Arbitrary(seed)
    short = file.Search(asked, **options).run(game, simulations)
    full = FULL[file](asked_in_full, **options).run(game, simulations)
    assert short.visits == full.visits
    assert short.value == pytest.approx(full.value)
    assert short.visits[short.best_action] == full.visits[full.best_action]
    assert full.q[short.best_action] == pytest.approx(full.q[full.best_action])
    keys = [[[s.key() for s in batch] for batch in e.batches] for e in (asked, asked_in_full)]
    assert keys[0] == keys[1]


@each_file
@given(game=games | seeds.map(looping_game), simulations=st.integers(1, 200), seed=seeds)
def test_it_makes_the_visits_of_the_full_search(file, game, simulations, seed):
    assert_alike(file, game, simulations, seed)


@each_file
@pytest.mark.parametrize(
    "game", [TicTacToe(), ConnectFour(), Go(3), Go(5)], ids=["3x3", "four", "go3", "go5"]
)
def test_and_in_long_searches_of_our_games(file, game):
    assert_alike(file, game, 1500, c_puct=1.1)


@pytest.mark.parametrize("file", [batched, graph])
@given(game=seeds.map(looping_game), batch_size=st.integers(1, 20))
def test_and_at_any_batch_size(file, game, batch_size):
    assert_alike(file, game, 100, batch_size=batch_size)


@given(game=games | seeds.map(looping_game), batch_size=st.integers(1, 8))
def test_and_with_no_catching_up(game, batch_size):
    assert_alike(graph, game, 100, batch_size=batch_size, catch_up=False)


@each_file
def test_and_with_a_networks_float32(file):
    network, game = pretrained("connect_four"), ConnectFour.from_moves([3, 2])
    result = file.Search(network).run(game, 200)
    assert result.visits == FULL[file](network).run(game, 200).visits
    assert type(result.value) is float


@each_file
def test_it_passes_examine(file):
    report = examine(file.Search)
    assert report.ok, report
    assert "puct" in report.passed


@each_file
def test_with_exact_values_it_plays_as_the_solver_does(file):
    def exact(states):
        return np.ones((len(states), 9)), [SOLVER.value(state) for state in states]

    for state in positions_that_matter()[::40]:
        assert file.Search(exact).run(state, 200).best_action in SOLVER.best_actions(state)


@each_file
def test_a_finished_game_is_refused(file):
    with pytest.raises(ValueError, match="over"):
        file.Search(UniformEvaluator()).run(TicTacToe.from_moves([0, 3, 1, 4, 2]), 1)


@pytest.mark.parametrize("file", [batched, graph])
def test_an_empty_batch_is_refused(file):
    with pytest.raises(ValueError, match="batch_size"):
        file.Search(UniformEvaluator(), batch_size=0)


@pytest.mark.parametrize(("file", "most"), [(tree, 90), (batched, 130), (graph, 170)])
def test_it_stays_short(file, most):
    assert len(Path(file.__file__).read_text("utf-8").splitlines()) <= most


NIM = """
import importlib.util, typing
from mine import Search
assert not importlib.util.find_spec("mcts_teach") and not importlib.util.find_spec("numpy")

class Nim(typing.NamedTuple):
    left: int
    to_play: int = 0
    def legal_actions(self): return [take for take in (1, 2, 3) if take <= self.left]
    def play(self, take): return Nim(self.left - take, 1 - self.to_play)
    def outcome(self): return None if self.left else -1
    def key(self): return self

search = Search(lambda states: ([[1] * 4] * len(states), [0] * len(states)))
print([search.run(Nim(left), 600).best_action for left in (5, 6, 7)])
"""


@each_file
def test_a_copy_runs_with_nothing_installed(file, tmp_path):
    shutil.copy(file.__file__, tmp_path / "mine.py")
    printed = subprocess.check_output([sys.executable, "-S", "-E", "-c", NIM], cwd=tmp_path)
    assert printed.strip() == b"[1, 2, 3]"  # each leaves 4
