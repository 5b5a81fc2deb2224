"""MCTS against MCGS on Connect Four. Run: python -m benchmarks.tree_and_graph"""

import argparse
import random
from collections.abc import Generator
from functools import partial
from typing import Any

from benchmarks.measuring import Race, solved_positions, with_interval
from mcts_teach import MCGS, MCTS, ConnectFour, RolloutEvaluator, State, UniformEvaluator
from mcts_teach.nets import pretrained
from mcts_teach.search import Search, SearchResult
from mcts_teach.search.guarding.answers import Meter
from mcts_teach.training.self_play import run_together

KINDS = {"tree": MCTS, "graph": MCGS, "graph, going on": partial(MCGS, catch_up=False)}


def cost() -> None:
    for name, evaluator in {
        "constant": UniformEvaluator(),
        "rollouts": RolloutEvaluator(0),
    }.items():
        searches = {f"{kind} ({name})": make(evaluator) for kind, make in KINDS.items()}
        runs = {
            label: lambda search=search: search.run(ConnectFour(), 3200).simulations
            for label, search in searches.items()
        }
        race, (tree, *graphs) = Race(runs, rounds=7), runs
        for graph in graphs:
            race.report(tree, graph)


def savings(network: Any) -> None:
    for name in ("begin-hard", "middle-medium"):
        states = [state for state, _ in solved_positions(name, 6)]
        for budget in (100, 800, 6400):
            tree, graph = (
                sum(kind(network, batch_size=8).run(s, budget).evaluations for s in states)
                for kind in (MCTS, MCGS)
            )
            print(f"{name}, {budget} simulations: {1 - graph / tree:.0%} saved", flush=True)


def until_spent(search: Search, state: State, evaluations: int) -> Generator[State, Any, int]:
    """Search until it has asked about that many leaves, or made five times the simulations."""
    store = search._new_store(state, Meter(search.evaluator), None)
    for _ in range(5 * evaluations):
        descent = store.descend()
        if (value := descent.value) is None:
            if not evaluations:
                break
            evaluations -= 1
            priors, value = yield descent.state
            store.expand(descent, priors)
        store.backup(descent, value)
    return SearchResult(store.root, 0, random.Random()).best_action


def errors(evaluator: Any, evaluations: int, count: int) -> None:
    for name in ("begin-hard", "middle-medium"):
        wrong: dict[str, list[bool]] = {kind: [] for kind in KINDS}
        positions = solved_positions(name, count)
        for first in range(0, count, 50):
            # Run together, all three get the same answer about a position, even from rollouts.
            jobs = [(kind, *each) for kind in KINDS for each in positions[first : first + 50]]
            tasks = [until_spent(KINDS[k](evaluator), state, evaluations) for k, state, _ in jobs]
            for (kind, _, best), move in zip(jobs, run_together(tasks, evaluator), strict=True):
                wrong[kind].append(move not in best)
        cells = [f"{kind} {with_interval(sum(each), count)}" for kind, each in wrong.items()]
        print(f"{name}, {evaluator!r}, % errors: {'; '.join(cells)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["cost", "savings", "rollouts", "network"])
    parser.add_argument("--positions", type=int, default=300, help="from each set")
    parser.add_argument("--evaluations", type=int, default=300, help="for each position")
    arguments = parser.parse_args()
    sizes = arguments.evaluations, arguments.positions
    parts = {
        "cost": cost,
        "savings": lambda: savings(pretrained("connect_four")),
        "rollouts": lambda: errors(RolloutEvaluator(seed=0), *sizes),
        "network": lambda: errors(pretrained("connect_four"), *sizes),
    }
    for part in arguments.parts:
        parts[part]()


if __name__ == "__main__":
    main()
