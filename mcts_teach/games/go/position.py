"""A Go position: the rules, with a network's inputs and a notebook's pictures."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .drawing import go_svg, go_text
from .features import global_inputs, planes_of
from .rules import Rules


class Go(Rules):
    """A Go position. `black` and `white` are set-up stones, as actions or names such as "D4"."""

    __slots__ = ()

    def encode(self) -> NDArray[np.float32]:
        """KataGo's 22 input planes, shape (22, size, size)."""
        return np.asarray(self.encode_batch([self])[0])

    @staticmethod
    def encode_batch(states: Sequence["Go"]) -> NDArray[np.float32]:
        grid = states[0]._grid
        if any(state._grid.size != grid.size for state in states):
            raise ValueError("The positions in one batch must all have the same board size.")
        planes = grid.to_array([plane for state in states for plane in planes_of(state)])
        return planes.reshape(len(states), -1, grid.size, grid.size).astype(np.float32)

    def encode_globals(self) -> NDArray[np.float32]:
        """KataGo's 19 inputs that belong to no point, such as the komi."""
        return np.array(global_inputs(self), dtype=np.float32)

    def __reduce__(self) -> tuple[Any, ...]:
        # Flat, because pickle would recurse through every earlier position.
        line, state = [], self
        while state:
            line.append((state._own, state._other, state._to_play, state._last))
            state = state._previous  # type: ignore[assignment]
        return _from_line, (type(self), self.size, self._komi, line[::-1])

    def __repr__(self) -> str:
        return go_text(self)

    def _repr_svg_(self) -> str:
        return go_svg(self)


def _from_line(kind: type[Go], size: int, komi: float, line: list[Any]) -> Go | None:
    empty, state = kind(size, komi), None
    for own, other, to_play, last in line:
        state = empty._following(own, other, to_play, state, last)
    return state
