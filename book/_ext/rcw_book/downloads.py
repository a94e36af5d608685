"""Publish what a reader takes away: each notebook, the library's wheel, and a zip of them all."""

import shutil
import subprocess
import sys
import tempfile
import zipfile
import zlib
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

from rcw_notebooks.assignments import names, student, why_left_out
from rcw_notebooks.convert import to_notebook
from rcw_notebooks.installing import FOLDER, LINK_ROLES, WHEEL, ZIP

from .course import references_of
from .execution import cache_folder
from .preview import shown

logger = logging.getLogger(__name__)

ASSIGNMENTS_PAGE = "book/appendices/assignments"
HOW_TO_START = f"""\
Request Count Windows: the chapters and assignments as notebooks

You need Python 3.11 or later. Unpack the zip, open a terminal in this folder, and run:

    python -m venv .venv
    source .venv/bin/activate        (on Windows: .venv\\Scripts\\activate)
    python -m pip install --prefer-binary jupyterlab "./{WHEEL}[notebook]"
    jupyter lab

Then open the first chapter's notebook, and choose Run > Run All Cells.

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


def _packaging_files(root: Path) -> list[Path]:
    return [root / "pyproject.toml", root / "README.md", *sorted(root.glob("LICEN[CS]E*"))]


def build_wheel(root: Path, folder: Path) -> None:
    """Build from a copy, which has no leftovers of an earlier build, and without the network."""
    from rcw_wasm import delete_stale_kernels

    with tempfile.TemporaryDirectory() as copy:
        caches = shutil.ignore_patterns("__pycache__")
        shutil.copytree(root / "rcwlib", Path(copy, "rcwlib"), ignore=caches)
        delete_stale_kernels(Path(copy, "rcwlib"))
        for path in _packaging_files(root):
            shutil.copy(path, copy)
        build = "import sys, setuptools.build_meta as backend; backend.build_wheel(sys.argv[1])"
        command = [sys.executable, "-c", build, str(folder.resolve())]
        done = subprocess.run(command, cwd=copy, capture_output=True, text=True)
    if done.returncode:
        raise ExtensionError(f"the wheel could not be built:\n{done.stderr}")


def kept_wheel(root: Path) -> Path:
    """The wheel, which is kept with the cached outputs, and built again when they are made anew."""
    packaging = b"".join(path.read_bytes() for path in _packaging_files(root))
    folder = cache_folder(root) / f"wheel-{zlib.crc32(packaging):08x}"
    if not (folder / WHEEL).exists():
        with tempfile.TemporaryDirectory(dir=folder.parent) as unfinished:
            build_wheel(root, Path(unfinished))
            folder.mkdir(exist_ok=True)
            Path(unfinished, WHEEL).replace(folder / WHEEL)
    return folder / WHEEL


def write_downloads(folder: Path, notebooks: dict[str, str], wheel: Path) -> None:
    """Fill `folder`, given the text of each notebook by its stem."""
    shutil.rmtree(folder, ignore_errors=True)  # It may hold those of a longer course.
    folder.mkdir()
    shutil.copy(wheel, folder)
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
    references = references_of(app)
    chapters = {page.docname: page for page in shown(app) if page.is_notebook}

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
            if any(page.docname == ASSIGNMENTS_PAGE for page in shown(app)):
                offered = [name for name in names() if not why_left_out(name, references.pages)]
                texts |= {name: nbformat.writes(student(name)) for name in offered}
            write_downloads(app.outdir / FOLDER, texts, kept_wheel(app.srcdir))

    for role in LINK_ROLES:
        app.add_role(role, DownloadLink())
    app.connect("html-page-context", offer)
    app.connect("build-finished", publish)
