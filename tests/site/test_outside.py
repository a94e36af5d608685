"""The library and the downloaded notebooks, in an environment that has nothing of the book's."""

import ast
import json
import os
import shutil
import sys
import venv
from pathlib import Path

import nbformat
import pytest
from IPython.core.inputtransformer2 import TransformerManager
from nbclient import NotebookClient
from site_support import NOTEBOOKS, copy_project, each, run, unavailable

from rcw_kernels import use_sockets

# One worker runs them all, so the environment is made once.
pytestmark = pytest.mark.xdist_group("outside")

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
USE = """
import rcwlib, rcwlib.explorers

cache, workload = rcwlib.LRU(10), rcwlib.Zipf(100)
analysed = rcwlib.steady_state(cache, workload).hit_rate
simulated = rcwlib.simulate(cache, workload, requests=10_000, rng=1).hit_rate
assert abs(analysed - simulated) < 0.03, (analysed, simulated)
data, _ = rcwlib.explorers.HitRateExplorer()._repr_mimebundle_()
assert "application/vnd.jupyter.widget-view+json" in data
assert "data-rcw-explorer" in data["text/html"]
print(rcwlib.__file__)
"""


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return copy_project(tmp_path_factory.mktemp("source") / "project")


@pytest.fixture(scope="module")
def python(project, tmp_path_factory):
    """The interpreter of a new environment that has `rcwlib[notebook]`, from a wheel."""
    folder = tmp_path_factory.mktemp("environment")
    run(*PIP, "wheel", "--no-deps", project, cwd=folder)
    (wheel,) = folder.glob("*.whl")
    venv.create(folder, symlinks=os.name != "nt")
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    install = [*PIP, "--python", python, "install", "--no-compile"]
    run(*install, f"{wheel}[notebook]", "ipykernel", cwd=folder)
    yield python
    shutil.rmtree(folder, ignore_errors=True)  # Half a gigabyte, which pytest would keep.


def test_installed_from_a_wheel(python, tmp_path):
    location = run(python, "-I", "-c", USE, cwd=tmp_path).strip()
    assert Path(location).is_relative_to(python.parents[1])


def test_installed_from_a_git_url(python, project, tmp_path):
    if not shutil.which("git"):
        unavailable("git is not on PATH")
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for command in ("init", "add .", "commit --no-gpg-sign -m Test"):
        run(*git, *command.split(), cwd=project)
    target = tmp_path / "packages"
    run(*PIP, "install", "--no-deps", "--target", target, f"git+{project.as_uri()}", cwd=tmp_path)
    location = run(python, "-c", USE, cwd=tmp_path, PYTHONPATH=str(target)).strip()
    assert Path(location).is_relative_to(target)


def test_every_notebook_imports_only_what_the_extra_installs(python, site, tmp_path):
    imports = {
        ast.unparse(node)
        for path in (site / "notebooks").glob("*.ipynb")
        for cell in nbformat.read(path, as_version=4).cells
        if cell.cell_type == "code"
        for node in ast.walk(ast.parse(TransformerManager().transform_cell(cell.source)))
        if isinstance(node, ast.Import | ast.ImportFrom)
    }
    assert any("rcwlib" in statement for statement in imports)
    run(python, "-I", "-c", "\n".join(sorted(imports)), cwd=tmp_path)


@each(NOTEBOOKS if os.environ.get("RCW_ALL_NOTEBOOKS") else NOTEBOOKS[:2])
def test_the_downloaded_notebook_runs(source, python, site, tmp_path, monkeypatch):
    kernel = tmp_path / "kernels" / "python3" / "kernel.json"
    kernel.parent.mkdir(parents=True)
    argv = [str(python), "-I", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    kernel.write_text(json.dumps({"argv": argv, "display_name": "Outside", "language": "python"}))
    path = site / "notebooks" / f"{source.path.stem}.ipynb"

    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.setenv("RCW_PROGRESS", "0")
    use_sockets()
    notebook = nbformat.read(path, as_version=4)
    cells = NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute().cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    assert outputs
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
