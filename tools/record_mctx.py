"""Records what mctx's Gumbel search does on small random games, for the tests of lesson 17.

Run it where `pip install mctx` has been run. It needs the course too. The tests need no JAX:

    python -m tools.record_mctx
"""

import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jax
import jax.numpy as jnp
import mctx
import numpy as np

from mcts_teach._files import write_whole

TARGET = Path(__file__).parents[1] / "tests/course/extras/mctx_answers.json"
BUDGETS = (1, 2, 3, 8, 13, 32, 100)
GAMES = [(2, 12), (3, 12), (4, 12), (5, 10), (7, 10), (9, 8), (20, 8)] * 2  # actions, positions


def random_game(rng: np.random.Generator, actions: int, size: int) -> list[dict[str, Any]]:
    """Position 0 is the start. A move leads to a later position, or to None if it is illegal.

    It has extra turns and transpositions. A finished position has no moves, and its value is exact.
    """
    positions = []
    for number in range(size):
        over = number >= size - 3 or (number > 1 and rng.random() < 0.15)
        legal = np.zeros(actions, bool) if over else rng.random(actions) < rng.choice((0.7, 1))
        legal[rng.integers(actions)] = not over
        positions.append(
            {
                "player": int(rng.integers(2)),
                "value": round(rng.uniform(-1, 1), 3),
                "moves": [int(rng.integers(number + 1, size)) if ok else None for ok in legal],
                "logits": rng.normal(0, 1.5, actions).round(2).tolist(),
            }
        )
    return positions


def answer(game: list[dict[str, Any]], simulations: int, seed: int) -> dict[str, Any]:
    players, values, logits = (
        jnp.array([position[key] for position in game]) for key in ("player", "value", "logits")
    )
    moves = jnp.array([[-1 if to is None else to for to in each["moves"]] for each in game])
    over = (moves < 0).all(axis=1)
    logits = jnp.where((moves < 0) & ~over[:, None], -1e30, logits)

    def step(_: Any, __: Any, action: Any, here: Any) -> tuple[Any, Any]:
        # mctx has no finished games: the last move pays the result, and nothing after it counts.
        there = jnp.where(over[here], here, moves[here, action])
        sign = jnp.where(players[here] == players[there], 1.0, -1.0)
        output = mctx.RecurrentFnOutput(
            reward=jnp.where(over[there] & ~over[here], sign * values[there], 0.0),
            discount=jnp.where(over[there], 0.0, sign),
            prior_logits=logits[there],
            value=values[there],
        )
        return output, there

    root = mctx.RootFnOutput(prior_logits=logits[:1], value=values[:1], embedding=jnp.array([0]))
    found = mctx.gumbel_muzero_policy(
        (), jax.random.PRNGKey(seed), root, step, simulations, invalid_actions=moves[:1] < 0
    )
    return {
        "simulations": simulations,
        "noise": found.search_tree.extra_data.root_gumbel[0].tolist(),
        "visits": found.search_tree.children_visits[0, 0].tolist(),
        "move": int(found.action[0]),
        "target": np.round(np.array(found.action_weights[0]), 9).tolist(),
    }


def main() -> None:
    jax.config.update("jax_enable_x64", True)  # or rounding could decide a close choice
    lines = []
    for seed, shape in enumerate(GAMES):
        game = random_game(np.random.default_rng(seed), *shape)
        answers = [answer(game, budget, 1000 * seed + budget) for budget in BUDGETS]
        lines.append(json.dumps({"game": game, "answers": answers}, separators=(",", ":")))
        jax.clear_caches()
    games = ",\n".join(lines)
    text = f'{{"mctx": "{version("mctx")}", "games": [\n{games}\n]}}\n'
    write_whole(TARGET, text.encode(), overwrite=True)


if __name__ == "__main__":
    main()
