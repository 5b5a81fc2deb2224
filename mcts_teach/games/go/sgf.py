"""Game records in SGF. The main line of the first game is replayed as it was played."""

import math
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from sgfmill import sgf_grammar

from .editing import force, with_stones, with_turn
from .position import Go
from .sgf_text import SgfError, parse_tree

MOST_BYTES = 2_000_000
MOST_MOVES = 10_000
_PLAYER_OF = {"B": 0, "W": 1}
_Properties = dict[str, list[bytes]]


@dataclass(frozen=True, repr=False)
class SgfGame:
    positions: list[Go]  # the start, then one for each move
    players: tuple[str, str]  # Black, White
    rules: str  # as the record names them; `Go` always counts by area
    source: bytes

    def annotated(self, comments: Mapping[int, str]) -> bytes:
        """The game in UTF-8, variations and all, with `comments` added by move number."""
        tree, number = parse_tree(self.source), 0
        tree.sequence[0]["CA"] = [b"UTF-8"]
        for index, node in enumerate(sgf_grammar.main_sequence_iter(tree)):
            numbers = [0] * (index == 0) + [number + i + 1 for i in range(len(_moves(node)))]
            number += len(_moves(node))
            if added := [comments[n].encode() for n in numbers if n in comments]:
                texts = [*node.get("C", []), *map(sgf_grammar.escape_text, added)]
                node["C"] = [b"\n\n".join(texts)]
        return bytes(sgf_grammar.serialise_game_tree(tree))

    def __repr__(self) -> str:
        start = self.positions[0]
        return (
            f"{self.players[0]} (Black) against {self.players[1]} (White): "
            f"{start.size}x{start.size}, komi {start.komi:g}, {len(self.positions) - 1} moves"
        )


def read_sgf(path: str | PathLike[str]) -> SgfGame:
    """The game in an SGF file."""
    with Path(path).expanduser().open("rb") as file:
        return parse_sgf(file.read(MOST_BYTES + 1), str(path))


def parse_sgf(data: bytes, name: str = "the record") -> SgfGame:
    """The game in the bytes of an SGF file. `name` is for messages."""
    try:
        if len(data) > MOST_BYTES:
            raise SgfError(f"it is larger than the limit of {MOST_BYTES:,} bytes.")
        nodes = list(sgf_grammar.main_sequence_iter(parse_tree(data)))
        if sum(len(_moves(node)) for node in nodes) > MOST_MOVES:
            raise SgfError(f"it is longer than the limit of {MOST_MOVES:,} moves.")
        # Some programs put the game's details in the second node, after an empty first.
        details = {key: values for node in reversed(nodes) for key, values in node.items()}
        positions = _replay(nodes, Go(_size(details), _komi(details, name)))
    except SgfError as error:
        raise SgfError(f"{name}: {error}") from None
    players = _text(details, "PB") or "Black", _text(details, "PW") or "White"
    return SgfGame(positions, players, _text(details, "RU"), data)


def _text(node: _Properties, key: str) -> str:
    text = sgf_grammar.simpletext_value(node.get(key, [b""])[0]).decode("utf-8", "replace")
    return "".join(letter if letter.isprintable() else " " for letter in text).strip()


def _size(details: _Properties) -> int:
    if _text(details, "GM") not in ("", "1"):
        raise SgfError(f"it is not a game of Go: it has GM[{_text(details, 'GM'):.20}], not GM[1].")
    text = _text(details, "SZ") or "19"
    if not (sides := re.fullmatch(r"([0-9]{1,4})(?:\s*:\s*([0-9]{1,4}))?", text)):
        raise SgfError(f"the board size SZ[{text:.20}] is not a number.")
    if sides[2] and int(sides[1]) != int(sides[2]):
        raise SgfError(f"the board, SZ[{text}], is not square.")
    if not 2 <= int(sides[1]) <= 19:
        raise SgfError(f"the board size is {sides[1]}, and only 2 to 19 can be played.")
    return int(sides[1])


