"""The memory and the page that a traced search takes. Run: python -m benchmarks.trace_size

Memory is the peak that Python allocates for the search, the stepper and the page together.
"""

import tempfile
import tracemalloc
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mcts_teach import MCGS, MCTS, ConnectFour, Go
from mcts_teach.viz import save_html

CASES = {
    "19x19 tree, 800": (MCTS, Go(19), 800),
    "19x19 graph, 800": (MCGS, Go(19), 800),
    "Connect Four tree, 4,000": (MCTS, ConnectFour(), 4000),
}


def like_a_network() -> Any:
    """A few moves get most of the prior, so that the search goes deep."""
    rng = np.random.default_rng(0)

    def evaluate(states: Sequence[Any]) -> Any:
        priors = rng.dirichlet([4 / states[0].num_actions] * states[0].num_actions, len(states))
        return priors, rng.uniform(-0.2, 0.2, len(states))

    return evaluate


def main() -> None:
    for name, (kind, game, simulations) in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            tracemalloc.start()
            result = kind(like_a_network()).run(game, simulations, trace=True)
            save_html(result, page := Path(folder, "page.html"))
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            print(f"{name}: {peak / 1e6:.0f} MB, and a page of {page.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
