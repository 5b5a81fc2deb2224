"""The object tree against the array pool on 19x19 Go. Run: python -m benchmarks.memory"""

import gc
import tracemalloc
from collections.abc import Sequence
from typing import Any

import numpy as np

from benchmarks.measuring import Race
from mcts_teach import MCTS, ArrayMCTS, Go, UniformEvaluator


def megabytes_in_use() -> float:
    gc.collect()
    return tracemalloc.get_traced_memory()[0] / 1e6


def opinionated(states: Sequence[Go]) -> Any:
    """Constant, but with a few favourite moves, so that there is a subtree worth keeping."""
    return [0.8 ** np.arange(362)] * len(states), [0.0] * len(states)


def main() -> None:
    runs = {
        kind.__name__: lambda kind=kind: kind(UniformEvaluator()).run(Go(19), 800).simulations
        for kind in (ArrayMCTS, MCTS)
    }
    Race(runs, rounds=5).report("ArrayMCTS", "MCTS")

    tracemalloc.start()
    for kind, simulations in ((MCTS, 800), (ArrayMCTS, 800), (ArrayMCTS, 4000), (ArrayMCTS, 8000)):
        result = kind(UniformEvaluator()).run(Go(19), simulations)
        print(
            f"{kind.__name__}, {simulations} simulations: {megabytes_in_use():.1f} MB", flush=True
        )
        del result

    search, start = ArrayMCTS(opinionated), Go(19)
    largest = 0
    for move in range(1, 241):
        result = search.run(start, 100)
        start = result.subtree(result.best_action)
        largest = max(largest, result.root.visits)
        if move % 40 == 0:
            print(f"move {move}: {megabytes_in_use():.1f} MB; largest tree {largest}", flush=True)


if __name__ == "__main__":
    main()
