"""A live cell as a reader meets it."""

import json
import re

import pytest
from cell_support import cell, cells_in, page_of_cells
from playwright.sync_api import expect
from python_support import button, code_in, documented_policy, press, write
from site_support import serving

pytestmark = pytest.mark.own_window  # A cell stores its edit.

LAW, OTHER, TOTAL = cell("k = 2"), cell("other = 5\nother"), cell("total = 10 * k\ntotal")
FIGURE = cell("import matplotlib\nmatplotlib.draw(total)", "hide-input")


@pytest.fixture
def visit(page, bare_site, bare_url, tmp_path):
    """Publish a page of these cells, always at one address, and open it. Gives its cells."""

    def visit_(*parts):
        (bare_site / "cells.html").write_text(page_of_cells(cells_in(tmp_path, *parts)), "utf-8")
        visit_.count += 1
        page.goto(f"{bare_url}/cells.html?edition={visit_.count}")
        return page.locator(".cell").all()

    visit_.count = 0
    return visit_


def edit(box, code):
    button(box, "Edit").click()
    write(box, code)


def marks(page):
    """The mark on each cell's output."""
    return page.locator(".cell").evaluate_all(
        "(cells) => cells.map((cell) => cell.querySelector('.rcw-cell-mark')?.textContent ?? '')"
    )


def test_an_edit_from_its_first_run_to_its_reset(page, visit):
    """One story, because each start of Python takes seconds."""
    law, other, total, _ = visit(LAW, OTHER, TOTAL, FIGURE)
    edit(law, "k = 3")
    assert [bool(mark) for mark in marks(page)] == [True, False, True, True]
    assert "book’s output" in marks(page)[2] and "book’s figure" in marks(page)[3]

    button(total, "Edit").click()
    assert press(total, "Run") == "30\n"
    expect(total.get_by_text("in the book")).to_be_hidden()
    assert marks(page)[2] == ""
    write(law, "k = 4")
    assert "Run it again" in marks(page)[2]

    # An earlier cell that never ends, and that the book's own cell did not need.
    edit(other, "while True: k += 1")
    button(total, "Run").click()
    expect(total.get_by_role("progressbar", name="Running earlier cell 2 of 2")).to_be_visible()
    press(total, "Stop")
    expect(total.get_by_text("in the book")).to_be_visible()
    write(other, "k += 1")
    assert press(total, "Run") == "50\n"

    write(other, "k = 1 / 0")
    assert "ZeroDivisionError" in press(total, "Run")
    button(total, "Go to that cell").click()
    expect(other.get_by_role("textbox")).to_be_focused()

    button(law, "Reset").click()
    assert code_in(law) == "k = 2"
    write(other, "k = 6\nax = plotting.draw([1, 2], [3, k], 'lru', label='<b>Mine</b>')")
    assert "<b>Mine</b>" in press(other, "Run")
    expect(other.locator(".rcw-chart path.rcw-points")).to_have_count(1)

    # Without Python, the page still knows that the second cell now bears on those below.
    page.reload()
    expect(other.get_by_role("textbox")).to_contain_text("k = 6")
    assert [bool(mark) for mark in marks(page)] == [False, True, True, True]
    button(other, "Reset").click()
    expect(other.get_by_text("in the book")).to_be_visible()
    assert marks(page) == [""] * 4 and json.loads(page.evaluate("rcwWork.toFile()"))["items"] == {}
    button(other, "Undo").click()
    assert "k = 6" in code_in(other) and marks(page)[1]


def test_an_edit_follows_its_cell_and_attaches_to_no_other(page, visit):
    edit(visit(LAW, OTHER, TOTAL)[1], "other = '<i>mine</i>'")
    moved = visit(cell("new = 1"), LAW, TOTAL, OTHER)[3]
    expect(moved.get_by_role("textbox")).to_have_text("other = '<i>mine</i>'")
    expect(page.get_by_role("textbox")).to_have_count(1)

    visit(LAW, cell("other = 6\nother"), TOTAL)
    page.get_by_text("The book has changed a cell that you edited").click()
    expect(page.locator(".rcw-detached pre")).to_have_text("other = '<i>mine</i>'")
    expect(page.get_by_role("button", name="Edit")).to_have_count(3)
    saved = page.evaluate("rcwWork.toFile()")
    button(page, "Discard").click()
    assert "mine" in saved and "mine" not in page.evaluate("rcwWork.toFile()")

    other = visit(LAW, OTHER, TOTAL)[1]
    button(page.locator(".cell").first, "Edit").click()
    expect(page.get_by_role("textbox")).to_have_count(1)
    page.evaluate("(saved) => rcwWork.load(rcwWork.fromFile(saved).items)", saved)
    expect(other.get_by_role("textbox")).to_contain_text("mine")


def test_edit_can_be_pressed_again_if_its_scripts_do_not_arrive(page, visit, browser_log):
    (law,) = visit(LAW)
    page.route("**/cells.js", lambda route: route.abort(), times=1)
    button(law, "Edit").click()
    expect(law.get_by_role("alert")).to_contain_text("did not arrive")
    browser_log.errors.clear()
    button(law, "Edit").click()
    expect(law.get_by_role("textbox")).to_be_focused()
    expect(law.get_by_role("alert")).to_have_count(0)


def test_from_a_folder_edit_says_why_it_cannot(open_page):
    box = open_page("book/welcome").locator(".rcw-cell").first
    button(box, "Edit").click()
    expect(box.get_by_role("alert")).to_contain_text("cannot run from a folder")


def test_by_keyboard_on_a_phone_under_the_documented_policy(page, site):
    requests = []
    page.context.on("request", lambda request: requests.append(request.url))
    page.set_viewport_size({"width": 375, "height": 667})
    with serving(site, documented_policy()) as url:
        page.goto(f"{url}/book/welcome.html")
        box = page.locator(".rcw-cell").first
        box.scroll_into_view_if_needed()
        page.wait_for_load_state("networkidle")
        assert not [address for address in requests if re.search("/python/|/course/", address)]

        in_book = box.locator(".cell_output").inner_text().split()
        box.locator(".cell_input button.copybtn").focus()
        page.keyboard.press("Tab")
        expect(button(box, "Edit")).to_be_focused()
        page.keyboard.press("Enter")
        expect(box.get_by_role("textbox")).to_be_focused()
        page.keyboard.press("ControlOrMeta+End")
        page.keyboard.type("\nplotting.popularity(rcw.Zipf(9))")
        page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        expect(box.locator(".rcw-chart")).to_be_visible()
        assert box.locator(".rcw-printed").inner_text().split() == in_book
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        for key in ("Tab", "Tab", "Enter"):  # past Stop, to Reset
            page.keyboard.press(key)
        expect(box.locator(".cell_output")).to_be_visible()
        expect(box.locator(".rcw-output")).to_be_empty()
