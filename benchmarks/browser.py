"""An explorer alone on a page, in headless Chromium."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from rcw_explorers.scripts import bare_page
from rcwlib.explorers import Explorer
from rcwlib.explorers._rows import Results, collect

from .hardware import browser_path

_SIMULATE = """async ([settings, steps]) => {
  const [[{ simulation }], rows] = [rcwEngines.values(), []];
  for (let step = 0; step < steps; step++) {
    for (const [name, table] of Object.entries(await simulation(settings, step))) {
      rows.push(...table.map((row) => [name, ...row]));
    }
  }
  return rows;
}"""


@contextmanager
def explorer_page(folder: Path, explorer: Explorer) -> Iterator[Page]:
    """The page in a new browser, once the explorer has finished its first run."""
    path = folder / "explorer.html"
    path.write_text(bare_page([explorer]), encoding="utf-8")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=browser_path())
        page = browser.new_page(viewport={"width": 900, "height": 900})
        page.goto(path.as_uri())
        page.wait_for_selector(".rcw-explorer[aria-busy=false] .rcw-chart")
        yield page


def run_simulation(page: Page, explorer: Explorer, steps: int) -> Results:
    """The rows of the first steps of an explorer's simulation, from the page's worker."""
    return collect(page.evaluate(_SIMULATE, [list(explorer._inputs()), steps]))
