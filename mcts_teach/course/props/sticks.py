"""The game that lesson 04 has the learner write, for the lessons that come back to it."""

from dataclasses import dataclass
from typing import ClassVar, Self


@dataclass(frozen=True)
class Sticks:
    """Take 1, 2 or 3 sticks. Whoever takes the last one wins."""

    left: int
    to_play: int = 0
    num_actions: ClassVar[int] = 4

    def legal_actions(self) -> list[int]:
        return [take for take in (1, 2, 3) if take <= self.left]

    def play(self, action: int) -> Self:
        return type(self)(self.left - action, 1 - self.to_play)

    def outcome(self) -> float | None:
        return -1.0 if self.left == 0 else None

    def key(self) -> tuple[int, int]:
        return self.left, self.to_play

    def __str__(self) -> str:
        return f"{self.left} left"
