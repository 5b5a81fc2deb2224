"""The State protocol, the games that follow it, and an exact solver for the small ones."""

from mcts_teach.games.connect_four import ConnectFour
from mcts_teach.games.go import Go
from mcts_teach.games.graph_game import GraphGame
from mcts_teach.games.openspiel import OpenSpielGame
from mcts_teach.games.solver import Solver, all_positions
from mcts_teach.games.state import IllegalMoveError, State, flip
from mcts_teach.games.tic_tac_toe import TicTacToe
from mcts_teach.games.validation import ProtocolError, check_game

__all__ = [
    "ConnectFour",
    "Go",
    "GraphGame",
    "IllegalMoveError",
    "OpenSpielGame",
    "ProtocolError",
    "Solver",
    "State",
    "TicTacToe",
    "all_positions",
    "check_game",
    "flip",
]
