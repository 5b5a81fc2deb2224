import gc
import os
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from math import ceil
from multiprocessing import get_context
from pathlib import Path
from shutil import copytree

import numpy as np
import pytest
import torch

from mcts_teach import MCGS, MCTS, ArrayMCTS, RolloutEvaluator, TicTacToe
from mcts_teach.cli import main
from mcts_teach.nets import CheckpointError, load_network
from mcts_teach.training import GameRecord, Settings, self_play, value_targets
from mcts_teach.training.replay import ReplayBuffer
from mcts_teach.training.targets import blended_targets
from mcts_teach.training.trainer import Trainer
from tests.helpers import EXTRA_TURN, SOLVER, Arbitrary, positions_that_matter

TINY = Settings(blocks=0, channels=2, games=6, games_per_job=2, simulations=4, passes=4)


def trained(iterations, **options):
    trainer = Trainer(TicTacToe(), TINY, **options)
    trainer.run(iterations, progress=False)
    return trainer


def weights(trainer):
    return torch.cat([each.flatten() for each in trainer.network.parameters()]).tolist()


@pytest.mark.parametrize("kind", [MCTS, MCGS, ArrayMCTS])
def test_games_share_batches_and_are_recorded_as_played(kind):
    evaluator = Arbitrary()
    games = self_play(kind(evaluator, seed=0), TicTacToe(), 12, 10, random_moves=3, seed=0)
    assert len(games) == 12
    assert max(map(len, evaluator.batches)) >= 10
    assert len(set(evaluator.asked)) == len(evaluator.asked)
    for game in games:
        assert game.states[-1].outcome() is not None
        for move, action in enumerate(game.actions):
            assert game.states[move].play(action) == game.states[move + 1]
            assert game.visits[move][action] > 0


def test_only_decided_games_are_hurried_and_most_of_their_moves_are():
    search = MCTS(RolloutEvaluator(seed=0), seed=0)
    games = self_play(search, TicTacToe(), 150, 20, random_moves=3, decided=0.5, seed=0)
    hurried = []
    for game in games:
        assert 0 not in game.hurried
        for move in range(1, len(game.actions)):
            inherited = max(0, game.visits[move - 1][game.actions[move - 1]] - 1)
            spent = sum(game.visits[move].values()) - inherited
            assert spent == (3 if move in game.hurried else 20)
            if abs(game.best_q[move - 1]) > 0.5:
                hurried.append(move in game.hurried)
            else:
                assert move not in game.hurried
    assert len(hurried) > 150
    assert np.mean(hurried) == pytest.approx(0.8, abs=0.08)
    assert not any(game.hurried for game in self_play(search, TicTacToe(), 20, 20, seed=0))


def test_hurried_moves_are_not_learned_from():
    wanted = []

    def numbered(game):
        moves = range(len(game.actions))
        wanted.extend((game.states[m], m / 16) for m in moves if m not in game.hurried)
        skipped.extend(game.hurried)
        return [move / 16 for move in moves]

    skipped, trainer = [], Trainer(TicTacToe(), replace(TINY, decided=0), value_targets=numbered)
    trainer.run(1, progress=False)
    planes, policies, values = trainer.buffer.columns
    assert skipped
    assert len(policies) == trainer.history[0]["positions"] == len(wanted)
    assert planes.tolist() == [state.encode().tolist() for state, _ in wanted]
    assert values.tolist() == [value for _, value in wanted]


def test_self_play_puts_the_garbage_collector_back_even_after_an_error():
    usual, during = gc.get_threshold(), []

    def failing(states):
        during.append(gc.get_threshold())
        raise KeyError

    with pytest.raises(KeyError):
        self_play(MCTS(failing), TicTacToe(), 2, 2)
    assert during[0] > usual == gc.get_threshold()


def test_targets_by_hand_with_an_extra_turn():
    states = [EXTRA_TURN, EXTRA_TURN.play(0), EXTRA_TURN.play(0).play(0)]
    game = GameRecord(states, [{0: 5, 1: 3}, {0: 8}], [0, 0], [0.2, 0.6])
    assert value_targets(game) == blended_targets(game, 0) == [1, 1]
    assert blended_targets(game, 0.5) == pytest.approx([0.5, 0.8])
    game.visits[0] = {0: 1, 1: 7}  # the first move was an experiment
    assert blended_targets(game, 0.5) == pytest.approx([0.2, 0.8])


