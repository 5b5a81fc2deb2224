"""Run lessons in JupyterLab and store their outputs, with a screenshot in place of each widget.

Their pictures in figures/ are rebuilt too.

Run: python -m tools.refresh_lessons [NN ...]
"""

import base64
import shutil
import sys
import tempfile
from pathlib import Path

import nbformat

from mcts_teach.course.edition import worked_notebooks
from tools.lab import Lab, chromium, jupyter_lab
from tools.make_figures import save_figures

_WIDGET = "application/vnd.jupyter.widget-view+json"


def refresh(lab: Lab, path: Path) -> None:
    shutil.copy(path, lab.folder)
    tab = lab.open(path.name, scale=2)
    tab.run_all()
    tab.settle()
    if errors := tab.errors():
        raise SystemExit(f"{path.name} was left as it is, because of:\n" + "\n".join(errors))
    ran = nbformat.from_dict(tab.content())
    widgets = iter(tab.widgets().all())
    stored = nbformat.read(path, as_version=4)  # for its metadata, which JupyterLab adds to
    for cell, after in zip(stored.cells, ran.cells, strict=True):
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = after.outputs, after.execution_count
            for output in cell.outputs:
                if output.get("data", {}).pop(_WIDGET, None):
                    picture = next(widgets).screenshot(scale="css")
                    output.data["image/png"] = base64.b64encode(picture).decode()
    save_figures(tab, path)
    tab.close()
    nbformat.write(stored, path)


def main(prefixes: list[str]) -> None:
    chosen = [path for path in worked_notebooks() if path.name.startswith(tuple(prefixes) or "")]
    if not chosen:
        raise SystemExit(f"No lesson starts with {' or '.join(prefixes)}.")
    with (
        tempfile.TemporaryDirectory() as folder,
        chromium() as browser,
        jupyter_lab(browser, Path(folder)) as lab,
    ):
        for path in chosen:
            refresh(lab, path)
            print(path.name, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
