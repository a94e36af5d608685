"""Python in a page, for tests that need no book."""

import contextlib
import io
import re
import shutil
from html import escape
from pathlib import Path

from playwright.sync_api import Locator, Page, expect
from site_support import ROOT, unavailable

from rcw_book import boxes, page_python
from rcw_book.fetching import FetchError

HEAD = """<!doctype html><html lang="en"><meta charset="utf-8"><link rel="icon" href="data:,">
<script defer src="work.js"></script>
<script defer src="python/client.js"></script>
<script defer src="python/box.js"></script>
"""
RUN = """async (code) => {
  let printed = "";
  const outcome = await rcwPython.run(code, { onOutput: (stream, text) => { printed += text; } });
  return { printed, ...outcome };
}"""
CALL = """([name, args]) => rcwPython.call(name, args).catch((error) => {
  throw new Error(error.traceback ?? error.message);
})"""
# Every browser must print what Python prints.
NUMBERS = """\
import numpy as np
import rcwlib as rcw

pop, lru = rcw.Zipf(10_000, alpha=0.9), rcw.LRU(300, k=2)
print(f"{rcw.steady_state(lru, pop).hit_rate:.10f}")
print(rcw.simulate(lru, pop, requests=200_000, rng=1).hits)
day = rcw.RateProfile.triangle(peak=20, period=1440)
print(rcw.optimize(pop, day, target=0.3, fixed_cost=500, k=2).capacity)

with open("log.csv", "w") as log:
    print("time,key,size", file=log)
    for i, key in enumerate(np.random.default_rng(1).integers(50, size=2000, dtype=np.int64)):
        print(1_700_000_000 + 600 * i, key, 100_000_000 * (key + 1), sep=",", file=log)
trace = rcw.read_trace("log.csv").in_timezone("Europe/Stockholm")
print(trace)
in_bytes = rcw.LRU(5e10, unit="bytes")
for result in rcw.replay(in_bytes, trace), rcw.steady_state(in_bytes, trace):
    print(f"{result.hit_rate:.10f} {result.byte_hit_rate:.10f}")
"""


def printed_by_python(code: str) -> str:
    """What code prints outside the browser."""
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(code, {"__name__": "__main__"})
    return printed.getvalue()


def page_of_boxes(*parts: tuple[str, ...]) -> str:
    """The HTML of a page in the bare site. Each box is the arguments of `box_node`."""
    body = []
    for part in parts:
        node = boxes.box_node(*part)
        listing = f'<div class="highlight-python"><pre>{escape(node.astext())}\n</pre></div>'
        body.append(f"{boxes.opening_tag(node['data'])}{listing}{boxes.NOTE}</div>")
    return f"{HEAD}<body>{''.join(body)}"


def write_bare_site(folder: Path) -> Path:
    """Fill a folder with the page's Python, and a page that has no box."""
    try:
        page_python.write_without_book(folder / "python")
    except FetchError as error:
        unavailable(f"Python for the page could not be fetched: {error}")
    for script in ("course/work.js", "edit-buttons.js"):
        shutil.copy(ROOT / "book" / "_static" / script, folder)
    (folder / "index.html").write_text(page_of_boxes(), "utf-8")
    return folder


class PythonInPage:
    """The worker of an open page."""

    def __init__(self, page: Page) -> None:
        self.page = page

    def attempt(self, code: str) -> dict:
        """Run code as a box does. Gives what it `printed`, and any `traceback` and `advice`."""
        return self.page.evaluate(RUN, code)

    def run(self, code: str) -> str:
        """Run code that must succeed, and give what it printed, up to the limit of a box."""
        outcome = self.attempt(code)
        assert "traceback" not in outcome, outcome["printed"] + outcome["traceback"]
        return outcome["printed"]

    def call(self, function: str, /, **arguments):
        """Call a function such as "package.module.name", with JSON in and out."""
        return self.page.evaluate(CALL, [function, arguments])


def write(box: Locator, code: str) -> None:
    """Replace the code in a box, as pasting does."""
    box.scroll_into_view_if_needed()
    box.get_by_role("textbox").press("ControlOrMeta+a")
    box.page.keyboard.insert_text(code)


def code_in(box: Locator) -> str:
    """The lines that a box's editor shows."""
    return "\n".join(box.locator(".cm-line").all_text_contents())


def button(box: Locator, label: str) -> Locator:
    """One of a box's buttons."""
    return box.get_by_role("button", name=label, exact=True)


def press(box: Locator, label: str) -> str:
    """Press a box's button, wait until the box has finished, and give its output."""
    button(box, label).click()
    expect(box).to_have_attribute("aria-busy", "false")
    return box.locator(".rcw-output").inner_text()


def documented_policy() -> str:
    """The security policy that the docs tell a host to send."""
    docs = (ROOT / "docs" / "hosting.md").read_text("utf-8")
    return re.search(r"^Content-Security-Policy: (.*)", docs, re.MULTILINE)[1]
