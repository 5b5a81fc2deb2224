"""A graph search with batches, virtual loss, catch-up and cycles, as a learner would write it."""

from math import isnan, sqrt
from types import SimpleNamespace


class Node:
    def __init__(self, state):
        self.state = state
        self.edges = {}
        self.visits = 0
        self.utility = 0.0
        self.q = 0.0


class Edge:
    def __init__(self, action, prior):
        self.action = action
        self.prior = prior
        self.child = None
        self.visits = 0
        self.loops = 0
        self.in_flight = 0


def edge_q(node, edge):
    if edge.visits == 0:
        return 0.0
    q = edge.child.q if edge.child.state.to_play == node.state.to_play else -edge.child.q
    return q * (edge.visits - edge.loops) / edge.visits


def recompute(node):
    edges = node.edges.values()
    node.visits = 1 + sum(edge.visits for edge in edges)
    total = node.utility + sum(edge.visits * edge_q(node, edge) for edge in edges)
    node.q = total / node.visits


def mark(path, change):
    for _, edge in path:
        edge.in_flight += change


def backup(path):
    for node, edge in reversed(path):
        edge.visits += 1
        recompute(node)


class Search:
    def __init__(self, evaluator, c_puct=1.5, batch_size=1):
        self.evaluator = evaluator
        self.c_puct = c_puct
        self.batch_size = batch_size

    def run(self, state, simulations):
        root = Node(state)
        table = {state.key(): root}
        self.evaluate([root])
        while root.visits <= simulations:
            self.run_batch(root, table, min(self.batch_size, simulations + 1 - root.visits))
        visits = {action: edge.visits for action, edge in root.edges.items()}
        best_action = max(visits, key=visits.get)
        return SimpleNamespace(visits=visits, best_action=best_action, value=root.q)

    def run_batch(self, root, table, size):
        waiting, marked = {}, []
        for _ in range(size):
            path, leaf = self.descend(root, table)
            if leaf is None:
                backup(path)
            else:
                waiting.setdefault(leaf, path)
                mark(path, 1)
                marked.append(path)
        if waiting:
            self.evaluate(list(waiting))
        for path in marked:
            mark(path, -1)
        for path in waiting.values():
            backup(path)

    def descend(self, node, table):
        path, passed = [], set()
        while node.edges:
            passed.add(node)
            edge = self.select_edge(node)
            path.append((node, edge))
            if edge.child is None:
                state = node.state.play(edge.action)
                edge.child = table.setdefault(state.key(), Node(state))
            node = edge.child
            if node in passed:
                edge.loops += 1
                return path, None
            if edge.visits < node.visits:
                return path, None
        outcome = node.state.outcome()
        if outcome is not None:
            node.q = outcome
            return path, None
        return path, node

    def select_edge(self, node):
        def score(edge):
            lost = 3 * edge.in_flight
            visits = edge.visits + lost
            q = (edge_q(node, edge) * edge.visits - lost) / visits if visits else 0.0
            return q + self.c_puct * edge.prior * sqrt(node.visits) / (1 + visits)

        return max(node.edges.values(), key=score)

    def evaluate(self, leaves):
        priors, values = self.evaluator([leaf.state for leaf in leaves])
        for leaf, row, value in zip(leaves, priors, values, strict=True):
            if isnan(value):
                raise ValueError("The evaluator gave NaN.")
            actions = leaf.state.legal_actions()
            total = sum(row[action] for action in actions)
            for action in actions:
                prior = row[action] / total if total > 0 else 1 / len(actions)
                leaf.edges[action] = Edge(action, prior)
            leaf.utility = value
            recompute(leaf)
