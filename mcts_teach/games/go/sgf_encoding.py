"""Which encoding an SGF file is in: what it shows, what it says, or what looks most like text."""

import codecs
import re
from itertools import pairwise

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
_DECLARED = re.compile(rb"(?<![A-Z])CA\s*\[\s*([\w-]{1,40})\s*\]")
# Each guess, with its usual name. For the two-byte ones: the bytes of its everyday characters.
GUESSES = {
    "cp1252": ("Windows-1252", None),
    "cp932": ("Shift_JIS", rb"[\x81-\x83\x88-\x98]."),
    "gb18030": ("GB18030", rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp949": ("EUC-KR", rb"[\xa1\xb0-\xc8][\xa1-\xfe]"),
    "cp950": ("Big5", rb"[\xa1\xa4-\xc6]."),
    "cp1251": ("Windows-1251", None),
    "latin-1": ("Latin-1", None),
}
_SAMPLE = 4000  # characters


def widest(name: str) -> str:
    """Python's name for it. Raises LookupError if it is not an encoding of text."""
    b"".decode(known := codecs.lookup(name).name)
    "".encode(known)
    return _WIDER.get(known, known)


def evident_encoding(data: bytes) -> str | None:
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
            if "(" in data.decode(encoding := widest(name)):
                return encoding
        except (LookupError, UnicodeError):
            continue
    return None


def likeliest(readings: dict[str, str]) -> str:
    """Of several encodings, each with the text that it gives.

    A name is too short for a detector alone, which finds nothing wrong with most of its readings.
    So the share of everyday characters comes first, and the detector parts those that are level.
    """
    from charset_normalizer.md import mess_ratio

    def rank(encoding: str) -> tuple[float, float, bool]:
        words = " ".join(
            re.findall(r"[A-Za-z]*(?:[^\x00-\x7f][A-Za-z]*)+", readings[encoding][:200_000])
        )
        words = words[:_SAMPLE]
        # Korean reads as everyday Chinese too. The reverse is rare in more than two characters.
        is_korean = encoding == "cp949" and len(words) > 2
        return (
            round(_odd_share(words, encoding), 1),
            round(mess_ratio(words, 1.0) / 3, 1),
            not is_korean,
        )

    return min(readings, key=rank)


def _odd_share(words: str, encoding: str) -> float:
    everyday, odd = GUESSES[encoding][1], list[bool]()
    for (before, letter), (_, after) in pairwise(pairwise(f" {words} ")):
        if letter.isascii():
            continue
        in_latin_word = any(near.isascii() and near.isalpha() for near in (before, after))
        if everyday:
            odd.append(
                in_latin_word or not re.fullmatch(everyday, letter.encode(encoding), re.DOTALL)
            )
        elif encoding == "cp1251":
            is_russian = "\u0410" <= letter <= "\u0451"
            odd.append(in_latin_word or not is_russian or (letter.isupper() and before.isalpha()))
        else:
            odd.append(not (in_latin_word and letter.isalpha()))
    return sum(odd) / max(1, len(odd))
