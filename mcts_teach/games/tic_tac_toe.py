"""Tic-tac-toe. Actions are the cells 0-8, by rows; X moves first."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .board import BoardGame, square_symmetries
from .state import illegal_move

_LINES = ((0, 1, 2), (3, 4, 5), (6, 7, 8), (0, 3, 6), (1, 4, 7), (2, 5, 8), (0, 4, 8), (2, 4, 6))
_LINES_THROUGH = {cell: [line for line in _LINES if cell in line] for cell in range(9)}


class TicTacToe(BoardGame):
    """A tic-tac-toe position. `TicTacToe()` is the empty board."""

    __slots__ = ("_cells", "_outcome", "_to_play")
    _style = "marks"
    num_actions = 9
    player_names = ("X", "O")

    def __init__(self) -> None:
        self._cells = "." * 9
        self._to_play = 0
        self._outcome: float | None = None

    @property
    def to_play(self) -> int:
        return self._to_play

    @property
    def board(self) -> NDArray[np.int8]:
        numbers = {"X": 1, "O": -1, ".": 0}
        return np.array([numbers[mark] for mark in self._cells], dtype=np.int8).reshape(3, 3)

    def legal_actions(self) -> list[int]:
        if self._outcome is not None:
            return []
        return [cell for cell, mark in enumerate(self._cells) if mark == "."]

    def play(self, action: int) -> Self:
        if not isinstance(action, int | np.integer) or not 0 <= action < 9:
            raise illegal_move(self, action, "an action is a cell number from 0 to 8")
        if self._outcome is not None or self._cells[action] != ".":
            raise illegal_move(self, action, "that cell is taken")
        after = type(self)()
        after._cells = cells = (
            self._cells[:action] + "XO"[self._to_play] + self._cells[action + 1 :]
        )
        after._to_play = 1 - self._to_play
        if any(cells[a] == cells[b] == cells[c] for a, b, c in _LINES_THROUGH[action]):
            after._outcome = -1.0  # the player now to move has lost
        elif "." not in cells:
            after._outcome = 0.0
        return after

    def outcome(self) -> float | None:
        return self._outcome

    def key(self) -> str:
        return self._cells

    def encode(self) -> NDArray[np.float32]:
        """Shape (2, 3, 3): the marks of the player to move, then the opponent's."""
        own, board = (1, -1)[self._to_play], self.board
        return np.array([board == own, board == -own], dtype=np.float32)

    @staticmethod
    def symmetries(planes: Any, policies: Any) -> list[tuple[Any, Any]]:
        """A batch of encodings and policies, in each of the eight ways to turn the board."""
        grids = square_symmetries(policies.reshape(-1, 3, 3))
        return [
            (turned, grid.reshape(-1, 9))
            for turned, grid in zip(square_symmetries(planes), grids, strict=True)
        ]
