"""Monte Carlo graph search, in batches. This is all of it: copy the file, and change it.

It is batched.py with one new idea. All the ways to a position share one node. That node's visits
then come from many parents, so each parent counts its own on an edge, and recomputes its Q.

A state has to_play, legal_actions(), play(action), and outcome(), which is None until the end.
It also has key(), which is equal for two states only if their futures are the same.
An evaluator takes a list of states. It returns their priors, one for every action, and values.
Every value runs from -1 (lost) to 1 (won), and is for the player to move at its own position.
"""

from math import isnan, sqrt
from types import SimpleNamespace
from typing import Any

VIRTUAL_LOSS = 3  # the lost visits that each descent in flight counts as


class Node:
    def __init__(self, state: Any) -> None:
        self.state = state
        self.visits = 0  # N, by way of any parent
        self.utility = 0.0  # U: the value of this position itself, before any search
        self.q = 0.0
        self.edges: dict[int, Edge] = {}


class Edge:
    def __init__(self, action: int, prior: float) -> None:
        self.child: Any = None  # a Node, from the first visit, which most edges never get
        self.action = action
        self.prior = prior  # P: the evaluator's hunch about that move
        self.visits = 0  # how often this parent chose this move
        self.loops = 0  # how many of those visits ran into their own path
        self.in_flight = 0  # descents through here that wait for the evaluator


Path = list[tuple[Node, Edge]]  # each node that a descent passed, and the edge that it took
Table = dict[Any, Node]  # the one node for each key


def flip(value: float, from_player: int, to_player: int) -> float:
    return value if from_player == to_player else -value  # a player may move twice in a row


def edge_q(node: Node, edge: Edge) -> float:
    """A move's Q for the player choosing it. An untried move counts as an even game."""
    if not edge.visits:
        return 0.0
    q = flip(edge.child.q, edge.child.state.to_play, node.state.to_play)
    return q * (1 - edge.loops / edge.visits)  # a visit that looped counts as a draw


def with_virtual_loss(q: float, visits: int, lost: int) -> tuple[float, int]:
    """A move's Q and N as if it had `lost` more visits, all lost by the player choosing."""
    return (q * visits - lost) / (visits + lost), visits + lost


def mark_in_flight(path: Path, change: int) -> None:
    """Apply (+1) or undo (-1) a descent's virtual loss. N and Q stay true, so undoing is exact."""
    for _, edge in path:
        edge.in_flight += change


def select_edge(node: Node, c_puct: float) -> Edge:
    def puct_score(edge: Edge) -> float:  # results so far, plus a bonus that fades with visits
        q, visits = edge_q(node, edge), edge.visits  # not the child's: others have added to those
        if edge.in_flight:
            q, visits = with_virtual_loss(q, visits, VIRTUAL_LOSS * edge.in_flight)
        return q + c_puct * sqrt(node.visits) * edge.prior / (1 + visits)

    return max(node.edges.values(), key=puct_score)


def descend(root: Node, c_puct: float, table: Table) -> tuple[Path, Node | None]:
    """The path, and its leaf. That is None if the descent stopped early, with nothing to ask."""
    node, path = root, []
    while node.edges:
        edge = select_edge(node, c_puct)
        if edge.child is None:
            state = node.state.play(edge.action)
            edge.child = table.setdefault(state.key(), Node(state))
        path.append((node, edge))
        node = edge.child
        if any(node is passed for passed, _ in path):  # a cycle, which could go round for ever
            edge.loops += 1
            return path, None
        if edge.visits < node.visits:  # catch-up: the child knows more than this edge has asked
            return path, None
    return path, node


def expand(node: Node, priors: Any) -> None:
    legal = {action: float(priors[action]) for action in node.state.legal_actions()}
    total = sum(legal.values())  # the legal moves' priors are rescaled to sum to 1
    for action, prior in legal.items():
        node.edges[action] = Edge(action, prior / total if total else 1 / len(legal))


def recompute(node: Node) -> None:
    """Q is an average of the node's own value and its children's Qs as they are now."""
    edges = node.edges.values()
    node.visits = 1 + sum(edge.visits for edge in edges)
    node.q = (node.utility + sum(edge.visits * edge_q(node, edge) for edge in edges)) / node.visits


def set_value(leaf: Node, value: float) -> None:
    if isnan(value):
        raise ValueError("The evaluator gave NaN, which would spoil every Q above it.")
    leaf.utility = value
    recompute(leaf)


def backup(path: Path) -> None:
    for node, edge in reversed(path):  # from the bottom, so that each reads a fresh Q
        edge.visits += 1
        recompute(node)


class Search:
    def __init__(self, evaluator: Any, c_puct: float = 1.5, batch_size: int = 8) -> None:
        if batch_size < 1:
            raise ValueError(f"batch_size must be at least 1, but it is {batch_size}.")
        self.evaluator, self.c_puct, self.batch_size = evaluator, c_puct, batch_size

    def run(self, state: Any, simulations: int = 800) -> SimpleNamespace:
        if state.outcome() is not None:
            raise ValueError("This game is over, so there is no move to search for.")
        root = Node(state)
        table = {state.key(): root}
        while root.visits <= simulations:  # the root's first visit only evaluates it
            self.simulate(root, table, min(self.batch_size, simulations + 1 - root.visits))
        visits = {action: edge.visits for action, edge in root.edges.items()}
        best_action = max(visits, key=lambda action: visits[action])  # steadier than the best Q
        return SimpleNamespace(visits=visits, best_action=best_action, value=root.q)

    def simulate(self, root: Node, table: Table, descents: int) -> None:
        waiting: dict[Node, list[Path]] = {}  # each new leaf, and the paths that reached it
        for _ in range(descents):
            path, leaf = descend(root, self.c_puct, table)
            if leaf is None:
                backup(path)
                continue
            value = leaf.state.outcome()
            if value is None:  # not `if not value`: a draw is 0, and is over
                mark_in_flight(path, +1)
                waiting.setdefault(leaf, []).append(path)
            else:
                set_value(leaf, float(value))
                backup(path)
        if not waiting:
            return
        answers = self.evaluator([leaf.state for leaf in waiting])
        for (leaf, paths), priors, value in zip(waiting.items(), *answers, strict=True):
            for path in paths:
                mark_in_flight(path, -1)
            expand(leaf, priors)
            set_value(leaf, float(value))
            # A second path to one leaf is a collision. It steered later descents, but is no visit.
            backup(paths[0])
