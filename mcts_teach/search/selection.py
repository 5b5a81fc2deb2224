"""PUCT as the searches use it: with virtual loss, and a guess at Q for untried moves."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from math import inf, sqrt
from typing import Any, cast

from .exploration import first_play_urgency
from .graph import Edge, GraphNode
from .node import Node
from .puct import Score, edge_q
from .virtual_loss import VirtualRule


@dataclass(frozen=True, slots=True)
class Selection:
    """A "move" here is a tree's child or a graph's edge: both have visits, prior and in_flight."""

    c_puct: float
    score: Score
    virtual_loss: float
    virtual_rule: VirtualRule
    fpu_reduction: float | None

    def rate(
        self, node: Any, moves: Collection[Any], edge_q: Callable[[Any, Any], float]
    ) -> list[tuple[float, float, float]]:
        """Each move's score, Q, and virtual lost visits."""
        untried_q = None if self.fpu_reduction is None else self.untried_q(node, moves)
        rows = []
        for move in moves:
            visits = move.visits
            q = edge_q(node, move) if visits or untried_q is None else untried_q
            # A learner's own Node class may know nothing of virtual loss.
            if lost := self.virtual_loss * getattr(move, "in_flight", 0):
                q, visits = self.virtual_rule(q, visits, lost)
            rows.append((self.score(q, move.prior, node.visits, visits, self.c_puct), q, lost))
        return rows

    def choose(self, node: Any, moves: Collection[Any], edge_q: Callable[[Any, Any], float]) -> Any:
        """The move with the highest score. The first one wins a tie."""
        scores = [score for score, _, _ in self.rate(node, moves, edge_q)]
        return list(moves)[scores.index(max(scores))]

    def untried_q(self, node: Any, moves: Collection[Any]) -> float:
        if self.fpu_reduction is None:
            return 0.0
        tried = sum([move.prior for move in moves if move.visits])
        return first_play_urgency(node.q, tried, self.fpu_reduction)

    def choose_child_inlined(self, node: Node) -> Node:
        """A released name. The tree's twin is now a whole descent, in wiring/inlined.py."""
        return cast(Node, self.choose(node, node.children.values(), edge_q))

    def choose_edge_inlined(self, node: GraphNode) -> Edge:
        """`choose` for a graph, with the helpers written out. See wiring/inlined.py."""
        edges = node.edges.values()
        untried_q = 0.0 if self.fpu_reduction is None else self.untried_q(node, edges)
        scale = self.c_puct * sqrt(node.visits)
        best, best_score = next(iter(edges)), -inf
        visits: Any
        for edge in edges:
            visits = edge.visits
            q = untried_q
            if visits and (child := edge.child):
                q = child.q if child.to_play == node.to_play else -child.q
                if edge.loops:
                    q *= 1 - edge.loops / visits
            if edge.in_flight and self.virtual_loss:
                q, visits = self.virtual_rule(q, visits, self.virtual_loss * edge.in_flight)
            score = q + scale * edge.prior / (1 + visits)
            if score > best_score:
                best, best_score = edge, score
        return best
