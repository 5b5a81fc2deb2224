import gzip
import json

import numpy as np
import pytest
import torch

from mcts_teach import Go
from mcts_teach.nets import NetworkFileError, load_katago, masked_softmax


def tiny_file(binary, version=8):
    """A network of one block of each kind, written from the description of the format."""
    rng = np.random.default_rng(0)

    def array(*shape):
        numbers = rng.uniform(0.05, 0.4, np.prod(shape)).astype("<f4")
        text = " ".join(map(repr, numbers.tolist())).encode()
        return (b"@BIN@" + numbers.tobytes() if binary else text) + b"\n"

    def conv(k, a, b):
        return f"conv {k} {k} {a} {b} 1 1\n".encode() + array(k, k, a, b)

    def norm(c):
        return f"norm {c} 1e-20 0 1\n".encode() + array(c) + array(c) + array(c) + b"act\n"

    def matmul(a, b, biased=False):
        bias = f"bias {b}\n".encode() + array(b) if biased else b""
        return f"matmul {a} {b}\n".encode() + array(a, b) + bias

    pool = conv(1, 3, 2) + norm(2) + matmul(6, 2)
    return b"".join(
        [
            f"tiny {version} 22 19 trunk 2 3 3 2 2 2\n".encode() + conv(3, 22, 3) + matmul(19, 3),
            b"ordinary_block one\n" + norm(3) + conv(3, 3, 3) + norm(3) + conv(3, 3, 3),
            b"gpool_block two\n" + norm(3) + conv(3, 3, 2) + conv(3, 3, 2) + norm(2) + matmul(6, 2),
            norm(2) + conv(3, 2, 3) + norm(3),
            b"policyhead\n" + conv(1, 3, 2) + pool + norm(2) + conv(1, 2, 1) + matmul(6, 1),
            b"valuehead\n" + conv(1, 3, 2) + norm(2) + matmul(6, 4, True) + b"act\n",
            matmul(4, 3, True) + matmul(4, 4 if version == 8 else 6, True) + conv(1, 2, 1),
        ]
    )


def loaded(tmp_path, data):
    (tmp_path / "net.gz").write_bytes(data)
    return load_katago(tmp_path / "net.gz")


@pytest.mark.parametrize("version", [8, 9, 10])
def test_binary_text_and_unpacked_files_agree_on_any_board(tmp_path, version):
    binary, text = tiny_file(True, version), tiny_file(False, version)
    files = [gzip.compress(binary), gzip.compress(text), binary, text.replace(b"\n", b"\r\n")]
    for state in (Go(2), Go(19).after("D4")):
        first, *others = (loaded(tmp_path, data)([state]) for data in files)
        assert first[0].sum() == pytest.approx(1)
        for priors, values in others:
            assert np.array_equal(priors, first[0])
            assert values == first[1]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gzip.compress(tiny_file(True, 14)), "version 14, which is newer"),
        (gzip.compress(tiny_file(True, 5)), "version 5, which is older"),
        (gzip.compress(tiny_file(True))[:-500], "cut short"),
        (gzip.compress(tiny_file(True)[:-3]), "cut short"),
        (gzip.compress(tiny_file(False)[:3000]), "cut short"),
        (gzip.compress(tiny_file(True))[:-8] + bytes(8), "damaged"),
        (tiny_file(True).replace(b"conv 3 3 22 3", b"conv 3 3 3 22"), "do not fit"),
        (tiny_file(True).replace(b"1e-20", b"nan"), "not finite"),
        (gzip.compress(b"(;SZ[9];B[aa])"), "not a KataGo network"),
        (b"<html>404 Not Found</html>", "not a KataGo network"),
        (b"", "not a KataGo network"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_used_says_why(tmp_path, data, message):
    with pytest.raises(NetworkFileError, match=f"net.gz.*{message}"):
        loaded(tmp_path, data)


def test_the_real_network_gives_katagos_policy_and_value(outside_data):
    evaluator = load_katago(next((outside_data / "katago").glob("*.bin.gz")))
    for row in map(json.loads, (outside_data / "katago/positions.jsonl").read_text().splitlines()):
        planes = torch.zeros(22, row["size"] ** 2)
        for plane, points in zip(planes, row["planes"], strict=True):
            plane[points] = 1
        planes = planes.reshape(1, 22, row["size"], row["size"])
        with torch.inference_mode():
            logits, value = evaluator.network(planes, torch.tensor([row["globals"]]).float())
        legal = torch.tensor([[prior is not None for prior in row["policy"]]])
        state = Go(row["size"], row["komi"]).after(*map(Go(row["size"]).action_name, row["moves"]))
        expected = pytest.approx([row["value"], *(p or 0 for p in row["policy"])], abs=1e-4)
        for priors, values in ((masked_softmax(logits, legal), value), evaluator([state])):
            assert [*values.tolist(), *priors[0].tolist()] == expected
