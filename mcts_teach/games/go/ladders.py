"""Reading ladders: can a chain with one or two liberties be chased until it is captured?

The attacker plays on the chain's liberties. The defender extends, or captures a neighbouring chain
in atari. Three liberties escape, and so does any line that depends on a ko.
"""

from collections.abc import Iterator

from .grid import Grid

_NODE_BUDGET = 600  # for one chain; a search that needs more counts as an escape
_DEEPEST = 120  # pairs of moves; well inside Python's recursion limit


class _GaveUp(Exception):
    pass


class _Chase:
    """`chain` is always the hunted chain, which grows as it runs."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.nodes = grid, 0

    def attacks(
        self, chain: int, defenders: int, attackers: int, banned: int, depth: int = 0
    ) -> Iterator[int]:
        """Those of the chain's two liberties on which an attack works."""
        grid = self.grid
        empty = grid.everywhere ^ defenders ^ attackers
        liberties = grid.around(chain) & empty
        first = liberties & -liberties
        for point, way_out in ((first, liberties ^ first), (liberties ^ first, first)):
            # Most attacks fail plainly, and need no reading: the way out has three liberties.
            if point & banned or (grid.around(way_out) & empty & ~point).bit_count() > 2:
                continue
            after, left = grid.place(attackers, defenders, point)
            if not after & point or _ko_point(grid, after, left, point, defenders ^ left):
                continue
            if self.is_doomed(chain, left, after, depth):
                yield point

    def is_doomed(self, chain: int, defenders: int, attackers: int, depth: int = 0) -> bool:
        """The defender is to move."""
        self.nodes += 1
        if self.nodes > _NODE_BUDGET or depth > _DEEPEST:
            raise _GaveUp
        grid = self.grid
        empty, border = grid.everywhere ^ defenders ^ attackers, grid.around(chain)
        last = border & empty
        if last.bit_count() > 1 or self._saves(chain, defenders, attackers, last, depth):
            return False
        neighbours = border & attackers
        while neighbours:
            neighbour = grid.connected(neighbours & -neighbours, attackers)
            neighbours &= ~neighbour
            capture = grid.around(neighbour) & empty
            in_atari = capture.bit_count() == 1 and capture != last
            if in_atari and self._saves(chain, defenders, attackers, capture, depth):
                return False
        return True

    def _saves(self, chain: int, defenders: int, attackers: int, point: int, depth: int) -> bool:
        grid = self.grid
        defenders, left = grid.place(defenders, attackers, point)
        if not defenders & point:
            return False
        chain = grid.connected(chain, defenders)
        liberties = (grid.around(chain) & ~(defenders | left)).bit_count()
        if liberties != 2:
            return liberties > 2
        ko = _ko_point(grid, defenders, left, point, attackers ^ left)
        return not any(self.attacks(chain, defenders, left, ko, depth + 1))


def _ko_point(grid: Grid, own: int, other: int, played: int, captured: int) -> int:
    """Where the opponent may not capture straight back, or 0."""
    if captured.bit_count() == 1 and grid.around(played) & ~other == captured:
        return captured
    return 0


def read_ladders(grid: Grid, own: int, other: int, ko: int) -> tuple[int, int]:
    """The stones that a ladder captures, and `own`'s moves that start one on two liberties."""
    empty, doomed, starts = grid.everywhere ^ own ^ other, 0, 0
    for defenders, attackers in ((own, other), (other, own)):
        for chain in grid.groups(defenders):
            liberties = (grid.around(chain) & empty).bit_count()
            try:
                if liberties == 1 and _Chase(grid).is_doomed(chain, defenders, attackers):
                    doomed |= chain
                elif liberties == 2:
                    attacks = _Chase(grid).attacks(chain, defenders, attackers, ko)
                    # Against own's chain, it is enough to know that one attack works.
                    if works := sum(attacks) if chain & other else next(attacks, 0):
                        doomed |= chain
                        starts |= works if chain & other else 0
            except _GaveUp:
                continue
    return doomed, starts
