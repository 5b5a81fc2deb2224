"""A tree search as a learner would write it from memory."""

from math import isnan, sqrt
from types import SimpleNamespace


def flip(value, from_player, to_player):
    return value if from_player == to_player else -value


class Node:
    def __init__(self, state, prior):
        self.state = state
        self.prior = prior
        self.children = {}
        self.visits = 0
        self.value_sum = 0.0


def edge_q(parent, child):
    if child.visits == 0:
        return 0.0
    return flip(child.value_sum / child.visits, child.state.to_play, parent.state.to_play)


class Search:
    def __init__(self, evaluator, c_puct=1.5):
        self.evaluator = evaluator
        self.c_puct = c_puct

    def run(self, state, simulations):
        root = Node(state, None)
        for _ in range(simulations + 1):
            self.simulate(root)
        visits = {action: child.visits for action, child in root.children.items()}
        best_action = max(visits, key=visits.get)
        value = root.value_sum / root.visits
        return SimpleNamespace(visits=visits, best_action=best_action, value=value)

    def simulate(self, root):
        path = [root]
        while path[-1].children:
            path.append(self.select_child(path[-1]))
        leaf = path[-1]
        value = leaf.state.outcome()
        if value is None:
            value = self.expand(leaf)
        for node in path:
            node.visits += 1
            node.value_sum += flip(value, leaf.state.to_play, node.state.to_play)

    def select_child(self, node):
        def score(child):
            bonus = self.c_puct * child.prior * sqrt(node.visits) / (1 + child.visits)
            return edge_q(node, child) + bonus

        return max(node.children.values(), key=score)

    def expand(self, leaf):
        priors, values = self.evaluator([leaf.state])
        if isnan(values[0]):
            raise ValueError("The evaluator gave NaN.")
        actions = leaf.state.legal_actions()
        total = sum(priors[0][action] for action in actions)
        for action in actions:
            prior = priors[0][action] / total if total > 0 else 1 / len(actions)
            leaf.children[action] = Node(leaf.state.play(action), prior)
        return values[0]
