"""Virtual loss: a path that is waiting for the evaluator looks worse, so others go elsewhere."""

from collections.abc import Callable

from .node import Node

VirtualRule = Callable[[float, int, float], tuple[float, float]]


def with_virtual_loss(q: float, visits: int, lost: float) -> tuple[float, float]:
    """A move's Q and N as if it had `lost` more visits, all lost by the player choosing."""
    return (q * visits - lost) / (visits + lost), visits + lost


def with_virtual_visits(q: float, visits: int, lost: float) -> tuple[float, float]:
    """The gentler variant: the extra visits shrink the move's bonus, and leave its Q alone."""
    return q, visits + lost


def mark_in_flight(path: list[Node], change: int) -> None:
    """Apply (`change` is +1) or undo (-1) one descent's virtual loss."""
    for node in path[1:]:  # it belongs to moves, and no move leads to the root
        node.in_flight += change
