"""The stepper: a recorded search, one step at a time."""

from typing import Any

import traitlets

from mcts_teach.search.result import SearchResult
from mcts_teach.search.trace import Trace
from mcts_teach.viz.base import Canvas
from mcts_teach.viz.narration import narrate
from mcts_teach.viz.scenes import node_scene


class Stepper(Canvas):
    """Step through `search.run(state, trace=True)`, or its trace.

    It opens at the first step of `phase` in `simulation`, or at the very start. `step` is the index
    in `trace.events` of the step on show. The controls need no kernel.
    """

    step = traitlets.Int().tag(sync=True)

    def __init__(
        self,
        trace: Trace | SearchResult,
        *,
        simulation: int | None = None,
        phase: str | None = None,
    ) -> None:
        recorded = trace.trace if isinstance(trace, SearchResult) else trace
        if not isinstance(recorded, Trace):
            raise ValueError("The stepper needs a trace. Search with run(state, trace=True).")
        super().__init__(
            kind="stepper", scene=trace_scene(recorded), step=_find(recorded, simulation, phase)
        )


def _find(trace: Trace, simulation: int | None, phase: str | None) -> int:
    for index, event in enumerate(trace.events):
        if simulation in (None, event.simulation) and phase in (None, event.phase):
            return index
    raise ValueError(
        f"The trace has no step with simulation={simulation!r} and phase={phase!r}. The phases are "
        "'select', 'expand', 'evaluate' and 'backup'; a finished game has no 'expand'."
    )


def trace_scene(trace: Trace) -> dict[str, Any]:
    nodes = []
    for node in trace.nodes:
        parent_state = None if node.parent is None else trace.nodes[node.parent].state
        nodes.append(node_scene(node, node.parent, parent_state, node.state))
    steps = [
        {"phase": event.phase, **vars(event), "sentence": sentence, "wrong": wrong}
        for event, (sentence, wrong) in zip(trace.events, narrate(trace), strict=True)
    ]
    return {"version": trace.version, "nodes": nodes, "steps": steps}
