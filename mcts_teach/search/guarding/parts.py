"""Checks on the parts a learner plugs in, so that a slip is reported where it happens."""

from collections.abc import Callable
from copy import copy
from math import isfinite, isnan
from numbers import Integral, Real
from typing import Any

import numpy as np

from mcts_teach.search.exploration import MixNoise
from mcts_teach.search.graph import Edge, GraphNode
from mcts_teach.search.node import Node, is_node
from mcts_teach.search.pool_store import BestIndex
from mcts_teach.search.puct import EdgeQ, Score, SelectChild
from mcts_teach.search.tree import BackUp, Expand
from mcts_teach.search.virtual_loss import VirtualRule


def refuse_both(part: str, other: str, reason: str) -> ValueError:
    return ValueError(f"Pass {part} or {other}, but not both: {reason}.")


def _is_number(answer: Any) -> bool:
    """True of NumPy's and torch's single numbers too, and false of NaN."""
    try:
        return not isnan(answer)
    except (TypeError, ValueError):
        return False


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


def best_index_by(score: Score) -> BestIndex:
    """For a pool. A `score` that cannot take arrays is asked about one move at a time."""
    guarded = guard_score(score)

    def best_index(q: Any, priors: Any, parent_visits: int, visits: Any, c_puct: float) -> int:
        try:
            # Copies, because `visits += 1` would change an array.
            answer = score(q.copy(), priors.copy(), parent_visits, visits.copy(), c_puct)
            scores = np.asarray(answer, float)
            if scores.shape == q.shape and not np.isnan(scores).any():
                return int(scores.argmax())
        except (TypeError, ValueError):
            pass
        moves = zip(q.tolist(), priors.tolist(), visits.tolist(), strict=True)
        return int(np.argmax([guarded(q, p, parent_visits, n, c_puct) for q, p, n in moves]))

    return best_index


def guard_best_index(best_index: BestIndex) -> BestIndex:
    def guarded(q: Any, priors: Any, parent_visits: int, visits: Any, c_puct: float) -> int:
        answer: object = best_index(q, priors, parent_visits, visits, c_puct)
        if not isinstance(answer, Integral) or not 0 <= int(answer) < len(q):
            raise ValueError(
                f"best_index returned {answer!r:.60}. With {len(q)} moves, it must return a whole "
                f"number from 0 to {len(q) - 1}."
            )
        return int(answer)

    return guarded


def guard_mix_noise(mix_noise: MixNoise) -> MixNoise:
    def guarded(priors: dict[int, float], noise: Any, share: float) -> dict[int, float]:
        actions, answer = list(priors), mix_noise(priors, noise, share)
        try:
            if all(isfinite(answer[action]) for action in actions):
                return {action: float(answer[action]) for action in actions}
        except (LookupError, TypeError, ValueError):
            pass
        raise ValueError(
            f"mix_noise returned {answer!r:.200}. It must return a dict with a finite number, "
            f"not NaN, for each of the legal actions {actions!r:.200}."
        )

    return guarded


def guard_virtual_rule(virtual_rule: VirtualRule) -> VirtualRule:
    def guarded(q: float, visits: int, lost: float) -> tuple[float, float]:
        answer = virtual_rule(q, visits, lost)
        try:
            new_q, new_visits = answer
            if _is_number(new_q) and _is_number(new_visits) and new_visits != -1:
                return new_q, new_visits
        except (TypeError, ValueError):
            pass
        raise ValueError(
            f"virtual_rule({q:g}, {visits:g}, {lost:g}) returned {answer!r:.200}. It must return "
            "two numbers, Q and N. Neither may be NaN, and PUCT divides by 1 + N."
        )

    return guarded


def guard_edge_q(edge_q: EdgeQ) -> EdgeQ:
    def guarded(parent: Node, child: Node) -> float:
        if not _is_number(answer := edge_q(parent, child)):
            raise ValueError(f"edge_q returned {answer!r:.60}. It must return a number.")
        return answer

    return guarded


def guard_backup(backup: BackUp) -> BackUp:
    def guarded(path: list[Node], value: float) -> None:
        if not _is_number(value):
            raise ValueError(f"backup was given the value {value!r:.60}. It must be a number.")
        backup(list(path), value)  # it may use its list up
        for node in path:
            if not _is_number(node.value_sum):
                raise ValueError(
                    f"After backup, a node's value_sum is {node.value_sum!r:.60}. "
                    "It must be a number."
                )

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
        for child in children.values():
            if not _is_number(child.prior):
                raise ValueError(
                    f"After expand, a child's prior is {child.prior!r:.60}. It must be a number."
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
        if not _is_number(node.q):
            raise ValueError(f"After recompute, node.q is {node.q!r:.60}. It must be a number.")

    return guarded
