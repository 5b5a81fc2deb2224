"""How wrong the network is: the number that training makes smaller."""

import torch
from torch import Tensor


def policy_loss(logits: Tensor, targets: Tensor) -> Tensor:
    """Cross-entropy: the mean over positions of -sum(target * log(softmax(logits)))."""
    return -(targets * torch.log_softmax(logits, dim=1)).sum(dim=1).mean()


def value_loss(values: Tensor, targets: Tensor) -> Tensor:
    """The mean squared error."""
    return ((values - targets) ** 2).mean()
