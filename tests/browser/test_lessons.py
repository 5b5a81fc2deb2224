"""The student edition in real JupyterLab."""

import nbformat
import pytest
from playwright.sync_api import expect

from mcts_teach.course.edition import worked_notebooks
from mcts_teach.course.exercises import exercises_of

pytestmark = pytest.mark.slow


def move_every_control(tab, widget):
    """ipywidgets hides errors in callbacks, so only using a control shows that it works."""
    for kind in (".noUi-handle", "input[type=range]"):
        for slider in widget.locator(kind).all():
            slider.press("ArrowLeft")
    for menu in widget.locator("select").all():
        menu.select_option(index=menu.locator("option").count() - 1)
    clickable = "button:not([data-action]), input[type=checkbox]"
    for control in widget.locator(clickable).all():
        control.dispatch_event("click")
    tab.settle()
    for target in widget.locator("[data-action]").all()[:1]:
        target.click()
    for tree in widget.locator(".mt-tree").all():
        tree.press("ArrowDown")
        tree.press("Enter")
    tab.settle()


@pytest.mark.parametrize("path", worked_notebooks(), ids=lambda path: path.stem)
def test_run_all_is_clean_and_every_widget_draws_and_responds(lab, path):
    tab = lab.open(path.name)
    tab.run_all()
    assert tab.errors() == []
    expect(tab.page.locator(".mt-verdict.mt-unsolved")).to_have_count(len(exercises_of(path.stem)))
    assert "Using your" not in str([cell.get("outputs") for cell in tab.content()["cells"]])
    stored = str([cell.get("outputs") for cell in nbformat.read(path, 4).cells])
    assert tab.widgets().count() == stored.count(": a widget.") > 0
    for widget in tab.widgets().all():
        expect(widget.locator(".mt-sentence").first).not_to_be_empty()
        for tree in widget.locator(".mt-tree").all():
            expect(tree.locator(".mt-node").first).to_be_attached()
        move_every_control(tab, widget)
        assert tab.errors() == []
    tab.close()


def test_start_opens_lesson_00_and_a_typed_mistake_is_diagnosed(lab):
    tab = lab.open()
    expect(tab.page.locator(".jp-Notebook h1")).to_contain_text("Start here")
    editor = tab.page.locator(".jp-CodeCell", has_text="def most_visited").locator(".cm-content")
    editor.click()
    tab.page.keyboard.press("Control+a")
    tab.page.keyboard.type("def most_visited(visits):\nreturn max(visits)")
    tab.run_all()
    expect(tab.page.locator(".mt-verdict.mt-wrong")).to_contain_text("compares its keys")
    assert tab.errors() == []
    tab.close()
