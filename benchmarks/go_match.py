"""`mcts-teach gtp` against GNU Go on 9x9. Run: python -m benchmarks.go_match FOLDER

Colours alternate. Each game is saved in FOLDER, and a run that was stopped goes on from those.
Further options, such as --network FILE, are passed to our engine.
"""

import argparse
import sys

from benchmarks.gnugo import GnuGo, GtpProcess
from mcts_teach import Go, read_sgf
from mcts_teach._files import as_typed, write_whole
from mcts_teach.games import flip
from mcts_teach.games.go import write_sgf
from mcts_teach.play import MatchResult

# Our engine has no randomness and GNU Go has little, so each pair of games gets its own opening.
OPENINGS = [
    (first, second)
    for first in ("E5", "E4", "D4", "D3", "C3")
    for second in ("G7", "F7", "F6", "E7")
]


def play_game(black: GtpProcess, white: GtpProcess, start: Go, opening: tuple[str, ...] = ()) -> Go:
    state, engines = start, (black, white)
    for engine in engines:
        engine.new_game(start)
    for number in range(10 * start.num_actions):
        colour, forced = "bw"[state.to_play], number < len(opening)
        move = opening[number] if forced else engines[state.to_play].ask(f"genmove {colour}")
        for engine in engines if forced else [engines[1 - state.to_play]]:
            engine.ask(f"play {colour} {move}")
        if (state := state.after(move)).outcome() is not None:
            return state
    raise RuntimeError(f"The game did not end:\n{state}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=as_typed)
    parser.add_argument("--games", type=int, default=40)
    arguments, for_the_engine = parser.parse_known_args()
    results = {}  # by opening
    with GtpProcess(sys.executable, "-m", "mcts_teach", "gtp", *for_the_engine) as ours:
        for game in range(arguments.games):
            seat, path = game % 2, arguments.folder / f"game_{game:02}.sgf"
            order, opening = slice(None, None, (1, -1)[seat]), OPENINGS[game // 2 % len(OPENINGS)]
            if not path.exists():
                with GnuGo(level=10, seed=game + 1) as gnugo:
                    end = play_game(*(ours, gnugo)[order], Go(9), opening)
                write_whole(path, write_sgf(end, ("mcts-teach", "GNU Go")[order]))
            lead = flip(read_sgf(path).positions[-1].score(), 0, seat)
            results.setdefault(opening, []).append(lead)
            print(f"{lead:+}; {MatchResult.from_openings(results.values())}", flush=True)


if __name__ == "__main__":
    main()
