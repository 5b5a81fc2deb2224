"""Matches between agents, reported with an interval: ten games prove very little."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import sqrt

from mcts_teach._arguments import require_count, seeded
from mcts_teach.games.state import State, flip
from mcts_teach.games.validation import (
    check_position,
    checked_actions,
    checked_outcome,
    endless_game,
)
from mcts_teach.games.vetting import vet
from .searcher import Searcher, best_of

Agent = Callable[[State], int]
_MAX_MOVES = 10_000


def random_agent(seed: int | None = None) -> Agent:
    """Plays any legal move."""
    rng = seeded(seed)
    return lambda state: rng.choice(checked_actions(state))


def search_agent(search: Searcher, simulations: int = 800) -> Agent:
    """Searches afresh at every turn and plays the most visited move."""
    return lambda state: best_of(search.run(state, simulations), state)


def wilson_interval(successes: float, trials: int) -> tuple[float, float]:
    """The 95% Wilson interval for a rate."""
    require_count("trials", trials)
    if not 0 <= successes <= trials:
        raise ValueError(f"successes must be from 0 to trials ({trials}), but it is {successes}.")
    z = 1.96
    centre = (successes + z * z / 2) / (trials + z * z)
    spread = z * sqrt(successes * (trials - successes) / trials + z * z / 4) / (trials + z * z)
    return max(0.0, centre - spread), min(1.0, centre + spread)


def mean_interval(measurements: Iterable[float]) -> tuple[float, float]:
    """Their mean, and half the width of its 95% interval (Student's t)."""
    numbers = list(map(float, measurements))
    if len(numbers) < 4:
        raise ValueError(f"An interval needs at least 4 measurements, not {len(numbers)}.")
    mean, free = sum(numbers) / len(numbers), len(numbers) - 1
    # A series for t, which is within 0.2% from 4 measurements on.
    t = sum(term / free**power for power, term in enumerate((1.96, 2.372, 2.823, 2.556, 1.59)))
    return mean, t * sqrt(sum((each - mean) ** 2 for each in numbers) / free / len(numbers))


@dataclass(frozen=True, repr=False)
class MatchResult:
    """A match as its first agent saw it."""

    wins: int
    draws: int
    losses: int

    @property
    def games(self) -> int:
        return self.wins + self.draws + self.losses

    @property
    def score(self) -> float:
        """The share of the points won; a draw is half a point."""
        return (self.wins + self.draws / 2) / self.games

    @property
    def interval(self) -> tuple[float, float]:
        """A 95% interval for the score. Draws make it wider than it need be."""
        return wilson_interval(self.wins + self.draws / 2, self.games)

    def __repr__(self) -> str:
        low, high = self.interval
        return (
            f"{self.wins} won, {self.draws} drawn, {self.losses} lost: "
            f"score {self.score:.0%} (95% interval {low:.0%} to {high:.0%})"
        )


def play_game(
    start: State, player_0: Agent, player_1: Agent, *, max_moves: int = _MAX_MOVES
) -> float:
    """Play one game and return its result for player 0. It may last `max_moves`."""
    require_count("max_moves", max_moves)
    vet(state := start)
    for _ in range(max_moves + 1):
        if (outcome := checked_outcome(state)) is not None:
            return flip(outcome, state.to_play, 0)
        try:
            state = state.play((player_0, player_1)[state.to_play](state))
        except (IndexError, ValueError):
            check_position(state)  # the agent may have tripped over a fault of the game
            raise
    raise endless_game(state, max_moves, "max_moves")


def play_match(
    start: State, agent: Agent, opponent: Agent, games: int = 20, *, max_moves: int = _MAX_MOVES
) -> MatchResult:
    """Play `games` games, swapping seats after each. `agent` begins as player 0."""
    require_count("games", games)
    results = []
    for game in range(games):
        seat = game % 2
        players = (agent, opponent) if seat == 0 else (opponent, agent)
        results.append(flip(play_game(start, *players, max_moves=max_moves), 0, seat))
    return MatchResult(sum(r > 0 for r in results), results.count(0), sum(r < 0 for r in results))
