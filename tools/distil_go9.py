"""Make the network behind pretrained("go9"): a small one taught to imitate a KataGo network.

Run: python -m tools.distil_go9 TEACHER.bin.gz

The teacher plays 9x9 games against itself from its raw policy, and its policy, value and ownership
at each position are the targets. Stop it at any time; it goes on from what it finds in --folder.
"""

import argparse
import math
import time
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from tqdm import tqdm

from mcts_teach import Go
from mcts_teach._files import as_typed
from mcts_teach.nets import legal_mask, load_katago, masked_softmax, save_network
from mcts_teach.nets.katago import GoEvaluator, KataGoNet
from mcts_teach.nets.storage import read_file, write_file
from mcts_teach.training.loss import policy_loss, value_loss

SHARD = 20_000  # positions
BATCH = 64


def new_game(rng: np.random.Generator) -> Go:
    komi = rng.choice([7.5, 6.5, 5.5, 7]) if rng.random() < 0.8 else rng.integers(-20, 50) / 2
    return Go(9, float(komi))


def next_position(state: Go, priors: np.ndarray, value: float, rng: np.random.Generator) -> Go:
    # A search asks about bad moves too, so the games must hold some, and their punishment.
    power = rng.choice([1.0, 0.5, 0.0], p=[0.86, 0.11, 0.03])
    weights = np.where(priors > 0, priors.astype(float) ** power, 0)
    state = state.play(int(rng.choice(len(weights), p=weights / weights.sum())))
    # Decided games teach little, but some must be played out for the network to learn to finish.
    dull = abs(value) > 0.98 and rng.random() < 0.03
    return new_game(rng) if dull or state.outcome() is not None else state


def make_shard(teacher: GoEvaluator, seed: int) -> list[Tensor]:
    rng, rows = np.random.default_rng(seed), []
    states = [new_game(rng) for _ in range(32)]
    for _ in range(SHARD // len(states)):
        planes, global_inputs = map(torch.from_numpy, teacher._inputs(states))
        with torch.inference_mode():
            logits, values, ownership = teacher.network.heads(planes, global_inputs)
        priors = masked_softmax(logits, torch.from_numpy(legal_mask(states)))
        rows.append((planes.bool(), global_inputs, priors, values.tanh(), ownership.tanh()))
        answers = zip(states, priors.numpy(), values.tanh().tolist(), strict=True)
        states = [next_position(*answer, rng) for answer in answers]
    return [torch.cat(column) for column in zip(*rows, strict=True)]


def losses(student: KataGoNet, batch: list[Tensor], symmetry: int) -> tuple[Tensor, ...]:
    def turned(grid: Tensor) -> Tensor:
        return (grid.flip(-1) if symmetry >= 4 else grid).rot90(symmetry % 4, (-2, -1))

    planes, global_inputs, priors, values, ownership = batch
    priors = torch.cat([turned(priors[:, :81].reshape(-1, 9, 9)).flatten(1), priors[:, 81:]], 1)
    logits, guesses, owners = student.heads(turned(planes).float().contiguous(), global_inputs)
    agreement = (logits.argmax(1) == priors.argmax(1)).float().mean()
    return (
        policy_loss(logits, priors),
        value_loss(guesses.tanh(), values),
        value_loss(owners.tanh(), turned(ownership)),
        agreement,
    )


def train(data: list[Tensor], steps: int, saved: Path) -> KataGoNet:
    torch.manual_seed(0)
    student = KataGoNet(40, [(40, 0), (40, 0), (28, 12), (40, 0), (40, 0)], (16, 16, 24, 48))
    optimiser = torch.optim.AdamW(student.parameters(), betas=(0.9, 0.98), weight_decay=0.02)
    done = 0
    if saved.exists():
        content = read_file(saved, "distillation")
        student.load_state_dict(content["student"])
        optimiser.load_state_dict(content["optimiser"])
        done = content["steps"]
    for step in tqdm(range(done, steps), "training", initial=done, total=steps, mininterval=30):
        warm_up, decay = min(1, (step + 1) / 200), (1 + math.cos(math.pi * step / steps)) / 2
        optimiser.param_groups[0]["lr"] = 0.004 * warm_up * decay
        rows = np.random.default_rng(step).integers(len(data[0]), size=BATCH)
        policy, value, ownership, _ = losses(student, [column[rows] for column in data], step % 8)
        optimiser.zero_grad()
        (policy + 2 * value + 4 * ownership).backward()
        torch.nn.utils.clip_grad_norm_(student.parameters(), 2.0)
        optimiser.step()
        if (step + 1) % 500 == 0:
            state = {"student": student.state_dict(), "optimiser": optimiser.state_dict()}
            write_file(saved, "distillation", state | {"steps": step + 1})
    return student


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("teacher", type=as_typed)
    parser.add_argument("--folder", type=as_typed, default=Path("runs/go9"))
    parser.add_argument("--shards", type=int, default=8, help=f"of {SHARD:,} positions each")
    parser.add_argument("--steps", type=int, default=12_000, help=f"of {BATCH} positions each")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    teacher, shards = load_katago(arguments.teacher), []
    for seed in tqdm(range(arguments.shards), "positions"):
        if not (path := arguments.folder / f"shard_{seed}.pt").exists():
            write_file(path, "positions", {"columns": make_shard(teacher, seed)})
        shards.append(read_file(path, "positions")["columns"])
    data = [torch.cat(column) for column in zip(*shards, strict=True)]
    student = train(
        [column[:-3000] for column in data], arguments.steps, arguments.folder / "run.pt"
    )
    with torch.no_grad():
        _, value, _, agreement = losses(student, [column[-3000:] for column in data], 0)
    print(f"On 3,000 held-out positions: the teacher's top move {agreement:.1%} of the time,")
    print(f"value error {value.sqrt():.3f} (root mean square). CPU: {time.process_time():.0f} s.")
    save_network(student, arguments.folder / "go9.pt")


if __name__ == "__main__":
    main()
