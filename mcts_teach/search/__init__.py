"""The search. docs/architecture.md gives a reading order; start with node, puct and tree."""

from mcts_teach.search.array_mcts import ArrayMCTS, best_index
from mcts_teach.search.base import Search
from mcts_teach.search.batch_queue import BatchQueue
from mcts_teach.search.cache import CachedEvaluator
from mcts_teach.search.evaluation import Evaluator, EvaluatorError, legal_priors
from mcts_teach.search.evaluators import (
    RolloutEvaluator,
    SolverEvaluator,
    UniformEvaluator,
    rollout,
)
from mcts_teach.search.exploration import apply_temperature, first_play_urgency, mix_noise
from mcts_teach.search.graph import (
    Edge,
    GraphNode,
    graph_edge_q,
    node_for,
    reachable,
    recompute,
    select_edge,
)
from mcts_teach.search.mcgs import MCGS
from mcts_teach.search.mcts import MCTS
from mcts_teach.search.node import Node, expand, walk
from mcts_teach.search.pool import grown
from mcts_teach.search.puct import edge_q, puct_score, select_child
from mcts_teach.search.result import SearchResult
from mcts_teach.search.trace import Trace
from mcts_teach.search.tree import Steps, backup, descend, simulate
from mcts_teach.search.virtual_loss import mark_in_flight, with_virtual_loss, with_virtual_visits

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
