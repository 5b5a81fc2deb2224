"""A record of every step of a search. The widgets draw these; they never search."""

from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

from mcts_teach.games.state import State


@dataclass
class TraceNode:
    """A node as it was when the trace first met it. Events refer to it by its list index."""

    parent: int | None
    action: int | None
    prior: float
    visits: int
    value_sum: float
    state: State | None  # None if the search never went there


class Option(NamedTuple):
    """One child's numbers at a choice. `q` is for the player choosing."""

    node: int
    visits: int
    prior: float
    q: float
    score: float


@dataclass(frozen=True)
class Select:
    phase: ClassVar[str] = "select"
    simulation: int
    node: int
    chosen: int
    options: tuple[Option, ...]


@dataclass(frozen=True)
class Expand:
    phase: ClassVar[str] = "expand"
    simulation: int
    node: int
    children: tuple[int, ...]


@dataclass(frozen=True)
class Evaluate:
    phase: ClassVar[str] = "evaluate"
    simulation: int
    node: int
    value: float
    terminal: bool  # the rules gave the value, not the evaluator


@dataclass(frozen=True)
class Backup:
    phase: ClassVar[str] = "backup"
    simulation: int
    node: int
    value: float  # what was really added to W, right or wrong
    visits: int  # N and W afterwards
    value_sum: float


Event = Select | Expand | Evaluate | Backup


@dataclass(repr=False)
class Trace:
    """Node 0 is the root. Simulation 0 is the root's own evaluation, which is not counted."""

    nodes: list[TraceNode] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    version: int = 1

    def __repr__(self) -> str:
        return f"Trace({len(self.nodes)} nodes, {len(self.events)} events)"
