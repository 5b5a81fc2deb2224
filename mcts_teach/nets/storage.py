"""Versioned files of tensors and plain data, written whole or not at all."""

import zipfile
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import torch

from mcts_teach._files import MOST_NETWORK_BYTES, write_whole
from .errors import CheckpointError as CheckpointError

VERSION = 1
_LATER_VERSIONS = {"checkpoint": 2}  # the kinds of file that have changed since
_PREFIX = "mcts_teach "


def write_file(path: Path, kind: str, content: dict[str, Any], *, overwrite: bool = True) -> None:
    header = {"format": _PREFIX + kind, "version": _LATER_VERSIONS.get(kind, VERSION)}
    torch.save(header | _plain(content), packed := BytesIO())
    write_whole(path, packed.getvalue(), overwrite=overwrite)


def _plain(data: Any) -> Any:
    """NumPy's numbers, as from a user's settings or game, would not load as plain data."""
    if isinstance(data, dict):
        return {_plain(key): _plain(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return type(data)(map(_plain, data))
    return data.tolist() if isinstance(data, np.generic | np.ndarray) else data


def read_file(path: Path, *kinds: str) -> dict[str, Any]:
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            raise CheckpointError(f"{path} is not a {kinds[0]} file of mcts_teach.")
        try:
            archive = zipfile.ZipFile(file)
            refusal = _refusal(archive, path.stat().st_size, kinds[0])
            broken = None if refusal else archive.testzip()  # torch itself ignores the checksums
        except Exception as error:  # damage to the index shows up as errors of many kinds
            refusal, broken = None, str(error)
        if refusal or broken:
            raise CheckpointError(f"{path} {refusal or f'is damaged or cut short ({broken})'}.")
        file.seek(0)
        try:
            content = torch.load(file, map_location="cpu", weights_only=True)
        except Exception:  # it holds something other than tensors and plain data
            content = None
    formats = [_PREFIX + kind for kind in kinds]
    if not isinstance(content, dict) or str(content.get("format")) not in formats:
        raise CheckpointError(f"{path} is not a {kinds[0]} file of mcts_teach.")
    newest = _LATER_VERSIONS.get(content["format"].removeprefix(_PREFIX), VERSION)
    if content.get("version") not in range(1, newest + 1):
        raise CheckpointError(
            f"{path} has format version {content.get('version')}, and this mcts_teach reads "
            f"up to version {newest}. Upgrade mcts_teach."
        )
    return content


def _refusal(archive: zipfile.ZipFile, size: int, kind: str) -> str | None:
    """What can be told without reading the tensors, which may be gigabytes of something else."""
    # Ours are not compressed, and a checkpoint is as large as its replay buffer needs.
    if sum(each.file_size for each in archive.infolist()) > max(size, MOST_NETWORK_BYTES):
        return f"unpacks to more than the limit of {MOST_NETWORK_BYTES // 10**6:,} MB"
    for name in archive.namelist():
        if name.endswith("/data.pkl"):
            with archive.open(name) as index:
                if _PREFIX.encode() in index.read(2**20):
                    return None
    return f"is not a {kind} file of mcts_teach"
