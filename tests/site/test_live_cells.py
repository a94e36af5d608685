"""Every live cell of the book prints what the book prints: in Python, and in the page."""

import contextlib
import io
import json
import re
import warnings

import pytest
from bs4 import BeautifulSoup
from matplotlib import pyplot
from matplotlib.axes import Axes
from python_support import button, press
from rcw_page.running import evaluate
from site_support import NOTEBOOKS, each, parse

from rcw_cells.rules import cells_of, faults, live_places

CELLS = {source.docname: cells_of(source) for source in NOTEBOOKS}
WITH_LIVE_CELLS = [source for source in NOTEBOOKS if live_places(CELLS[source.docname])]
RUN = """async (args) => {
  let printed = "";
  const onOutput = (stream, text) => { printed += text; };
  const outcome = await rcwPython.call("rcw_page.cells.run", args, { onOutput, onProgress() {} });
  return { printed, ...outcome };
}"""


def squeezed(text):
    """A notebook breaks a long list into lines, and the page leaves that to the browser."""
    return re.sub(r"\s+", "", text)


def built_cells(site, source):
    """The elements of a built page's cells, and the list of them that cells.js reads."""
    page = parse(site / f"{source.docname}.html")
    listed = json.loads(page.select_one("[data-cells]")["data-cells"])["cells"]
    return page.select("div.cell"), listed


def in_the_book(element):
    """The text that the book shows for a cell, without matplotlib's names for what it drew."""
    outputs = element.select(".cell_output .output")
    texts = [output.get_text() for output in outputs]
    return squeezed("".join(text for text in texts if not re.match(r"\s*\[?(<|Text\()", text)))


def test_no_cell_breaks_a_rule_and_few_need_the_notebook():
    assert {page: found for page, cells in CELLS.items() if (found := faults(cells))} == {}
    kinds = [cell.kind for cells in CELLS.values() for cell in cells]
    assert 10 * kinds.count("notebook") <= kinds.count("notebook") + kinds.count("live")


@each(NOTEBOOKS)
def test_a_visible_cell_is_live_or_says_that_it_needs_the_notebook(site, source):
    page, kinds = parse(site / f"{source.docname}.html"), [c.kind for c in CELLS[source.docname]]
    assert len(page.select(".rcw-cell")) == kinds.count("live")
    assert len(page.select(".cell > .rcw-cell-note")) == kinds.count("notebook")
    assert not page.select(".solution .rcw-cell, .rcw-cell details")


def printed_by(code, namespace):
    """What a notebook shows of a cell, as text."""
    with contextlib.redirect_stdout(io.StringIO()) as printed, warnings.catch_warnings():
        value = evaluate(code, namespace)
    first = value[0] if isinstance(value, list) and value else value
    if hasattr(value, "_repr_html_"):
        printed.write(BeautifulSoup(value._repr_html_(), "html.parser").get_text())
    elif value is not None and not isinstance(first, Axes | pyplot.Artist):
        printed.write(repr(value))
    return squeezed(printed.getvalue())


@each(WITH_LIVE_CELLS)
def test_in_python_a_cell_runs_with_only_the_cells_that_it_needs(
    site, source, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RCW_PROGRESS", "0")
    cells = CELLS[source.docname]
    live = live_places(cells)
    elements = parse(site / f"{source.docname}.html").select(".rcw-cell")
    expected, found = dict(zip(live, map(in_the_book, elements), strict=True)), {}
    for target in reversed(live):
        if target in found:
            continue
        namespace, ran = {"__name__": "__main__"}, []
        for place in [*cells[target].needed, target]:
            printed = printed_by(cells[place].code, namespace)
            if place in live and cells[place].needed == ran:  # That was its own test too.
                found[place] = printed
            ran.append(place)
    pyplot.close("all")
    assert found == expected


@each(WITH_LIVE_CELLS)
def test_in_the_page_an_unedited_cell_prints_what_the_book_prints(site, source, python_in_page):
    """In one Python for all pages, as each start takes seconds. The next test uses the buttons."""
    elements, listed = built_cells(site, source)
    cells = []
    for element, (kind, *_) in zip(elements, listed, strict=True):
        listing = element.select_one(".cell_input pre")
        code = listing.get_text().removesuffix("\n") if kind and listing else ""
        cells.append({"code": code, "bookCode": code, "canRun": kind == "runs"})
    python_in_page.call("rcw_page.cells.forget")
    for place, element in enumerate(elements):
        if "rcw-cell" not in element["class"]:
            continue
        outcome = python_in_page.page.evaluate(RUN, {"cells": cells, "target": place})
        assert "traceback" not in outcome, outcome["traceback"]
        if table := outcome.get("table"):
            outcome["printed"] += table["caption"] + "".join(map("".join, table["rows"]))
        assert squeezed(outcome["printed"]) == in_the_book(element), cells[place]["code"]
        assert bool(outcome.get("pictures")) == bool(element.select(".cell_output img"))


@pytest.mark.sweep
@pytest.mark.own_window
@each(WITH_LIVE_CELLS)
def test_by_their_buttons_and_from_the_bottom_up_cells_print_the_same(site, source, open_page):
    page = open_page(source.docname, served=True, width=375)
    elements = parse(site / f"{source.docname}.html").select(".rcw-cell")
    for cell, element in zip(page.locator(".rcw-cell").all()[::-1], elements[::-1], strict=True):
        button(cell, "Edit").click()
        press(cell, "Run")
        parts = cell.locator(".rcw-output > :not(.rcw-picture)").all_text_contents()
        assert squeezed("".join(parts)) == in_the_book(element)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
