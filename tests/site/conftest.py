"""Fixtures for the built site and for a browser that watches it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import pytest
from playwright.sync_api import (
    Browser,
    BrowserContext,
    ConsoleMessage,
    Page,
    Route,
    expect,
    sync_playwright,
)
from python_support import PythonInPage, write_bare_site
from site_support import DROPPED, serving, unavailable

from benchmarks.hardware import NO_BROWSER, browser_path, site_folder

EXTERNAL = re.compile(r"^https?://(?!127\.0\.0\.1[:/])")
FLAGS = ["--disable-quic", "--disable-gpu"]
PATIENCE_MS = 90_000  # Only ever waited out by a failing test, so it can suit a busy machine.


def pytest_runtest_setup(item: pytest.Item) -> None:
    """In a shorter course, run the tests of each of its pages. The rest name other pages."""
    source = item.callspec.params.get("source") if hasattr(item, "callspec") else None
    if DROPPED and getattr(source, "dropped", True):
        pytest.skip(f"this needs the whole book, and _toc.yml lacks {DROPPED[0].docname}")


@pytest.fixture(scope="session")
def site() -> Path:
    """The folder of the built site: _build/html, or the one that RCW_SITE names."""
    folder = site_folder()
    if not (folder / "index.html").exists():
        unavailable(f"there is no site in {folder}: run `python run.py book` first")
    return folder


@pytest.fixture(scope="session")
def site_url(site: Path) -> Iterator[str]:
    """The address of the site on a local web server, under a sub-path."""
    with serving(site) as url:
        yield url


@pytest.fixture(scope="session")
def browser() -> Iterator[Browser]:
    """Headless Chrome or Chromium, from RCW_BROWSER or from PATH."""
    path = browser_path()
    if path is None:
        unavailable(NO_BROWSER)
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@dataclass
class BrowserLog:
    """What went wrong in the browser so far."""

    errors: list[str] = field(default_factory=list)
    external_requests: list[str] = field(default_factory=list)


@pytest.fixture
def browser_log() -> BrowserLog:
    """The record that `page` keeps."""
    return BrowserLog()


def new_window(browser: Browser) -> BrowserContext:
    """A window with no history, cookies or storage."""
    context = browser.new_context(viewport={"width": 1280, "height": 800})
    context.set_default_timeout(PATIENCE_MS)
    return context


@pytest.fixture(scope="session")
def window(browser: Browser) -> Iterator[BrowserContext]:
    """One window for all tests, held open by a blank tab: each new one costs Chromium a second."""
    with new_window(browser) as context:
        context.new_page()
        yield context


@pytest.fixture
def page(
    request: pytest.FixtureRequest, browser: Browser, browser_log: BrowserLog
) -> Iterator[Page]:
    """A blank tab. A console error or an external request, which is blocked, fails the test."""
    if request.node.get_closest_marker("own_window"):
        window = new_window(browser)
        request.addfinalizer(window.close)
    else:
        window = request.getfixturevalue("window")

    def block(route: Route) -> None:
        browser_log.external_requests.append(route.request.url)
        route.abort()

    def note(message: ConsoleMessage) -> None:
        if message.type == "error":
            browser_log.errors.append(f"{message.text} ({message.location['url']})")

    window.route(EXTERNAL, block)
    with window.new_page() as tab:
        tab.on("console", note)
        tab.on("pageerror", lambda error: browser_log.errors.append(str(error)))
        yield tab
    window.unroute(EXTERNAL)
    assert browser_log == BrowserLog()


@pytest.fixture
def open_page(page: Page, site: Path, site_url: str) -> Callable[..., Page]:
    """Open a page such as "book/04_lru" in `page`, and wait until its mathematics is set.

    It comes from the folder, or from the web server if `served`.
    """

    def open_(
        docname: str, *, theme: str = "light", width: int = 1280, served: bool = False
    ) -> Page:
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(color_scheme=theme)
        page.goto(f"{site_url if served else site.as_uri()}/{docname}.html")
        page.evaluate("async () => { await window.rcwMathReady; }")
        page.evaluate("async () => { await document.fonts.ready; }")
        return page

    return open_


@pytest.fixture(scope="session")
def bare_site(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """The page's Python and its scripts, made from the working tree with no build of the book."""
    return write_bare_site(tmp_path_factory.mktemp("python"))


@pytest.fixture(scope="session")
def bare_url(bare_site: Path) -> Iterator[str]:
    """The address of `bare_site`."""
    with serving(bare_site) as url:
        yield url


@pytest.fixture(scope="session")
def python_in_page(browser: Browser, bare_url: str) -> Iterator[PythonInPage]:
    """One Python in a page's worker, which all tests share, as each start takes seconds."""
    with new_window(browser) as window:
        tab = window.new_page()
        tab.goto(f"{bare_url}/index.html")
        yield PythonInPage(tab)