def test_the_buffer_keeps_the_newest():
    buffer = ReplayBuffer(capacity=6)
    sizes = []
    for number in range(5):
        buffer.add(np.zeros((4, 1, 1, 1)), np.zeros((4, 1)), [number] * 4)
        sizes.append(len(buffer))
    assert sizes == [4, 4, 6, 6, 6]
    assert set(buffer.sample(100, np.random.default_rng(0))[2].tolist()) == {3, 4}


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 2])
def test_the_lessons_agent_improves_against_the_solver(seed):
    exam, trainer = positions_that_matter(), Trainer(TicTacToe(), Settings(seed=seed))

    def mark():
        moves = trainer.evaluator(exam)[0].argmax(axis=1)
        return np.mean([m in SOLVER.best_actions(s) for m, s in zip(moves, exam, strict=True)])

    before = mark()
    trainer.run(3, progress=False)
    assert before < 0.55 < 0.85 < mark()


@pytest.mark.slow
def test_spawned_processes_give_the_same_network():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert weights(trained(2, executor=pool)) == pytest.approx(weights(trained(2)))


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_network(tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **options) as cluster:
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in vars(TINY).items()]
        where = ["--folder", str(tmp_path), "--dask", cluster.scheduler_address]
        assert main(["train", "tic_tac_toe", "--iterations", "2", *where, *flags]) == 0
    assert weights(Trainer(TicTacToe(), folder=tmp_path)) == pytest.approx(weights(trained(2)))


KILLED_MID_WRITE = """
import resource, signal, sys
from mcts_teach import TicTacToe
from mcts_teach.training.trainer import Trainer

signal.signal(signal.SIGXFSZ, signal.SIG_DFL)  # killed when a file passes 2,000 bytes
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))
Trainer(TicTacToe(), folder=sys.argv[1]).run(4)
"""


@pytest.mark.slow
def test_a_run_killed_while_it_saves_loses_only_that_iteration(tmp_path):
    trained(2, folder=tmp_path)
    killed = subprocess.run(
        [sys.executable, "-Bc", KILLED_MID_WRITE, tmp_path], capture_output=True
    )
    assert abs(killed.returncode) == signal.SIGXFSZ
    assert [path.stat().st_size for path in tmp_path.glob("*.partial")] == [2000]
    resumed = Trainer(TicTacToe(), folder=tmp_path)
    assert len(resumed.history) == 2
    resumed.run(4, progress=False)
    assert weights(resumed) == pytest.approx(weights(trained(4)))
    assert not list(tmp_path.glob("*.partial"))


def test_a_version_1_checkpoint_still_opens_whole_and_resumes(tmp_path):
    folder = copytree(Path(__file__).parent / "version_1", tmp_path / "run")
    trainer = Trainer(TicTacToe(), folder=folder)
    assert (trainer.settings, len(trainer.history)) == (TINY, 2)
    assert len(trainer.buffer) == trainer.history[-1]["positions"]
    trainer.run(3, progress=False)
    assert load_network(folder / "checkpoint.pt").design["channels"] == 2


def test_a_version_1_checkpoint_keeps_its_optimiser_and_move_limit_as_version_2(tmp_path):
    old = torch.load(Path(__file__).parent / "version_1/checkpoint.pt")
    torch.save(old | {"max_moves": 77}, path := tmp_path / "checkpoint.pt")
    Trainer(TicTacToe(), folder=tmp_path).run(3, progress=False)
    new = torch.load(path)
    assert (old["version"], new["version"], new["settings"]["max_moves"]) == (1, 2, 77)
    steps = ceil(new["history"][-1]["positions"] * TINY.passes / TINY.batch_size)
    before, after = old["optimiser"]["state"][0], new["optimiser"]["adam"]["state"][0]
    assert after["step"] == before["step"] + steps > steps
    torch.save(new | {"version": 3}, path)
    with pytest.raises(CheckpointError, match=r"version 3.*up to version 2"):
        Trainer(TicTacToe(), folder=tmp_path)


def test_a_run_with_muon_and_a_falling_rate_resumes_exactly(tmp_path):
    settings = replace(TINY, blocks=1, decided=0.3, muon_rate=0.02, half_life=2)
    Trainer(TicTacToe(), settings, folder=tmp_path).run(2, progress=False)
    resumed, unbroken = Trainer(TicTacToe(), folder=tmp_path), Trainer(TicTacToe(), settings)
    for trainer in (resumed, unbroken):
        trainer.run(4, progress=False)
    assert weights(resumed) == pytest.approx(weights(unbroken))


