"""Connect Four. Actions are the columns 0-6; Black moves first.

A set of discs is one integer, a bitboard. Bit 7 * column + row is a cell, with row 0 at the
bottom. The seventh bit of each column stays empty, so no line wraps into the next column.
"""

from collections.abc import Sequence
from itertools import product
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .board import BoardGame
from .state import illegal_move

_BOTTOM = {column: 1 << 7 * column for column in range(7)}
_TOP_ROW = sum(_BOTTOM.values()) << 5
_BOTTOM_ROW = _TOP_ROW >> 5
_BIT_OF_CELL = 7 * np.arange(7, dtype=np.int64) + np.arange(5, -1, -1)[:, None]
# The open columns, for each way of filling the top row.
_OPEN_COLUMNS = {
    sum(_BOTTOM[c] << 5 for c in range(7) if full[c]): [c for c in range(7) if not full[c]]
    for full in product((False, True), repeat=7)
}


def _has_four(discs: int) -> bool:
    for step in (1, 7, 6, 8):  # up, across and the two diagonals
        pairs = discs & (discs >> step)
        if pairs and pairs & (pairs >> 2 * step):
            return True
    return False


def _completing(discs: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """The cells, empty or not, that would give each of these bitboards four in a row."""
    steps = np.array([1, 7, 6, 8], dtype=np.uint64)
    before = [discs[..., None] << steps * np.uint64(n) for n in (1, 2, 3)]
    after = [discs[..., None] >> steps * np.uint64(n) for n in (1, 2, 3)]
    cells = before[0] & before[1] & (before[2] | after[0])
    cells |= after[0] & after[1] & (after[2] | before[0])
    return np.asarray(np.bitwise_or.reduce(cells, axis=-1))


class ConnectFour(BoardGame):
    """A Connect Four position. `ConnectFour()` is the empty board."""

    __slots__ = ("_occupied", "_outcome", "_own", "_to_play")
    _style = "discs"
    num_actions = 7
    player_names = ("Black", "White")

    def __init__(self) -> None:
        self._own = 0  # the discs of the player to move
        self._occupied = 0
        self._to_play = 0
        self._outcome: float | None = None

    @property
    def to_play(self) -> int:
        return self._to_play

    @property
    def board(self) -> NDArray[np.int8]:
        black = self._own if self._to_play == 0 else self._own ^ self._occupied
        cells = 2 * (black >> _BIT_OF_CELL & 1) - (self._occupied >> _BIT_OF_CELL & 1)
        return np.asarray(cells, dtype=np.int8)

    def legal_actions(self) -> list[int]:
        if self._outcome is not None:
            return []
        return _OPEN_COLUMNS[self._occupied & _TOP_ROW].copy()

    def play(self, action: int) -> Self:
        try:
            bottom = _BOTTOM[action]
        except (KeyError, TypeError):
            raise illegal_move(self, action, "an action is a column number from 0 to 6") from None
        occupied = self._occupied
        if self._outcome is not None or occupied & bottom << 5:
            raise illegal_move(self, action, "that column is full")
        after = object.__new__(type(self))  # skips __init__: rollouts spend their time here
        after._own = opponent = self._own ^ occupied
        # Adding the column's bottom bit carries up to its first empty cell.
        after._occupied = occupied = occupied | (occupied + bottom)
        after._to_play = 1 - self._to_play
        if _has_four(occupied ^ opponent):
            after._outcome = -1.0  # the player now to move has lost
        else:
            after._outcome = 0.0 if occupied & _TOP_ROW == _TOP_ROW else None
        return after

    def outcome(self) -> float | None:
        return self._outcome

    def key(self) -> tuple[int, int]:
        return self._own, self._occupied

    def encode(self) -> NDArray[np.float32]:
        """Shape (7, 6, 7). "Own" is the player to move.

        The planes: own discs; the opponent's; empty cells that would win for own; for the
        opponent; where a disc would land; all 1 if own moved first; every other row.
        """
        return np.asarray(self.encode_batch([self])[0])

    @staticmethod
    def encode_batch(states: Sequence["ConnectFour"]) -> NDArray[np.float32]:
        every_cell, odd_rows = _BOTTOM_ROW * 0b111111, _BOTTOM_ROW * 0b010101
        rows = [
            (s._own, s._own ^ s._occupied, s._occupied + _BOTTOM_ROW, every_cell * (1 - s._to_play))
            for s in states
        ]
        boards = np.full((len(states), 7), odd_rows, dtype=np.uint64)
        boards[:, [0, 1, 4, 5]] = rows
        boards[:, 2:4] = _completing(boards[:, :2]) & ~(boards[:, :1] | boards[:, 1:2])
        return (boards.view(np.int64)[..., None, None] >> _BIT_OF_CELL & 1).astype(np.float32)

    @staticmethod
    def symmetries(planes: Any, policies: Any) -> list[tuple[Any, Any]]:
        """A batch of encodings and policies, as it is and mirrored."""
        return [(planes, policies), (planes[..., ::-1], policies[..., ::-1])]
