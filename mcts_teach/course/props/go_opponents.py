"""The ladder of 9x9 opponents that a learner's Go engine climbs."""

import random
from collections.abc import Mapping
from typing import Any

import numpy as np

from mcts_teach._arguments import require_count
from mcts_teach.games import Go
from mcts_teach.play import Agent, MatchResult, play_match
from mcts_teach.play.gtp import choose_move
from mcts_teach.play.searcher import Searcher
from mcts_teach.search import MCGS, Evaluator

# Most players here have no randomness, so each pair of games gets its own first two moves.
_OPENINGS = [(b, w) for b in ("E5", "D4", "E4", "C3", "D3") for w in ("G7", "F6", "F7", "E7")]


def go_agent(search: Searcher, simulations: int) -> Agent:
    """Plays the search's move, and knows when to pass, as `mcts-teach gtp` does."""
    return lambda state: choose_move(search.run(state, simulations), state)


def _is_own_eye(state: Go, action: int) -> bool:
    row, column = divmod(action, state.size)
    beside = [(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)]
    board, own = state.board, (1, -1)[state.to_play]
    return all(
        board[point] == own for point in beside if 0 <= min(point) <= max(point) < state.size
    )


def _capturer(rng: random.Random) -> Agent:
    def move(state: Any) -> int:
        moves = [a for a in state.legal_actions()[:-1] if not _is_own_eye(state, a)]
        rng.shuffle(moves)
        stones = {action: np.count_nonzero(state.play(action).board) for action in moves}
        return int(min(moves, key=stones.__getitem__, default=state.pass_action))

    return move


def ladder(network: Evaluator) -> dict[str, Agent]:
    """The opponents by name, from the weakest up."""

    def ours(simulations: int) -> Agent:
        return go_agent(MCGS(network, fpu_reduction=0.2), simulations)

    return {
        "captures if it can, else random": _capturer(random.Random(0)),
        "the network's first thought": lambda state: int(
            np.argmax(np.asarray(network([state])[0]))
        ),
        "our search, 12 simulations": ours(12),
    }


def climb(agent: Agent, opponents: Mapping[str, Agent], pairs: int = 2) -> dict[str, MatchResult]:
    """Play `pairs` games with each colour against each opponent, and print each result."""
    require_count("pairs", pairs)
    if pairs > len(_OPENINGS):
        raise ValueError(f"There are {len(_OPENINGS)} openings, so pairs cannot be {pairs}.")
    start, results = Go(9), {}
    openings = [list(map(start.action_named, names)) for names in _OPENINGS[:pairs]]
    for name, opponent in opponents.items():
        results[name] = play_match(start, agent, opponent, openings=openings)
        print(f"{name}: {results[name]}", flush=True)
    return results
