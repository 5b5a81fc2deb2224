"""Saving and loading networks, and the ones that ship with the course."""

from os import PathLike
from typing import Any

from mcts_teach._files import as_typed, file_as_typed
from .evaluator import NetworkEvaluator
from .katago import GoEvaluator, KataGoNet
from .network import PolicyValueNet
from .shipped import GO_BOARD_SIZE, shipped_file
from .storage import CheckpointError, read_file, write_file

_ARCHITECTURES: dict[str, Any] = {"PolicyValueNet": PolicyValueNet, "KataGoNet": KataGoNet}


def describe(network: Any) -> dict[str, Any]:
    """Everything needed to make `network` again."""
    name = type(network).__name__
    if _ARCHITECTURES.get(name) is not type(network):
        raise TypeError(f"Only the package's networks can be saved this way, not a {name}.")
    return {"architecture": name, "design": network.design, "weights": network.state_dict()}


def rebuild(description: dict[str, Any]) -> Any:
    network = _ARCHITECTURES[description["architecture"]](**description["design"])
    network.load_state_dict(description["weights"])
    return network


def save_network(network: Any, path: str | PathLike[str]) -> None:
    """Write `network` to a new file."""
    write_file(file_as_typed(path), "network", {"network": describe(network)}, overwrite=False)


def load_network(path: str | PathLike[str]) -> Any:
    """The network in a file from `save_network`, or in a training run's checkpoint."""
    content = read_file(as_typed(path), "network", "checkpoint")
    try:
        return rebuild(content["network"])
    except (KeyError, TypeError, ValueError, RuntimeError) as error:
        raise CheckpointError(f"{path} is damaged: its network is not whole ({error}).") from None


def pretrained(name: str, device: str = "cpu") -> NetworkEvaluator:
    """An evaluator from a network that ships with the course."""
    network = load_network(shipped_file(name))
    if not isinstance(network, KataGoNet):
        return NetworkEvaluator(network, device)
    evaluator = GoEvaluator(network, device)
    evaluator.board_size = GO_BOARD_SIZE
    return evaluator
