"""A node that makes a child only when its move is tried. Most moves never are."""

from typing import Any

from mcts_teach.search.node import Node

# A wider position gets its children at once. Lesson 11, in learners' copies too, measures what
# that costs, and cures it with ArrayMCTS.
_MOST_MOVES = 32


class LateNode(Node):
    """To anyone who reads `children`, it is an ordinary Node."""

    __slots__ = ("_complete", "_moves")
    _moves: dict[int, Any]  # by action: the child, or until that is made, its prior
    _complete: bool  # every child is made

    @property
    def children(self) -> dict[int, Node]:
        if not self._complete:
            self._make_children()
        return self._moves

    @children.setter
    def children(self, children: dict[int, Node]) -> None:
        self._moves, self._complete = children, True

    def expand(self, priors: dict[int, float]) -> None:
        self._moves = priors.copy()  # self-play gives one answer to many nodes
        self._complete = False
        if len(priors) > _MOST_MOVES:
            self._make_children()

    def _make_children(self) -> None:
        self.children = {
            action: move if type(move) is LateNode else LateNode(None, self, action, move)
            for action, move in self._moves.items()
        }
