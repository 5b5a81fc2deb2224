"""Simulations a second on the empty Connect Four board, beside OpenSpiel's two MCTS bots.

Run: python benchmarks/openspiel_speed.py

The searches take turns within each round, so a busy machine slows them all alike. Each ratio is
the median over the rounds, with the middle half of the rounds in brackets.
"""

import argparse
import gc
import statistics
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pyspiel
from open_spiel.python.algorithms import mcts

from mcts_teach import MCTS, ConnectFour, RolloutEvaluator, UniformEvaluator

GAME = pyspiel.load_game("connect_four")
C_PUCT = 1.5
OTHERS = ("Python bot", "Python bot, PUCT", "C++ bot", "ours, traced")

Search = Callable[[], int]  # runs once and returns the root's visits


class ConstantEvaluator(mcts.Evaluator):
    """The cheapest evaluator OpenSpiel's Python bot can be given."""

    def evaluate(self, state: Any) -> list[float]:
        return [0.0, 0.0]

    def prior(self, state: Any) -> list[tuple[int, float]]:
        actions = state.legal_actions()
        return [(action, 1 / len(actions)) for action in actions]


def ours(rollouts: bool, simulations: int, seed: int, trace: bool = False) -> Search:
    search = MCTS(RolloutEvaluator(seed=seed) if rollouts else UniformEvaluator(), C_PUCT)
    return lambda: search.run(ConnectFour(), simulations, trace=trace).root.visits


def openspiel_python(rollouts: bool, simulations: int, seed: int, puct: bool) -> Search:
    """As it comes (UCT, proving wins and losses), or set to do only what our search does."""
    rng = np.random.RandomState(seed)
    like_ours = {"solve": False, "child_selection_fn": mcts.SearchNode.puct_value}
    bot = mcts.MCTSBot(
        GAME,
        C_PUCT,
        simulations,
        mcts.RandomRolloutEvaluator(1, rng) if rollouts else ConstantEvaluator(),
        random_state=rng,
        **(like_ours if puct else {}),
    )
    return lambda: bot.mcts_search(GAME.new_initial_state()).explore_count


def openspiel_cpp(simulations: int, seed: int) -> Search:
    evaluator = pyspiel.RandomRolloutEvaluator(1, seed)
    policy = pyspiel.ChildSelectionPolicy.PUCT
    bot = pyspiel.MCTSBot(GAME, evaluator, C_PUCT, simulations, 1000, False, seed, False, policy)
    return lambda: bot.mcts_search(GAME.new_initial_state()).explore_count


def rate(search: Search) -> float:
    gc.collect()
    start = time.perf_counter()
    visits = search()
    return visits / (time.perf_counter() - start)


def ratio(rounds: list[dict[str, float]], other: str) -> str:
    if other not in rounds[0]:
        return "-"
    low, middle, high = statistics.quantiles([r["ours"] / r[other] for r in rounds], n=4)
    return f"{middle:.2f}x ({low:.2f}-{high:.2f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=21)
    count = parser.parse_args().rounds
    print(f"| evaluator | simulations | ours, a second | {' | '.join(OTHERS)} |")
    print("|---" * (3 + len(OTHERS)) + "|")
    for rollouts in (False, True):
        for simulations in (800, 8000):
            rounds = []
            for seed in range(count):
                searches = {
                    "ours": ours(rollouts, simulations, seed),
                    "Python bot": openspiel_python(rollouts, simulations, seed, puct=False),
                    "Python bot, PUCT": openspiel_python(rollouts, simulations, seed, puct=True),
                    "ours, traced": ours(rollouts, simulations, seed, trace=True),
                }
                if rollouts:  # the C++ bot has no constant evaluator
                    searches["C++ bot"] = openspiel_cpp(simulations, seed)
                rounds.append({name: rate(search) for name, search in searches.items()})
            speed = statistics.median(r["ours"] for r in rounds)
            ratios = " | ".join(ratio(rounds, other) for other in OTHERS)
            name = "rollouts" if rollouts else "constant"
            print(f"| {name} | {simulations:,} | {speed:,.0f} | {ratios} |", flush=True)


if __name__ == "__main__":
    main()
