"""Reading KataGo's network files: words and numbers, with arrays in binary or spelled out."""

import gzip
import re
import zlib
from math import prod
from os import PathLike
from typing import Any

import numpy as np
import torch

from mcts_teach._files import MOST_NETWORK_BYTES, as_typed
from .errors import NetworkFileError
from .katago import GLOBALS, PLANES, GoEvaluator, KataGoNet

_VERSIONS = range(8, 11)
_CHUNK, _LONGEST_WORD = 2**20, 4096  # bytes
_WORD = re.compile(rb"\s*(\S+)")
_BINARY = re.compile(rb"\s*@BIN@")
_HEADER = re.compile(rb"\s*\S+\s+(\d{1,3})\s+(\d+)\s+(\d+)\s")


def load_katago(path: str | PathLike[str], device: str = "cpu") -> GoEvaluator:
    """An evaluator from a `.bin.gz` or `.txt.gz` KataGo network of model version 8, 9 or 10."""
    path = as_typed(path)
    try:
        with path.open("rb") as file:
            packed = (
                file.read(2) == b"\x1f\x8b"
            )  # some browsers unpack a download, but keep its name
            file.seek(0)
            reader = _Reader(gzip.GzipFile(fileobj=file) if packed else file)
            _check_header(reader.ahead(_LONGEST_WORD))
            _check_size(path.stat().st_size)
            network = reader.network()
    except EOFError:
        raise NetworkFileError(f"{path} is cut short. Download it again.") from None
    except (gzip.BadGzipFile, zlib.error) as error:
        raise NetworkFileError(f"{path} is damaged ({error}). Download it again.") from None
    except NetworkFileError as error:
        raise NetworkFileError(f"{path} {error}") from None
    return GoEvaluator(network, device)


def _check_size(size: int) -> None:
    if size > MOST_NETWORK_BYTES:
        raise NetworkFileError(
            f"is larger than the limit of {MOST_NETWORK_BYTES // 10**6:,} MB, unpacked."
        )


def _check_header(start: bytes) -> None:
    header = _HEADER.match(start)
    if not header or not 0 < int(header[1]) < 100:
        raise NetworkFileError("is not a KataGo network. Those end in .bin.gz or .txt.gz.")
    if (version := int(header[1])) not in _VERSIONS:
        raise NetworkFileError(
            f"has model version {version}, which is {'newer' if version > 10 else 'older'} than "
            "the versions 8 to 10 that this course reads. Use one from KataGo's g170 run, such as "
            "g170-b6c96 at katagoarchive.org/g170/neuralnets."
        )
    if (int(header[2]), int(header[3])) != (PLANES, GLOBALS):
        raise NetworkFileError(
            f"is not a KataGo network for Go: its inputs are not {PLANES} planes."
        )


