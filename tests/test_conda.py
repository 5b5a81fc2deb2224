"""The conda route of docs/install.md. It downloads a whole environment, so it needs --conda."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parents[1]
VERSIONS = "import sys, torch; print(sys.version.split()[0], 'with torch', torch.__version__)"


@pytest.mark.slow
def test_the_environment_runs_every_notebook(request, tmp_path):
    if not request.config.getoption("--conda"):
        pytest.skip("it needs --conda")
    conda = next(filter(None, map(shutil.which, ["micromamba", "mamba", "conda"])), None)
    assert conda, "there is no micromamba, mamba or conda on the PATH"
    source, home = tmp_path / "source", tmp_path / "environment"
    for name in ("mcts_teach", "notebooks"):
        shutil.copytree(ROOT / name, source / name)
    for name in ("environment.yml", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    create = [conda, "env", "create", "--yes", "--file", "environment.yml", "--prefix", home]
    subprocess.run(create, cwd=source, check=True)
    shutil.rmtree(source)

    def run(*command):
        # `run` activates the environment. The kernel must be that one's, not the tests' own.
        settings = os.environ | {"JUPYTER_DATA_DIR": str(tmp_path / "jupyter")}
        subprocess.run([conda, "run", "-p", home, *command], cwd=tmp_path, env=settings, check=True)

    run("python", "-c", VERSIONS)
    run("mcts-teach", "doctor")
    run("mcts-teach", "start", "--no-launch", "--solutions")
    notebooks = sorted(tmp_path.glob("mcts_course/solutions/*.ipynb"))
    assert len(notebooks) == len(list(ROOT.glob("notebooks/*.ipynb")))
    # Other versions may print other digits, so the lessons' own checks and claims are the test.
    run("jupyter", "execute", "--inplace", *notebooks)
    for path in notebooks:
        outputs = [o for cell in nbformat.read(path, 4).cells for o in cell.get("outputs", [])]
        said = "".join(o.get("text") or o.get("data", {}).get("text/plain", "") for o in outputs)
        assert "✓" in said, path.name
        assert not re.search("is skipped|Using the REFERENCE|Using OUR|did not happen", said), (
            path.name
        )
