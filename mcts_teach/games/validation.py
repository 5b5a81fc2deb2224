"""Turns a game class that breaks the State protocol into a message that says what to change."""

import random
from collections.abc import Hashable, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

from .state import State

LONGEST_GAME = 100_000  # moves; past this, a game is taken to be endless

_ATTRIBUTES = {
    "to_play": "the player to move, 0 or 1",
    "num_actions": "how many different actions the game has",
}
_METHODS = {
    "legal_actions": "returns a list of the actions allowed now",
    "play": "takes an action and returns the next position",
    "outcome": "returns None until the game ends, then the result for the player to move",
    "key": "returns something hashable that identifies the position, such as a tuple",
}


class ProtocolError(TypeError):
    """A game class does not follow the State protocol."""


def check_game(start: State, games: int = 50, seed: int = 0) -> None:
    """Play random games from `start`; raise ProtocolError at the first broken rule."""
    rng = random.Random(seed)
    seen: dict[Hashable, object] = {}
    for _ in range(games):
        state = start
        for _ in range(LONGEST_GAME):
            check_position(state)
            facts = _facts(state)
            if seen.setdefault(state.key(), facts) != facts:
                raise _broken(
                    state,
                    f"key() is {state.key()!r} for two positions that differ in the player to "
                    "move, the legal actions or the outcome. Put all that matters in the key.",
                )
            if state.outcome() is not None:
                break
            state = checked_play(state, rng.choice(state.legal_actions()))
        else:
            raise endless_game(state)


def check_position(state: Any) -> None:
    """Check one position, without playing a move."""
    if isinstance(state, type):
        name = state.__name__
        raise ProtocolError(f"{name} is the class. Pass a position, such as {name}().")
    for name, meaning in _ATTRIBUTES.items():
        if not hasattr(state, name):
            raise _broken(state, f"it needs an attribute {name}: {meaning}.")
        if callable(getattr(state, name)):
            raise _broken(state, f"{name} is a method. Make it an attribute, or add @property.")
    for name, meaning in _METHODS.items():
        if not callable(getattr(state, name, None)):
            raise _broken(state, f"it needs a method {name}() that {meaning}.")
    if not isinstance(state.to_play, Integral) or int(state.to_play) not in (0, 1):
        raise _broken(state, f"to_play is {state.to_play!r}, but the players are 0 and 1.")
    if not isinstance(state.num_actions, Integral):
        raise _broken(state, f"num_actions is {state.num_actions!r}, not a whole number.")
    _check_key(state)
    if checked_outcome(state) is None:
        _check_actions(state)


def checked_play(state: State, action: int) -> State:
    before = state.key(), _facts(state)
    after = state.play(action)
    if after is None:
        raise _broken(state, "play() returned None. It must return the new position.")
    if (state.key(), _facts(state)) != before:
        raise _broken(
            state,
            "play() changed the position it was called on. The search comes back to old "
            "positions, so build a new one (copy any list first) and return that.",
        )
    check_position(after)
    return after


def checked_state(state: State) -> State:
    """What `play` returned."""
    if not hasattr(state, "to_play"):
        raise ProtocolError(f"play() returned {state!r:.60}. It must return the new position.")
    return state


def checked_outcome(state: State) -> float | None:
    if state is None:
        checked_state(state)
    outcome = state.outcome()
    if outcome is None:
        return None
    is_number = type(outcome) is float or (
        isinstance(outcome, Real) and not isinstance(outcome, bool)
    )
    if not is_number or not -1 <= outcome <= 1:
        raise _broken(
            state,
            f"outcome() returned {outcome!r}. Return None while the game goes on, then the "
            "result for the player to move: 1 won, 0 drawn, -1 lost.",
        )
    return float(outcome)


def checked_actions(state: State) -> Sequence[int]:
    """The legal actions of a game that is not over."""
    actions = state.legal_actions()
    if type(actions) is not list or not actions:
        _check_actions(state)
    return actions


def endless_game(state: State) -> ProtocolError:
    return _broken(
        state, f"a random game went on for {LONGEST_GAME:,} moves. Does outcome() ever end it?"
    )


def _check_key(state: State) -> None:
    key = state.key()
    if key is None:
        raise _broken(state, f"key() returned None. Write it so that it {_METHODS['key']}.")
    try:
        hash(key)
    except TypeError:
        raise _broken(
            state, f"key() returned {key!r}, which is not hashable. Use tuples in place of lists."
        ) from None


def _check_actions(state: State) -> None:
    actions: Any = state.legal_actions()
    if not isinstance(actions, Sequence | np.ndarray):
        kind = type(actions).__name__
        raise _broken(state, f"legal_actions() returned a {kind}. Return a list of actions.")
    if len(actions) == 0:
        raise _broken(
            state,
            "legal_actions() is empty, yet outcome() is None. "
            "End the game there (a draw is 0, not None), or add a pass move.",
        )
    for action in actions:
        if not isinstance(action, Integral) or not 0 <= int(action) < state.num_actions:
            raise _broken(
                state,
                f"legal_actions() includes {action!r}, but with num_actions = "
                f"{state.num_actions} the actions are the whole numbers 0 to "
                f"{state.num_actions - 1}.",
            )
    if len(set(actions)) < len(actions):
        raise _broken(state, f"legal_actions() lists an action twice: {list(actions)}.")


def _facts(state: State) -> tuple[object, ...]:
    outcome = state.outcome()
    return state.to_play, outcome, sorted(state.legal_actions()) if outcome is None else None


def _broken(state: object, problem: str) -> ProtocolError:
    return ProtocolError(f"{type(state).__name__} cannot be searched: {problem}")
