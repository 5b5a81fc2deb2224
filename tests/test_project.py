import ast
import re
import subprocess
import sys
import tomllib
from importlib import import_module
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
LAYERS = ["games", "search", "nets", "training", "viz", "course"]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])


def test_the_conda_environment_agrees_with_pyproject():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())
    *packages, pip, pip_packages = environment["dependencies"]
    expected = [f"python{PROJECT['requires-python']}", *PROJECT["dependencies"]]
    installed = [name.replace("pytorch-cpu", "torch") for name in packages] + pip_packages["pip"]
    assert sorted(installed) == sorted([*expected, "."])
    assert (pip, environment["channels"][0]) == ("pip", "conda-forge")


def test_each_dependency_is_pinned_within_its_range():
    pins = dict(re.findall(r"^(\S+)==(\S+)", (ROOT / "constraints.txt").read_text(), re.MULTILINE))
    for requirement in map(Requirement, PROJECT["dependencies"]):
        assert pins[requirement.name] in requirement.specifier


def test_importing_the_package_loads_neither_torch_nor_matplotlib():
    code = "import sys, mcts_teach; print(sorted({'torch', 'matplotlib'} & sys.modules.keys()))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_imports_point_one_way(layer):
    later = tuple(f"mcts_teach.{name}" for name in LAYERS[LAYERS.index(layer) + 1 :])
    for path in (ROOT / "mcts_teach" / layer).rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
        assert [module for module in modules if module.startswith(later)] == [], path


def test_the_workflow_fits_githubs_schema_and_runs_the_same_tests():
    path = ROOT / ".github/workflows/tests.yml"
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "github-workflows", path]
    subprocess.run(check, check=True)
    workflow = yaml.safe_load(path.read_text())
    assert ".ci/run" in [step.get("run") for step in workflow["jobs"]["test"]["steps"]]
    assert "make test" in (ROOT / ".ci/run").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_lead_somewhere_and_its_python_runs(page, tmp_path, monkeypatch):
    text, names = page.read_text("utf-8"), {"__name__": "docs"}
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    monkeypatch.chdir(tmp_path)
    for sample in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(sample, names)


def test_the_api_page_lists_every_public_name():
    text = (ROOT / "docs/api.md").read_text("utf-8")
    for part in ["", ".games", ".games.go", ".search", ".nets", ".training", ".viz", ".probes"]:
        names = import_module(f"mcts_teach{part}").__all__
        assert [name for name in names if not re.search(rf"`{name}\b", text)] == []
