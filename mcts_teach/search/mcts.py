"""MCTS: puts the parts together and runs simulations until the budget is spent."""

import random
from collections.abc import Callable
from functools import partial
from typing import cast

from mcts_teach._arguments import require_count, require_non_negative
from mcts_teach.games.labels import status
from mcts_teach.games.state import State
from mcts_teach.games.validation import check_position, checked_play
from mcts_teach.search import guards, node, puct, tree
from mcts_teach.search.evaluation import Evaluator, evaluate
from mcts_teach.search.node import Node, copy_tree, is_node
from mcts_teach.search.recorder import Recorder
from mcts_teach.search.result import SearchResult


class MCTS:
    """Monte Carlo tree search with PUCT, guided by `evaluator`.

    `score`, `edge_q`, `select_child`, `descend`, `expand`, `backup` and `simulate` each replace the
    package's function of that name (`score` replaces `puct_score`) with your own. `seed` seeds
    `result.sample_action`; selection itself draws no random numbers.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        c_puct: float = 1.5,
        *,
        seed: int | None = None,
        score: puct.Score | None = None,
        edge_q: puct.EdgeQ | None = None,
        select_child: puct.SelectChild | None = None,
        descend: Callable[[Node, Callable[[Node], Node]], list[Node]] | None = None,
        expand: Callable[[Node, dict[int, float]], None] | None = None,
        backup: Callable[[list[Node], float], None] | None = None,
        simulate: Callable[[Node, tree.Steps], None] | None = None,
    ) -> None:
        _check_evaluator(evaluator)
        if edge_q and select_child:
            raise ValueError("Pass edge_q or select_child: your select_child calls its own edge_q.")
        require_non_negative("c_puct", c_puct)
        self.evaluator = evaluator
        self.c_puct = c_puct
        self._rng = random.Random(seed)
        self._score = guards.guard_score(score) if score else puct.puct_score
        self._edge_q = edge_q or puct.edge_q
        self._select_child = guards.guard_select_child(select_child) if select_child else None
        self._descend = descend or tree.descend
        self._expand = guards.guard_expand(expand) if expand else node.expand
        self._backup = backup or tree.backup
        self._simulate = simulate or tree.simulate
        self._customised = any((score, edge_q, select_child, descend, expand, backup, simulate))

    def run(
        self, state: State | Node, simulations: int = 800, *, trace: bool = False
    ) -> SearchResult:
        """Add `simulations` visits to the moves of `state`, a position or a `result.subtree`.

        With `trace=True`, `result.trace` records every step.
        """
        require_count("simulations", simulations)
        root = _new_root(state)
        recorder = Recorder(root) if trace else None
        steps = self._steps(root, recorder)
        if not root.children:
            # The root's own evaluation is its first visit: sqrt(N) is then 1, not 0, so the
            # priors count from the very first choice.
            self._simulate(root, steps)
        if not root.children:
            raise ValueError("The root was not expanded: simulate must call steps.expand.")
        for number in range(1, simulations + 1):
            if recorder:
                recorder.simulation = number
            self._simulate(root, steps)
        return SearchResult(root, simulations, self._rng, recorder.trace if recorder else None)

    def _chooser(self, root: Node) -> Callable[[Node], Node]:
        if custom := self._select_child:
            return lambda parent: custom(parent, self.c_puct, self._score)
        if self._customised or type(root) is not Node:
            return lambda parent: puct.select_child(parent, self.c_puct, self._score, self._edge_q)
        return partial(puct.select_child_inlined, self.c_puct)

    def _steps(self, root: Node, recorder: Recorder | None) -> tree.Steps:
        choose = self._chooser(root)
        if recorder:
            choose = recorder.watch_choices(choose, self.c_puct, self._score, self._edge_q)
        steps = tree.Steps(
            select=lambda start: self._descend(start, choose),
            evaluate=partial(evaluate, self.evaluator),
            expand=self._expand,
            backup=self._backup,
        )
        return recorder.watch_steps(steps) if recorder else steps

    def __repr__(self) -> str:
        name = getattr(self.evaluator, "__name__", None) or repr(self.evaluator)
        return f"MCTS({name}, c_puct={self.c_puct})"


def _check_evaluator(evaluator: object) -> None:
    if isinstance(evaluator, type):
        name = evaluator.__name__
        raise TypeError(f"{name} is the class. Call it to make an evaluator: MCTS({name}()).")
    if not callable(evaluator):
        raise TypeError(
            f"MCTS takes an evaluator first, such as RolloutEvaluator(), but got a "
            f"{type(evaluator).__name__}. The position goes to search.run(state)."
        )


def _new_root(start: State | Node) -> Node:
    state = start.state if is_node(start) else cast(State, start)
    check_position(state)
    if state.outcome() is not None:
        raise ValueError(
            f"This game is over ({status(state)}), so there is no move to search for. "
            "Check that state.outcome() is None before you call run."
        )
    checked_play(state, state.legal_actions()[0])
    # A copy, so that an interrupted or repeated search leaves the caller's tree as it was.
    return copy_tree(start) if is_node(start) else Node(state)
