"""MCGS: the search on a graph."""

from collections.abc import Callable
from typing import Any, Unpack

from mcts_teach.games._keys import vet_keys
from mcts_teach.search import graph
from mcts_teach.search.evaluators import Evaluator
from mcts_teach.search.graph import Edge, GraphNode, NodeFor, copy_graph, graph_edge_q
from mcts_teach.search.graph_store import Graph, Route  # noqa: F401  (Route was released here)
from mcts_teach.search.guarding.answers import Meter
from mcts_teach.search.guarding.parts import guard_recompute, guard_select_edge, refuse_both
from mcts_teach.search.puct import puct_score
from mcts_teach.search.store import Store
from mcts_teach.search.tracing.graph_recorder import GraphRecorder
from mcts_teach.search.tracing.recorder import TracedStore
from mcts_teach.search.tracing.trace import Trace
from .base import Options, Search, check_root


class MCGS(Search):
    """Monte Carlo graph search: positions with equal keys share a node.

    With `catch_up`, a descent stops at a child that has more visits than the edge leading to it.
    A descent that returns to a position on its own path stops there, and counts as a draw.

    It takes the options of `Search`. `node_for`, `select_edge` and `recompute` replace the
    package's functions of those names with your own.
    """

    _graph_class = Graph

    def __init__(
        self,
        evaluator: Evaluator,
        c_puct: float = 1.5,
        *,
        catch_up: bool = True,
        node_for: NodeFor = graph.node_for,
        select_edge: Callable[[GraphNode, float], Edge] | None = None,
        recompute: Callable[[GraphNode], None] = graph.recompute,
        **options: Unpack[Options],
    ) -> None:
        super().__init__(evaluator, c_puct, **options)
        if select_edge and options.get("score"):
            raise refuse_both("score", "select_edge", "your select_edge calls its own score")
        if select_edge:
            self._refuse_virtual_rule("select_edge")
        self.catch_up = catch_up
        self._node_for = node_for
        self._recompute = recompute if recompute is graph.recompute else guard_recompute(recompute)
        self._select_edge = guard_select_edge(select_edge) if select_edge else None

    def _new_store(self, start: Any, meter: Meter, trace: Trace | None) -> Store:
        top = start if isinstance(start, GraphNode) else None
        check_root(state := top.state if top else start)
        vet_keys(state, mirrors=True)
        table = copy_graph(top or GraphNode(start))
        root = next(iter(table.values()))
        store = self._graph_class(
            root, table, self._chooser(), self.catch_up, self._node_for, self._recompute
        )
        if not trace:
            return store
        recorder = GraphRecorder(store, trace, self._rate)
        store.choose = recorder.watch_choices(store.choose)
        return TracedStore(store, recorder)

    def _rate(self, node: GraphNode) -> list[tuple[int, float, float, float]]:
        """For the trace: the visits that PUCT reads, and the score, Q and virtual loss."""
        rows = self._selection().rate(node, node.edges.values(), graph_edge_q)
        return [(edge.visits, *row) for edge, row in zip(node.edges.values(), rows, strict=True)]

    def _chooser(self) -> Callable[[GraphNode], Edge]:
        if custom := self._select_edge:
            return lambda node: custom(node, self.c_puct)
        selection = self._selection()
        if self._score is puct_score:
            return selection.choose_edge_inlined
        return lambda node: selection.choose(node, node.edges.values(), graph_edge_q)
