"""The tree: one node a position, holding what the search has learned about it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeGuard

from mcts_teach.games.labels import signed
from mcts_teach.games.state import State


class Node:
    """A position in the tree. Its values are for the player to move at this position."""

    __slots__ = (
        "_mover",
        "_state",
        "action",
        "children",
        "in_flight",
        "parent",
        "prior",
        "value_sum",
        "visits",
    )

    def __init__(
        self,
        state: State | None = None,
        parent: "Node | None" = None,
        action: int | None = None,
        prior: float = 1.0,
    ) -> None:
        self._state = state
        if state is not None:
            self._mover = state.to_play  # a shortcut for wiring/inlined.py
        self.parent = parent
        self.action = action  # the move that led here
        self.prior = prior  # P
        self.children: dict[int, Node] = {}
        self.visits = 0  # N
        self.value_sum = 0.0  # W
        self.in_flight = 0  # descents through here that await the evaluator: its virtual loss

    @property
    def state(self) -> State:
        """The position, made on first use: most children are never visited."""
        if self._state is None:
            if self.parent is None or self.action is None:
                raise ValueError("A Node needs either a state, or a parent and an action.")
            self._state = self.parent.state.play(self.action)
            self._mover = getattr(self._state, "to_play", -1)  # a bad state is reported later
        return self._state

    @property
    def q(self) -> float:
        """Q = W / N, and 0 (an even game) before the first visit."""
        return self.value_sum / self.visits if self.visits else 0.0

    @property
    def expanded(self) -> bool:
        return bool(self.children)

    def __repr__(self) -> str:
        return (
            f"Node(action={self.action}, P={self.prior:.2f}, N={self.visits}, "
            f"Q={signed(self.q)}, children={len(self.children)})"
        )


class Move(NamedTuple):
    """One move's numbers, whether a tree, a graph or a pool holds them."""

    visits: int
    q: float  # for the player choosing
    prior: float


def legal_priors(priors: Sequence[float], legal_actions: Sequence[int]) -> dict[int, float]:
    """Keep the priors of the legal actions and rescale them to sum to 1."""
    total = 0.0
    for action in legal_actions:
        total += priors[action]
    if total == 0:  # the evaluator put everything on illegal moves
        return dict.fromkeys(legal_actions, 1 / len(legal_actions))
    return {action: priors[action] / total for action in legal_actions}


def expand(node: Node, priors: dict[int, float]) -> None:
    """Give `node` one child for each legal action. `priors` maps those actions to P."""
    for action, prior in priors.items():
        node.children[action] = Node(None, node, action, prior)  # no state yet


def walk(root: Node) -> Iterator[Node]:
    """Every node from `root` down, parents before their children."""
    nodes = [root]
    for node in nodes:  # grows as we go
        yield node
        nodes += node.children.values()


def is_node(thing: object) -> TypeGuard[Node]:
    """True for a learner's own Node class as well as ours."""
    return hasattr(thing, "children") and hasattr(thing, "value_sum")


def copy_tree(root: Node, node_class: type[Node] | None = None) -> Node:
    """An independent tree with `root`'s statistics and no parent. States are shared."""
    node_class = node_class or type(root)
    new_root = node_class(root.state)
    pairs = [(root, new_root)]
    for old, new in pairs:  # grows as we go
        new.visits, new.value_sum = old.visits, old.value_sum
        for action, child in old.children.items():
            state = child.state if child.visits else None
            new.children[action] = node_class(state, new, action, child.prior)
            pairs.append((child, new.children[action]))
    return new_root
