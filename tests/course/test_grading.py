"""The commands of docs/grading.md, run for real."""

import csv
import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from mcts_teach.course.edition import worked_notebooks
from mcts_teach.course.exercises import exercises_of

validator = pytest.importorskip("nbgrader.nbgraderformat")
PAGE = (Path(__file__).parents[2] / "docs/grading.md").read_text("utf-8")


@pytest.mark.parametrize("path", worked_notebooks(), ids=lambda path: path.stem)
def test_every_exercise_is_worth_a_mark(path):
    notebook = nbformat.read(path, 4)
    validator.MetadataValidator().validate_nb(notebook)
    marked = [(cell, cell.metadata.get("nbgrader", {})) for cell in notebook.cells]
    graded = [cell.source for cell, data in marked if data.get("points")]
    assert sorted(graded) == sorted(f"lesson.check({name})" for name in exercises_of(path.stem))
    assert all(data.get("solution") for cell, data in marked if "BEGIN SOLUTION" in cell.source)


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="the page's commands are for a POSIX shell")
def test_marks_for_a_correct_a_blank_and_a_half_wrong_submission(tmp_path):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    homes = dict.fromkeys(("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR"), str(tmp_path / "home"))

    def run(script):
        options = {"cwd": tmp_path, "env": os.environ | homes | {"PATH": path}, "text": True}
        done = subprocess.run(["sh", "-ec", script], capture_output=True, **options)
        assert done.returncode == 0, done.stderr

    make, mark = re.findall(r"```sh\n(.*?)```", PAGE, re.DOTALL)
    run(make)
    name = "03_perspective.ipynb"
    released, worked = (tmp_path / step / "week2" / name for step in ("release", "source"))
    assert "BEGIN SOLUTION" not in released.read_text("utf-8")
    solutions = {cell.id: cell.source for cell in nbformat.read(worked, 4).cells}
    for student in ("correct", "blank", "half"):
        notebook = nbformat.read(released, 4)
        for cell in notebook.cells if student != "blank" else ():
            cell.source = solutions[cell.id]
            if student == "half" and "def edge_q" in cell.source:
                cell.source = "def edge_q(parent, child):\n    return child.q"
            if student == "half" and "def backup(" in cell.source:
                cell.source = "from mcts_teach.search import backup"
        (folder := tmp_path / "submitted" / student / "week2").mkdir(parents=True)
        nbformat.write(notebook, folder / name)
    run(mark)
    with (tmp_path / "grades.csv").open() as file:
        marks = {row["student_id"]: float(row["score"]) for row in csv.DictReader(file)}
    assert marks == {"correct": 3, "blank": 0, "half": 1}
