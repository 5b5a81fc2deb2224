"""Talking GTP to GNU Go, or to any other engine."""

import shutil
import subprocess
from typing import Self

from mcts_teach import Go


class GtpProcess:
    def __init__(self, *command: str) -> None:
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def ask(self, command: str) -> str:
        print(command, file=self._process.stdin, flush=True)
        lines = []
        while line := self._process.stdout.readline().strip():
            lines.append(line)
        answer = "\n".join(lines)
        if not answer.startswith("="):
            raise RuntimeError(f"{self._process.args[0]} answered {command!r} with {answer!r}")
        return answer[1:].strip()

    def new_game(self, start: Go) -> None:
        for command in (f"boardsize {start.size}", f"komi {start.komi}", "clear_board"):
            self.ask(command)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.communicate()


class GnuGo(GtpProcess):
    """GNU Go under our rules: area scoring, positional superko, dead stones captured."""

    def __init__(self, level: int = 10, seed: int = 1) -> None:
        rules = ["--chinese-rules", "--positional-superko", "--capture-all-dead", "--never-resign"]
        options = ["--mode", "gtp", "--level", str(level), "--seed", str(seed)]
        super().__init__(self.path() or "gnugo", *options, *rules)

    @staticmethod
    def path() -> str | None:
        return shutil.which("gnugo") or shutil.which("gnugo", path="/usr/games")
