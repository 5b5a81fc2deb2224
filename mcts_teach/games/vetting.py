"""Faults that show only when a game is played: chance, bad keys, and one-sided outcomes."""

import random
import warnings
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from time import perf_counter
from typing import Any
from weakref import WeakKeyDictionary, WeakSet

from mcts_teach._arguments import seeded
from .state import State, flip
from .validation import (
    LONGEST_GAME,
    ProtocolError,
    broken,
    changed_by_play,
    check_position,
    check_steady,
    checked_outcome,
    checked_play,
    endless_game,
    facts_of,
    game_of_chance,
    refuse_chances,
    shared_key,
)

_FIRST_REPLAYS = 60  # a 1 in 6 chance is then missed once in 50,000 times
_LATER_REPLAYS = 2
_KEY_TRIES = 40
_VETTED_MOVES, _VETTED_SECONDS = 300, 2.0
_vetted: WeakSet[type] = WeakSet()
_sound_keys: WeakKeyDictionary[type, bool] = WeakKeyDictionary()  # by class: were mirrors allowed?


def check_game(
    start: State, games: int = 50, seed: int = 0, *, max_moves: int = LONGEST_GAME
) -> None:
    """Play random games from `start`; raise ProtocolError at the first broken rule.

    It warns if the outcomes look as if they were always for the same player.
    """
    rng, seen, endings = seeded(seed), dict[Hashable, object](), list[State]()
    vet_no_dice(start)
    check_position(start)
    if start.outcome() is not None:
        advice = "Until a game ends, outcome() must be None. 0 means a draw."
        warnings.warn(f"This game is over before its first move. {advice}", stacklevel=2)
    _check_first_moves(start)
    _check_no_address(start)
    for _ in range(games):
        state = start
        for _ in range(max_moves + 1):
            check_key(state, seen)
            if checked_outcome(state) is not None:
                endings.append(state)
                break
            state = _replayed(state, rng.choice(state.legal_actions()), _LATER_REPLAYS)
        else:
            raise endless_game(state, max_moves, "max_moves")
    if not _is_ours(start):
        _warn_of_one_winner(endings)


def check_key(state: State, seen: dict[Hashable, object]) -> None:
    """`seen` remembers the positions that were checked before."""
    if seen.setdefault(state.key(), facts := facts_of(state)) != facts:
        check_steady(state)
        raise shared_key(state)


def vet(start: Any) -> None:
    """What every way in does first: check this position, and play a new class for a moment."""
    check_position(start)
    if type(start) in _vetted or _is_ours(start) or start.outcome() is not None:
        return
    deadline, rng, state = perf_counter() + _VETTED_SECONDS, random.Random(0), start
    with _passing_over_crashes():
        _check_first_moves(start, deadline)
        for _ in range(_VETTED_MOVES):
            if perf_counter() > deadline:
                break
            state = _replayed(state, rng.choice(state.legal_actions()), _LATER_REPLAYS)
            state = state if state.outcome() is None else start
    with suppress(TypeError):
        _vetted.add(type(start))


def vet_once(state: Any) -> None:
    """`vet`, for code that runs at every leaf."""
    if type(state) not in _vetted:
        vet(state)
        if _is_ours(state):
            _vetted.add(type(state))


def vet_no_dice(start: Any) -> None:
    """Refuse a problem in lesson 16's form, if it has what only that lesson's search handles."""
    if not hasattr(start, "chances"):
        return
    for state in _random_positions(start):
        if hasattr(state, "chances") and state.outcome() is None:
            refuse_chances(state)
        if getattr(state, "reward", 0) and hasattr(state, "discount"):
            raise broken(
                state,
                "it pays a reward, and this search counts only outcome(). Lesson 16 builds a "
                "search for rewards and dice.",
            )


