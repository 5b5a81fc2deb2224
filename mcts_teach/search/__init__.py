"""The full searches: the files are ideas, and the folders are plumbing. Read minimal/ first."""

from .batch_queue import BatchQueue
from .evaluators import Evaluator, RolloutEvaluator, SolverEvaluator, UniformEvaluator, rollout
from .exploration import apply_temperature, first_play_urgency, mix_noise
from .graph import Edge, GraphNode, graph_edge_q, node_for, reachable, recompute, select_edge
from .guarding.answers import EvaluatorError
from .node import Node, expand, legal_priors, walk
from .pool import grown
from .pool_store import best_index
from .puct import edge_q, puct_score, select_child
from .tracing.trace import Trace
from .tree import Steps, backup, descend, simulate
from .virtual_loss import mark_in_flight, with_virtual_loss, with_virtual_visits
from .wiring.array_mcts import ArrayMCTS
from .wiring.base import Search
from .wiring.cache import CachedEvaluator
from .wiring.mcgs import MCGS
from .wiring.mcts import MCTS
from .wiring.result import SearchResult

__all__ = [
    "MCGS",
    "MCTS",
    "ArrayMCTS",
    "BatchQueue",
    "CachedEvaluator",
    "Edge",
    "Evaluator",
    "EvaluatorError",
    "GraphNode",
    "Node",
    "RolloutEvaluator",
    "Search",
    "SearchResult",
    "SolverEvaluator",
    "Steps",
    "Trace",
    "UniformEvaluator",
    "apply_temperature",
    "backup",
    "best_index",
    "descend",
    "edge_q",
    "expand",
    "first_play_urgency",
    "graph_edge_q",
    "grown",
    "legal_priors",
    "mark_in_flight",
    "mix_noise",
    "node_for",
    "puct_score",
    "reachable",
    "recompute",
    "rollout",
    "select_child",
    "select_edge",
    "simulate",
    "walk",
    "with_virtual_loss",
    "with_virtual_visits",
]
