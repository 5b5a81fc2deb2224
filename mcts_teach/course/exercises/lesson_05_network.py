"""Lesson 05: a position as numbers, logits as priors, and a network as an evaluator."""

import random
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import torch
from torch import Tensor

from mcts_teach.course.exercise import Case, Exercise, Solution
from mcts_teach.games import TicTacToe
from mcts_teach.nets import NetworkEvaluator, PolicyValueNet, legal_mask, masked_softmax
from mcts_teach.search import MCTS

_GAME = [0, 1, 5, 4, 7, 8, 3, 6]


def encode(state: TicTacToe) -> Any:
    own = 1 if state.to_play == 0 else -1
    return np.stack([state.board == own, state.board == -own]).astype(np.float32)


def _encoded(state: TicTacToe, solution: Solution) -> Any:
    planes = solution(state)
    if not isinstance(planes, np.ndarray):
        return planes if planes is None else f"a {type(planes).__name__}, not a NumPy array"
    return {"shape": planes.shape, "dtype": str(planes.dtype), "planes": planes.tolist()}


def _encode_cases() -> Iterator[Case]:
    for moves in (2, 1, 3, 0, 4, 5, 6, 7, 8):
        state = TicTacToe.from_moves(_GAME[:moves])
        yield Case(repr(state), partial(_encoded, state))


_ENCODE_MISTAKES: dict[str, Solution] = {
    "Your first plane is always X's. It must belong to the player to move.": (
        lambda state: encode(state)[:: (1, -1)[state.to_play]]
    ),
    "The planes are swapped: the player to move comes first.": lambda state: encode(state)[::-1],
    "The planes come first: the shape is (2, 3, 3).": lambda s: np.stack(encode(s), axis=-1),
    "Those are True and False. Convert them with `.astype(np.float32)`.": lambda s: encode(s) > 0,
    "Those are float64, and torch works in float32. Use `.astype(np.float32)`.": (
        lambda state: encode(state).astype(float)
    ),
    "`to_play` is 0 or 1, but the board holds 1 for X and -1 for O.": lambda s: np.float32(
        [s.board == s.to_play, s.board == -s.to_play]  # type: ignore[arg-type]
    ),
}


def _softmaxed(logits: list[list[float]], legal: list[list[bool]], solution: Solution) -> Any:
    given = torch.tensor(logits)
    priors = solution(given, torch.tensor(legal))
    if not isinstance(priors, Tensor):
        return priors if priors is None else f"a {type(priors).__name__}, not a tensor"
    return {
        "priors (-1 is NaN)": priors.nan_to_num(nan=-1).tolist(),
        "logits left as they were": given.equal(torch.tensor(logits)),
    }


def _softmax_cases() -> Iterator[Case]:
    rng = random.Random(0)
    cases = [
        ([[0.0, 1.0, 2.0]], [[True, True, True]]),
        ([[0.0, 1.0, 2.0]], [[True, True, False]]),
        ([[0.0, -200.0, -201.0]], [[False, True, True]]),
        ([[300.0, 301.0]], [[True, True]]),
    ]
    for rows in (2, 2, 3, 3, 4, 4):
        logits = [[float(rng.randint(-3, 3)) for _ in range(4)] for _ in range(rows)]
        cases.append((logits, [rng.sample([True, True, False, row > 0], 4) for row in range(rows)]))
    for logits, legal in cases:
        yield Case(f"logits = {logits}\nlegal = {legal}", partial(_softmaxed, logits, legal))


def _rescaled(weights: Tensor) -> Tensor:
    return weights / weights.sum(dim=1, keepdim=True)


_SOFTMAX_MISTAKES: dict[str, Solution] = {
    "The illegal moves still have a share: `legal` is not used. (`masked_fill` returns a new "
    "tensor.)": lambda logits, legal: torch.softmax(logits, 1),
    "You mask after the softmax, so the rows no longer sum to 1. Mask first.": (
        lambda logits, legal: torch.softmax(logits, 1) * legal
    ),
    "You mask after the softmax and rescale. By then a large illegal logit has rounded the legal "
    "ones to 0. Mask first.": lambda logits, legal: _rescaled(torch.softmax(logits, 1) * legal),
    "A logit of 0 is not a probability of 0: e to the 0 is 1. Use `-math.inf`.": (
        lambda logits, legal: torch.softmax(logits * legal, 1)
    ),
    "You mask the legal moves. `~legal` is True at the illegal ones.": (
        lambda logits, legal: masked_softmax(logits, ~legal)
    ),
    "The softmax runs down the batch. Each row is one position: use `dim=1`.": (
        lambda logits, legal: masked_softmax(logits.T, legal.T).T
    ),
    "`exp` overflows or underflows on large logits. `torch.softmax` avoids that.": (
        lambda logits, legal: _rescaled(logits.exp() * legal)
    ),
    "You change the caller's logits. `masked_fill`, with no underscore, makes a copy.": (
        lambda logits, legal: torch.softmax(logits.masked_fill_(~legal, -torch.inf), 1)
    ),
}