def vet_keys(start: Any, *, mirrors: bool = False) -> None:
    """The short test of a new class, for code that takes equal keys for one position.

    With `mirrors`, two positions may share a key if only the numbering of their moves differs.
    """
    kind = type(start)
    if _is_ours(start) or _sound_keys.get(kind) in (mirrors, False):
        return
    seen: dict[Hashable, object] = {}
    with _passing_over_crashes():
        if start.outcome() is not None:  # which shows nothing, so the class stays untested
            return
        _check_no_address(start)
        for state in _random_positions(start):
            player, outcome, actions = facts_of(state)
            facts = player, outcome, len(actions or ()) if mirrors else actions
            if seen.setdefault(state.key(), facts) != facts:
                check_steady(state)
                raise shared_key(state)
    _sound_keys[kind] = mirrors


def _random_positions(start: Any) -> Iterator[Any]:
    """The positions of random games, for a moment."""
    deadline, rng, state = perf_counter() + _VETTED_SECONDS, random.Random(0), start
    with _passing_over_crashes():
        for _ in range(_VETTED_MOVES):
            yield state
            if perf_counter() > deadline:
                return
            if state.outcome() is not None:
                state = start
            else:
                state = state.play(rng.choice(state.legal_actions()))


@contextmanager
def _passing_over_crashes() -> Iterator[None]:
    """The caller may never play the line that crashes. If it does, it will see the error."""
    try:
        yield
    except ProtocolError:
        raise
    except Exception:
        pass


def _check_no_address(start: State) -> None:
    if start.outcome() is not None:
        return
    action = start.legal_actions()[0]
    # Each position is dropped before the next is made, so an address comes round again.
    keys = {start.play(action).key() for _ in range(_KEY_TRIES)}
    if len(keys) < _KEY_TRIES and _keys_never_repeat(start, action):
        raise broken(
            start,
            "key() is where the position is in memory, as id(self) is. Equal positions get "
            "different keys, and a new position can get an old one's. Make the key from what the "
            "position holds, such as (board, to_play).",
        )


def _is_ours(state: object) -> bool:
    return type(state).__module__.startswith("mcts_teach.")


def _check_first_moves(start: State, deadline: float = float("inf")) -> None:
    actions = start.legal_actions() if start.outcome() is None else []
    for action in actions:
        if perf_counter() < deadline:
            _replayed(
                start, action, max(_LATER_REPLAYS, _FIRST_REPLAYS * 5 // max(5, len(actions)))
            )


def _replayed(state: State, action: int, times: int) -> State:
    """The position after `action`, which must be the same each time that it is played."""
    after = checked_play(state, action)
    first = after.key(), facts_of(after)
    for _ in range(times):
        again = state.play(action)
        if (after.key(), facts_of(after)) != first:
            check_steady(after)
            raise changed_by_play(state)
        if facts_of(again) != first[1] or (
            again.key() != first[0] and not _keys_never_repeat(state, action)
        ):
            check_steady(again)
            shown = f": {first[0]!r:.60} and {again.key()!r:.60}" * (again.key() != first[0])
            raise game_of_chance(state, f"the same move, {action}, gave two positions{shown}")
    return after


def _keys_never_repeat(state: State, action: int) -> bool:
    """True of a key such as `id(self)`, which is of no use to a graph, but serves a tree."""
    positions = [
        state.play(action) for _ in range(_KEY_TRIES)
    ]  # all kept, so that no id is used twice
    return len({position.key() for position in positions}) == len(positions)


def _warn_of_one_winner(endings: list[State]) -> None:
    decided = [state for state in endings if state.outcome()]
    winners = {int(flip(state.outcome() or 0, state.to_play, 0) < 0) for state in decided}
    movers = Counter(state.to_play for state in decided)
    if len(winners) == 1 and min(movers[0], movers[1]) >= 3:
        warnings.warn(
            f"By {type(endings[0]).__name__}.outcome(), player {winners.pop()} won all "
            f"{len(decided)} random games that had a winner, whoever moved last. Is it always the "
            "result for one player? It must be for to_play, or the search will play to lose.",
            stacklevel=3,
        )
