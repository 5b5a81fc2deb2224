"""Keeps a trace small. On 19x19, every choice has the numbers of 362 moves."""

from array import array
from collections.abc import Iterator, Sequence
from typing import Any

from .trace import Option, Select

MOST_SIMULATIONS = 20_000
MOST_MOVES = 1_000_000  # simulations times the root's legal moves
FEW = 20  # with no more moves than this, nothing is packed


def require_traceable(simulations: int, moves: int) -> None:
    if simulations > (most := min(MOST_SIMULATIONS, MOST_MOVES // moves)):
        raise ValueError(
            f"A trace of {simulations:,} simulations would be too large to keep or to draw. With "
            f"{moves} legal moves, the limit is {most:,}. Trace fewer: the first simulations of a "
            "long search are those of a short one. Or leave out trace=True."
        )


class _Packed(Sequence[Option]):
    """Options, stored by column."""

    __slots__ = ("columns",)

    def __init__(self, columns: list[Any]) -> None:
        self.columns = columns

    def __len__(self) -> int:
        return len(self.columns[0])

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return tuple(self)[index]
        return Option(*(column[index] for column in self.columns))

    def __iter__(self) -> Iterator[Option]:
        return map(Option, *self.columns)

    def __eq__(self, other: object) -> bool:
        return tuple(self) == (tuple(other) if isinstance(other, _Packed) else other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return repr(tuple(self))


class Packer:
    """Makes each `Select`. A column that is as it was at that node's last choice is shared."""

    def __init__(self) -> None:
        self._last: dict[int, list[Any]] = {}

    def choice(
        self,
        simulation: int,
        node: int,
        chosen: int,
        options: tuple[Option, ...],
        lost: tuple[float, ...],
    ) -> Select:
        if len(options) <= FEW:
            return Select(simulation, node, chosen, options, lost)
        new = [*map(_compact, zip(*options, strict=True)), lost]
        old = self._last.get(node, new)
        self._last[node] = columns = [a if a == b else b for a, b in zip(old, new, strict=True)]
        return Select(simulation, node, chosen, _Packed(columns[:-1]), columns[-1])


def _compact(numbers: tuple[Any, ...]) -> Any:
    try:
        return array("i", numbers)
    except (TypeError, OverflowError):
        return array("d", numbers)
