"""My Monte Carlo tree search."""

import contextlib
import math
import random
from types import SimpleNamespace


class Node:
    def __init__(self, state):
        self.state = state
        self.P = None
        self.N, self.children = {}, {}
        self.outcome = state.outcome()
        self.n, self.q = (0, 0.0) if self.outcome is None else (1, self.outcome)

    def expand(self, row, value):
        if math.isnan(value):
            raise ValueError("the evaluator gave NaN")
        actions = self.state.legal_actions()
        total = sum(row[a] for a in actions)
        self.P = {a: row[a] / total if total > 0 else 1 / len(actions) for a in actions}
        self.N = dict.fromkeys(actions, 0)
        self.K = dict.fromkeys(actions, 0)
        self.L = dict.fromkeys(actions, 0)
        self.own = value
        self.recompute()

    def edge_q(self, a):
        if self.N[a] == 0:
            return 0.0
        child = self.children[a]
        q = child.q if child.state.to_play == self.state.to_play else -child.q
        return q * (self.N[a] - self.L[a]) / self.N[a]

    def recompute(self):
        self.n = 1 + sum(self.N.values())
        self.q = (self.own + sum(self.N[a] * self.edge_q(a) for a in self.N)) / self.n


def argmax(scores):
    best = max(scores.values())
    return random.choice([a for a in scores if scores[a] == best])


def resume(descent, answer):
    with contextlib.suppress(StopIteration):
        descent.send(answer)


class Search:
    def __init__(self, evaluator, c_puct=1.5, batch_size=8, virtual_loss=1, fpu_reduction=0.2):
        self.fpu_reduction = fpu_reduction
        self.virtual_loss = virtual_loss
        self.evaluator, self.c_puct, self.batch_size = evaluator, c_puct, batch_size

    def choose(self, node):
        untried = 0.0
        if self.fpu_reduction is not None:
            tried = sum(node.P[a] for a in node.P if node.N[a] > 0)
            untried = node.q - self.fpu_reduction * math.sqrt(tried)
        scores = {}
        for a in node.P:
            lost = self.virtual_loss * node.K[a]
            n = node.N[a] + lost
            q = (node.N[a] * node.edge_q(a) - lost) / n if n else untried
            scores[a] = q + self.c_puct * node.P[a] * math.sqrt(node.n) / (1 + n)
        return argmax(scores)

    def simulate(self, node, above=frozenset()):
        if node.outcome is not None:
            return True
        if node.P is None:
            answer = yield node
            if answer is None:
                return False
            node.expand(*answer)
            return True
        a = self.choose(node)
        if a not in node.children:
            state = node.state.play(a)
            if state.key() not in self.table:
                self.table[state.key()] = Node(state)
            node.children[a] = self.table[state.key()]
        child = node.children[a]
        node.K[a] += 1
        above = above | {node}
        if child in above:
            node.L[a] += 1
            counts = True
        elif child.n > node.N[a]:
            counts = True
        else:
            counts = yield from self.simulate(child, above)
        node.K[a] -= 1
        if counts:
            node.N[a] += 1
            node.recompute()
        return counts

    def one_round(self, root, descents):
        batch, collided = {}, []
        for _ in range(descents):
            descent = self.simulate(root)
            leaf = next(descent, None)
            if leaf is None:
                continue
            if leaf in batch:
                collided.append(descent)
            else:
                batch[leaf] = descent
        if not batch:
            return
        priors, values = self.evaluator([leaf.state for leaf in batch])
        for i, descent in enumerate(batch.values()):
            resume(descent, (priors[i], values[i]))
        for descent in collided:
            resume(descent, None)

    def run(self, state, simulations):
        if state.outcome() is not None:
            raise ValueError("the game is over")
        root = Node(state)
        self.table = {state.key(): root}
        priors, values = self.evaluator([state])
        root.expand(priors[0], values[0])
        while sum(root.N.values()) < simulations:
            self.one_round(root, min(self.batch_size, simulations - sum(root.N.values())))
        q = {a: root.edge_q(a) for a in root.N}
        return SimpleNamespace(q=q, visits=dict(root.N), best_action=argmax(root.N), value=root.q)
