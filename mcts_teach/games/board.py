"""What the games played on a grid share: equality, and how they print in a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from html import escape
from typing import Any, ClassVar, Self, cast

import numpy as np
from numpy.typing import NDArray

from .labels import status
from .state import State

_CELL = 30  # pixels


class BoardGame(ABC):
    __slots__ = ()
    _style: ClassVar[str]  # "marks": X and O, one action a cell. "discs": one action a column.

    @property
    @abstractmethod
    def board(self) -> NDArray[np.int8]:
        """Rows from the top: 1 for the first player, -1 for the second, 0 for empty."""

    @abstractmethod
    def play(self, action: int) -> Self: ...

    @abstractmethod
    def key(self) -> Hashable: ...

    @classmethod
    def from_moves(cls, actions: Iterable[int]) -> Self:
        """The position after playing `actions` from the start."""
        state = cls()
        for action in actions:
            state = state.play(action)
        return state

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.key() == other.key()

    def __hash__(self) -> int:
        return hash(self.key())

    def _rows(self) -> list[str]:
        return ["".join(".XO"[cell] for cell in row) for row in self.board.tolist()]

    def __repr__(self) -> str:
        lines = [" ".join(row) for row in self._rows()]
        caption = status(cast(State, self))
        if self._style == "discs":
            lines.append(" ".join(map(str, range(self.board.shape[1]))))
            caption += " (Black is X)"
        return "\n".join([*lines, caption])

    def _repr_svg_(self) -> str:
        height, width = self.board.shape
        parts = []
        for (row, column), cell in np.ndenumerate(self.board):
            x, y = (column + 1) * _CELL, (row + 1) * _CELL - 6
            if self._style == "discs":
                fill = ("#d9c08a", "#1c1c1c", "#ffffff")[cell]
                parts.append(f'<circle cx="{x}" cy="{y}" r="12" fill="{fill}" stroke="#8a7648"/>')
            else:
                parts.append(
                    f'<rect x="{x - 15}" y="{y - 15}" width="30" height="30" fill="#fff" '
                    'stroke="#8a7648"/>'
                )
                parts.append(
                    _text(x, y + 7, ".XO"[cell], 20, "#1c1c1c")
                    if cell
                    else _text(x, y + 4, str(row * width + column), 12, "#777")
                )
        bottom = (height + 1) * _CELL
        if self._style == "discs":
            parts += [_text((c + 1) * _CELL, bottom - 6, str(c), 13, "#444") for c in range(width)]
            bottom += 14
        right = (width + 1) * _CELL
        parts.append(_text(right // 2, bottom - 2, status(cast(State, self)), 14, "#1c1c1c"))
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{right}" height="{bottom + 8}" '
            'font-family="sans-serif" text-anchor="middle">'
            f'<rect width="100%" height="100%" rx="6" fill="#f0e2bd"/>{"".join(parts)}</svg>'
        )


def square_symmetries(grids: NDArray[Any]) -> list[NDArray[Any]]:
    """The four rotations of the last two axes, with and without a mirror."""
    return [np.rot90(g, turns, (-2, -1)) for g in (grids, grids[..., ::-1]) for turns in range(4)]


def _text(x: int, y: int, text: str, size: int, colour: str) -> str:
    return f'<text x="{x}" y="{y}" font-size="{size}" fill="{colour}">{escape(text)}</text>'
