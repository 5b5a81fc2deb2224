"""Networks as evaluators. Importing this loads torch."""

from mcts_teach.nets.checkpoints import load_network, pretrained, save_network
from mcts_teach.nets.encoding import encode_batch, legal_mask
from mcts_teach.nets.evaluator import NetworkEvaluator, masked_softmax
from mcts_teach.nets.katago_file import NetworkFileError, load_katago
from mcts_teach.nets.network import PolicyValueNet
from mcts_teach.nets.storage import CheckpointError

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
