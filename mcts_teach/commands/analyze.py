"""mcts-teach analyze"""

import argparse
import warnings
from io import BytesIO
from itertools import count
from pathlib import Path
from typing import Any

from mcts_teach._files import as_typed, write_whole
from mcts_teach.games.go.sgf import SgfGame, read_sgf
from mcts_teach.play.review import Opinion, mistakes, review, size_doubt
from .go_search import add_search_options, search_from

_RULES = "area scoring, positional superko and no suicide"


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "analyze",
        help="find the biggest mistakes in a game of Go",
        description="Search every position of a game. Writes a win-rate plot and an annotated "
        "record beside it, and overwrites nothing.",
    )
    parser.add_argument("game", metavar="GAME.sgf", type=as_typed)
    parser.add_argument(
        "--encoding", metavar="NAME", help="the record's, such as shift_jis; default: detected"
    )
    add_search_options(parser, simulations=100)
    parser.set_defaults(command=_analyze)


def _analyze(arguments: argparse.Namespace) -> None:
    from tqdm import tqdm

    from mcts_teach.viz.plots import plot_win_rate

    path = arguments.game
    game = read_sgf(path, encoding=arguments.encoding)
    search = search_from(arguments)
    print(game)
    print(f"Analysed under {_RULES}" + (f"; the record says {game.rules}." if game.rules else "."))
    if doubt := size_doubt(search.evaluator, game.positions[0].size):
        warnings.warn(doubt, stacklevel=1)
    searched = review(game.positions, search, arguments.simulations)
    opinions = list(tqdm(searched, total=len(game.positions), unit="position"))
    worst = mistakes(opinions)[:5]
    print(*["The biggest mistakes:", *worst] if worst else ["No mistakes found."], sep="\n  ")
    picture = BytesIO()
    plot_win_rate(opinions).savefig(picture, format="png")
    _write_beside(path, {".sgf": _annotated(game, opinions), ".png": picture.getvalue()})


def _annotated(game: SgfGame, opinions: list[Opinion]) -> bytes:
    comments = {}
    for number, opinion in enumerate(opinions):
        line = " ".join(map(opinion.state.action_name, opinion.main_line))
        comments[number] = f"Black's chance: {opinion.black_wins:.0%}. Expected next: {line}."
    comments[0] = f"Analysed by mcts-teach under {_RULES}.\n{comments[0]}"
    for mistake in mistakes(opinions):
        if mistake.cost >= 0.05:
            comments[mistake.number] += f"\n{mistake}"
    return game.annotated(comments)


def _write_beside(original: Path, contents: dict[str, bytes]) -> None:
    for attempt in count(1):
        stem = f"{original.stem}.analysis" + (f"-{attempt}" if attempt > 1 else "")
        paths = {original.with_name(stem + suffix): data for suffix, data in contents.items()}
        if not any(path.exists() or path.is_symlink() for path in paths):
            break
    for path, data in paths.items():
        write_whole(path, data)
        print(f"Wrote {path}")
