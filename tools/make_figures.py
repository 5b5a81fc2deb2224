"""Rebuild figures/: each lesson's key picture, taken from the lesson as it runs in JupyterLab.

Run: python -m tools.make_figures

A code cell tagged `figure:NAME` becomes figures/NN_NAME.png.
"""

import shutil
import tempfile
from io import BytesIO
from pathlib import Path

import nbformat
from PIL import Image, ImageOps

from mcts_teach.course.edition import course_notebooks
from tools.lab import Lab, Notebook, chromium, jupyter_lab

FIGURES = Path(__file__).parents[1] / "figures"
_CONTROLS = (
    ".jp-Toolbar, .widget-hbox, .mt-controls, .mt-zoom, .mt-details, .mt-kind-tree .mt-sentence"
)


def figure_cells(notebook: Path) -> dict[int, str]:
    """The file name for each tagged cell, by the cell's index."""
    return {
        index: f"{notebook.name.partition('_')[0]}_{tag.removeprefix('figure:')}.png"
        for index, cell in enumerate(nbformat.read(notebook, as_version=4).cells)
        for tag in cell.metadata.get("tags", [])
        if tag.startswith("figure:")
    }


def run_worked(lab: Lab, path: Path) -> Notebook:
    for file in (path, *path.parent.glob("*.py")):  # with the projects' worked answers
        shutil.copy(file, lab.folder)
    tab = lab.open(path.name, scale=2)
    tab.run_all()
    tab.settle()
    return tab


def save_figures(tab: Notebook, path: Path) -> None:
    """This hides the widgets' controls, which are of no use on a slide, so call it last."""
    tab.page.add_style_tag(content=f"{_CONTROLS} {{ display: none !important; }}")
    tab.settle()
    for index, name in figure_cells(path).items():
        cell = tab.page.locator(".jp-Notebook .jp-Cell").nth(index)
        shot = cell.locator(".mt-widget, .jp-RenderedImage img").last.screenshot()
        _with_even_margins(Image.open(BytesIO(shot)).convert("RGB")).save(FIGURES / name)


def _with_even_margins(picture: Image.Image) -> Image.Image:
    return ImageOps.expand(picture.crop(ImageOps.invert(picture).getbbox()), 24, "white")


def main() -> None:
    FIGURES.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        chromium() as browser,
        jupyter_lab(browser, Path(folder)) as lab,
    ):
        for path in course_notebooks():
            save_figures(tab := run_worked(lab, path), path)
            print(path.name, flush=True)
            tab.close()


if __name__ == "__main__":
    main()
