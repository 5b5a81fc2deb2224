"""Checks on the parts a learner plugs in, so that a slip is reported where it happens."""

from collections.abc import Callable
from copy import copy
from math import isnan
from numbers import Real
from typing import Any

from mcts_teach.search.graph import Edge, GraphNode
from mcts_teach.search.node import Node, is_node
from mcts_teach.search.puct import Score, SelectChild
from mcts_teach.search.tree import Expand


def guard_score(score: Score) -> Score:
    def guarded(q: float, prior: float, parent_visits: int, visits: int, c_puct: float) -> float:
        answer: object = score(q, prior, parent_visits, visits, c_puct)
        if not isinstance(answer, Real) or isnan(answer):
            raise ValueError(
                f"score{(q, prior, parent_visits, visits, c_puct)} returned {answer!r}. "
                "It must return a number."
            )
        return float(answer)

    return guarded


def _guard_choice(choose: Callable[..., Any], name: str, moves: str, what: str) -> Any:
    def guarded(node: Any, *settings: Any, **named: Any) -> Any:
        move = choose(node, *settings, **named)
        if not any(move is candidate for candidate in getattr(node, moves).values()):
            raise ValueError(
                f"{name} returned {move!r}. It must return one of node.{moves}.values(): {what}."
            )
        return move

    return guarded


def guard_select_child(select_child: SelectChild) -> Any:
    what = "the child itself, not its action or its score"
    return _guard_choice(select_child, "select_child", "children", what)


def guard_select_edge(select_edge: Callable[[GraphNode, float], Edge]) -> Any:
    what = "the edge itself, not its action or its child"
    return _guard_choice(select_edge, "select_edge", "edges", what)


def guard_expand(expand: Expand) -> Expand:
    def guarded(node: Node, priors: dict[int, float]) -> None:
        expand(node, priors)
        children = node.children
        if children.keys() != priors.keys() or not all(map(is_node, children.values())):
            raise ValueError(
                f"After expand, node.children is {children!r:.200}. "
                f"It must hold one Node for each of the legal actions {list(priors)}."
            )

    return guarded


def guard_recompute(recompute: Callable[[GraphNode], None]) -> Callable[[GraphNode], None]:
    """Keeps the rule for cycles, even if `recompute` reads a child's Q without `graph_edge_q`."""

    def guarded(node: GraphNode) -> None:
        looped = [(e, e.child, e.loops) for e in node.edges.values() if e.loops and e.child]
        for edge, child, loops in looped:
            edge.child, edge.loops = copy(child), 0
            edge.child.q *= 1 - loops / edge.visits
        try:
            recompute(node)
        finally:
            for edge, child, loops in looped:
                edge.child, edge.loops = child, loops

    return guarded
