"""Lesson 02: UCB1, PUCT, and choosing a child."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from math import inf, log, log2, log10, sqrt
from typing import Any

from mcts_teach.course.exercise import Case, Exercise, Solution, call
from mcts_teach.course.exercises.fixtures import in_search
from mcts_teach.games import TicTacToe
from mcts_teach.search import Node, edge_q, expand, legal_priors, puct_score, select_child
from mcts_teach.search.puct import Score


def ucb1_score(q: float, total_visits: int, visits: int, c: float) -> float:
    if visits == 0:
        return inf
    return q + c * sqrt(log(total_visits) / visits)


def _ucb1_cases() -> Iterator[Case]:
    yield call("ucb1_score", q=0.2, total_visits=10, visits=4, c=1.0)
    yield call("ucb1_score", q=0.0, total_visits=10, visits=0, c=1.0)
    yield call("ucb1_score", q=0.0, total_visits=0, visits=0, c=1.0)
    rng = random.Random(0)
    for total in sorted(rng.choices(range(2, 500), k=27)):
        q, c = round(rng.uniform(-1, 1), 2), rng.choice([0.5, 1.4, 2.0])
        yield call("ucb1_score", q=q, total_visits=total, visits=rng.randint(1, total), c=c)


def _ucb1_with(bonus: Callable[[int, int, float], float], untried: float = inf) -> Solution:
    return lambda q, total, n, c: q + bonus(total, n, c) if n else untried


_UCB1_MISTAKES: dict[str, Solution] = {
    "An untried move has `visits == 0`, and you divide by it. Return `math.inf` for it first.": (
        lambda q, total, n, c: q + c * sqrt(log(total) / n)
    ),
    "An untried move must come before all others, so its score is `math.inf`.": _ucb1_with(
        lambda total, n, c: c * sqrt(log(total) / n), untried=0.0
    ),
    "ln is the natural logarithm: `math.log`, not `log10`.": _ucb1_with(
        lambda total, n, c: c * sqrt(log10(total) / n)
    ),
    "ln is the natural logarithm: `math.log`, not `log2`.": _ucb1_with(
        lambda total, n, c: c * sqrt(log2(total) / n)
    ),
    "The square root covers the whole fraction, `visits` included.": _ucb1_with(
        lambda total, n, c: c * sqrt(log(total)) / n
    ),
    "The logarithm is of `total_visits` alone; divide by `visits` afterwards.": _ucb1_with(
        lambda total, n, c: c * sqrt(log(total / n))
    ),
    "The bonus is not multiplied by `c`.": _ucb1_with(lambda total, n, c: sqrt(log(total) / n)),
}


def _try_ucb1(solution: Solution) -> object:
    return [float(solution(0.0, total, visits, 1.0)) for total, visits in ((0, 0), (1, 0), (1, 1))]


def _puct_cases() -> Iterator[Case]:
    yield call("puct_score", q=0.1, prior=0.5, parent_visits=16, visits=3, c_puct=2.0)
    yield call("puct_score", q=0.0, prior=0.7, parent_visits=1, visits=0, c_puct=1.5)
    rng = random.Random(0)
    for total in sorted(rng.choices(range(2, 800), k=38)):
        visits = rng.choice([0, rng.randrange(total), rng.randrange(total)])
        yield call(
            "puct_score",
            q=round(rng.uniform(-1, 1), 2) if visits else 0.0,
            prior=round(rng.uniform(0.01, 1), 2),
            parent_visits=total,
            visits=visits,
            c_puct=rng.choice([1.0, 1.5, 2.5]),
        )


_PUCT_MISTAKES: dict[str, Score] = {
    "The denominator is `1 + visits`. Without the 1, an unvisited move divides by 0.": (
        lambda q, p, total, n, c: q + c * p * sqrt(total) / n
    ),
    "`1 + visits` needs brackets: you divide by 1, then add `visits`.": (
        lambda q, p, total, n, c: q + c * p * sqrt(total) + n
    ),
    "The square root covers `parent_visits` only, not the whole fraction.": (
        lambda q, p, total, n, c: q + c * p * sqrt(total / (1 + n))
    ),
    "The square root of `parent_visits` is missing, so the bonus never fades.": (
        lambda q, p, total, n, c: q + c * p * total / (1 + n)
    ),
    "The prior is missing from the bonus.": lambda q, p, total, n, c: q + c * sqrt(total) / (1 + n),
    "`c_puct` is missing from the bonus.": lambda q, p, total, n, c: q + p * sqrt(total) / (1 + n),
    "That is the bonus U alone. Add `q`.": lambda q, p, total, n, c: puct_score(0, p, total, n, c),
    "`q` is already for the player choosing. Do not negate it here.": (
        lambda q, p, total, n, c: puct_score(-q, p, total, n, c)
    ),
    "`parent_visits` and `visits` are swapped.": (
        lambda q, p, total, n, c: puct_score(q, p, n, total, c)
    ),
    "There is no logarithm in PUCT; that was UCB1.": (
        lambda q, p, total, n, c: q + c * p * sqrt(log(total)) / (1 + n)
    ),
    "PUCT has no special case for unvisited moves: their prior alone decides how soon they are "
    "tried.": lambda q, p, total, n, c: puct_score(q, p, total, n, c) if n else inf,
    "An unvisited move's Q stays 0, an even game. Moving Q to a 0-to-1 scale, where 0 is a loss, "
    "would need the bonus and that 0 rescaled too.": (
        lambda q, p, total, n, c: puct_score((q + 1) / 2 if n else 0, p, total, n, c)
    ),
}

_Stats = dict[int, tuple[float, int, float]]  # action: prior, visits, Q for the chooser


def _tree(stats: _Stats) -> Node:
    root = Node(TicTacToe())
    expand(root, {action: prior for action, (prior, _, _) in stats.items()})
    for action, (_, visits, q) in stats.items():
        root.children[action].visits, root.children[action].value_sum = visits, -q * visits
    root.visits = 1 + sum(child.visits for child in root.children.values())
    return root


def _least_likely(q: float, prior: float, parent_visits: int, visits: int, c: float) -> float:
    return -prior


def _chosen(stats: _Stats, c_puct: float, score: Score, solution: Solution) -> Any:
    root = _tree(stats)
    child = solution(root, c_puct, score)
    actions = [action for action, each in root.children.items() if each is child]
    return f"the child for action {actions[0]}" if actions else child


def _select_case(stats: _Stats, c_puct: float, score: Score = puct_score) -> Case:
    lines = [
        f"  action {action}: P={prior:.2f}  N={visits}  child.q={-q + 0.0:+.2f}  edge_q={q:+.2f}"
        for action, (prior, visits, q) in stats.items()
    ]
    rule = "puct_score" if score is puct_score else "a function that returns -prior"
    head = f"node.visits={_tree(stats).visits}, c_puct={c_puct}, score is {rule}"
    return Case("\n".join([head, *lines]), partial(_chosen, stats, c_puct, score))


def _select_cases() -> Iterator[Case]:
    yield _select_case({0: (0.1, 0, 0.0), 1: (0.2, 0, 0.0), 2: (0.7, 0, 0.0)}, 1.5)
    yield _select_case({0: (0.5, 5, -0.6), 1: (0.5, 5, 0.6)}, 1.5)
    yield _select_case({0: (0.5, 40, -0.9), 1: (0.5, 40, -0.6)}, 1.5)
    yield _select_case({0: (0.7, 0, 0.0), 1: (0.3, 0, 0.0)}, 1.5, _least_likely)
    rng = random.Random(0)
    for size in sorted(rng.choices(range(2, 7), k=56)):
        priors = legal_priors([rng.random() for _ in range(9)], sorted(rng.sample(range(9), size)))
        stats = {}
        for action, prior in priors.items():
            visits = rng.choice([0, 1, 2, 5, 12, 30])
            stats[action] = (prior, visits, round(rng.uniform(-1, 1), 2) if visits else 0.0)
        yield _select_case(stats, rng.choice([0.5, 1.5, 2.5]))


def _rescored(change: Callable[[Score, Node], Score]) -> Solution:
    return lambda node, c, score: select_child(node, c, change(score, node))


def _only_above_zero(node: Node, c_puct: float, score: Score) -> Node | None:
    best = select_child(node, c_puct, score)
    return (
        best
        if score(edge_q(node, best), best.prior, node.visits, best.visits, c_puct) > 0
        else None
    )


_SELECT_MISTAKES: dict[str, Solution] = {
    "You use `child.q`, which is for the opponent, so you pick the opponent's favourite. "
    "Use `edge_q(node, child)`.": (
        lambda node, c, score: select_child(node, c, score, lambda parent, child: child.q)
    ),
    "Return the child node itself, not its action.": lambda *given: select_child(*given).action,
    "You pick the lowest score.": _rescored(lambda score, _: lambda *given: -score(*given)),
    "Scores can all be negative, and then none beats your starting best of 0. "
    "Start from `-math.inf`.": _only_above_zero,
    "The children's visits add up to 0 at first, and sqrt(0) hides the priors. Use `node.visits`, "
    "which counts the node's own evaluation.": _rescored(
        lambda score, _: lambda q, p, total, n, c: score(q, p, total - 1, n, c)
    ),
    "Call the `score` you were given, not `puct_score`: the search may pass another rule.": (
        lambda node, c, score: select_child(node, c)
    ),
}

EXERCISES = [
    Exercise(ucb1_score, _ucb1_cases, _UCB1_MISTAKES, _try_ucb1),
    Exercise(puct_score, _puct_cases, _PUCT_MISTAKES, in_search("score")),
    Exercise(select_child, _select_cases, _SELECT_MISTAKES, in_search("select_child")),
]
