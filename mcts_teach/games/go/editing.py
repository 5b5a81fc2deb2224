"""Changes that records and Go programs ask for, and that the rules would not allow."""

from .position import Go


def with_turn(state: Go, player: int) -> Go:
    """The same position and history, with `player` to move."""
    if player == state.to_play:
        return state
    return state._following(state._other, state._own, player, state._previous, state._last)


def with_stones(state: Go, black: list[int], white: list[int], empty: list[int]) -> Go:
    """Stones put down and taken off by hand. That starts a new history."""
    added = [state._points(black), state._points(white)]
    touched = added[0] | added[1] | state._points(empty)
    stones = [old & ~touched | new for old, new in zip(state._stones_for(0), added, strict=True)]
    stones[0] &= ~added[1]
    own, other = stones[state.to_play], stones[1 - state.to_play]
    return state._following(own, other, state.to_play, None, None)


def force(state: Go, action: int) -> Go:
    """Play on an empty point, or pass, even if that is a repetition, a suicide or after the end."""
    own, other = state._own, state._other
    if action != state.pass_action:
        own, other = state._grid.place(own, other, state._grid.point_of[action])
    return state._following(other, own, 1 - state.to_play, state, action)


def without_passes(state: Go) -> Go:
    """The position as if nobody had just passed, so that the game is not about to end."""
    return with_stones(state, [], [], []) if state._passes else state
