"""Whole games: matches and self-play. The modules `trainer` and `loss` also load torch."""

from mcts_teach.training.matches import (
    Agent,
    MatchResult,
    play_game,
    play_match,
    random_agent,
    search_agent,
    wilson_interval,
)
from mcts_teach.training.self_play import GameRecord, self_play
from mcts_teach.training.settings import Settings
from mcts_teach.training.targets import policy_target, value_targets

__all__ = [
    "Agent",
    "GameRecord",
    "MatchResult",
    "Settings",
    "play_game",
    "play_match",
    "policy_target",
    "random_agent",
    "search_agent",
    "self_play",
    "value_targets",
    "wilson_interval",
]
