"""Project 2, worked: my_tree.py, with rounds of descents that virtual loss keeps apart."""

import math
from dataclasses import dataclass


@dataclass
class Result:
    visits: dict
    value: float
    best_action: int


class Node:
    def __init__(self, state):
        self.state = state
        self.own_value = state.outcome()  # None until the evaluator gives one
        self.priors, self.visits, self.totals, self.children = {}, {}, {}, {}
        self.in_flight = {}

    def expand(self, priors, value):
        if math.isnan(value):
            raise ValueError("The evaluator gave NaN.")
        self.own_value = float(value)
        legal = self.state.legal_actions()
        total = sum(float(priors[action]) for action in legal)
        for action in legal:
            self.priors[action] = float(priors[action]) / total if total else 1 / len(legal)
            self.visits[action], self.totals[action], self.in_flight[action] = 0, 0.0, 0

    def choose(self, c_puct):
        scale = c_puct * math.sqrt(1 + sum(self.visits.values()))

        def score(action):
            lost = 3 * self.in_flight[action]
            n = self.visits[action] + lost
            q = (self.totals[action] - lost) / n if n else 0.0
            return q + scale * self.priors[action] / (1 + n)

        return max(self.priors, key=score)

    def child(self, action):
        if action not in self.children:
            self.children[action] = Node(self.state.play(action))
        return self.children[action]


def mark(path, change):
    for node, action in path:
        node.in_flight[action] += change


def back_up(path, leaf):
    for node, action in path:
        sign = 1 if node.state.to_play == leaf.state.to_play else -1
        node.visits[action] += 1
        node.totals[action] += sign * leaf.own_value


class Search:
    def __init__(self, evaluator, c_puct=1.5, batch_size=8):
        self.evaluator, self.c_puct, self.batch_size = evaluator, c_puct, batch_size

    def run(self, state, simulations):
        if state.outcome() is not None:
            raise ValueError("This game is over.")
        root = Node(state)
        self.evaluate([root])
        while left := simulations - sum(root.visits.values()):
            self.one_round(root, min(self.batch_size, left))
        value = (root.own_value + sum(root.totals.values())) / (1 + simulations)
        return Result(root.visits, value, max(root.visits, key=root.visits.get))

    def one_round(self, root, descents):
        first_paths, marked = {}, []
        for _ in range(descents):
            path, leaf = self.descend(root)
            if leaf.own_value is None:
                mark(path, +1)
                marked.append(path)
                first_paths.setdefault(leaf, path)  # a later path to this leaf is a collision
            else:
                back_up(path, leaf)
        for path in marked:
            mark(path, -1)
        if first_paths:
            self.evaluate(list(first_paths))
        for leaf, path in first_paths.items():
            back_up(path, leaf)

    def descend(self, node):
        path = []
        while node.priors:
            action = node.choose(self.c_puct)
            path.append((node, action))
            node = node.child(action)
        return path, node

    def evaluate(self, leaves):
        priors, values = self.evaluator([leaf.state for leaf in leaves])
        for leaf, row, value in zip(leaves, priors, values, strict=True):
            leaf.expand(row, value)
