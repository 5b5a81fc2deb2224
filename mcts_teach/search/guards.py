"""Checks on the parts a learner plugs in, so that a slip is reported where it happens."""

from collections.abc import Callable
from copy import copy
from math import isnan
from numbers import Real

from mcts_teach.search.graph import Edge, GraphNode
from mcts_teach.search.node import Node, is_node
from mcts_teach.search.puct import Score, SelectChild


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


def guard_select_child(select_child: SelectChild) -> SelectChild:
    def guarded(node: Node, c_puct: float, score: Score) -> Node:
        child = select_child(node, c_puct, score)
        if not any(child is candidate for candidate in node.children.values()):
            raise ValueError(
                f"select_child returned {child!r}. It must return one of node.children.values(): "
                "the child itself, not its action or its score."
            )
        return child

    return guarded


def guard_expand(
    expand: Callable[[Node, dict[int, float]], None],
) -> Callable[[Node, dict[int, float]], None]:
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


def guard_select_edge(
    select_edge: Callable[[GraphNode, float], Edge],
) -> Callable[[GraphNode, float], Edge]:
    def guarded(node: GraphNode, c_puct: float) -> Edge:
        edge = select_edge(node, c_puct)
        if not any(edge is candidate for candidate in node.edges.values()):
            raise ValueError(
                f"select_edge returned {edge!r}. It must return one of node.edges.values(): "
                "the edge itself, not its action or its child."
            )
        return edge

    return guarded
