"""Simulations a second on the empty Connect Four board, beside OpenSpiel's two MCTS bots.

Run: python -m benchmarks.openspiel_speed

The searches take turns within each round, so a busy machine slows them all alike. Each ratio is
the median over the rounds, with the middle half of the rounds in brackets.

torch is loaded, as in a notebook, where the garbage collector has much to look through. A turn is
several searches and then a full collection, so that freeing the trees is counted.
"""

import argparse
import gc
import statistics
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyspiel
import torch  # noqa: F401
from open_spiel.python.algorithms import mcts

from benchmarks.measuring import Race
from mcts_teach import MCTS, ConnectFour, RolloutEvaluator, UniformEvaluator
from mcts_teach.minimal import tree

OURS = {"MCTS": MCTS, "minimal/tree.py": tree.Search}
GAME = pyspiel.load_game("connect_four")
C_PUCT = 1.5
OTHERS = ("Python bot", "Python bot, PUCT", "C++ bot")
BUDGETS = {"constant": (800, 8000, 40_000), "rollouts": (800, 8000)}

Search = Callable[[], int]  # runs once and returns the root's visits


class ConstantEvaluator(mcts.Evaluator):
    """The cheapest evaluator OpenSpiel's Python bot can be given."""

    def evaluate(self, state: Any) -> list[float]:
        return [0.0, 0.0]

    def prior(self, state: Any) -> list[tuple[int, float]]:
        actions = state.legal_actions()
        return [(action, 1 / len(actions)) for action in actions]


def ours(kind: Any, rollouts: bool, simulations: int) -> Search:
    search = kind(RolloutEvaluator(seed=0) if rollouts else UniformEvaluator(), C_PUCT)
    return lambda: 1 + sum(search.run(ConnectFour(), simulations).visits.values())


def openspiel_python(rollouts: bool, simulations: int, puct: bool) -> Search:
    """As it comes (UCT, proving wins and losses), or set to do only what our search does."""
    rng = np.random.RandomState(0)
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


def openspiel_cpp(simulations: int) -> Search:
    evaluator = pyspiel.RandomRolloutEvaluator(1, 0)
    policy = pyspiel.ChildSelectionPolicy.PUCT
    bot = pyspiel.MCTSBot(GAME, evaluator, C_PUCT, simulations, 1000, False, 0, False, policy)
    return lambda: bot.mcts_search(GAME.new_initial_state()).explore_count


def turn(search: Search, repeats: int) -> int:
    visits = sum(search() for _ in range(repeats))
    gc.collect()
    return visits


def race(rollouts: bool, simulations: int, repeats: int, rounds: int) -> Race:
    searches = {
        **{name: ours(kind, rollouts, simulations) for name, kind in OURS.items()},
        "Python bot": openspiel_python(rollouts, simulations, puct=False),
        "Python bot, PUCT": openspiel_python(rollouts, simulations, puct=True),
    }
    turns = {name: partial(turn, search, repeats) for name, search in searches.items()}
    if rollouts:  # the C++ bot has no constant evaluator
        cpp = openspiel_cpp(simulations)
        # With no collection, which would take as long as its whole turn.
        turns["C++ bot"] = lambda: sum(cpp() for _ in range(repeats))
    return Race(turns, rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--evaluator", choices=BUDGETS, help="default: both")
    parser.add_argument("--rounds", type=int, default=15)
    given = parser.parse_args()
    print(f"| search | evaluator | simulations | a second | {' | '.join(OTHERS)} |")
    print("|---" * (4 + len(OTHERS)) + "|")
    for evaluator in [given.evaluator] if given.evaluator else BUDGETS:
        for simulations in BUDGETS[evaluator]:
            repeats = max(BUDGETS[evaluator]) // simulations
            done = race(evaluator == "rollouts", simulations, repeats, given.rounds)
            for name in OURS:
                ratios = [done.ratio(name, o) if o in done.rates else "-" for o in OTHERS]
                speed = statistics.median(done.rates[name])
                row = [name, evaluator, f"{simulations:,}", f"{speed:,.0f}", *ratios]
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
