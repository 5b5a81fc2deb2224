"""From the bytes of an SGF file, in whatever encoding, to sgfmill's tree of its first game."""

import codecs
import re
from typing import Any

from sgfmill import sgf_grammar

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Programs that declare one of these write characters from its larger successor.
_WIDER = {
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "big5": "cp950",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
}
_GUESSES = ("cp1252", "cp932", "gb18030", "cp950", "latin-1")
_DECLARED = re.compile(rb"(?<![A-Z])CA\s*\[\s*([\w-]{1,40})\s*\]")
_START = re.compile(r"\(\s*(?:;|(?=[A-Za-z]{1,64}\s*\[))")
_UNLIKELY = re.compile("[\uff61-\uff9f\ue000-\uf8ff]|[\x80-\xff](?=[\x80-\xff])")


class SgfError(ValueError):
    """A game record that cannot be replayed."""


def parse_tree(data: bytes) -> Any:
    """The first game, with its values in UTF-8.

    Decoding comes first: in Shift_JIS, GBK and Big5, half of a character can be `\\` or `]`.
    """
    if encoding := _evident_encoding(data):
        return _parse(data.decode(encoding, "replace"))
    readings, failures = [], []
    for guess in _GUESSES:
        try:
            text = data.decode(guess)
            tree = _parse(text)
        except UnicodeDecodeError:
            continue
        except SgfError as error:
            failures.append(error)
            continue
        # A wrong guess swallows a bracket, and the node after it. Failing that, it looks odd.
        properties = sum(map(len, sgf_grammar.main_sequence_iter(tree)))
        readings.append(((properties, -len(_UNLIKELY.findall(text))), tree))
    if not readings:
        raise failures[0]
    return max(readings, key=lambda reading: reading[0])[1]


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    candidates = ["utf-8"]  # first, because editors convert a file and leave its CA as it was
    if declared := _DECLARED.search(data):
        candidates.append(declared[1].decode())
    for name in candidates:
        try:
            encoding = _WIDER.get(known := codecs.lookup(name).name, known)
            if "(" in data.decode(encoding):
                return encoding
        except (LookupError, UnicodeError):
            continue
    return None


def _parse(text: str) -> Any:
    if not (start := _START.search(text)):
        raise SgfError("it is not an SGF file: no game starts with '(;'.")
    data = ("(;" + text[start.end() :]).encode("utf-8", "replace")
    try:
        return sgf_grammar.parse_sgf_game(data)
    except ValueError as error:
        tokens, end = sgf_grammar.tokenise(data)
        moves = sum(kind == "I" and name in (b"B", b"W") for kind, name in tokens)
        rest = data[end:].lstrip()
        cut_short = "end of" in str(error) and (not rest or rest.startswith(b"["))
        cause = (
            "the file is cut short" if cut_short else f"it is malformed ({error}, at {rest[:20]!r})"
        )
        raise SgfError(f"after move {moves}, {cause}.") from None
