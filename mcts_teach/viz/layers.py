"""Where a graph's nodes go: in rows, each below all its parents, and near them."""

from collections import defaultdict
from collections.abc import Iterable
from graphlib import TopologicalSorter
from statistics import fmean

_PITCH = 150  # between the centres of neighbours


def layered(count: int, links: Iterable[tuple[int, int]]) -> list[tuple[float, int]]:
    """(x, row) for each of `count` nodes, all reachable from node 0 by (parent, child) links."""
    links = list(links)
    # Siblings keep the order of their moves, whichever was found first.
    rank = {child: index for index, (_, child) in reversed(list(enumerate(links)))}
    parents = _parents_without_cycles(count, links)
    depth: dict[int, int] = {}
    rows = defaultdict(list)
    for node in TopologicalSorter(parents).static_order():
        depth[node] = 1 + max((depth[parent] for parent in parents[node]), default=-1)
        rows[depth[node]].append(node)
    # A link that skips rows is given a place in each, so that no node sits on top of it.
    for node in range(count):
        for parent in list(parents[node]):
            above = parent
            for row in range(depth[parent] + 1, depth[node]):
                parents[gap := len(parents)] = [above]
                rows[row].append(above := gap)
            parents[node][parents[node].index(parent)] = above
    x = {0: 0.0}
    for row in sorted(rows)[1:]:
        wanted = {node: fmean(x[parent] for parent in parents[node]) for node in rows[row]}
        order = sorted(wanted, key=lambda node: (wanted[node], rank.get(node, -1)))
        edge = -float("inf")
        for node in order:
            x[node] = edge = max(wanted[node], edge + _PITCH)
        drift = fmean(x[node] - wanted[node] for node in order)
        x.update({node: x[node] - drift for node in order})
    return [(x[node], depth[node]) for node in range(count)]


def _parents_without_cycles(count: int, links: Iterable[tuple[int, int]]) -> dict[int, list[int]]:
    children = defaultdict(list)
    for parent, child in dict.fromkeys(links):
        children[parent].append(child)
    parents: dict[int, list[int]] = {node: [] for node in range(count)}
    stack, on_path, seen = [(0, iter(children[0]))], {0}, {0}
    while stack:
        node, rest = stack[-1]
        if (following := next(rest, None)) is None:
            on_path.remove(stack.pop()[0])
        elif following not in on_path:
            parents[following].append(node)
            if following not in seen:
                seen.add(following)
                on_path.add(following)
                stack.append((following, iter(children[following])))
    return parents
