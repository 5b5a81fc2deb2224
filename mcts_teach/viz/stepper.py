"""The stepper: a recorded search, one step at a time."""

from collections.abc import Mapping

import traitlets

from mcts_teach.search.tracing.trace import Select, Trace
from mcts_teach.search.wiring.result import SearchResult
from .base import Canvas
from .trace_scene import trace_of, trace_scene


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
        recorded = trace_of(trace)
        super().__init__(
            kind="stepper", scene=trace_scene(recorded), step=_find(recorded, simulation, phase)
        )


class MarkedStepper(Stepper):
    """Opens at the event `step`, marked as the place where somebody's own search goes wrong.

    At a choice, `rival` is the action that theirs took.
    """

    def __init__(self, trace: Trace, step: int, sentence: str, rival: int | None = None) -> None:
        scene, event = trace_scene(trace), trace.events[step]
        scene["steps"][step] |= {"sentence": sentence, "wrong": True}
        if isinstance(event, Select):
            moves = trace.edges or trace.nodes
            taken = [option.node for option in event.options if moves[option.node].action == rival]
            scene["steps"][step] |= {"rival": taken[0]} if taken else {}
        Canvas.__init__(self, kind="stepper", scene=scene, step=step)


class SideBySide(Canvas):
    """Traced searches, by title, moving together a descent at a time. It opens after `step`."""

    step = traitlets.Int().tag(sync=True)

    def __init__(self, searches: Mapping[str, Trace | SearchResult], *, step: int = 0) -> None:
        if not isinstance(searches, Mapping) or not searches:
            raise ValueError('SideBySide takes a dict of titles and results: {"tree": result}.')
        panes = [
            {"title": str(title), "trace": trace_scene(trace_of(search))}
            for title, search in searches.items()
        ]
        super().__init__(kind="sides", scene={"panes": panes}, step=step)


def _find(trace: Trace, simulation: int | None, phase: str | None) -> int:
    for index, event in enumerate(trace.events):
        if simulation in (None, event.simulation) and phase in (None, event.phase):
            return index
    raise ValueError(
        f"The trace has no step with simulation={simulation!r} and phase={phase!r}. The phases are "
        "'select', 'expand', 'evaluate' and 'backup'; a finished game has no 'expand'."
    )
