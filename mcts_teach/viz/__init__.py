"""Widgets and plots. They draw games, results and traces."""

from mcts_teach.viz.base import WidgetCheck
from mcts_teach.viz.export import save_html
from mcts_teach.viz.folding import Folding
from mcts_teach.viz.game_review import GameReview
from mcts_teach.viz.perspective import PerspectiveFlip
from mcts_teach.viz.play import Play
from mcts_teach.viz.plots import (
    plot_bars,
    plot_curves,
    plot_learning,
    plot_planes,
    plot_rates,
    plot_timeline,
)
from mcts_teach.viz.pool_explorer import PoolExplorer
from mcts_teach.viz.puct_explorer import PuctExplorer
from mcts_teach.viz.queue_explorer import QueueExplorer
from mcts_teach.viz.root_bars import PriorAndVisits, RootExplorer
from mcts_teach.viz.stepper import SideBySide, Stepper
from mcts_teach.viz.trees import GrowingTree, ReuseView, TreeView

__all__ = [
    "Folding",
    "GameReview",
    "GrowingTree",
    "PerspectiveFlip",
    "Play",
    "PoolExplorer",
    "PriorAndVisits",
    "PuctExplorer",
    "QueueExplorer",
    "ReuseView",
    "RootExplorer",
    "SideBySide",
    "Stepper",
    "TreeView",
    "WidgetCheck",
    "plot_bars",
    "plot_curves",
    "plot_learning",
    "plot_planes",
    "plot_rates",
    "plot_timeline",
    "save_html",
]
