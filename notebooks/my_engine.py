"""Project 4, worked: my_graph.py, with the settings that Go needs."""

import math
from dataclasses import dataclass


@dataclass
class Result:
    visits: dict
    value: float
    best_action: int
    q: dict


class Node:
    def __init__(self, state):
        self.state = state
        self.own_value = state.outcome()  # None until the evaluator gives one
        self.n, self.q = 0, self.own_value
        self.priors, self.visits, self.loops, self.children = {}, {}, {}, {}
        self.in_flight = {}

    def expand(self, priors, value):
        if math.isnan(value):
            raise ValueError("The evaluator gave NaN.")
        self.own_value = self.q = float(value)
        self.n = 1
        legal = self.state.legal_actions()
        total = sum(float(priors[action]) for action in legal)
        for action in legal:
            self.priors[action] = float(priors[action]) / total if total else 1 / len(legal)
            self.visits[action], self.loops[action], self.in_flight[action] = 0, 0, 0

    def total(self, action):
        """The move's visits times its Q, for the player choosing. A visit that looped adds 0."""
        if not self.visits[action]:
            return 0.0
        child = self.children[action]
        sign = 1 if child.state.to_play == self.state.to_play else -1
        return (self.visits[action] - self.loops[action]) * sign * child.q

    def recompute(self):
        self.n = 1 + sum(self.visits.values())
        self.q = (self.own_value + sum(map(self.total, self.children))) / self.n

    def choose(self, search):
        scale, untried_q = search.c_puct * math.sqrt(self.n), 0.0
        if search.fpu_reduction is not None:
            tried = sum(self.priors[action] for action in self.children if self.visits[action])
            untried_q = self.q - search.fpu_reduction * math.sqrt(tried)

        def score(action):
            lost = search.virtual_loss * self.in_flight[action]
            n = self.visits[action] + lost
            q = (self.total(action) - lost) / n if n else untried_q
            return q + scale * self.priors[action] / (1 + n)

        return max(self.priors, key=score)

    def child(self, action, table):
        if action not in self.children:
            state = self.state.play(action)
            self.children[action] = table.setdefault(state.key(), Node(state))
        return self.children[action]


def mark(path, change):
    for node, action in path:
        node.in_flight[action] += change


def back_up(path):
    for node, action in reversed(path):
        node.visits[action] += 1
        node.recompute()


class Search:
    def __init__(
        self, evaluator, c_puct=1.5, batch_size=8, catch_up=True, virtual_loss=1, fpu_reduction=0.2
    ):
        self.evaluator, self.c_puct, self.batch_size = evaluator, c_puct, batch_size
        self.catch_up = catch_up
        self.virtual_loss, self.fpu_reduction = virtual_loss, fpu_reduction

    def run(self, state, simulations):
        if state.outcome() is not None:
            raise ValueError("This game is over.")
        root = Node(state)
        table = {state.key(): root}
        self.evaluate([root])
        while left := simulations - sum(root.visits.values()):
            self.one_round(root, table, min(self.batch_size, left))
        q = {action: root.total(action) / max(1, n) for action, n in root.visits.items()}
        return Result(root.visits, root.q, max(root.visits, key=root.visits.get), q)

    def one_round(self, root, table, descents):
        first_paths, marked = {}, []
        for _ in range(descents):
            path, leaf = self.descend(root, table)
            if leaf.own_value is None:
                mark(path, +1)
                marked.append(path)
                first_paths.setdefault(leaf, path)  # a later path to this leaf is a collision
            else:  # a finished game, a catch-up or a cycle
                back_up(path)
        for path in marked:
            mark(path, -1)
        if first_paths:
            self.evaluate(list(first_paths))
        for path in first_paths.values():
            back_up(path)

    def descend(self, node, table):
        path = []
        while node.priors:
            parent, action = node, node.choose(self)
            path.append((parent, action))
            node = parent.child(action, table)
            if any(node is passed for passed, _ in path):
                parent.loops[action] += 1
                break
            if self.catch_up and node.n > parent.visits[action]:
                break
        return path, node

    def evaluate(self, leaves):
        priors, values = self.evaluator([leaf.state for leaf in leaves])
        for leaf, row, value in zip(leaves, priors, values, strict=True):
            leaf.expand(row, value)
