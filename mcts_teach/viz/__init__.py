"""Widgets and plots. They draw games, results and traces."""

from mcts_teach.viz.base import WidgetCheck
from mcts_teach.viz.perspective import PerspectiveFlip
from mcts_teach.viz.play import Play
from mcts_teach.viz.plots import plot_curves, plot_rates
from mcts_teach.viz.puct_explorer import PuctExplorer
from mcts_teach.viz.stepper import Stepper
from mcts_teach.viz.trees import GrowingTree, TreeView

__all__ = [
    "GrowingTree",
    "PerspectiveFlip",
    "Play",
    "PuctExplorer",
    "Stepper",
    "TreeView",
    "WidgetCheck",
    "plot_curves",
    "plot_rates",
]
