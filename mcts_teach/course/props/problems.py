"""Lesson 16's problems for one player, and two tools for any state with rewards and chance.

Such a state has what tree.py asks for, and three more things. `reward` is what the step into it
paid, and `discount` multiplies all that comes after that step. `chances` is None where a player
chooses, and otherwise gives each of the legal actions its probability.
"""

from collections.abc import Hashable, Mapping, Sequence
from copy import copy
from math import isclose, isfinite
from numbers import Real
from typing import Any, Self

from mcts_teach._arguments import require_count, seeded
from mcts_teach.games import flip

Rules = Mapping[Any, Mapping[str, Sequence[tuple[float, Any, float]]]]
_LONGEST = 10_000  # steps of a rollout
_MOST_STATES = 200_000


class Table:
    """A problem given as `{place: {move: [(probability, next place, reward), ...]}}`.

    It starts at `start`, or else at the first place. It ends at a place that has no entry, or after
    `steps` moves. A move with several results leads to a chance state first.
    """

    to_play = 0
    player_names = ("You",)

    def __init__(
        self, rules: Rules, *, start: Any = None, discount: float = 1.0, steps: int | None = None
    ) -> None:
        _check_rules(rules)
        if not 0 <= discount <= 1:
            raise ValueError(f"discount must be from 0 to 1, but it is {discount}.")
        if steps is not None:
            require_count("steps", steps)
        self.place = next(iter(rules)) if start is None else start
        if self.place not in rules:
            raise ValueError(f"The start, {start!r}, is not one of the places in the rules.")
        self._rules, self._each_step, self.steps = rules, discount, steps
        self._move: str | None = None  # chosen, and waiting for its result
        self.reward, self.discount = 0.0, 1.0
        self.chances: dict[int, float] | None = None

    def legal_actions(self) -> list[int]:
        if self.outcome() is not None:
            return []
        return list(self.chances or range(len(self._rules[self.place])))

    def action_name(self, action: int) -> str:
        moves = self._rules[self.place]
        return str(list(moves)[action] if self._move is None else moves[self._move][action][1])

    def play(self, action: int) -> Self:
        if action not in (legal := self.legal_actions()):
            raise ValueError(f"Cannot play {action!r} at {self}. The legal actions are {legal}.")
        after, moves = object.__new__(type(self)), self._rules[self.place]
        after.__dict__ = vars(self).copy()  # copy.copy would take most of a search's time
        if self._move is not None:
            result = moves[self._move][action]
        elif len(results := moves[move := list(moves)[action]]) == 1:
            result = results[0]
        else:  # half of a step, in which nothing is paid and no time passes
            after._move, after.reward, after.discount = move, 0.0, 1.0
            after.chances = {index: each[0] for index, each in enumerate(results) if each[0]}
            return after
        _, after.place, after.reward = result
        after._move, after.chances, after.discount = None, None, self._each_step
        after.steps = None if self.steps is None else self.steps - 1
        return after

    def outcome(self) -> float | None:
        """0 at the end, because nothing more will come."""
        return None if self.place in self._rules and self.steps != 0 else 0.0

    def key(self) -> Hashable:
        return self.place, self._move, self.steps

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Table) and self._rules is other._rules and self.key() == other.key()
        )

    def __hash__(self) -> int:
        return hash(self.key())

    def __repr__(self) -> str:
        return f"{self.place}" if self._move is None else f"{self.place}\n{self._move}"


def _check_rules(rules: Rules) -> None:
    if not isinstance(rules, Mapping) or not rules:
        raise ValueError("A Table needs a dict with at least one place in it.")
    for place, moves in rules.items():
        if not isinstance(moves, Mapping) or not moves:
            raise ValueError(f"{place!r} needs a dict of moves. To end there, give it no entry.")
        for move, results in moves.items():
            if not isinstance(results, list | tuple) or not all(map(_is_result, results)):
                raise ValueError(
                    f"{move!r} at {place!r} is {results!r:.80}. Write it as a list of "
                    "(probability, next place, reward)."
                )
            if not isclose(total := sum(each[0] for each in results), 1, abs_tol=1e-6):
                raise ValueError(f"The probabilities of {move!r} at {place!r} sum to {total:g}.")


def _is_result(result: Any) -> bool:
    match result:
        case (Real() as probability, Hashable(), Real() as reward):
            return float(probability) >= 0 and isfinite(reward)
    return False


def coin_puzzle(seed: int, scale: float = 1, rows: int = 5) -> Table:
    """At each of `rows` steps, take one of three paths and its coins. No total exceeds `scale`."""
    rng, paths = seeded(seed), {"left": -1, "ahead": 0, "right": 1}
    rules = {
        (row, column): {
            name: [(1.0, (row + 1, column + side), scale * rng.random() / rows)]
            for name, side in paths.items()
        }
        for row in range(rows)
        for column in range(-row, row + 1)
    }
    return Table(rules)


class Rollouts:
    """An evaluator: equal priors, and the return of one game of random moves and fair dice."""

    def __init__(self, seed: int | None = None) -> None:
        self._rng = seeded(seed)

    def __call__(self, states: Sequence[Any]) -> tuple[list[dict[int, float]], list[float]]:
        priors = [dict.fromkeys(state.legal_actions(), 1.0) for state in states]
        return priors, list(map(self._return_from, states))

    def _return_from(self, state: Any) -> float:
        player, total, weight = state.to_play, 0.0, 1.0
        for _ in range(_LONGEST):
            if (outcome := state.outcome()) is not None:
                return total + weight * flip(outcome, state.to_play, player)
            if chances := state.chances:
                _check_chances(state)
                (action,) = self._rng.choices(list(chances), list(chances.values()))
            else:
                action = self._rng.choice(state.legal_actions())
            mover, state = state.to_play, state.play(action)
            total += weight * flip(state.reward, mover, player)
            if (weight := weight * state.discount) < 1e-9:
                return total
        raise ValueError(
            f"A rollout did not end in {_LONGEST:,} steps. Give the problem a last step, or a "
            "discount of 0.99 or less."
        )

    def __repr__(self) -> str:
        return "Rollouts()"


def _check_chances(state: Any) -> None:
    if state.chances.keys() != set(state.legal_actions()):
        raise ValueError(
            f"A chance state's legal actions must be its results, {list(state.chances)}, but "
            f"they are {state.legal_actions()}."
        )


def every_state(start: Any) -> list[Any]:
    """All the states that `start` can lead to, nearest first."""
    if not isinstance(start, Hashable) or copy(start) != start:
        raise TypeError(
            f"Two {type(start).__name__} states with the same contents must be equal, and "
            "usable as "
            "keys of a dict. Write @dataclass(frozen=True) above the class."
        )
    found: list[Any] = [start]
    seen = {start}
    for state in found:  # grows as we go
        if state.chances:
            _check_chances(state)
        for child in map(state.play, state.legal_actions() if state.outcome() is None else []):
            if child not in seen:
                seen.add(child)
                found.append(child)
        if len(found) > _MOST_STATES:
            raise ValueError(f"There are more than {_MOST_STATES:,} states. Search instead.")
    return found
