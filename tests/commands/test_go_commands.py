import io
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from benchmarks.gnugo import GnuGo, GtpProcess
from benchmarks.go_match import play_game
from mcts_teach import MCGS, MCTS, ArrayMCTS, Go, UniformEvaluator, read_sgf
from mcts_teach.cli import main
from mcts_teach.course import Project
from mcts_teach.course.edition import worked_notebooks
from mcts_teach.games.go.dead_stones import dead_stones
from mcts_teach.play.gtp import GtpEngine, choose_move
from mcts_teach.play.review import Opinion, mistakes
from tests.helpers import Arbitrary, fixed


def answers(*commands, engine=None):
    output = io.StringIO()
    (engine or GtpEngine(MCGS(Arbitrary()), 20)).serve(commands, output)
    assert output.getvalue().endswith("\n\n")
    return [answer.strip() for answer in output.getvalue().split("\n\n")[:-1]]


def test_the_protocol():
    dialogue = {
        "7 protocol_version\r\n": "=7 2",
        "known_command\tgenmove # a comment": "= true",
        "known_command fly": "= false",
        "8 fly": "?8 unknown command",
        "boardsize 25": "? unacceptable size",
        "boardsize nine": "? syntax error",
        "boardsize 5": "=",
        "undo": "? cannot undo",
        "play BLACK c3": "=",
        "play w C3": "? illegal move",
        "play w Z9": "? illegal move",
        "play red A1": "? syntax error",
        "play b": "? syntax error",
        "komi 0.5": "=",
        "final_score": "= B+24.5",
        "play b A2": "=",
        "play b B1": "=",
        "play w A1": "? illegal move",
        "final_status_list alive": "= C3 A2 B1",
        "quit": "=",
    }
    assert answers("", "# nothing", *dialogue, "name") == list(dialogue.values())


def test_a_ko_cannot_be_retaken_at_once():
    moves = ["b B4", "w C4", "b A3", "w B3", "b B2", "w D3", "w C2", "b C3", "w B3"]
    assert answers(*(f"play {move}" for move in moves))[-2:] == ["=", "? illegal move"]


def test_handicaps_are_where_gnu_go_puts_them(missing_tool):
    if not GnuGo.path():
        missing_tool("GNU Go is not installed")
    with GnuGo() as gnugo:
        for size, stones in [(19, n) for n in range(2, 10)] + [(9, 5), (13, 3), (8, 4)]:
            gnugo.new_game(Go(size))
            ours = answers(f"boardsize {size}", f"fixed_handicap {stones}")[1][2:]
            assert set(ours.split()) == set(gnugo.ask(f"fixed_handicap {stones}").split())


@pytest.mark.parametrize("kind", [MCTS, MCGS, ArrayMCTS])
def test_the_tree_is_reused_only_while_it_is_about_the_position(kind):
    engine = GtpEngine(kind(Arbitrary(), c_puct=0.5), 200, size=4)
    answers("genmove b", engine=engine)
    reply = Go(4).action_name(engine.last_result.main_line()[1])
    answers(f"play w {reply}", "genmove b", engine=engine)
    assert sum(engine.last_result.inherited.values()) > 0
    for commands in (["undo"], ["komi 3"], [], ["play w pass", "play b pass"]):
        answers(*commands, "genmove b", engine=engine)
        assert sum(engine.last_result.inherited.values()) == 0


def test_passing():
    def choice(state, pass_prior, value=0.0):
        return choose_move(MCTS(fixed([1] * 25 + [pass_prior], value)).run(state, 10))

    assert choice(Go(5, 0.5).after("C3", "pass"), pass_prior=0) == 25  # passing wins
    assert choice(Go(5, 0.5).after("pass").after("C3"), pass_prior=30) != 25  # behind on the board
    assert choice(Go(5, 0.5, white="C3", to_play=1).after("pass"), 0, value=-0.95) != 25
    assert choice(Go(5, 0.5, white="C3", to_play=1).after("pass"), 0, value=0.95) == 25  # hopeless
    assert choose_move(MCTS(UniformEvaluator()).run(Go(2, black="A1 B2", to_play=1), 5)) == 4


@pytest.mark.slow
def test_it_finishes_a_game_against_gnu_go(missing_tool):
    if not GnuGo.path():
        missing_tool("GNU Go is not installed")
    engine = GtpProcess(sys.executable, "-m", "mcts_teach", "gtp", "--simulations", "20")
    with engine, GnuGo(level=1) as gnugo:
        end = play_game(engine, gnugo, Go(9))
        assert engine.ask("final_score") == f"{'BW'[end.score() < 0]}+{abs(end.score()):g}"
    assert (end.board != 0).sum() > 20


def test_a_mistake_is_a_fall_for_the_player_who_moved():
    states = [Go(), Go().after("A1"), Go().after("A1", "B2"), Go().after("A1", "B2", "E5")]
    chances = [0.5, 0.3, 0.9, 0.1]
    found = mistakes([Opinion(s, p, {}, {}, [40]) for s, p in zip(states, chances, strict=True)])
    assert list(map(str, found)) == [
        "Move 2: White played B2, which cost 60%. The search prefers E5.",
        "Move 1: Black played A1, which cost 20%. The search prefers E5.",
    ]


