"""MCGS: the search on a graph."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Unpack

from mcts_teach.games.validation import checked_outcome, checked_state
from mcts_teach.search import graph, guards
from mcts_teach.search.base import Options, Search, check_root
from mcts_teach.search.batching import Descent, Store
from mcts_teach.search.evaluation import Evaluator, Meter
from mcts_teach.search.graph import Edge, GraphNode, NodeFor, Table, copy_graph, graph_edge_q
from mcts_teach.search.graph_recorder import GraphRecorder
from mcts_teach.search.puct import puct_score
from mcts_teach.search.recorder import TracedStore
from mcts_teach.search.trace import Ending, Trace


class Route(NamedTuple):
    """The moves of one descent, the node it stopped at, and why it stopped there."""

    moves: list[tuple[GraphNode, Edge]]
    last: GraphNode
    ending: Ending


@dataclass
class Graph:
    root: GraphNode
    table: Table
    choose: Callable[[GraphNode], Edge]
    catch_up: bool
    node_for: NodeFor
    recompute: Callable[[GraphNode], None]

    def descend(self) -> Descent:
        node, moves, passed = self.root, [], set()
        ending: Ending = "leaf"
        while node.edges and ending == "leaf":
            edge = self.choose(node)
            moves.append((node, edge))
            passed.add(node)
            if edge.child is None:
                edge.child = self.node_for(self.table, checked_state(node.state.play(edge.action)))
            node = edge.child
            if node in passed:
                ending = "cycle"  # a repetition counts as a draw
            elif self.catch_up and node.edges and edge.visits < node.visits:
                ending = "catch-up"  # the child already knows more than this edge has asked
        value = checked_outcome(node.state) if ending == "leaf" else node.q * (ending != "cycle")
        return Descent(Route(moves, node, ending), node, node.state, value)

    def backup(self, descent: Descent, value: float) -> None:
        moves, last, ending = descent.path
        if ending == "leaf":
            last.utility = last.q = value
            last.visits += 1
        elif ending == "cycle":
            moves[-1][1].loops += 1
        for node, edge in reversed(moves):
            edge.visits += 1
            self.recompute(node)

    def expand(self, descent: Descent, priors: dict[int, float]) -> None:
        descent.path.last.edges = {action: Edge(action, prior) for action, prior in priors.items()}

    def mark_in_flight(self, descent: Descent, change: int) -> None:
        for _, edge in descent.path.moves:
            edge.in_flight += change

    def root_priors(self) -> dict[int, float]:
        return {action: edge.prior for action, edge in self.root.edges.items()}

    def set_root_priors(self, priors: dict[int, float]) -> None:
        for action, edge in self.root.edges.items():
            edge.prior = priors[action]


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
        self.catch_up = catch_up
        self._node_for = node_for
        self._recompute = (
            recompute if recompute is graph.recompute else guards.guard_recompute(recompute)
        )
        self._select_edge = guards.guard_select_edge(select_edge) if select_edge else None

    def _new_store(self, start: Any, meter: Meter, trace: Trace | None) -> Store:
        top = start if isinstance(start, GraphNode) else None
        check_root(top.state if top else start)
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