def evaluate(network: Callable[[Tensor], Any], states: Sequence[TicTacToe]) -> Any:
    planes = torch.from_numpy(np.stack([state.encode() for state in states]))
    with torch.inference_mode():
        logits, values = network(planes)
        priors = masked_softmax(logits, torch.from_numpy(legal_mask(states)))
    return priors.numpy(), values.numpy()


def _evaluated(states: list[TicTacToe], solution: Solution) -> Any:
    gradients = []

    def network(planes: Tensor) -> tuple[Tensor, Tensor]:
        if not isinstance(planes, Tensor) or planes.shape[1:] != (2, 3, 3):
            raise TypeError("the network takes a torch tensor of shape (B, 2, 3, 3)")
        gradients.append(torch.is_grad_enabled())
        return torch.arange(9.0).repeat(len(planes), 1) / 2, planes[:, 1].sum(dim=(1, 2)) / 8

    answer = solution(network, states)
    if answer is None:
        return None
    priors, values = answer
    return {
        "priors": priors.tolist(),
        "values": values.tolist(),
        "types": [type(priors).__name__, type(values).__name__],
        "network calls": len(gradients),
        "gradients recorded": any(gradients),
    }


def _evaluate_cases() -> Iterator[Case]:
    for lengths in ([7], [5, 2], [0, 8, 3], [1, 6, 4, 2]):
        states = [TicTacToe.from_moves(_GAME[:length]) for length in lengths]
        given = f"positions after {lengths} moves, and a network whose logits are 0, 0.5, 1, ..."
        yield Case(given, partial(_evaluated, states))


def _with_gradients(network: Any, states: Any) -> Any:
    return evaluate(torch.inference_mode(False)(network), states)


def _unmasked(network: Any, states: Any) -> Any:
    with torch.no_grad():
        logits, values = network(torch.from_numpy(np.stack([s.encode() for s in states])))
    return torch.softmax(logits, 1).numpy(), values.numpy()


_EVALUATE_MISTAKES: dict[str, Solution] = {
    "Call the network inside `with torch.inference_mode():`.": _with_gradients,
    "The illegal moves have priors. Use `masked_softmax`, with `legal_mask(states)`.": _unmasked,
    "Something is still a NumPy array. The planes and the mask must both go through "
    "`torch.from_numpy`.": lambda network, states: network(None),
    "Those are tensors. Hand the search NumPy arrays, with `.numpy()`.": (
        lambda network, states: tuple(map(torch.from_numpy, evaluate(network, states)))
    ),
    "You call the network once for each state. Stack them, and call it once.": (
        lambda network, states: tuple(
            map(np.concatenate, zip(*(evaluate(network, [s]) for s in states), strict=True))
        )
    ),
}


def _in_search(evaluator: Callable[[Any, Solution], Any]) -> Callable[[Solution], object]:
    def try_out(solution: Solution) -> object:
        network = PolicyValueNet.for_game(TicTacToe(), 0, 4, seed=0)
        return MCTS(evaluator(network, solution)).run(TicTacToe.from_moves([0, 4]), 10)

    return try_out


def _try_encode(solution: Solution) -> object:
    return torch.from_numpy(np.stack([solution(TicTacToe())])).reshape(18) @ torch.ones(18)


EXERCISES = [
    Exercise(encode, _encode_cases, _ENCODE_MISTAKES, _try_encode),
    Exercise(
        masked_softmax,
        _softmax_cases,
        _SOFTMAX_MISTAKES,
        _in_search(lambda network, solution: NetworkEvaluator(network, masked_softmax=solution)),
    ),
    Exercise(
        evaluate,
        _evaluate_cases,
        _EVALUATE_MISTAKES,
        _in_search(lambda network, solution: partial(solution, network)),
    ),
]
