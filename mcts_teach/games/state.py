"""What the search needs from a game, and the one rule about whose value a number is.

The perspective rule: every value is in [-1, 1] for the player to move at that position.
"""

from collections.abc import Hashable, Sequence
from typing import Protocol


class State(Protocol):
    """An immutable position of a two-player game. Your own class needs no base class.

    Optional extras, used only for display: `player_names`, `action_name(action)`, `__str__`.
    For training: `encode()`, and `symmetries(planes, policies)`, which takes a whole batch.
    """

    @property
    def to_play(self) -> int:
        """The player to move, 0 or 1. A finished game names one too."""

    @property
    def num_actions(self) -> int:
        """Actions are the whole numbers from 0 to num_actions - 1."""

    def legal_actions(self) -> Sequence[int]:
        """The actions allowed here."""

    def play(self, action: int) -> "State":
        """The position after `action`. This position stays as it is."""

    def outcome(self) -> float | None:
        """None until the game ends; then the result for `to_play`: 1 won, 0 drawn, -1 lost."""

    def key(self) -> Hashable:
        """Equal keys mean equal futures."""


def flip(value: float, from_player: int, to_player: int) -> float:
    """Turn a value for `from_player` into a value for `to_player`."""
    return value if from_player == to_player else -value


class IllegalMoveError(ValueError):
    """`play` was given an action that the position does not allow."""


def illegal_move(state: State, action: object, reason: str) -> IllegalMoveError:
    if state.outcome() is not None:
        return IllegalMoveError(
            f"Cannot play {action!r}: the game is over. "
            "Check that state.outcome() is None before you play."
        )
    return IllegalMoveError(
        f"Cannot play {action!r}: {reason}. The legal actions are {list(state.legal_actions())}."
    )
