import nbformat
import pytest

from mcts_teach.cli import main
from mcts_teach.course.edition import course_notebooks, student_edition


def test_starting_again_adds_what_is_missing_and_touches_nothing_else(tmp_path, capsys):
    assert main(["start", str(tmp_path), "--no-launch"]) == 0
    (tmp_path / "01_node.ipynb").write_text("my work")
    (tmp_path / "02_puct.ipynb").unlink()
    assert main(["start", str(tmp_path), "--no-launch", "--solutions"]) == 0
    assert ": 1 added" in capsys.readouterr().out
    assert (tmp_path / "01_node.ipynb").read_text() == "my work"
    assert "YOUR CODE HERE" in (tmp_path / "02_puct.ipynb").read_text("utf-8")
    assert "BEGIN SOLUTION" in (tmp_path / "solutions/02_puct.ipynb").read_text("utf-8")


def test_a_file_in_place_of_the_folder_is_reported(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["start", str(tmp_path / "file"), "--no-launch"]) == 1
    assert "need a folder" in capsys.readouterr().err


@pytest.mark.parametrize("path", course_notebooks(), ids=lambda path: path.stem)
def test_the_student_edition_has_no_solutions_or_outputs(path):
    worked, student = nbformat.read(path, 4), student_edition(path)
    nbformat.validate(student)
    for before, after in zip(worked.cells, student.cells, strict=True):
        assert not after.get("outputs")
        assert after.source.count("YOUR CODE HERE") == before.source.count("### BEGIN SOLUTION")
        for block in before.source.split("### BEGIN SOLUTION")[1:]:
            assert block.split("### END SOLUTION")[0].strip() not in after.source


def test_an_unclosed_solution_cannot_leak(tmp_path):
    cell = nbformat.v4.new_code_cell("### BEGIN SOLUTION\nsecret = 1")
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "a.ipynb")
    with pytest.raises(ValueError, match="do not pair up"):
        student_edition(tmp_path / "a.ipynb")


@pytest.fixture
def course(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    main(["start", "--no-launch", "--solutions"])
    return tmp_path / "mcts_course"


@pytest.mark.parametrize(
    ("inside", "words"),
    [
        (".", []),
        (".", ["mcts_course"]),
        ("runs/a", []),
        ("runs", ["mcts_course"]),
        ("solutions", []),
    ],
)
def test_inside_the_course_every_command_means_that_course(course, monkeypatch, inside, words):
    (course / inside).mkdir(parents=True, exist_ok=True)
    monkeypatch.chdir(course / inside)
    (course / "02_puct.ipynb").unlink()
    assert main(["start", *words, "--no-launch"]) == main(["fresh", "3", *words]) == 0
    assert {"02_puct.ipynb", "03_perspective-2.ipynb"} <= {path.name for path in course.iterdir()}
    assert not list(course.rglob("mcts_course"))


def test_a_second_course_inside_the_first_is_mentioned(course, monkeypatch, capsys):
    main(["start", str(course / "mcts_course"), "--no-launch"])
    monkeypatch.chdir(course)
    assert main(["fresh", "3"]) == main(["fresh", "4", "mcts_course"]) == 0
    assert capsys.readouterr().err.count("There is a second course inside this one") == 1
    assert (course / "03_perspective-2.ipynb").exists()
    assert (course / "mcts_course/04_search-2.ipynb").exists()


def test_a_downloaded_lesson_does_not_make_a_folder_the_course(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("03_perspective.ipynb", "01_statistics.ipynb"):
        (tmp_path / name).write_text("mine")
    assert main(["start", "--no-launch"]) == 0
    assert len(list(tmp_path.iterdir())) == 3
    assert (tmp_path / "mcts_course/00_start.ipynb").exists()
