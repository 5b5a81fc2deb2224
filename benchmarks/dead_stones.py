"""Our dead stones against GNU Go's, after its games. Run: python -m benchmarks.dead_stones"""

import argparse
import time

from benchmarks.gnugo import GnuGo, GtpProcess
from benchmarks.go_match import OPENINGS, play_game
from mcts_teach import Go
from mcts_teach.games.go.dead_stones import dead_stones


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--games", type=int, default=20)
    parser.add_argument("--size", type=int, default=9)
    arguments = parser.parse_args()
    same = with_dead = seconds = 0.0
    for game in range(arguments.games):
        options = GnuGo.path() or "gnugo", "--mode", "gtp", "--level", "1", "--never-resign"
        with (
            GtpProcess(*options, "--seed", str(game + 1)) as black,
            GtpProcess(*options, "--seed", "99") as white,
        ):
            end = play_game(black, white, Go(arguments.size), OPENINGS[game % len(OPENINGS)])
            theirs = set(black.ask("final_status_list dead").split())
        started = time.perf_counter()
        ours = set(map(end.action_name, dead_stones(end)))
        seconds += time.perf_counter() - started
        same, with_dead = same + (ours == theirs), with_dead + bool(theirs)
        print(
            f"only ours: {sorted(ours - theirs)}; only GNU Go's: {sorted(theirs - ours)}",
            flush=True,
        )
    print(f"The same stones in {same:g} of {arguments.games} games; {with_dead:g} had dead stones.")
    print(f"{seconds / arguments.games:.1f} s a position")


if __name__ == "__main__":
    main()