class _Reader:
    """Collects the file's layers under the names that KataGoNet has for them.

    It reads a piece at a time, so a file that is something else is refused at its first bad word.
    """

    def __init__(self, stream: Any) -> None:
        self.stream, self.bytes_read = stream, 0
        self.data, self.at = b"", 0  # the piece in hand, and the place in it
        self.weights: dict[str, Any] = {}

    def network(self) -> KataGoNet:
        self.skip(5)  # name, version, the two input counts, "trunk"
        count = self.integer()
        self.skip(5)  # channel counts, which the layers repeat
        channels, kernel = self.conv("first_conv"), self.weights["first_conv.weight"].shape[-1]
        self.matmul("first_linear")
        blocks = [self.block(f"blocks.{index}.") for index in range(count)]
        self.norm("trunk_norm")
        heads = (*self.policy_head(), *self.value_head())
        while self.ahead(1)[self.at :]:  # gzip tests its checksum at the end
            self.at = len(self.data)
        if not all(np.isfinite(array).all() for array in self.weights.values()):
            raise NetworkFileError("is damaged: some of its weights are not finite numbers.")
        with torch.device("meta"):  # no room is taken for shapes that may prove false
            network = KataGoNet(channels, blocks, heads, kernel)
        tensors = {name: torch.tensor(array) for name, array in self.weights.items()}
        try:
            network.load_state_dict(tensors, assign=True)
        except RuntimeError:
            raise NetworkFileError("has layers that do not fit together as KataGo's do.") from None
        return network.to(memory_format=torch.channels_last)  # type: ignore[call-overload,no-any-return]

    def block(self, prefix: str) -> tuple[int, int]:
        kind, pooled = self.word(), 0
        if kind not in (b"ordinary_block", b"gpool_block"):
            raise NetworkFileError(f"has a block of an unknown kind, {kind[:40]!r}.")
        self.skip(1)
        self.norm(prefix + "norm")
        middle = self.conv(prefix + "conv")
        if kind == b"gpool_block":
            pooled = self.pooling(prefix)
        self.norm(prefix + "last_norm")
        self.conv(prefix + "last_conv")
        return middle, pooled

    def pooling(self, prefix: str) -> int:
        pooled = self.conv(prefix + "pool_conv")
        self.norm(prefix + "pool_norm")
        self.matmul(prefix + "pool_linear")
        return pooled

    def policy_head(self) -> tuple[int, int]:
        self.skip(1)
        sizes = self.conv("policy_conv"), self.pooling("")
        self.norm("policy_norm")
        self.conv("move_conv")
        self.matmul("pass_linear")
        return sizes

    def value_head(self) -> tuple[int, int]:
        self.skip(1)
        channels = self.conv("value_conv")
        self.norm("value_norm")
        hidden = self.matmul("hidden_linear", biased=True)
        self.skip(1)  # its ReLU
        self.matmul("result_linear", biased=True)
        self.matmul("scores", biased=True)  # we use none, and versions 9 and 10 only add more
        del self.weights["scores.weight"], self.weights["scores.bias"]
        self.conv("ownership_conv")
        return channels, hidden

    def conv(self, name: str) -> int:
        self.skip(1)
        *shape, down, across = (self.integer() for _ in range(6))
        if (down, across) != (1, 1):
            raise NetworkFileError("has dilated convolutions, which this course does not read.")
        self.weights[f"{name}.weight"] = self.array(*shape).transpose(3, 2, 0, 1)
        return shape[-1]

    def norm(self, name: str) -> None:
        """A batch norm and the ReLU after it."""
        self.skip(1)
        channels, epsilon = self.integer(), self.number()
        has_scale, has_bias = self.integer(), self.integer()
        mean, variance = self.array(channels, 1, 1), self.array(channels, 1, 1)
        with np.errstate(all="ignore"):  # bad numbers are reported later
            scale = (self.array(channels, 1, 1) if has_scale else 1) / np.sqrt(variance + epsilon)
        bias = (self.array(channels, 1, 1) if has_bias else 0) - mean * scale
        self.weights |= {f"{name}.scale": scale, f"{name}.bias": bias}
        self.skip(1)

    def matmul(self, name: str, biased: bool = False) -> int:
        self.skip(1)
        inputs, outputs = self.integer(), self.integer()
        self.weights[f"{name}.weight"] = self.array(inputs, outputs).T.copy()
        if biased:
            self.skip(1)
            self.weights[f"{name}.bias"] = self.array(self.integer())
        return outputs

    def array(self, *shape: int) -> Any:
        count = prod(shape)
        _check_size(4 * count)
        if not (marker := _BINARY.match(self.ahead(_LONGEST_WORD), self.at)):
            return np.fromiter((self.number() for _ in range(count)), np.float32).reshape(shape)
        self.at = marker.end()
        data, start = self.ahead(4 * count), self.at
        self.at += 4 * count
        if self.at > len(data):
            raise EOFError
        return np.frombuffer(data, "<f4", count, start).reshape(shape)

    def ahead(self, size: int) -> bytes:
        """`data`, with `size` bytes or more from `at` on, unless the file ends first."""
        if len(self.data) - self.at < size:
            _check_size(self.bytes_read + size)
            more = self.stream.read(max(size, _CHUNK))
            self.bytes_read += len(more)
            self.data, self.at = self.data[self.at :] + more, 0
        return self.data

    def word(self) -> bytes:
        match = _WORD.match(self.ahead(_LONGEST_WORD), self.at)
        end = match.end() if match else len(self.data)
        if end - self.at >= _LONGEST_WORD:
            start = self.data[self.at : self.at + 20]
            raise NetworkFileError(f"is damaged: {start!r} goes on too long to be a word.")
        if not match:
            raise EOFError
        self.at = end
        return match[1]

    def skip(self, words: int) -> None:
        for _ in range(words):
            self.word()

    def number(self) -> float:
        word = self.word()
        try:
            return float(word)
        except ValueError:
            if self.at == len(self.data):
                raise EOFError from None
            raise NetworkFileError(f"is damaged: {word[:20]!r} should be a number.") from None

    def integer(self) -> int:
        if not (value := self.number()).is_integer() or value < 0:
            raise NetworkFileError(f"is damaged: {value} should be a count.")
        return int(value)
