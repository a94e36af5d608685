"""The playground as a reader meets it, and what a box does where Python cannot run."""

import re

import pytest
from playwright.sync_api import expect
from python_support import (
    button,
    code_in,
    documented_policy,
    page_of_boxes,
    press,
    write,
)
from site_support import PAGES, parse, serving

import rcwlib as rcw
from rcw_book.page_python import write_scripts

PLAYGROUND = "book/playground"
STRICT = "default-src 'self'; script-src 'self' 'unsafe-inline'; style-src 'self' 'unsafe-inline'"
HEAVY = re.compile(r"worker\.js|pyodide|\.zip|picture\.js")
MARKUP = "<img src=x onerror=alert(1)>"
pytestmark = pytest.mark.own_window  # A box stores its code.


@pytest.fixture
def box(open_page):
    """The playground's box, once it has its editor."""
    box = open_page(PLAYGROUND, served=True).locator(".rcw-python")
    expect(box.get_by_role("textbox")).to_be_visible()
    return box


def test_a_visit_to_the_playground_under_the_documented_policy(page, site, tmp_path, monkeypatch):
    """One story, because each start of Python takes seconds."""
    requests = []
    page.context.on("request", lambda request: requests.append(request.url))
    with serving(site, documented_policy()) as url:
        page.goto(f"{url}/{PLAYGROUND}.html")
        box = page.locator(".rcw-python")
        expect(box.get_by_role("textbox")).to_be_visible()
        assert list(filter(HEAVY.search, requests)) == []

        button(box, "Run").click()
        expect(box.get_by_role("progressbar")).to_be_visible()
        expect(box).to_have_attribute("aria-busy", "false")
        assert "hit_rate=0.583" in box.locator(".rcw-output").inner_text()

        monkeypatch.chdir(tmp_path)
        log = tmp_path / "my log.csv"
        log.write_text("time,key\n1,a\n2,b\n3,a\n4,a\n")
        box.locator("input[type=file]").set_input_files(log)
        box.get_by_role("combobox").select_option("Read your own log")
        output = press(box, "Run")
        assert str(rcw.read_trace(log.name)) in output and "hit rate 0.500" in output
        button(box, "Remove my log.csv").click()
        assert "Add an access log" in press(box, "Run")

        write(box, f"import warnings\nx = {MARKUP!r}\nprint(x)\nwarnings.warn(x)\n{{}}[x]")
        assert press(box, "Run").count(MARKUP) == 3 and box.locator("img").count() == 0

        write(box, "while True:\n    print('again')")
        button(box, "Run").click()
        expect(box.locator(".rcw-output")).to_contain_text("The output is cut here")
        expect(box).to_have_attribute("aria-busy", "true")
        press(box, "Stop")
        expect(box.get_by_role("status")).to_have_text("Stopped.")

        write(box, "print('alive')\nheld = []\nwhile True:\n    held.append(bytes(10**8))")
        assert re.fullmatch(r"alive\s+Python ran out of memory[^\n]*", press(box, "Run"))
        write(box, "6 * 7")
        assert press(box, "Run").strip() == "42"


def test_each_example_keeps_its_code_over_a_reload_and_reset_can_be_undone(box, page):
    menu, first = box.get_by_role("combobox"), code_in(box)
    write(box, "one = 1")
    menu.select_option(index=1)
    write(box, "two = 2")
    page.reload()
    expect(box.get_by_role("textbox")).to_have_text("two = 2")
    menu.select_option(index=0)
    assert code_in(box) == "one = 1"
    button(box, "Reset").click()
    assert code_in(box) == first
    button(box, "Undo").click()
    assert code_in(box) == "one = 1"


