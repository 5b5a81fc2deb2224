"""Lesson 17's Gumbel search against PUCT: as a player, and as a teacher.

Run: python -m benchmarks.gumbel
"""

import argparse
from functools import partial
from typing import Any

import numpy as np

from mcts_teach import ConnectFour
from mcts_teach.nets import pretrained
from mcts_teach.play import MatchResult, mean_interval, play_match
from mcts_teach.search import CachedEvaluator
from tools.lesson_code import definitions

LESSON: Any = definitions("17_gumbel")
GAMES = {2: 1000, 8: 1000, 32: 1000, 200: 200}  # by simulations a move


def match(simulations: int, games: int) -> MatchResult:
    """Each opening of four random moves is played from both sides."""
    network = CachedEvaluator(pretrained("connect_four"))
    gumbel = partial(LESSON.gumbel_search, network, simulations=simulations, noise=np.zeros(7))
    return play_match(
        ConnectFour(),
        lambda state: gumbel(state).best_action,
        lambda state: LESSON.puct_target(network, state, simulations)[0],
        openings=games // 2,
    )


def final_grades(simulations: int, seeds: int) -> str:
    LESSON.SIMULATIONS = simulations
    gumbel, puct = (
        np.array([LESSON.train(teacher, seed)[-1] for seed in range(seeds)])
        for teacher in (LESSON.gumbel_teacher, LESSON.puct_teacher)
    )
    rows = {"Gumbel": gumbel, "PUCT": puct, "difference": gumbel - puct}
    return ", ".join("{} {:.1%} ± {:.1%}".format(k, *mean_interval(v)) for k, v in rows.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--games", type=int, help="for each budget; default: as in the lesson")
    parser.add_argument("--seeds", type=int, default=20, help="training runs for each budget")
    parser.add_argument("--no-training", action="store_true", help="only play the matches")
    arguments = parser.parse_args()
    for simulations in () if arguments.no_training else (2, 4, 16):
        print(f"training, {simulations}: {final_grades(simulations, arguments.seeds)}", flush=True)
    for simulations, games in GAMES.items():
        result = match(simulations, arguments.games or games)
        print(f"Gumbel's match, {simulations}: {result}", flush=True)


if __name__ == "__main__":
    main()
