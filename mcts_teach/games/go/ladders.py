"""Reading ladders: can a chain with one or two liberties be chased until it is captured?

The attacker plays on the chain's liberties. The defender extends, or captures a neighbouring chain
in atari. Three liberties escape, and so does any line that depends on a ko.
"""

from mcts_teach.games.go.grid import Grid, each_point

_NODE_BUDGET = 600  # for one chain; a search that needs more counts as an escape
_DEEPEST = 120  # pairs of moves; well inside Python's recursion limit


class _GaveUp(Exception):
    pass


class _Chase:
    def __init__(self, grid: Grid, stone: int) -> None:
        self.grid, self.stone, self.nodes = grid, stone, 0

    def attack_works(
        self, defenders: int, attackers: int, point: int, liberties: int, depth: int = 0
    ) -> bool:
        """The attacker fills `point`, one of the chain's two `liberties`."""
        room = self.grid.around(liberties ^ point) & ~(defenders | attackers | point)
        if room.bit_count() > 2:  # most attacks fail this plainly, and need no reading
            return False
        attackers, left = self.grid.place(attackers, defenders, point)
        if not attackers & point:
            return False
        ko = _ko_point(self.grid, attackers, left, point, defenders ^ left)
        return not ko and self.is_doomed(left, attackers, depth)

    def is_doomed(self, defenders: int, attackers: int, depth: int = 0) -> bool:
        """The defender is to move."""
        self.nodes += 1
        if self.nodes > _NODE_BUDGET or depth > _DEEPEST:
            raise _GaveUp
        grid = self.grid
        empty = grid.everywhere ^ defenders ^ attackers
        border = grid.around(grid.connected(self.stone, defenders))
        last = border & empty
        if last.bit_count() > 1 or self._saves(defenders, attackers, last, depth):
            return False
        tries = 0
        for neighbour in grid.groups(grid.connected(border & attackers, attackers)):
            if (liberties := grid.around(neighbour) & empty).bit_count() == 1:
                tries |= liberties & ~last
        return not any(self._saves(defenders, attackers, p, depth) for p in each_point(tries))

    def _saves(self, defenders: int, attackers: int, point: int, depth: int) -> bool:
        grid = self.grid
        defenders, left = grid.place(defenders, attackers, point)
        if not defenders & point:
            return False
        empty = grid.everywhere ^ defenders ^ left
        liberties = grid.around(grid.connected(self.stone, defenders)) & empty
        if liberties.bit_count() != 2:
            return liberties.bit_count() > 2
        points = each_point(liberties & ~_ko_point(grid, defenders, left, point, attackers ^ left))
        return not any(self.attack_works(defenders, left, p, liberties, depth + 1) for p in points)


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
            liberties, chase = grid.around(chain) & empty, _Chase(grid, chain & -chain)
            try:
                if liberties.bit_count() == 1 and chase.is_doomed(defenders, attackers):
                    doomed |= chain
                elif liberties.bit_count() == 2:
                    points = each_point(liberties & ~ko)
                    if works := sum(
                        p for p in points if chase.attack_works(defenders, attackers, p, liberties)
                    ):
                        doomed |= chain
                        starts |= works if chain & other else 0
            except _GaveUp:
                continue
    return doomed, starts