def test_the_command_resumes_and_never_touches_a_run_that_is_not_its_own(tmp_path, capsys):
    trained(1, folder=tmp_path)
    common = ["--folder", str(tmp_path), "--iterations", "2"]
    assert main(["train", "tic_tac_toe", *common]) == 0
    assert "Resuming after iteration 1" in capsys.readouterr().out
    assert (tmp_path / "learning_curve.png").exists()
    whole = (tmp_path / "checkpoint.pt").read_bytes()
    for content, arguments, message in [
        (whole, ["connect_four"], "a run for TicTacToe"),
        (whole, ["tic_tac_toe", "--channels", "5"], "left alone"),
        (whole, ["tic_tac_toe", "--games", "0"], "games must be at least 1"),
        (whole, ["tic_tac_toe", "--decided", "85"], "decided must be from 0 to 1"),
        (whole[:-100], ["tic_tac_toe"], "damaged"),
        (b"notes", ["tic_tac_toe"], "not a checkpoint"),
    ]:
        (tmp_path / "checkpoint.pt").write_bytes(content)
        assert main(["train", *arguments, *common]) == 1
        assert message in capsys.readouterr().err
        assert (tmp_path / "checkpoint.pt").read_bytes() == content


def test_two_runs_cannot_share_a_folder(tmp_path):
    first, second = (Trainer(TicTacToe(), replace(TINY, seed=s), folder=tmp_path) for s in (0, 1))

    def meanwhile(_):
        with pytest.raises(CheckpointError, match="Another run is training"):
            second.run(1, progress=False)
        return {"numpy": np.float64(1)}

    first.run(1, measure=meanwhile, progress=False)
    with pytest.raises(CheckpointError, match="Another run has written"):
        second.run(1, progress=False)
    assert Trainer(TicTacToe(), folder=tmp_path).history[0]["numpy"] == 1


def test_idle_workers_and_a_dead_one_are_explained(tmp_path, monkeypatch, capsys):
    class Dying(ThreadPoolExecutor):
        def map(self, *_):
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                return [pool.submit(os._exit, 9).result()]

    monkeypatch.setattr("mcts_teach.commands.train.ProcessPoolExecutor", lambda n, *_: Dying(n))
    assert main(["train", "tic_tac_toe", "--workers", "2", "--folder", str(tmp_path)]) == 1
    told = capsys.readouterr().err
    assert "1 of the 2 workers will do nothing. Set games_per_job (--games-per-job) to 64" in told
    assert "A worker process died" in told
    assert "again to resume" in told


LEARNS = Settings(games=16, simulations=8, channels=8, passes=8)


@pytest.mark.parametrize("rate", [["--learning-rate", "1e3"], ["--muon-rate", "20"]])
def test_a_mistyped_rate_stops_the_run_and_leaves_the_checkpoint(tmp_path, capsys, rate):
    Trainer(TicTacToe(), LEARNS, folder=tmp_path).run(2, progress=False)
    before = (tmp_path / "checkpoint.pt").read_bytes()
    assert main(["train", "tic_tac_toe", "--folder", str(tmp_path), *rate]) == 1
    assert "iteration 3 was undone" in capsys.readouterr().err
    assert [path.read_bytes() for path in tmp_path.glob("*.pt")] == [before]


def test_a_trainer_that_diverged_goes_on_from_its_last_good_network():
    trainer = Trainer(TicTacToe(), LEARNS)
    trainer.run(2, progress=False)
    before, trainer.settings = weights(trainer), replace(LEARNS, learning_rate=1e3)
    with pytest.raises(ValueError, match="learning_rate, which is 1000"):
        trainer.run(3, progress=False)
    assert weights(trainer) == pytest.approx(before)
    trainer.settings = LEARNS
    trainer.run(3, progress=False)
    (unbroken := Trainer(TicTacToe(), LEARNS)).run(3, progress=False)
    assert weights(trainer) == pytest.approx(weights(unbroken))


def test_each_change_of_settings_keeps_the_checkpoint_from_before_it(tmp_path):
    for iterations, rate in enumerate([0.001, 0.001, 0.002, 0.002, 0.003], 1):
        trainer = Trainer(TicTacToe(), replace(TINY, learning_rate=rate), folder=tmp_path)
        trainer.run(iterations, progress=False)
    assert {path.name: len(torch.load(path)["history"]) for path in tmp_path.glob("*.pt")} == {
        "before_new_settings_1.pt": 2,
        "before_new_settings_2.pt": 4,
        "checkpoint.pt": 5,
    }
