"""Networks as evaluators. Importing this loads torch."""

from .checkpoints import load_network, pretrained, save_network
from .encoding import encode_batch, legal_mask
from .evaluator import NetworkEvaluator, masked_softmax
from .katago_file import NetworkFileError, load_katago
from .network import PolicyValueNet
from .storage import CheckpointError

__all__ = [
    "CheckpointError",
    "NetworkEvaluator",
    "NetworkFileError",
    "PolicyValueNet",
    "encode_batch",
    "legal_mask",
    "load_katago",
    "load_network",
    "masked_softmax",
    "pretrained",
    "save_network",
]
