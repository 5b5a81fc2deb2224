"""Self-play cut into jobs that can be sent to other processes or machines."""

import random
from concurrent.futures import Executor
from functools import partial
from typing import Any

import torch

from mcts_teach.games.state import State
from mcts_teach.nets.evaluator import NetworkEvaluator
from mcts_teach.nets.network import PolicyValueNet
from mcts_teach.search.wiring.mcts import MCTS
from .self_play import GameRecord, self_play
from .settings import Settings


def play_jobs(
    start: State,
    network: PolicyValueNet,
    settings: Settings,
    rng: random.Random,
    executor: Executor | None = None,
) -> list[GameRecord]:
    """One iteration's games. Each job has its own seed, so who runs it makes no difference."""
    # As arrays: torch would send tensors through shared memory, which other machines lack.
    weights = {name: tensor.cpu().numpy() for name, tensor in network.state_dict().items()}
    job = partial(_job, start, network.design, weights, settings)
    each, total = settings.games_per_job, settings.games
    sizes = [min(each, total - done) for done in range(0, total, each)]
    seeds = [rng.getrandbits(63) for _ in sizes]
    batches = executor.map(job, sizes, seeds) if executor else map(job, sizes, seeds)
    return [game for batch in batches for game in batch]


def _job(
    start: State,
    design: dict[str, Any],
    weights: dict[str, Any],
    settings: Settings,
    games: int,
    seed: int,
) -> list[GameRecord]:
    network = PolicyValueNet(**design)
    network.load_state_dict({name: torch.tensor(array) for name, array in weights.items()})
    search = MCTS(
        NetworkEvaluator(network),
        seed=seed,
        dirichlet_alpha=settings.dirichlet_alpha,
        fpu_reduction=0.1,
    )
    return self_play(
        search,
        start,
        games,
        settings.simulations,
        sampled_moves=settings.sampled_moves,
        random_moves=settings.random_moves,
        seed=seed + 1,
    )
