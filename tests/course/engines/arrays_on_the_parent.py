"""My Monte Carlo graph search."""

from types import SimpleNamespace

import numpy as np


class Node:
    def __init__(self, state):
        self.state = state
        self.outcome = state.outcome()
        self.n = 0
        self.q = 0.0 if self.outcome is None else self.outcome

    def expand(self, row, value):
        self.value = self.q = value
        self.n = 1
        self.actions = self.state.legal_actions()
        P = np.asarray(row, dtype=np.float32)[self.actions]
        self.P = P / P.sum() if P.sum() > 0 else np.full(len(P), 1 / len(P), dtype=np.float32)
        self.N = np.zeros(len(P), dtype=np.float32)
        self.W = np.zeros(len(P), dtype=np.float32)
        self.K = np.zeros(len(P), dtype=np.float32)
        self.L = np.zeros(len(P), dtype=np.float32)
        self.children = {}

    def refresh(self):
        for i, child in self.children.items():
            sign = 1 if child.state.to_play == self.state.to_play else -1
            self.W[i] = sign * child.q * (self.N[i] - self.L[i])

    def select(self, search):
        self.refresh()
        lost = search.virtual_loss * self.K
        N = self.N + lost
        Q = (self.W - lost) / np.maximum(N, 1)
        if search.fpu_reduction is not None:
            Q[N == 0] = self.q - search.fpu_reduction * np.sqrt(self.P[self.N > 0].sum())
        U = search.c_puct * self.P * np.sqrt(self.n) / (1 + N)
        return int(np.argmax(Q + U))

    def recompute(self):
        self.refresh()
        self.n = 1 + int(self.N.sum())
        self.q = (self.value + self.W.sum()) / self.n


def descend(root, search, table):
    node, path = root, []
    while True:
        i = node.select(search)
        path.append((node, i))
        if i not in node.children:
            state = node.state.play(node.actions[i])
            if state.key() not in table:
                table[state.key()] = Node(state)
            node.children[i] = table[state.key()]
        child = node.children[i]
        if any(child is seen for seen, _ in path):
            node.L[i] += 1
            return path, None
        if child.outcome is not None:
            return path, None
        if child.n == 0:
            return path, child
        if child.n > node.N[i]:
            return path, None
        node = child


def backup(path):
    for node, i in reversed(path):
        node.N[i] += 1
        node.recompute()


def mark(path, change):
    for node, i in path:
        node.K[i] += change


class Search:
    def __init__(self, evaluator, c_puct=1.5, batch_size=8, virtual_loss=1, fpu_reduction=0.2):
        self.fpu_reduction = fpu_reduction
        self.virtual_loss = virtual_loss
        self.evaluator = evaluator
        self.c_puct = c_puct
        self.batch_size = batch_size

    def evaluate(self, leaves):
        priors, values = self.evaluator([leaf.state for leaf in leaves])
        if np.isnan(values).any():
            raise ValueError("the evaluator gave NaN")
        for leaf, row, value in zip(leaves, priors, values, strict=False):
            leaf.expand(row, value)

    def one_round(self, root, descents, table):
        marked, batch = [], {}
        for _ in range(descents):
            path, leaf = descend(root, self, table)
            if leaf is None:
                backup(path)
                continue
            mark(path, 1)
            marked.append(path)
            batch.setdefault(leaf, path)
        if not batch:
            return
        self.evaluate(list(batch))
        for path in marked:
            mark(path, -1)
        for path in batch.values():
            backup(path)

    def run(self, state, simulations):
        if state.outcome() is not None:
            raise ValueError("the game is over")
        root = Node(state)
        table = {state.key(): root}
        self.evaluate([root])
        while root.n - 1 < simulations:
            self.one_round(root, min(self.batch_size, simulations - (root.n - 1)), table)
        visits = {a: int(n) for a, n in zip(root.actions, root.N, strict=False)}
        root.refresh()
        q = dict(zip(root.actions, root.W / np.maximum(root.N, 1), strict=False))
        return SimpleNamespace(
            visits=visits, best_action=max(visits, key=visits.get), value=root.q, q=q
        )
