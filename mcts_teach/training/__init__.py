"""Self-play and learning. The modules `trainer` and `loss` also load torch."""

from mcts_teach import play
from mcts_teach.play import *  # noqa: F403  (the matches were released here)
from .self_play import GameRecord, self_play
from .settings import Settings
from .targets import policy_target, value_targets

__all__ = ["GameRecord", "Settings", "policy_target", "self_play", "value_targets"]
__all__ += play.__all__
