"""Publish what a reader takes away: each notebook, the library's wheel, and a zip of them all."""

import shutil
import subprocess
import sys
import tempfile
import zipfile
from functools import cache
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.util import logging
from sphinx.util.docutils import SphinxRole
from sphinx.util.osutil import relative_uri

from rcw_notebooks.assignments import names, student
from rcw_notebooks.convert import to_notebook
from rcw_notebooks.installing import FOLDER, LINK_ROLES, WHEEL, ZIP
from rcw_notebooks.references import References

logger = logging.getLogger(__name__)

HOW_TO_START = f"""\
Request Count Windows: the chapters and assignments as notebooks

You need Python 3.11 or later. Unpack the zip, open a terminal in this folder, and run:

    python -m venv .venv
    source .venv/bin/activate        (on Windows: .venv\\Scripts\\activate)
    python -m pip install --prefer-binary jupyterlab "./{WHEEL}[notebook]"
    jupyter lab

Then open 01_popularity.ipynb, and choose Run > Run All Cells.

If you have Jupyter already, from conda for example, just open a notebook in this folder. Its first
cell installs the book's library, rcwlib, from the .whl file beside it. Reload the page afterwards,
so that the sliders show. On Colab, upload a notebook, and add the .whl file under Files.

Install rcwlib from this file only. A package of that name on an index is not ours.
"""


class DownloadLink(SphinxRole):
    """{course-zip}`text` and {course-wheel}`text` link to those files."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        href = relative_uri(self.env.docname, f"{FOLDER}/{LINK_ROLES[self.name]}")
        return [nodes.reference(self.rawtext, self.text, refuri=href, internal=True)], []


def build_wheel(root: Path, folder: Path) -> None:
    """Build from a copy, which has no leftovers of an earlier build, and without the network."""
    from rcw_wasm import delete_stale_kernels

    with tempfile.TemporaryDirectory() as copy:
        caches = shutil.ignore_patterns("__pycache__")
        shutil.copytree(root / "rcwlib", Path(copy, "rcwlib"), ignore=caches)
        delete_stale_kernels(Path(copy, "rcwlib"))
        for path in [root / "pyproject.toml", root / "README.md", *root.glob("LICEN[CS]E*")]:
            shutil.copy(path, copy)
        build = "import sys, setuptools.build_meta as backend; backend.build_wheel(sys.argv[1])"
        command = [sys.executable, "-c", build, str(folder.resolve())]
        done = subprocess.run(command, cwd=copy, capture_output=True, text=True)
    if done.returncode:
        raise ExtensionError(f"the wheel could not be built:\n{done.stderr}")


def write_downloads(root: Path, folder: Path, chapters: dict[str, str]) -> None:
    """Fill `folder`, given the text of each chapter's notebook by its stem."""
    notebooks = chapters | {name: nbformat.writes(student(name)) for name in names()}
    folder.mkdir(exist_ok=True)
    build_wheel(root, folder)
    inside = Path(ZIP).stem
    with zipfile.ZipFile(folder / ZIP, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{inside}/README.txt", HOW_TO_START)
        archive.write(folder / WHEEL, f"{inside}/{WHEEL}")
        for stem, text in notebooks.items():
            path = folder / f"{stem}.ipynb"
            path.write_text(text, "utf-8")
            archive.write(path, f"{inside}/{path.name}")


def setup(app: Sphinx) -> None:
    """Tell each page's download button about its notebook, and write the files at the end."""
    references = References(app.srcdir)
    chapters = {page.docname: page for page in references.pages if page.is_notebook}

    @cache
    def notebook_text(name: str) -> str:
        notebook, problems = to_notebook(chapters[name], references)
        for problem in problems:
            logger.warning("in the notebook to download: %s", problem, location=name)
        return nbformat.writes(notebook)

    def offer(
        app: Sphinx, name: str, template: str, context: dict[str, Any], tree: nodes.document | None
    ) -> None:
        if name in chapters:
            context["notebook_path"] = f"{FOLDER}/{chapters[name].path.stem}.ipynb"
            context["notebook_text"] = notebook_text(name)

    def publish(app: Sphinx, error: Exception | None) -> None:
        if error is None and app.builder.format == "html":
            texts = {page.path.stem: notebook_text(name) for name, page in chapters.items()}
            write_downloads(app.srcdir, app.outdir / FOLDER, texts)

    for role in LINK_ROLES:
        app.add_role(role, DownloadLink())
    app.connect("html-page-context", offer)
    app.connect("build-finished", publish)
