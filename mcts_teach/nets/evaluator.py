"""A torch network behind the evaluator protocol."""

from collections.abc import Callable, Sequence
from math import inf
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from mcts_teach.games.state import State
from .encoding import encode_batch, legal_mask


def masked_softmax(logits: Tensor, legal: Tensor) -> Tensor:
    """Each row's probabilities over its legal actions."""
    # Mask first: after softmax, a big illegal logit would have rounded the others to 0.
    return torch.softmax(logits.masked_fill(~legal, -inf), dim=-1)


class NetworkEvaluator:
    """Evaluates positions with `network`, a module from planes to (logits, values).

    It uses the network itself, not a copy: moved to `device` ("cpu", "cuda" or "mps"), and put in
    eval mode. `encode` and `masked_softmax` replace the game's and the package's with your own.
    """

    def __init__(
        self,
        network: nn.Module,
        device: str = "cpu",
        *,
        encode: Callable[[Any], Any] | None = None,
        masked_softmax: Callable[[Tensor, Tensor], Tensor] = masked_softmax,
    ) -> None:
        if not isinstance(network, nn.Module):
            raise TypeError(f"NetworkEvaluator takes a torch module, not {network!r:.80}.")
        self.device = _available(device)
        self.network = network.to(self.device)
        self._encode, self._masked_softmax = encode, masked_softmax

    def __call__(self, states: Sequence[State]) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        if len(states) == 0:
            return np.zeros((0, 0), np.float32), np.zeros(0, np.float32)
        if self.network.training:
            self.network.eval()
        inputs = [torch.from_numpy(array).to(self.device) for array in self._inputs(states)]
        legal = torch.from_numpy(legal_mask(states)).to(self.device)
        with torch.inference_mode():  # keeps no record for gradients
            logits, values = self.network(*inputs)
            priors = self._masked_softmax(logits, legal)
        return priors.cpu().numpy(), values.cpu().numpy()

    def _inputs(self, states: Sequence[Any]) -> list[NDArray[np.float32]]:
        return [encode_batch(states, self._encode)]

    def __repr__(self) -> str:
        weights = sum(parameter.numel() for parameter in self.network.parameters())
        return f"{type(self).__name__}({weights:,} weights on {self.device})"


def _available(name: str) -> torch.device:
    try:
        device = torch.device(name)
    except RuntimeError:
        raise ValueError(f"device must be 'cpu', 'cuda' or 'mps', but it is {name!r}.") from None
    counts = {
        "cpu": inf,
        "cuda": torch.cuda.device_count(),
        "mps": int(torch.backends.mps.is_available()),
    }
    if (device.index or 0) >= counts.get(device.type, 0):
        raise ValueError(f"torch finds no {name} device on this machine. Use device='cpu'.")
    return device
