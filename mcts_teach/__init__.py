"""Modern Monte Carlo tree search, written to be read. The lessons are built on this package."""

from mcts_teach.games import ConnectFour, GraphGame, Solver, State, TicTacToe
from mcts_teach.search import (
    MCGS,
    MCTS,
    ArrayMCTS,
    Node,
    RolloutEvaluator,
    SearchResult,
    SolverEvaluator,
    UniformEvaluator,
)

__all__ = [
    "MCGS",
    "MCTS",
    "ArrayMCTS",
    "ConnectFour",
    "GraphGame",
    "Node",
    "RolloutEvaluator",
    "SearchResult",
    "Solver",
    "SolverEvaluator",
    "State",
    "TicTacToe",
    "UniformEvaluator",
]
