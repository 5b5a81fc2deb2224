"""Twins of `descend` and `backup`, with their calls written out.

A search with no part replaced runs these. A test holds them to the same results, and the benchmark
`inlining` measures what each one saves.
"""

from math import inf, sqrt

from mcts_teach.search.node import Node
from mcts_teach.search.puct import edge_q
from mcts_teach.search.selection import Selection


def descend(rule: Selection, node: Node) -> list[Node]:
    path, c_puct, loss, untried_q = [node], rule.c_puct, rule.virtual_loss, 0.0
    while children := node.children:
        if rule.fpu_reduction is not None:
            untried_q = rule.untried_q(node, children.values())
        scale, player, best_score = c_puct * sqrt(node.visits), node._mover, -inf
        for child in children.values():
            if child.in_flight and loss:
                q = edge_q(path[-1], child) if child.visits else untried_q
                q, seen = rule.virtual_rule(q, child.visits, loss * child.in_flight)
                score = q + scale * child.prior / (1 + seen)
            elif not (visits := child.visits):
                score = untried_q + scale * child.prior
            elif child._mover == player:
                score = scale * child.prior / (1 + visits) + child.value_sum / visits
            else:
                score = scale * child.prior / (1 + visits) - child.value_sum / visits
            if score > best_score:
                node, best_score = child, score
        if node is path[-1]:
            raise ValueError("No move has a score: each is NaN. Check the noise and virtual_rule.")
        path.append(node)
    return path


def backup(path: list[Node], value: float) -> None:
    leaf_player = path[-1]._mover
    for node in path:
        node.visits += 1
        node.value_sum += value if node._mover == leaf_player else -value
