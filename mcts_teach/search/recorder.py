"""Fills a Trace by wrapping the search's steps, so an untraced search pays nothing for it.

It records what the steps did, not what they should have done: a learner's bug shows as it is.
"""

from collections.abc import Callable
from dataclasses import replace

from mcts_teach.games.state import State
from mcts_teach.search.node import Node, walk
from mcts_teach.search.puct import EdgeQ, Score
from mcts_teach.search.trace import Backup, Evaluate, Expand, Option, Select, Trace, TraceNode
from mcts_teach.search.tree import Steps


class Recorder:
    def __init__(self, root: Node) -> None:
        self.trace = Trace()
        self.simulation = 0
        self._ids: dict[int, int] = {}
        self._nodes: list[Node] = []  # keeps them alive, so that no id() is used twice
        self._values: dict[int, float] = {}  # the evaluator's answers, by id(state)
        for node in walk(root):
            self._index(node, reached=node is root or node.visits > 0)

    def watch_choices(
        self, choose: Callable[[Node], Node], c_puct: float, score: Score, edge_q: EdgeQ
    ) -> Callable[[Node], Node]:
        def watched(node: Node) -> Node:
            options = []
            for child in node.children.values():
                q = edge_q(node, child)
                total = score(q, child.prior, node.visits, child.visits, c_puct)
                options.append(Option(self._index(child), child.visits, child.prior, q, total))
            chosen = choose(node)
            here, there = self._index(node), self._index(chosen, reached=True)
            self.trace.events.append(Select(self.simulation, here, there, tuple(options)))
            return chosen

        return watched

    def watch_steps(self, steps: Steps) -> Steps:
        def evaluate(state: State) -> tuple[dict[int, float], float]:
            priors, value = steps.evaluate(state)
            self._values[id(state)] = value
            return priors, value

        def expand(node: Node, priors: dict[int, float]) -> None:
            steps.expand(node, priors)
            here = self._index(node, reached=True)
            children = tuple(self._index(child) for child in node.children.values())
            self.trace.events.append(Expand(self.simulation, here, children))

        return replace(
            steps, evaluate=evaluate, expand=expand, backup=self.watch_backup(steps.backup)
        )

    def watch_backup(
        self, backup: Callable[[list[Node], float], None]
    ) -> Callable[[list[Node], float], None]:
        def watched(path: list[Node], value: float) -> None:
            before = [(node, self._index(node, reached=True), node.value_sum) for node in path]
            self._record_evaluation(path[-1], value)
            backup(path, value)
            for node, index, old_sum in reversed(before):
                added = node.value_sum - old_sum
                self.trace.events.append(
                    Backup(self.simulation, index, added, node.visits, node.value_sum)
                )

        return watched

    def _record_evaluation(self, leaf: Node, backed_up: float) -> None:
        evaluated, outcome = self._values.pop(id(leaf.state), None), leaf.state.outcome()
        value = next(known for known in (evaluated, outcome, backed_up) if known is not None)
        terminal = evaluated is None and outcome is not None
        self.trace.events.append(Evaluate(self.simulation, self._index(leaf), value, terminal))

    def _index(self, node: Node, reached: bool = False) -> int:
        if id(node) not in self._ids:
            parent = self._ids.get(id(node.parent))
            self._ids[id(node)] = len(self._nodes)
            self._nodes.append(node)
            self.trace.nodes.append(
                TraceNode(parent, node.action, node.prior, node.visits, node.value_sum, None)
            )
        index = self._ids[id(node)]
        if reached:
            self.trace.nodes[index].state = node.state
        return index
