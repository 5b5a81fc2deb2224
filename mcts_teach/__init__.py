"""Modern Monte Carlo tree search, written to be read. The lessons are built on this package."""

from mcts_teach import _old_names  # noqa: F401
from mcts_teach.games import ConnectFour, Go, GraphGame, Solver, State, TicTacToe
from mcts_teach.games.go import read_sgf
from mcts_teach.search import MCGS, MCTS, ArrayMCTS, Node, SearchResult
from mcts_teach.search.evaluators import RolloutEvaluator, SolverEvaluator, UniformEvaluator

__all__ = [
    "MCGS",
    "MCTS",
    "ArrayMCTS",
    "ConnectFour",
    "Go",
    "GraphGame",
    "Node",
    "RolloutEvaluator",
    "SearchResult",
    "Solver",
    "SolverEvaluator",
    "State",
    "TicTacToe",
    "UniformEvaluator",
    "read_sgf",
]
