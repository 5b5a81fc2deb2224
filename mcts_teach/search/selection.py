"""PUCT as the searches use it: with virtual loss, and a guess at Q for untried moves."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from math import inf, sqrt
from typing import Any

from mcts_teach.search.exploration import first_play_urgency
from mcts_teach.search.graph import Edge, GraphNode, graph_edge_q
from mcts_teach.search.node import Node
from mcts_teach.search.puct import Score, edge_q
from mcts_teach.search.virtual_loss import VirtualRule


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
        """`choose` with the package's own helpers written out, for a tree.

        Those calls would take half of a simulation's time. A test holds the two to one answer.
        """
        children = node.children.values()
        untried_q = 0.0 if self.fpu_reduction is None else self.untried_q(node, children)
        scale = self.c_puct * sqrt(node.visits)
        player, best, best_score = node._mover, node, -inf
        visits: Any
        for child in children:
            visits = child.visits
            if child.in_flight and self.virtual_loss:
                q = edge_q(node, child) if visits else untried_q
                q, visits = self.virtual_rule(q, visits, self.virtual_loss * child.in_flight)
                score = q + scale * child.prior / (1 + visits)
            elif not visits:
                score = untried_q + scale * child.prior
            elif child._mover == player:
                score = scale * child.prior / (1 + visits) + child.value_sum / visits
            else:
                score = scale * child.prior / (1 + visits) - child.value_sum / visits
            if score > best_score:
                best, best_score = child, score
        return best

    def choose_edge_inlined(self, node: GraphNode) -> Edge:
        """The same, for a graph."""
        edges = node.edges.values()
        untried_q = 0.0 if self.fpu_reduction is None else self.untried_q(node, edges)
        scale = self.c_puct * sqrt(node.visits)
        best_score = -inf
        visits: Any
        for edge in edges:
            visits = edge.visits
            q = graph_edge_q(node, edge) if visits else untried_q
            if edge.in_flight and self.virtual_loss:
                q, visits = self.virtual_rule(q, visits, self.virtual_loss * edge.in_flight)
            score = q + scale * edge.prior / (1 + visits)
            if score > best_score:
                best, best_score = edge, score
        return best
