"""Publish the Python that runs in the page, and give its scripts to the pages that use it."""

import hashlib
import json
import os
import re
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

from rcw_notebooks import installing

from .downloads import build_wheel
from .fetching import REVEAL, SOURCE, FetchError, fetch

logger = logging.getLogger(__name__)

FOLDER = "python"  # in _static
CHECKING = SOURCE.parent / "_ext" / "rcw_exercises" / "checking.py"
CELLS_NEEDS = ("rcw_cells/__init__.py", "rcw_cells/needs.py")
OWN_LOG = ("rcw_explorers/__init__.py", "rcw_explorers/own_log.py")
_HAS_BOX = re.compile(r'<div [^>]*class="rcw-python[ "]')
_CALLS_PYTHON = re.compile(r'<div [^>]*(data-needs-python|data-rcw-kind="LogExplorer")')


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def write_scripts(folder: Path, has_python: bool) -> None:
    """Write our own JavaScript. What a page links to is a classic script, which a folder allows."""
    from rcwlib.explorers._bundle import _join, _palette

    def joined(name: str, **constants: object) -> str:
        lines = [f"const {key} = {json.dumps(value)};\n" for key, value in constants.items()]
        return "".join(lines) + _join(SOURCE / name, set())

    modules = {name: (SOURCE / name).read_text("utf-8") for name in ("worker.js", "editor.js")}
    if has_python:
        address = f"./codemirror.js?v={_digest((fetch() / 'codemirror.js').read_bytes())}"
        modules["editor.js"] = modules["editor.js"].replace("./codemirror.js", address)
    palette = _palette().replace(".rcw-explorer", ".rcw-picture")
    modules["picture.js"] = joined("picture.js", PALETTE=palette)
    version = _digest("".join(modules.values()).encode())
    scripts = {
        "client.js": joined("client.js", VERSION=version, HAS_PYTHON=has_python),
        "box.js": joined("boxes.js"),
        "cells.js": joined("cells.js"),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in modules.items():
        (folder / name).write_text(text, "utf-8")
    for name, text in scripts.items():
        (folder / name).write_text(f'(() => {{\n"use strict";\n{text}}})();\n', "utf-8")


def _write_own_modules(path: Path) -> None:
    files = {f"rcw_page/{file.name}": file for file in sorted(SOURCE.glob("rcw_page/*.py"))}
    files[CHECKING.name] = CHECKING
    files |= {name: SOURCE.parent / "_ext" / name for name in CELLS_NEEDS + OWN_LOG}
    with zipfile.ZipFile(path, "w") as archive:
        for name, file in files.items():
            # A ZipInfo has a fixed date, so the same files give the same archive.
            archive.writestr(zipfile.ZipInfo(name), file.read_bytes(), zipfile.ZIP_DEFLATED)


def write_python(folder: Path, fetched: Path, wheel: Path) -> None:
    """Write what the worker downloads, and files.json, which gives it their sizes and digests."""
    shutil.copytree(fetched, folder, ignore=shutil.ignore_patterns(REVEAL), dirs_exist_ok=True)
    shutil.copyfile(wheel, folder / "rcwlib.zip")
    _write_own_modules(folder / "rcw_page.zip")
    listing = {}
    for name in sorted({"rcwlib.zip", "rcw_page.zip", *os.listdir(fetched)} - {REVEAL}):
        content = (folder / name).read_bytes()
        listing[name] = {"bytes": len(content), "digest": _digest(content)}
    (folder / "files.json").write_text(json.dumps(listing), "utf-8")


def write_without_book(folder: Path) -> None:
    """Write it all from the working tree, for tests and measurements that need no chapter."""
    write_scripts(folder, has_python=True)
    with tempfile.TemporaryDirectory() as scratch:
        build_wheel(SOURCE.parents[1], Path(scratch))
        write_python(folder, fetch(), Path(scratch, installing.WHEEL))


def add_scripts(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: nodes.document | None
) -> None:
    """Only a page that uses Python gets even these small scripts."""
    body = context.get("body", "")
    has_box = _HAS_BOX.search(body)
    if has_box or _CALLS_PYTHON.search(body):
        app.add_js_file(f"{FOLDER}/client.js", loading_method="defer", priority=400)
    if has_box:
        app.add_js_file("course/work.js", loading_method="defer", priority=400)
        app.add_js_file(f"{FOLDER}/box.js", loading_method="defer")


def report(failure: FetchError) -> None:
    """A warning fails the build, which is right only where the site will be published."""
    message = f"Python for the page could not be fetched, so boxes only show their code. {failure}"
    if os.environ.get("CI"):
        logger.warning(message)
    else:
        print(f"\n{message}\n", file=sys.stderr)


def setup(app: Sphinx) -> None:
    """Fetch before the pages are written, and publish once `downloads` has built the wheel."""
    fetched: Path | FetchError

    def prepare(app: Sphinx) -> None:
        nonlocal fetched
        if app.builder.format != "html":
            return
        try:
            fetched = fetch()
        except FetchError as failure:
            fetched = failure
        write_scripts(app.outdir / "_static" / FOLDER, has_python=isinstance(fetched, Path))

    def publish(app: Sphinx, error: Exception | None) -> None:
        if error or app.builder.format != "html":
            return
        if isinstance(fetched, FetchError):
            report(fetched)  # At the end, where it is seen.
        else:
            wheel = app.outdir / installing.FOLDER / installing.WHEEL
            write_python(app.outdir / "_static" / FOLDER, fetched, wheel)

    app.connect("builder-inited", prepare)
    app.connect("html-page-context", add_scripts)
    app.connect("build-finished", publish, priority=600)
