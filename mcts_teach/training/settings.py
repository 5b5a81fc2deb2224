"""The numbers that shape a training run."""

from dataclasses import dataclass, fields

from mcts_teach._arguments import require_count, require_non_negative

_MAY_BE_ZERO = {"blocks", "sampled_moves", "random_moves", "seed"}


@dataclass(frozen=True)
class Settings:
    """The defaults suit tic-tac-toe."""

    blocks: int = 1
    channels: int = 32
    games: int = 128  # an iteration
    games_per_job: int = 128  # these share a batch; an executor runs jobs side by side
    simulations: int = 32  # a move
    dirichlet_alpha: float = 1.0
    sampled_moves: int = 4
    random_moves: int = 4
    trust: float = 0.0  # see blended_targets; 0 learns from results alone
    capacity: int = 20_000  # positions in the replay buffer
    passes: int = 16  # positions learned from, for each new one
    batch_size: int = 64
    learning_rate: float = 0.002
    seed: int = 0
    max_moves: int = 1000  # a longer game is taken to be endless

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.type is int:
                require_count(field.name, value, least=0 if field.name in _MAY_BE_ZERO else 1)
            else:
                require_non_negative(field.name, value)
        if self.trust > 1:
            raise ValueError(f"trust must be from 0 to 1, but it is {self.trust}.")


CONNECT_FOUR = Settings(
    blocks=6,
    games=512,
    games_per_job=256,
    simulations=64,
    sampled_moves=6,
    random_moves=14,
    trust=0.25,
    capacity=200_000,
    passes=8,
    batch_size=128,
    learning_rate=0.001,
)
