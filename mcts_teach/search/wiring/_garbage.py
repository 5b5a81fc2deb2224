"""Keeps Python's garbage collector from walking through a growing tree again and again."""

import gc
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

_COLLECT_AFTER = 1_000_000  # new objects, during a search
_MOST_LEFT_BEHIND = 250_000  # objects of earlier searches, about 60 MB of tree
_left_behind = Counter[int]()  # by how many full collections came before them


@contextmanager
def rare_collections() -> Iterator[None]:
    """Left alone, the collector takes up to half of a search's time, and finds nothing."""
    usual = gc.get_threshold()
    if not (gc.isenabled() and 0 < usual[0] < _COLLECT_AFTER):  # somebody has seen to it
        yield
        return
    # Parents and children refer to each other, so only the collector can free an old tree. It
    # goes by how often it has run, and would now let many trees pile up.
    if _left_behind[_full_collections()] > _MOST_LEFT_BEHIND:
        gc.collect()
    try:
        gc.set_threshold(_COLLECT_AFTER, 1, 1)
        yield
    finally:
        new_objects = gc.get_count()[0]
        gc.set_threshold(*usual)
        _left_behind[_full_collections()] += new_objects


def _full_collections() -> int:
    return int(gc.get_stats()[-1]["collections"])
