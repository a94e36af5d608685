"""The first chapter in JupyterLab, configured as `run.py lab` configures it."""

import json
import os
import subprocess
import sys
import time

import nbformat
import pytest
from playwright.sync_api import expect
from site_support import CHAPTERS, copy_project


@pytest.fixture
def project(tmp_path):
    return copy_project(tmp_path / "project")


@pytest.fixture
def lab(project, tmp_path):
    """A server on a copy of the project and away from the user's settings: its URL and token."""
    runtime = tmp_path / "runtime"
    env = {
        **os.environ,
        "JUPYTER_CONFIG_DIR": str(tmp_path / "config"),
        "JUPYTER_DATA_DIR": str(tmp_path / "data"),
        "JUPYTER_RUNTIME_DIR": str(runtime),
    }
    command = [sys.executable, "-m", "jupyterlab", f"--config={project}/book/_ext/lab/config.py"]
    command += ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser"]
    with subprocess.Popen(command, env=env, cwd=tmp_path) as server:
        try:
            # The server writes this page last, after the file that says where it listens.
            while not any(runtime.glob("jpserver-*-open.html")):
                assert server.poll() is None, "JupyterLab did not start"
                time.sleep(0.1)
            yield json.loads(next(runtime.glob("jpserver-*.json")).read_text())
        finally:
            server.terminate()


def command(page, name):
    page.evaluate("async (name) => { await jupyterapp.commands.execute(name); }", name)


def work_by_keyboard(page, explorer):
    """JupyterLab would take these keys to select or edit a cell."""
    slider = explorer.locator("input[type=range]").first
    reset = explorer.get_by_role("button", name="Reset")
    reset.click()
    start = slider.input_value()
    slider.press("Home")
    for key, position in [("ArrowRight", 1), ("ArrowUp", 2), ("ArrowLeft", 1), ("ArrowDown", 0)]:
        page.keyboard.press(key)
        expect(slider).to_have_value(str(position))
        expect(slider).to_be_focused()
    for key in ("Enter", "Space"):
        slider.press("End")
        reset.press(key)
        expect(slider).to_have_value(start)


@pytest.mark.own_window
def test_a_chapter_reads_runs_saves_and_reopens(lab, page, project, browser_log):
    chapter = CHAPTERS[0]
    # JupyterLab draws only the cells in view, so make the window as long as the chapter.
    page.set_viewport_size({"width": 1280, "height": 20_000})
    page.goto(f"{lab['url']}lab/tree/{chapter.docname}.md?token={lab['token']}")
    notebook = page.locator(".jp-Notebook")
    expect(notebook.locator(".jp-RenderedMarkdown h1")).to_contain_text("1. ")
    expect(notebook.locator("details summary", has_text="Answer").first).to_be_visible()
    expect(notebook.locator("mjx-container").first).to_be_visible()

    page.wait_for_function(
        "jupyterapp.shell.currentWidget.sessionContext.session?.kernel?.status === 'idle'"
    )
    command(page, "notebook:run-all-cells")
    explorer = notebook.locator(".rcw-explorer").first
    explorer.scroll_into_view_if_needed()
    expect(explorer).to_have_attribute("aria-busy", "false")
    drawing = "(root) => [...root.querySelectorAll('svg')].map((svg) => svg.innerHTML).join()"
    before = explorer.evaluate(drawing)
    explorer.locator("input[type=range]").first.press("End")
    page.wait_for_function(
        f"([root, before]) => ({drawing})(root) !== before", arg=[explorer.element_handle(), before]
    )
    work_by_keyboard(page, explorer)
    assert notebook.locator("mjx-merror").all_text_contents() == []

    command(page, "docmanager:save")
    assert (project / f"{chapter.docname}.md").read_bytes() == chapter.path.read_bytes()
    (copy,) = (project / "my-notebooks").glob("*.ipynb")
    code = [cell for cell in nbformat.read(copy, as_version=4).cells if cell.cell_type == "code"]
    assert all(cell.execution_count for cell in code)
    assert "error" not in {output.output_type for cell in code for output in cell.outputs}

    # With a new kernel the widgets are gone, and each explorer's picture stands in.
    picture, error = (
        notebook.locator(".rcw-saved img").first,
        page.get_by_text("model not found").first,
    )
    expect(picture).to_be_attached()
    expect(picture).to_be_hidden()
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.session.shutdown()")
    page.reload()
    expect(error).to_be_attached()
    expect(error).to_be_hidden()
    expect(picture).to_be_visible()
    browser_log.errors[:] = [text for text in browser_log.errors if "model not found" not in text]
