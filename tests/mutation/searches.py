"""Two whole searches that share no code with the package, as text for `edits` to spoil."""

import random
from pathlib import Path

import numpy as np

from mcts_teach import ConnectFour, GraphGame, TicTacToe
from tests.course.worked import run

SOURCES = {
    name: (Path(__file__).parent / f"{name}.py").read_text("utf-8")
    for name in ("plain_tree", "batched_graph")
}


def search_class(source):
    run(source, names := {"__name__": "__notebook__"})
    return names["Search"]


def _evaluator(states):
    rngs = [random.Random(f"play {state.key()}") for state in states]
    priors = [[rng.random() for _ in range(states[0].num_actions)] for rng in rngs]
    return np.array(priors) / states[0].num_actions, np.array([rng.uniform(-1, 1) for rng in rngs])


def _games():
    """With draws, extra turns, transpositions and cycles. None is among the probes' own."""
    yield from map(TicTacToe.from_moves, ([4], [0, 4, 8, 1]))
    yield ConnectFour.from_moves([3, 3, 2, 2])
    rng = random.Random(1)
    for loops in (False, False, True, True):
        ends = {str(i): (rng.randrange(2), rng.choice((-1, 0, 1))) for i in range(12, 16)}
        after = [range(0 if loops else i + 1, 16) for i in range(12)]
        inner = {
            str(i): (rng.randrange(2), list(map(str, rng.sample(after[i], 3)))) for i in range(12)
        }
        yield GraphGame(inner | ends)


def play(search, batched):
    """What a search does in each of some games, one game at a time."""
    for size in [{}, {"batch_size": 5}] if batched else [{}]:
        for game in _games():
            result = search(_evaluator, **size).run(game, 70)
            yield result.visits, result.best_action