def test_a_box_works_by_keyboard_and_tab_leads_out(box, page):
    write(box, "def half(x):")
    expect(box.locator(".rcw-name")).to_have_text("half")  # It is parsed, which indenting needs.
    page.keyboard.press("Enter")
    page.keyboard.type("return x / 2")  # Elsewhere on a page, "/" opens the search.
    page.keyboard.press("ArrowLeft")
    assert code_in(box) == "def half(x):\n    return x / 2"
    for name in ("Run", "Stop", "Reset"):
        page.keyboard.press("Tab")
        expect(button(box, name)).to_be_focused()

    page.context.route("**/files.json", lambda route: None)  # So Python is never ready.
    box.get_by_role("textbox").press("ControlOrMeta+Enter")
    expect(box).to_have_attribute("aria-busy", "true")
    button(box, "Stop").press("Enter")
    expect(box).to_have_attribute("aria-busy", "false")
    expect(button(box, "Stop")).to_be_focused()


def test_paper_gets_all_of_the_readers_code_and_no_buttons(box, page):
    code = "\n".join(f"line_{i} = {i}" for i in range(300))  # An editor draws only what is in view.
    write(box, code)
    page.emulate_media(media="print")
    assert box.inner_text().strip() == code


def test_a_failed_download_is_said_and_can_be_tried_again(box, page, browser_log):
    for status in (503, 404):
        page.context.route("**/numpy.zip*", lambda route, _, s=status: route.fulfill(status=s))
        assert re.match(f"Python could not be started .*{status}.*numpy", press(box, "Run"))
    browser_log.errors.clear()


def test_damaged_webassembly_is_said_and_does_not_hang(box, page):
    page.context.route("**/pyodide.asm.wasm*", lambda route: route.fulfill(body="<html>"))
    assert press(box, "Run").startswith("Python could not be started")


def test_a_plain_field_stands_in_for_an_editor_that_does_not_arrive(page, site_url, browser_log):
    page.route("**/codemirror.js?v=*", lambda route: route.abort())
    page.goto(f"{site_url}/{PLAYGROUND}.html")
    page.locator(".rcw-python textarea").fill("kept = 1")
    page.reload()
    expect(page.locator(".rcw-python textarea")).to_have_value("kept = 1")
    browser_log.errors.clear()


def shows_code_and_one_sentence(page, code, words):
    box = page.locator(".rcw-python")
    expect(box.locator(".rcw-python-note")).to_contain_text(words)
    expect(box.locator("pre")).to_be_visible()
    expect(box.locator("pre")).to_contain_text(code)
    assert button(box, "Run").count() == 0


def test_from_a_folder_a_box_names_the_command_to_serve(open_page):
    shows_code_and_one_sentence(open_page(PLAYGROUND), "import rcwlib", "python run.py serve")


def test_without_javascript_a_box_says_so(browser, site_url):
    with browser.new_context(java_script_enabled=False) as window:
        page = window.new_page()
        page.goto(f"{site_url}/{PLAYGROUND}.html")
        shows_code_and_one_sentence(page, "import rcwlib", "only with JavaScript")


def test_under_a_strict_host_a_box_says_so(page, site, browser_log):
    with serving(site, STRICT) as url:
        page.goto(f"{url}/{PLAYGROUND}.html")
        shows_code_and_one_sentence(page, "import rcwlib", "does not allow it")
    with serving(site, documented_policy().replace("'self' blob:", "blob:")) as url:
        page.goto(f"{url}/{PLAYGROUND}.html")
        assert "its worker was blocked" in press(page.locator(".rcw-python"), "Run")
    browser_log.errors.clear()


def test_in_a_book_built_without_python_a_box_says_so(page, tmp_path):
    write_scripts(tmp_path / "python", has_python=False)
    (tmp_path / "work.js").touch()
    (tmp_path / "a.html").write_text(page_of_boxes(("a", "x = 1")), "utf-8")
    with serving(tmp_path) as url:
        page.goto(f"{url}/a.html")
        shows_code_and_one_sentence(page, "x = 1", "built without Python")


def test_the_welcome_page_loads_nothing_of_this(site):
    scripts = parse(site / f"{PAGES[0].docname}.html").select("script[src*='python/']")
    # A browser does not fetch a script of this type. Pressing Edit does.
    assert {script.get("type") for script in scripts} == {"text/rcw-later"}
