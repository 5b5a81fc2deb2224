"""Go: the rules, KataGo's input planes, and game records."""

from mcts_teach.games.go.features import PLANE_NAMES
from mcts_teach.games.go.position import Go
from mcts_teach.games.go.sgf import SgfGame, parse_sgf, read_sgf, write_sgf
from mcts_teach.games.go.sgf_text import SgfError

__all__ = ["PLANE_NAMES", "Go", "SgfError", "SgfGame", "parse_sgf", "read_sgf", "write_sgf"]
