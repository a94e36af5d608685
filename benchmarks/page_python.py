"""How long Python in the page takes to start, beside bare Pyodide with NumPy."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from .first_visit import gzip_server
from .hardware import browser_path
from .tables import duration, table
from .timing import require

ROUNDS = 5
_PAGE = '<!doctype html><link rel="icon" href="data:,"><script src="python/client.js"></script>'
# The rival has our trimmed NumPy too, which starts sooner than the whole wheel.
_BARE_WORKER = """
import { loadPyodide } from "./python/pyodide.js";
import createPyodideModule from "./python/pyodide.asm.js";
const numpy = fetch("python/numpy.zip").then((response) => response.arrayBuffer());
const pyodide = await loadPyodide({ indexURL: "python/", createPyodideModule });
pyodide.unpackArchive(await numpy, "zip");
postMessage(pyodide.runPython("import numpy; numpy.__name__"));
"""
_BARE = """async () => {
  const start = performance.now();
  const worker = new Worker("bare.js", { type: "module" });
  const { data } = await new Promise((resolve, reject) => {
    [worker.onmessage, worker.onerror] = [resolve, reject];
  });
  return [data === "numpy", performance.now() - start];
}"""
_OURS = """async () => {
  const start = performance.now();
  const { traceback } = await rcwPython.run("import rcwlib");
  return [!traceback, performance.now() - start];
}"""


@contextmanager
def _site(folder: Path) -> Iterator[tuple[Browser, str]]:
    """A browser, and the address of a page that has the working tree's Python."""
    from rcw_book.page_python import write_without_book

    write_without_book(folder / "python")
    (folder / "index.html").write_text(_PAGE, "utf-8")
    (folder / "bare.js").write_text(_BARE_WORKER, "utf-8")
    with gzip_server(folder) as root, sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=browser_path()), f"{root}/index.html"


@contextmanager
def python_page(folder: Path) -> Iterator[Page]:
    """A page in which `rcwPython` has started, and has imported rcwlib."""
    with _site(folder) as (browser, url):
        page = browser.new_page()
        page.goto(url)
        require(page.evaluate(_OURS)[0], "rcwlib could not be imported in the page")
        yield page


def _seconds(browser: Browser, url: str, script: str) -> float:
    with browser.new_context() as context:  # with nothing cached
        page = context.new_page()
        page.goto(url)
        imported, milliseconds = page.evaluate(script)
    require(imported, "the import failed in the page")
    return milliseconds / 1000


def report(folder: Path) -> str:
    """From nothing to a finished import, over the loopback. The two take turns."""
    with _site(folder) as (browser, url):
        rounds = [[_seconds(browser, url, js) for js in (_OURS, _BARE)] for _ in range(ROUNDS)]
    ours, bare = (min(times) for times in zip(*rounds, strict=True))
    header = "To `import rcwlib`", "Bare Pyodide, to `import numpy`", "Ratio"
    return table(header, [(duration(ours), duration(bare), f"{ours / bare:.2f}")])
