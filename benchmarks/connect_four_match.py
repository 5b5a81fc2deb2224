"""Two Connect Four networks play each other.

Run: python -m benchmarks.connect_four_match FIRST SECOND

Each is the name of a shipped network, or a file.
"""

import argparse
import random
from itertools import product

from benchmarks.measuring import network_named
from mcts_teach import MCTS, ConnectFour
from mcts_teach.games.state import flip
from mcts_teach.play import MatchResult
from mcts_teach.search import Evaluator
from mcts_teach.training.self_play import run_together


def match(first: Evaluator, second: Evaluator, games: int, simulations: int) -> MatchResult:
    """Different openings of four random moves, each played from both sides."""
    every = dict.fromkeys(map(ConnectFour.from_moves, product(range(7), repeat=4)))
    openings = random.Random(0).sample(list(every), games // 2)
    results = {opening: [] for opening in openings}
    for seat, players in enumerate([(first, second), (second, first)]):
        going = {opening: opening for opening in openings}
        while going:  # all the games move in step, to share their batches
            player = players[next(iter(going.values())).to_play]
            tasks = [MCTS(player).questions(state, simulations) for state in going.values()]
            for opening, result in zip(list(going), run_together(tasks, player), strict=True):
                going[opening] = state = result.state.play(result.best_action)
                if (outcome := state.outcome()) is not None:
                    results[opening].append(flip(outcome, state.to_play, seat))
                    del going[opening]
    return MatchResult.from_openings(results.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", nargs=2)
    parser.add_argument("--games", type=int, default=200)
    parser.add_argument("--simulations", type=int, default=600)
    arguments = parser.parse_args()
    first, second = map(network_named, arguments.networks)
    print(match(first, second, arguments.games, arguments.simulations))


if __name__ == "__main__":
    main()
