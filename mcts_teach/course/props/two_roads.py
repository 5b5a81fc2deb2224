"""The six-node graph on which lesson 08 makes naive sharing fail."""

from collections.abc import Callable, Sequence
from typing import Any

from mcts_teach.games import GraphGame
from mcts_teach.search import MCGS, Edge, SearchResult


def two_roads(inn: float) -> GraphGame:
    """Black makes every move, so no value is flipped. `inn` is the result of stopping there."""
    return GraphGame(
        {
            "home": (0, ["hill", "river"]),
            "hill": (0, ["bridge", "inn"]),
            "river": (0, ["bridge"]),
            "bridge": (0, ["castle"]),
            "inn": (0, inn),
            "castle": (0, 0.6),
        }
    )


def gloomy(states: Sequence[Any]) -> tuple[list[list[float]], list[float]]:
    """An evaluator with even priors, which says -0.4 of the bridge and 0 of everywhere else."""
    return [[0.5, 0.5]] * len(states), [-0.4 if s.name == "bridge" else 0.0 for s in states]


def steered(
    kind: type[MCGS],
    game: GraphGame,
    roads: Sequence[str],
    *,
    at_the_hill: Sequence[str] = (),
    **options: Any,
) -> SearchResult:
    """One traced simulation for each of `roads`, which is forced as its first move.

    `at_the_hill` forces the first choices there too. `options` go to the search.
    """
    if not isinstance(roads, list | tuple):
        raise ValueError(f"Give a list of roads, not {roads!r:.60}.")
    if not 0 < len(roads) <= 500:
        raise ValueError(f"Give from 1 to 500 roads, not {len(roads)}.")
    if unknown := [road for road in roads if road not in ("hill", "river")]:
        raise ValueError(f'A road is "hill" or "river", not {unknown[0]!r:.60}.')
    forced = {
        "home": [("hill", "river").index(road) for road in reversed(roads)],
        "hill": [("bridge", "inn").index(place) for place in reversed(at_the_hill)],
    }

    def chooser(search: MCGS) -> Callable[[Any], Edge]:
        usual = kind._chooser(search)

        def choose(node: Any) -> Any:
            actions = forced.get(node.state.name)
            return node.edges[actions.pop()] if actions else usual(node)

        return choose

    search: MCGS = type(kind.__name__, (kind,), {"_chooser": chooser})(gloomy, **options)
    return search.run(game, len(roads), trace=True)
