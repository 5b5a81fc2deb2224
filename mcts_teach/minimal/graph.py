"""Monte Carlo graph search, in batches.

It is batched.py with one new idea. All the ways to a position share one node. That node's visits
then come from many parents, so each parent counts its own on an edge, and recomputes its Q.
A cycle counts as a draw. That is not exact: other paths through its last edge share the draw.

A state has to_play, legal_actions(), play(action), and outcome(), which is None until the end.
Its key() must hold all that the rules remember, such as the player to move, or a ko.
An evaluator maps a list of states to (priors, values). priors[i][action] is a probability.
Every value runs from -1 (lost) to 1 (won) for that state's to_play, even once the game is over.
"""

from math import isnan, sqrt
from types import SimpleNamespace
from typing import Any

VIRTUAL_LOSS = 3  # a descent that waits for the evaluator counts as this many lost games


class Node:
    def __init__(self, state: Any) -> None:
        self.state = state
        self.visits = 0  # N: 1 for its own value, plus its edges' visits
        self.utility = 0.0  # V, its own value: the evaluator's, or the outcome of a finished game
        self.q = 0.0
        self.edges: dict[int, Edge] = {}


class Edge:
    def __init__(self, action: int, prior: float) -> None:
        self.child: Any = None  # a Node, from the first visit, which most edges never get
        self.action = action
        self.prior = prior  # P: the evaluator's first guess about that move
        self.visits = 0  # how often this parent chose this move
        self.loops = 0  # how many of those visits led back to a node already on their path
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
    def puct_score(edge: Edge) -> float:  # PUCT: Q, plus a bonus for high P and few visits
        q, visits = edge_q(node, edge), edge.visits  # the child's N would shrink the bonus
        if edge.in_flight:
            q, visits = with_virtual_loss(q, visits, VIRTUAL_LOSS * edge.in_flight)
        return q + c_puct * sqrt(node.visits) * edge.prior / (1 + visits)

    return max(node.edges.values(), key=puct_score)


def descend(
    root: Node, c_puct: float, table: Table, catch_up: bool = True
) -> tuple[Path, Node | None]:
    """The path and its leaf. After a cycle or a catch-up, the leaf is None: only back up."""
    node, path, passed = root, [], set()
    while node.edges:
        edge = select_edge(node, c_puct)
        if edge.child is None:
            state = node.state.play(edge.action)
            edge.child = table.setdefault(state.key(), Node(state))
        path.append((node, edge))
        passed.add(node)
        node = edge.child
        if node in passed:  # a cycle, which could go round for ever
            edge.loops += 1
            return path, None
        if catch_up and edge.visits < node.visits:  # other parents have searched it: reuse its Q
            return path, None
    return path, node


def expand(node: Node, priors: Any) -> None:
    legal = {action: float(priors[action]) for action in node.state.legal_actions()}
    total = sum(legal.values())  # the legal moves' priors are rescaled to sum to 1
    for action, prior in legal.items():
        node.edges[action] = Edge(action, prior / total if total else 1 / len(legal))


def recompute(node: Node) -> None:
    """Q averages the node's own value (weight 1) and each edge's Q (weight: its visits)."""
    edges = node.edges.values()
    node.visits = 1 + sum(edge.visits for edge in edges)
    node.q = (node.utility + sum(edge.visits * edge_q(node, edge) for edge in edges)) / node.visits


def set_value(leaf: Node, value: float) -> None:
    if isnan(value):
        raise ValueError("The evaluator gave NaN, which would spoil every Q above it.")
    leaf.utility = value
    recompute(leaf)


def backup(path: Path) -> None:
    """Other parents may have changed a child's Q, so a running total would be wrong: recompute."""
    for node, edge in reversed(path):  # from the bottom, so that each reads a fresh Q
        edge.visits += 1
        recompute(node)


class Search:
    def __init__(
        self, evaluator: Any, c_puct: float = 1.5, batch_size: int = 8, catch_up: bool = True
    ) -> None:
        if batch_size < 1:
            raise ValueError(f"batch_size must be at least 1, but it is {batch_size}.")
        self.evaluator, self.c_puct, self.batch_size = evaluator, c_puct, batch_size
        self.catch_up = catch_up

    def run(self, state: Any, simulations: int = 800) -> SimpleNamespace:
        if state.outcome() is not None:
            raise ValueError("This game is over, so there is no move to search for.")
        root = Node(state)
        table = {state.key(): root}
        while root.visits <= simulations:  # the root's first visit only evaluates it
            self.simulate(root, table, min(self.batch_size, simulations + 1 - root.visits))
        visits = {action: edge.visits for action, edge in root.edges.items()}
        # The most visited move is a safer choice than the best Q, which only breaks a tie.
        best_action = max(visits, key=lambda a: (visits[a], edge_q(root, root.edges[a])))
        return SimpleNamespace(visits=visits, best_action=best_action, value=root.q)

    def simulate(self, root: Node, table: Table, descents: int) -> None:
        waiting: dict[Node, list[Path]] = {}  # each new leaf, and the paths that reached it
        for _ in range(descents):
            path, leaf = descend(root, self.c_puct, table, self.catch_up)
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
            # Only the first path counts as a visit. The rest are collisions, and are dropped.
            backup(paths[0])
