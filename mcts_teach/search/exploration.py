"""Trying what the priors would not: noise at the root, temperature, and untried moves."""

from collections.abc import Callable, Sequence
from math import sqrt

MixNoise = Callable[[dict[int, float], Sequence[float], float], dict[int, float]]


def mix_noise(priors: dict[int, float], noise: Sequence[float], share: float) -> dict[int, float]:
    """(1 - share) * P + share * noise. `noise` has one number for each legal action, in order."""
    pairs = zip(priors.items(), noise, strict=True)
    return {action: (1 - share) * prior + share * extra for (action, prior), extra in pairs}


def apply_temperature(visits: dict[int, int], temperature: float) -> dict[int, float]:
    """A probability for each action, in proportion to N^(1/T), for T above 0."""
    most = max(visits.values())
    # Dividing first keeps the base at most 1, so a tiny T cannot overflow.
    weights = {action: (n / most) ** (1 / temperature) for action, n in visits.items()}
    total = sum(weights.values())
    return {action: weight / total for action, weight in weights.items()}


def first_play_urgency(parent_q: float, tried_prior: float, reduction: float) -> float:
    """The Q to assume for an untried move. `tried_prior` is the total P of the tried ones."""
    return parent_q - reduction * sqrt(tried_prior)
