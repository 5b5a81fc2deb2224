"""Twins of `descend` and `backup`, with their calls written out.

A search with no part replaced runs these. A test holds them to the same results, and the benchmark
`inlining` measures what each one saves.
"""

from math import inf, sqrt
from typing import Any

from mcts_teach.search import tree
from mcts_teach.search.node import Node
from mcts_teach.search.puct import edge_q
from mcts_teach.search.selection import Selection
from ._late_node import LateNode


def descend(rule: Selection, root: Node) -> list[Node]:
    if not isinstance(root, LateNode):
        return tree.descend(root, lambda node: rule.choose(node, node.children.values(), edge_q))
    node: Any = root
    path, c_puct, loss, untried_q = [node], rule.c_puct, rule.virtual_loss, 0.0
    while moves := node._moves:
        if rule.fpu_reduction is not None:
            untried_q = rule.untried_q(node, [m for m in moves.values() if type(m) is LateNode])
        scale, player, best_score = c_puct * sqrt(node.visits), node._mover, -inf
        for action, move in moves.items():
            if type(move) is not LateNode:  # only its prior
                score = untried_q + scale * move
            elif move.in_flight and loss:
                q = edge_q(node, move) if move.visits else untried_q
                q, seen = rule.virtual_rule(q, move.visits, loss * move.in_flight)
                score = q + scale * move.prior / (1 + seen)
            elif not (visits := move.visits):
                score = untried_q + scale * move.prior
            elif move._mover == player:
                score = scale * move.prior / (1 + visits) + move.value_sum / visits
            else:
                score = scale * move.prior / (1 + visits) - move.value_sum / visits
            if score > best_score:
                best, best_score = action, score
        if best_score == -inf:  # a virtual_rule has closed every move: the first wins the tie
            best = next(iter(moves))
        if type(moves[best]) is not LateNode:
            moves[best] = LateNode(None, node, best, moves[best])
        node = moves[best]
        path.append(node)
    return path


def backup(path: list[Node], value: float) -> None:
    leaf_player = path[-1]._mover
    for node in path:
        node.visits += 1
        node.value_sum += value if node._mover == leaf_player else -value
