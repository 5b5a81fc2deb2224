"""What each inlined twin saves: a search as it is, over one with that twin's plain version.

Run: python -m benchmarks.inlining
"""

from collections.abc import Callable
from functools import partial
from typing import Any
from unittest.mock import patch

from benchmarks.measuring import Race
from mcts_teach import MCGS, MCTS, ConnectFour, UniformEvaluator
from mcts_teach.search import backup, descend, edge_q, graph_edge_q
from mcts_teach.search.selection import Selection
from mcts_teach.search.wiring import inlined


def plain_descend(rule: Selection, root: Any) -> Any:
    return descend(root, lambda node: rule.choose(node, node.children.values(), edge_q))


def plain_choose_edge(rule: Selection, node: Any) -> Any:
    return rule.choose(node, node.edges.values(), graph_edge_q)


TWINS = [
    (MCTS, inlined, "descend", plain_descend),
    (MCTS, inlined, "backup", backup),
    (MCGS, Selection, "choose_edge_inlined", plain_choose_edge),
]


def search(kind: Any, owner: Any, name: str, function: Callable[..., Any]) -> int:
    with patch.object(owner, name, function):
        return kind(UniformEvaluator()).run(ConnectFour(), 800).simulations


def main() -> None:
    for kind, owner, name, plain in TWINS:
        versions = {name: getattr(owner, name), "plain": plain}
        searches = {key: partial(search, kind, owner, name, f) for key, f in versions.items()}
        Race(searches, 301).report(name, "plain")


if __name__ == "__main__":
    main()
