"""The search. Read it in this order: node, puct, tree, evaluation, mcts, result."""

from mcts_teach.search.evaluation import Evaluator, EvaluatorError, legal_priors
from mcts_teach.search.evaluators import (
    RolloutEvaluator,
    SolverEvaluator,
    UniformEvaluator,
    rollout,
)
from mcts_teach.search.mcts import MCTS
from mcts_teach.search.node import Node, expand
from mcts_teach.search.puct import edge_q, puct_score, select_child
from mcts_teach.search.result import SearchResult
from mcts_teach.search.trace import Trace
from mcts_teach.search.tree import Steps, backup, descend, simulate

__all__ = [
    "MCTS",
    "Evaluator",
    "EvaluatorError",
    "Node",
    "RolloutEvaluator",
    "SearchResult",
    "SolverEvaluator",
    "Steps",
    "Trace",
    "UniformEvaluator",
    "backup",
    "descend",
    "edge_q",
    "expand",
    "legal_priors",
    "puct_score",
    "rollout",
    "select_child",
    "simulate",
]
