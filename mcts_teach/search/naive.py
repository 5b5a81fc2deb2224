"""Two WRONG graph searches, kept so that the lessons can watch them fail. Use MCGS.

Both share nodes but keep the tree's bookkeeping: running averages, and PUCT on the child's
visits. Their edge counts only say how often each move was chosen.
"""

from collections.abc import Callable
from typing import Any, Unpack

from mcts_teach.games.state import flip
from mcts_teach.search import graph
from .evaluators import Evaluator
from .graph import Edge, GraphNode, NodeFor, graph_edge_q
from .graph_store import Graph
from .store import Descent
from .wiring.base import Options
from .wiring.mcgs import MCGS


class _PathAverages(Graph):
    def backup(self, descent: Descent, value: float) -> None:
        moves, last, _ = descent.path
        if not last.visits:
            last.utility = value
        for _, edge in moves:
            edge.visits += 1
        for node in self.told(descent):
            node.visits += 1
            node.q += (flip(value, last.to_play, node.to_play) - node.q) / node.visits

    def told(self, descent: Descent) -> set[GraphNode]:
        """The nodes that hear of a result."""
        return {descent.path.last, *(node for node, _ in descent.path.moves)}


class _AncestorAverages(_PathAverages):
    def told(self, descent: Descent) -> set[GraphNode]:
        parents: dict[GraphNode | None, list[GraphNode]] = {}
        for node in self.table.values():
            for edge in node.edges.values():
                parents.setdefault(edge.child, []).append(node)
        found = list(super().told(descent))
        for node in found:  # grows as we go
            found += set(parents.get(node, ())).difference(found)
        return set(found)


class NaiveSharedAverages(MCGS):
    """WRONG: backs a result up along its own path only, so other parents go stale."""

    _graph_class: type[Graph] = _PathAverages

    def __init__(
        self,
        evaluator: Evaluator,
        c_puct: float = 1.5,
        *,
        node_for: NodeFor = graph.node_for,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(evaluator, c_puct, catch_up=False, node_for=node_for, **options)
        if "virtual_rule" in options or self.fpu_reduction is not None:
            raise ValueError(
                f"{type(self).__name__} chooses by plain PUCT, so it would not use virtual_rule or "
                "fpu_reduction. MCGS does."
            )

    def _rate(self, node: GraphNode) -> list[tuple[int, float, float, float]]:
        rows = []
        for edge in node.edges.values():
            visits = edge.child.visits if edge.child else 0  # the mistake
            q = graph_edge_q(node, edge)
            rows.append(
                (visits, self._score(q, edge.prior, node.visits, visits, self.c_puct), q, 0.0)
            )
        return rows

    def _chooser(self) -> Callable[[GraphNode], Edge]:
        def choose(node: GraphNode) -> Any:
            scores = [score for _, score, _, _ in self._rate(node)]
            return list(node.edges.values())[scores.index(max(scores))]

        return choose


class NaiveAllParents(NaiveSharedAverages):
    """WRONG: backs a result up to every ancestor, so a busy child drowns a parent's own choices."""

    _graph_class = _AncestorAverages
