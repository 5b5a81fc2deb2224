"""PUCT: which child to visit next."""

from collections.abc import Callable
from math import sqrt

from mcts_teach.games.state import flip
from .node import Node

Score = Callable[[float, float, int, int, float], float]
EdgeQ = Callable[[Node, Node], float]
SelectChild = Callable[[Node, float, Score], Node]


def puct_score(q: float, prior: float, parent_visits: int, visits: int, c_puct: float) -> float:
    """Q(s,a) + c_puct * P(s,a) * sqrt(N(s)) / (1 + N(s,a))"""
    return q + c_puct * sqrt(parent_visits) * prior / (1 + visits)


def edge_q(parent: Node, child: Node) -> float:
    """Q(s,a): the child's Q as the player choosing at `parent` sees it."""
    if child.visits == 0:
        return 0.0  # before touching child.state, which would make it
    return flip(child.q, child.state.to_play, parent.state.to_play)


def select_child(
    node: Node, c_puct: float, score: Score = puct_score, edge_q: EdgeQ = edge_q
) -> Node:
    """The child with the highest score. The first one wins a tie."""
    if not node.children:
        raise ValueError("This node has no children to select from. Expand it first.")
    return max(
        node.children.values(),
        key=lambda child: score(
            edge_q(node, child), child.prior, node.visits, child.visits, c_puct
        ),
    )