def test_analyze_finds_a_blunder_and_overwrites_nothing(tmp_path, capsys):
    record = "(;SZ[9]KM[375]AP[foxwq]RU[Japanese]PB[棋];B[ee];W[ec];B[ai];W[gf];B[];W[])"
    (path := tmp_path / "my 棋.sgf").write_text(record, "utf-8")
    (tmp_path / "my 棋.analysis.sgf").write_text("mine")
    assert main(["analyze", str(path), "--simulations", "30"]) == 0
    printed = capsys.readouterr()
    assert "mistakes:\n  Move 3: Black played A1" in printed.out
    assert "area scoring" in printed.out
    assert "Fox" in printed.err
    assert (path.read_text("utf-8"), (tmp_path / "my 棋.analysis.sgf").read_text()) == (
        record,
        "mine",
    )
    assert (tmp_path / "my 棋.analysis-2.png").read_bytes().startswith(b"\x89PNG")
    with pytest.warns(UserWarning, match="Fox"):
        annotated = read_sgf(tmp_path / "my 棋.analysis-2.sgf")
    assert len(annotated.positions) == 7
    assert annotated.source.count(b"Black's chance") == 7


def test_analyze_reports_bad_files(tmp_path, capsys):
    (tmp_path / "game.sgf").write_text("(;SZ[9])")
    for arguments, message in [
        ([tmp_path / "missing.sgf"], "missing.sgf"),
        ([tmp_path / "game.sgf", "--network", tmp_path / "game.sgf"], "not a KataGo network"),
        ([tmp_path / "game.sgf", "--simulations", 0], "at least 1"),
    ]:
        assert main(["analyze", *map(str, arguments)]) == 1
        assert message in capsys.readouterr().err


def test_the_time_commands_are_accepted():
    good = ["time_settings 600 30 5", "time_left b 59 0", "kgs-time_settings byoyomi 60 10 3"]
    bad = ["time_settings 1 2", "time_left red 1 1", "kgs-time_settings absolute"]
    assert answers(*good, "kgs-time_settings none", *bad) == ["="] * 4 + ["? syntax error"] * 3


@pytest.mark.parametrize(("size", "count"), [(9, 2), (9, 12), (19, 9), (19, 30), (5, 3), (2, 3)])
def test_a_free_handicap_is_placed(size, count):
    engine = GtpEngine(MCGS(Arbitrary()), 5, size)
    command = f"place_free_handicap {count}"
    placed, again = answers(command, command, engine=engine)
    assert len(set(placed.split()[1:])) == engine.state.board.sum() == count
    assert again == "? board not empty"
    assert (
        answers("place_free_handicap 1", "place_free_handicap 81")
        == ["? invalid number of stones"] * 2
    )


WALLS = [f"play {colour} {column}{row}" for row in range(1, 10) for colour, column in ("bE", "wF")]


def test_dead_stones_are_listed_and_counted_as_a_person_would():
    questions = "final_status_list dead", "final_status_list alive", "final_score"
    dead, alive, score = answers(*WALLS, "play w A1", "play b pass", "play w pass", *questions)[-3:]
    assert (dead, score, len(alive.split()[1:])) == ("= A1", "= B+1.5", 18)


@pytest.mark.parametrize(
    ("rows", "dead"),
    [
        (".O.OX.. OOOOX.. XXXXX.. ....... ....... ....... .......", ""),  # two eyes
        (".OOX... OOOX... XXXX... ....... ....... ....... .......", "B7 C7 A6 B6 C6"),  # one
        (".XXX.OX OOOOOOX XXXXXXX ....... ....... ....... .......", ""),  # a seki
    ],
)
def test_life_and_death(rows, dead):
    cells = rows.replace(" ", "")
    black, white = ([i for i, cell in enumerate(cells) if cell == mark] for mark in "XO")
    state = Go(7, black=black, white=white)
    assert list(map(state.action_name, dead_stones(state))) == dead.split()


def test_another_board_than_the_networks_gets_a_warning(monkeypatch, capsys):
    commands = io.BytesIO(b"boardsize 9\nboardsize 19\nclear_board\n")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(commands))
    assert main(["gtp"]) == 0
    printed = capsys.readouterr()
    assert printed.out.split() == ["="] * 3
    assert printed.err.count("Warning: The built-in network knows only 9x9") == 1


@pytest.mark.slow
def test_project_4_prints_a_path_and_arguments_that_start_the_learners_engine(tmp_path, capsys):
    """As Sabaki does: the path is taken whole, the arguments are split, and the folder differs."""
    worked = worked_notebooks()[0].parent
    (folder := tmp_path / "my course").mkdir()
    shutil.copy(worked / "my_engine.py", folder)
    cells = nbformat.read(worked / "13p_your_go_engine.ipynb", 4).cells
    (text,) = (cell.source for cell in cells if "In Sabaki" in cell.source)
    (snippet,) = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    exec(snippet, {"sys": sys, "project": Project("13p_your_go_engine", folder)})
    boxes = dict(line.split(": ", 1) for line in capsys.readouterr().out.splitlines())
    done = subprocess.run(
        [boxes["Path"], *shlex.split(boxes["Arguments"])],
        cwd=Path(boxes["Path"]).parent,
        input="boardsize 9\ngenmove b\nquit\n",
        capture_output=True,
        text=True,
    )
    assert re.search(r"^= [A-J][1-9]$", done.stdout, re.MULTILINE), done.stderr
