"""What batches and threads gain on Connect Four. Run: python -m benchmarks.batching"""

import time
from collections.abc import Sequence
from functools import partial
from typing import Any

import torch

from benchmarks.measuring import Race
from mcts_teach import MCTS, ConnectFour, State, UniformEvaluator
from mcts_teach.nets import NetworkEvaluator, PolicyValueNet, encode_batch


def search(evaluator: Any, simulations: int, **options: Any) -> int:
    return MCTS(evaluator, **options).run(ConnectFour(), simulations).simulations


def fixed_latency(states: Sequence[State]) -> Any:
    time.sleep(0.005)
    return UniformEvaluator()(states)


def main() -> None:
    network = PolicyValueNet.for_game(ConnectFour(), blocks=4, channels=64, seed=0)
    evaluator, planes = NetworkEvaluator(network), torch.tensor(encode_batch([ConnectFour()] * 32))

    @torch.inference_mode()
    def bare_network() -> int:
        return sum(len(network(planes)[1]) for _ in range(50))

    contestants = {
        "batch 1": partial(search, evaluator, 800),
        "batch 32": partial(search, evaluator, 1600, batch_size=32),
        "the network alone": bare_network,
        "the evaluator alone": lambda: sum(
            len(evaluator([ConnectFour()] * 32)[1]) for _ in range(50)
        ),
    }
    race = Race(contestants, rounds=7)
    for other in ("batch 1", "the network alone", "the evaluator alone"):
        race.report("batch 32", other)

    contestants = {
        "1 thread": partial(search, fixed_latency, 100),
        "8 threads, one batch": partial(search, fixed_latency, 800, threads=8, batch_size=8),
        "8 threads, batch 1": partial(search, fixed_latency, 800, threads=8),
    }
    race = Race(contestants, rounds=5)
    race.report("8 threads, one batch", "1 thread")
    race.report("8 threads, batch 1", "1 thread")

    result = MCTS(UniformEvaluator(), batch_size=16).run(ConnectFour(), 800)
    print(
        f"Batch 16, uniform priors: {result.evaluations / result.evaluator_calls:.1f} leaves a call"
    )


if __name__ == "__main__":
    main()
