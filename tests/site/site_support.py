"""What the site tests share apart from fixtures: the list of pages, and ways to run things."""

import math
import os
import shutil
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import NoReturn

import pytest
from bs4 import BeautifulSoup

from rcw_notebooks.pages import Page, dropped_pages, read_toc

ROOT = Path(__file__).resolve().parents[2]
DROPPED = dropped_pages(ROOT)  # Nothing, unless this is someone's shorter course.
_WELCOME, *_OTHERS = read_toc(ROOT)
PAGES = [_WELCOME, *sorted(_OTHERS + DROPPED, key=lambda page: page.chapter or math.inf)]
NOTEBOOKS = [page for page in PAGES if page.is_notebook]
CHAPTERS = [page for page in PAGES if page.chapter]
SUB_PATH = "/courses/caching"


def each(pages: list[Page]) -> pytest.MarkDecorator:
    """Run a test once for each page, which it receives as `source`."""
    return pytest.mark.parametrize("source", pages, ids=[page.path.stem for page in pages])


@cache
def parse(path: Path) -> BeautifulSoup:
    """A built page, which must not be changed: the tests share it."""
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def unavailable(reason: str) -> NoReturn:
    """Skip the test, except in CI, where a skip would pass unnoticed."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def run(*command: str | Path, cwd: Path, **env: str) -> str:
    """Run a command that must succeed, and give its output."""
    env = {"PYTHONPATH": "", **env}  # Or the checkout's rcwlib could pass for an installed one.
    done = subprocess.run(
        command, cwd=cwd, env={**os.environ, **env}, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


class SubPathHandler(SimpleHTTPRequestHandler):
    """Serves a folder under SUB_PATH and nowhere else, as a project page on a web host is."""

    def __init__(self, *args, policy: str | None, **options) -> None:
        self.policy = policy
        super().__init__(*args, **options)

    def translate_path(self, path: str) -> str:
        inside = path.startswith(f"{SUB_PATH}/")
        return super().translate_path(path.removeprefix(SUB_PATH) if inside else "/not-served")

    def end_headers(self) -> None:
        if self.policy:
            self.send_header("Content-Security-Policy", self.policy)
        super().end_headers()

    def handle(self) -> None:
        with suppress(ConnectionError):  # A test may end before its last file has come.
            super().handle()

    def log_message(self, format: str, *args: object) -> None:
        pass


@contextmanager
def serving(folder: Path, policy: str | None = None) -> Iterator[str]:
    """The address of a folder on a local web server, which sends `policy` with every file."""
    handler = partial(SubPathHandler, directory=folder, policy=policy)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{SUB_PATH}"
        finally:
            server.shutdown()


def copy_project(destination: Path) -> Path:
    """Copy the working tree, without what was built or installed in it."""
    made = [".git", ".venv", "venv", ".*_cache", ".hypothesis", "__pycache__", "*.egg-info"]
    made += ["_build", "build", "dist", "my-notebooks"]
    shutil.copytree(ROOT, destination, ignore=shutil.ignore_patterns(*made))
    return destination
