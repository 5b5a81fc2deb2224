"""My Monte Carlo tree search."""

import math
from types import SimpleNamespace


def sign(state):
    """All stored values are for player 0."""
    return 1 if state.to_play == 0 else -1


class Search:
    def __init__(self, evaluator, c_puct=1.5, batch_size=8, virtual_loss=1, fpu_reduction=0.2):
        self.fpu_reduction = fpu_reduction
        self.virtual_loss = virtual_loss
        self.batch_size = batch_size
        self.evaluator = evaluator
        self.c_puct = c_puct

    def expand(self, state, priors, value):
        value = float(value)
        if math.isnan(value):
            raise ValueError("the evaluator gave NaN")
        k = state.key()
        legal = state.legal_actions()
        mass = sum(float(priors[a]) for a in legal)
        for a in legal:
            self.P[k, a] = float(priors[a]) / mass if mass > 0 else 1 / len(legal)
            self.N[k, a] = 0
            self.F[k, a] = 0
            self.L[k, a] = 0
        self.Ns[k] = 1
        self.V[k] = self.Q[k] = value * sign(state)
        self.legal[k] = legal

    def edge_total(self, k, a):
        if self.N[k, a] == 0:
            return 0.0
        return self.Q[self.child[k, a]] * (self.N[k, a] - self.L[k, a])

    def select(self, state):
        k = state.key()
        untried = 0.0
        if self.fpu_reduction is not None:
            tried = sum(self.P[k, a] for a in self.legal[k] if self.N[k, a] > 0)
            untried = sign(state) * self.Q[k] - self.fpu_reduction * math.sqrt(tried)

        def score(a):
            lost = self.virtual_loss * self.F[k, a]
            n = self.N[k, a] + lost
            q = (sign(state) * self.edge_total(k, a) - lost) / n if n else untried
            return q + self.c_puct * self.P[k, a] * math.sqrt(self.Ns[k]) / (1 + n)

        return max(state.legal_actions(), key=score)

    def descend(self, state):
        path = []
        while True:
            k = state.key()
            a = self.select(state)
            path.append((k, a))
            if (k, a) not in self.child:
                new = state.play(a)
                self.child[k, a] = new.key()
                self.states.setdefault(new.key(), new)
            c = self.child[k, a]
            state = self.states[c]
            if any(c == seen for seen, _ in path):
                self.L[k, a] += 1
                return path, None
            if state.outcome() is not None:
                self.Q[c] = state.outcome() * sign(state)
                return path, None
            if c not in self.Ns:
                return path, state
            if self.Ns[c] > self.N[k, a]:
                return path, None

    def backup(self, path):
        for k, a in reversed(path):
            self.N[k, a] += 1
            self.Ns[k] += 1
            total = sum(self.edge_total(k, b) for b in self.legal[k])
            self.Q[k] = (self.V[k] + total) / self.Ns[k]

    def mark(self, path, change):
        for edge in path:
            self.F[edge] += change

    def one_round(self, root, descents):
        batch, marked = {}, []
        for _ in range(descents):
            path, leaf = self.descend(root)
            if leaf is None:
                self.backup(path)
                continue
            self.mark(path, 1)
            marked.append(path)
            if leaf.key() not in batch:
                batch[leaf.key()] = (path, leaf)
        if batch:
            priors, values = self.evaluator([leaf for _, leaf in batch.values()])
            for i, (path, leaf) in enumerate(batch.values()):
                self.expand(leaf, priors[i], values[i])
                self.backup(path)
        for path in marked:
            self.mark(path, -1)

    def run(self, state, simulations):
        if state.outcome() is not None:
            raise ValueError("the game is over")
        self.Ns, self.V, self.Q, self.legal = {}, {}, {}, {}
        self.states = {state.key(): state}
        self.N, self.P, self.F, self.child, self.L = {}, {}, {}, {}, {}
        priors, values = self.evaluator([state])
        self.expand(state, priors[0], values[0])
        k = state.key()
        while self.Ns[k] - 1 < simulations:
            left = simulations - (self.Ns[k] - 1)
            self.one_round(state, min(self.batch_size, left))
        visits = {a: self.N[k, a] for a in state.legal_actions()}
        best = max(visits, key=visits.get)
        q = {a: sign(state) * self.edge_total(k, a) / max(1, n) for a, n in visits.items()}
        return SimpleNamespace(q=q, visits=visits, best_action=best, value=sign(state) * self.Q[k])
