"""What the network is taught from a finished game."""

from mcts_teach.games.state import flip
from .self_play import GameRecord


def policy_target(visits: dict[int, int], num_actions: int) -> list[float]:
    """Each action's share of the visits."""
    total = sum(visits.values())
    return [visits.get(action, 0) / total for action in range(num_actions)]


def value_targets(game: GameRecord) -> list[float]:
    """The game's result, for the player to move at each position that was searched."""
    *searched, end = game.states
    return [flip(end.outcome() or 0.0, end.to_play, state.to_play) for state in searched]


def blended_targets(game: GameRecord, trust: float) -> list[float]:
    """Less noisy than the result: `trust` of each target is the search's Q, the rest the next's."""
    target, targets = game.states[-1].outcome() or 0.0, []
    for move in reversed(range(len(game.actions))):
        target = flip(target, game.states[move + 1].to_play, game.states[move].to_play)
        visits = game.visits[move]
        # What followed an experiment says nothing about the position before it.
        share = trust if visits[game.actions[move]] == max(visits.values()) else 1.0
        target += share * (game.best_q[move] - target)
        targets.append(target)
    return targets[::-1]