def _komi(details: _Properties, name: str) -> float:
    text = _text(details, "KM") or "0"
    try:
        komi = float(text.replace(",", "."))
    except ValueError:
        komi = math.nan
    if not math.isfinite(komi):
        raise SgfError(f"the komi KM[{text:.20}] is not a number.")
    if komi >= 100 and any(b"foxwq" in program for program in details.get("AP", [])):
        # Fox writes hundredths. Under Chinese rules they are stones, each worth two points.
        komi /= 50 if komi < 500 else 100
        warnings.warn(f"{name}: read the Fox server's KM[{text}] as komi {komi:g}.", stacklevel=4)
    elif abs(komi) >= 100:
        warnings.warn(f"{name}: a komi of {text} is unusual, but is used as given.", stacklevel=4)
    return komi


def _moves(node: _Properties) -> list[tuple[int, bytes]]:
    return [(_PLAYER_OF[key], value) for key in node if key in _PLAYER_OF for value in node[key]]


def _replay(nodes: Sequence[_Properties], start: Go) -> list[Go]:
    positions = [start]
    for node in nodes:
        state = positions[-1]
        where = f"the set-up before move {len(positions)}"
        stones = [_points(node.get(key, []), state, where) for key in ("AB", "AW", "AE")]
        if any(stones):
            state = with_stones(state, *stones)
        handicap = len(positions) == 1 and len(stones[0]) > 1 and not stones[1]
        next_up = _text(node, "PL").upper()[:1] or ("W" if handicap else "")
        positions[-1] = with_turn(state, _PLAYER_OF.get(next_up, state.to_play))
        for player, value in _moves(node):
            positions[-1] = state = with_turn(positions[-1], player)
            action = _move(value.strip(), state, f"move {len(positions)}")
            positions.append(force(state, action))
    return positions


def _move(value: bytes, state: Go, where: str) -> int:
    if value in (b"", b"tt", b"pass"):
        return state.pass_action
    row, column = _point(value, state, where)
    if state.board[row, column]:
        name = state.action_name(row * state.size + column)
        raise SgfError(f"{where} is at {name}, where there is already a stone.")
    return row * state.size + column


def _point(value: bytes, state: Go, where: str) -> tuple[int, int]:
    lines = [letter - ord("a") for letter in value.strip()]
    if len(lines) != 2 or not all(0 <= line < state.size for line in lines):
        shown = value[:20].decode("ascii", "replace")
        raise SgfError(f"{where} is at {shown!r}, off the {state.size}x{state.size} board.")
    return lines[1], lines[0]


def _points(values: Any, state: Go, where: str) -> list[int]:
    """Single points, and rectangles given by two corners."""
    actions = []
    for value in set(filter(bytes.strip, values)):
        rows, columns = zip(
            *(_point(each, state, where) for each in value.split(b":")), strict=True
        )
        for row in range(min(rows), max(rows) + 1):
            actions += [row * state.size + c for c in range(min(columns), max(columns) + 1)]
    return actions


def write_sgf(end: Go, players: tuple[str, str] = ("Black", "White")) -> bytes:
    """A record of the moves that led to `end`, from its first position."""
    line = [end]
    while line[-1]._previous:
        line.append(line[-1]._previous)

    def point(action: Any) -> str:
        row, column = divmod(int(action), end.size)
        return "" if action == end.pass_action else chr(97 + column) + chr(97 + row)

    black, white = (sgf_grammar.escape_text(name.encode()).decode() for name in players)
    text = f"(;FF[4]GM[1]CA[UTF-8]SZ[{end.size}]KM[{end.komi:g}]RU[Chinese]PB[{black}]PW[{white}]"
    for key, stone in (("AB", 1), ("AW", -1)):
        if points := [f"[{point(a)}]" for a in (line[-1].board.ravel() == stone).nonzero()[0]]:
            text += key + "".join(points)
    for before, after in zip(line[:0:-1], line[-2::-1], strict=True):
        text += f"\n;{'BW'[before.to_play]}[{point(after.last_action)}]"
    return f"{text})\n".encode()
