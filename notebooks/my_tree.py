"""Project 1, worked. A node keeps the numbers of its moves, each for the player choosing."""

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

    def expand(self, priors, value):
        if math.isnan(value):
            raise ValueError("The evaluator gave NaN.")
        self.own_value = float(value)
        legal = self.state.legal_actions()
        total = sum(float(priors[action]) for action in legal)
        for action in legal:
            self.priors[action] = float(priors[action]) / total if total else 1 / len(legal)
            self.visits[action], self.totals[action] = 0, 0.0

    def choose(self, c_puct):
        scale = c_puct * math.sqrt(1 + sum(self.visits.values()))

        def score(action):
            n = self.visits[action]
            q = self.totals[action] / n if n else 0.0
            return q + scale * self.priors[action] / (1 + n)

        return max(self.priors, key=score)

    def child(self, action):
        if action not in self.children:
            self.children[action] = Node(self.state.play(action))
        return self.children[action]


def back_up(path, leaf):
    for node, action in path:
        sign = 1 if node.state.to_play == leaf.state.to_play else -1
        node.visits[action] += 1
        node.totals[action] += sign * leaf.own_value


class Search:
    def __init__(self, evaluator, c_puct=1.5):
        self.evaluator, self.c_puct = evaluator, c_puct

    def run(self, state, simulations):
        if state.outcome() is not None:
            raise ValueError("This game is over.")
        root = Node(state)
        self.evaluate(root)
        for _ in range(simulations):
            path, leaf = self.descend(root)
            if leaf.own_value is None:
                self.evaluate(leaf)
            back_up(path, leaf)
        value = (root.own_value + sum(root.totals.values())) / (1 + simulations)
        return Result(root.visits, value, max(root.visits, key=root.visits.get))

    def descend(self, node):
        path = []
        while node.priors:
            action = node.choose(self.c_puct)
            path.append((node, action))
            node = node.child(action)
        return path, node

    def evaluate(self, leaf):
        priors, values = self.evaluator([leaf.state])
        leaf.expand(priors[0], values[0])
