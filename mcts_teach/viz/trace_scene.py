"""A trace as the plain data that the stepper draws."""

from typing import Any, cast

from mcts_teach.games.labels import action_name
from mcts_teach.games.state import State
from mcts_teach.search.tracing.trace import Trace
from mcts_teach.search.wiring.result import SearchResult
from .layers import layered
from .narration import narrate
from .scenes import node_scene


def trace_of(source: Trace | SearchResult) -> Trace:
    trace = source.trace if isinstance(source, SearchResult) else source
    if not isinstance(trace, Trace):
        raise ValueError("The stepper needs a trace. Search with run(state, trace=True).")
    return trace


def trace_scene(trace: Trace) -> dict[str, Any]:
    nodes = []
    for node in trace.nodes:
        parent_state = None if node.parent is None else trace.nodes[node.parent].state
        nodes.append(node_scene(node, node.parent, parent_state, node.state))
    steps = [
        {"phase": event.phase, **vars(event), "sentence": sentence, "wrong": wrong, "turn": turn}
        for event, (sentence, wrong), turn in zip(
            trace.events, narrate(trace), turns(trace), strict=True
        )
    ]
    edges = [
        vars(edge) | {"move": action_name(cast(State, trace.nodes[edge.parent].state), edge.action)}
        for edge in trace.edges
    ]
    if edges:
        links = [(edge.parent, edge.child) for edge in trace.edges if edge.child is not None]
        places = layered(len(nodes), links)
        for scene, node, (x, depth) in zip(nodes, trace.nodes, places, strict=True):
            scene.update(x=x, depth=depth, utility=node.utility)
    return {"version": trace.version, "nodes": nodes, "edges": edges, "steps": steps}


def turns(trace: Trace) -> list[int]:
    """Numbers the stretches that are shown as one: a descent, or a whole batch coming back."""
    numbers, turn, landing = [0], 0, False
    for before, event in zip(trace.events, trace.events[1:], strict=False):
        descends = event.phase == "select" and before.phase != "select"
        # After a descent that met a finished game, what is expanded belongs to another one.
        lands = event.phase == "expand" and before.simulation != event.simulation
        if descends:
            turn, landing = turn + 1, False
        elif (lands or before.phase == "wait") and not landing:
            turn, landing = turn + 1, True
        numbers.append(turn)
    return numbers
