"""Questions that mark themselves, and the reader's stored work."""

import json
import math
import re

import pytest
from playwright.sync_api import expect
from site_support import PAGES, ROOT, parse, serving

CHAPTER = "book/03_steady_state"
pytestmark = pytest.mark.own_window  # Each test starts with empty storage.

TYPED = {
    0.63: ["0.63", "0,63", ".63", "63%", "63 %", "63 per cent", " 0.63 ", "H=0.63", "about 0.63."],
    0.5: ["1/2", "1 / 2", "½", "50%", "5e-1", "1 in 2", "2^-1", "０.５"],
    1.5: ["1 1/2", "1½", "3/2", "1,5", "$1.50", "1,50 €"],
    12_500: ["12,500", "12 500", "12.500", "12'500", "12.5k", "1.25 × 10^4", "12,500 requests"],
    2e6: ["2 million", "2,000,000", "2e6", "2×10⁶", "2.000.000,00"],
    -0.25: ["-0.25", "−1/4"],
    740_000: ["0.74M", "0.74 m", "740K", "0.74 million"],
    1 - 1 / math.e: ["1-1/e", "1 − e^-1", "1 - exp(-1)", "(e-1)/e"],
    7: ["seven", "Seven hits", "around 7", "~7", "7.", "7x"],
    2 / 3: ["two thirds", "2 out of 3", "2 in 3"],
    21: ["twenty-one"],
    0.632: ["1 - 0.368", "6.32 * 10^-1"],
}
NOT_NUMBERS = ["", "many", "1 2", "1/0", "1..2", "0.5 or 0.6", "1/2/3", "<b>1</b>", "1,2,3", "."]
NOT_NUMBERS += ["5-10", "9 to 10", "2 dozen", "2 pi", "2e", "3 squared", "1/n", "(1", "5!", "<5"]
NOT_NUMBERS += ["one hundred and five", "3 million million", "2 constructor", "1 in 2 million"]
# What is typed, the question's unit, and the value in that unit, if there is one.
WITH_UNITS = [
    ("100 million", "million", 100),
    ("100", "million", 100),
    ("0.1 billion requests", "million", 100),
    ("0.74M object-minutes", "object-minutes", 740_000),
    ("13.3 h", "hours", 13.3),
    ("56 requests/s", "requests a second", 56),
    ("$0.004 per GB", "dollars a GB", 0.004),
    ("800 minutes", "hours", None),
    ("$0.0122", "cents", None),
    ("14 m", "minutes", None),
    ("354 MiB", "GiB", None),
]
TASKS = ".rcw-question, .rcw-python[data-task]"
VERDICTS = """(tasks) => Object.fromEntries([...document.querySelectorAll(tasks)].map(
  ({ dataset: { id, task, verdict } }) => [id, task ? rcwWork.get(id, task)?.verdict : verdict]))"""


def question(page, name):
    return page.locator(f'.rcw-question[data-id="{name}"]')


def answer(form, text):
    form.get_by_role("textbox").fill(text)
    form.get_by_role("textbox").press("Enter")


def saved_file(page, tmp_path):
    page.locator(".rcw-progress").evaluate("panel => panel.open = true")
    with page.expect_download() as download:
        page.get_by_role("button", name="Save to a file").click()
    download.value.save_as(tmp_path / "work.json")
    return tmp_path / "work.json"


def test_numbers_are_read_as_people_type_them(page, site):
    page.add_script_tag(path=site / "_static/course/numbers.js")
    for value, forms in TYPED.items():
        for typed in forms:
            assert pytest.approx(value) in page.evaluate("rcwNumbers.readings", typed), typed
    for typed in NOT_NUMBERS:
        assert page.evaluate("rcwNumbers.readings", typed) == [], typed
    assert page.evaluate("rcwNumbers.readings", "0,632") == [0.632]
    for typed, unit, value in WITH_UNITS:
        found = page.evaluate("(both) => rcwNumbers.readings(...both)", [typed, unit])
        assert found == ([] if value is None else [pytest.approx(value)]), typed


def test_a_number_is_marked_with_no_python_and_survives_a_reload(open_page):
    page = open_page(CHAPTER)
    form = question(page, "mean-gap-hits")
    for typed, verdict, words in [
        ("0.37", "wrong", "miss"),
        ("0.2", "wrong", "What you need is above, under"),
        ("0.6", "wrong", "more digits"),
        ("0.61", "wrong", "What you need is above, under"),
        ("63", None, "% sign"),
        ("20", None, "% sign"),  # as for the right number, so the reply gives nothing away
        ("1 - 1/e", "right", "Right"),
        ("<img src=x>", None, "one number"),
        ("0,63", "right", "Right"),
    ]:
        answer(form, typed)
        assert form.get_attribute("data-verdict") == verdict
        expect(form.get_by_role("status")).to_contain_text(words)
    page.reload()
    expect(form).to_have_attribute("data-verdict", "right")
    expect(form.get_by_role("textbox")).to_have_value("0,63")
    expect(page.locator(".rcw-progress summary")).to_contain_text("1 of")


def test_a_prediction_is_noted_before_it_is_marked(open_page):
    page = open_page(CHAPTER, served=True)
    form = question(page, "window-with-k-1")
    form.get_by_label("Flat").check()
    form.get_by_role("button", name="Predict").dblclick()
    page.reload()
    expect(form.get_by_role("status")).to_contain_text("Noted. Now try it")
    assert form.get_attribute("data-verdict") is None
    form.get_by_role("button", name="Compare").click()
    form.get_by_role("button", name="Predict").click()
    expect(form).to_have_attribute("data-verdict", "right")


def test_a_mark_survives_rewording_and_goes_with_its_right_answer(open_page, page, site):
    choice, number = question(page, "window-with-k-1"), question(page, "mean-gap-hits")
    open_page(CHAPTER, served=True)
    answer(number, "0.63")
    choice.get_by_label("Flat").check()
    for name in ["Predict", "Compare"]:
        choice.get_by_role("button", name=name).click()

    def verdicts_after(*edits):
        html = (site / f"{CHAPTER}.html").read_text("utf-8")
        for old, new in edits:
            assert old in html
            html = html.replace(old, new)
        page.route(page.url, lambda route: route.fulfill(body=html, content_type="text/html"))
        page.reload()
        return [form.get_attribute("data-verdict") for form in (choice, number)]

    assert verdicts_after(("Flat", "Level"), ("That is ", "You gave ")) == ["right", "right"]
    expect(choice.get_by_label("Level")).to_be_checked()
    moved_tick = ('"right" data-choice="Flat"', '"wrong" data-choice="Flat"')
    assert verdicts_after(moved_tick, ('data-value="0.632"', 'data-value="0.7"')) == [None, None]


def test_the_marks_saved_from_a_release_survive(page, site, site_url):
    """Every task of the book is put in one bare page, as opening each chapter takes seconds."""
    built = [parse(site / f"{source.docname}.html") for source in PAGES]
    tasks = "".join(str(task) for html in built for task in html.select(TASKS))
    scripts = "".join(
        f'<script src="_static/course/{name}.js"></script>'
        for name in ["work", "numbers", "questions"]
    )
    body = f'<meta charset="utf-8"><link rel="icon" href="data:,"><div>{tasks}</div>{scripts}'
    page.route("**/tasks.html", lambda route: route.fulfill(body=body, content_type="text/html"))
    page.goto(f"{site_url}/tasks.html")
    released = (ROOT / "tests" / "promises" / "work3.json").read_text("utf-8")
    items = json.loads(released)["items"]
    page.evaluate("(text) => rcwWork.load(rcwWork.fromFile(text).items)", released)
    shown = page.evaluate(VERDICTS, TASKS)
    marks = {name: items[name].get("verdict") for name in shown.keys() & items.keys()}
    assert len(marks) > 100
    assert {name: shown[name] for name in marks} == marks
    # That includes the work on tasks that have left the book.
    assert json.loads(page.evaluate("rcwWork.toFile()"))["items"] == items


def test_the_documented_frame_lets_everything_work(page, site_url, tmp_path):
    docs = (ROOT / "docs" / "hosting.md").read_text("utf-8")
    markup = re.search(r"<iframe.*</iframe>", docs, re.DOTALL)[0]
    markup = re.sub('src="[^"]*"', f'src="{site_url}/{CHAPTER}.html"', markup)
    (tmp_path / "course.html").write_text(f'<link rel="icon" href="data:,">{markup}', "utf-8")
    with serving(tmp_path) as course:  # another origin
        page.goto(f"{course}/course.html")
    frame = page.frames[1]
    form = question(frame, "mean-gap-hits")
    answer(form, "0.63")
    expect(form).to_have_attribute("data-verdict", "right")

    frame.locator(".rcw-progress summary").click()
    with page.expect_download() as download:
        frame.get_by_role("button", name="Save to a file").click()
    download.value.save_as(tmp_path / "work.json")
    answer(form, "0.2")
    page.once("dialog", lambda dialog: dialog.accept())
    frame.locator(".rcw-progress [type=file]").set_input_files(tmp_path / "work.json")
    expect(form).to_have_attribute("data-verdict", "right")
    assert frame.evaluate("rcwPython.run('x = 1')") == {}

    frame.locator(".search-button-field:visible").click()
    frame.locator("input[type=search]:visible").fill("popularity")
    page.keyboard.press("Enter")
    expect(frame.locator(".search-summary")).to_contain_text("places match")


def test_a_stored_right_that_is_wrong_now_is_not_counted(open_page):
    page = open_page(CHAPTER, served=True)
    page.evaluate("rcwWork.set('mean-gap-hits', {text: '0.2', verdict: 'right', task: 'earlier'})")
    page.reload()
    expect(question(page, "mean-gap-hits").get_by_role("textbox")).to_have_value("0.2")
    assert question(page, "mean-gap-hits").get_attribute("data-verdict") is None
    expect(page.locator(".rcw-progress summary")).to_contain_text("0 of")


def test_work_goes_to_a_file_and_back(open_page, tmp_path):
    page = open_page(CHAPTER, served=True)
    form, status = question(page, "mean-gap-hits"), page.locator(".rcw-progress [role=status]")
    answer(form, "63%")
    page.evaluate("rcwWork.set('on-another-page', {text: 'print(1)'})")
    file = saved_file(page, tmp_path)
    work = json.loads(file.read_text("utf-8"))
    assert (work["version"], work["items"]["on-another-page"]) == (1, {"text": "print(1)"})

    answer(form, "0.2")
    page.once("dialog", lambda dialog: dialog.dismiss())
    page.locator(".rcw-progress [type=file]").set_input_files(file)
    expect(status).to_have_text("Loaded 1 answer, and kept 1 from this browser.")
    expect(form).to_have_attribute("data-verdict", "wrong")

    # An older file, with the same answer not yet marked, takes no mark away.
    older = work | {"items": {"mean-gap-hits": {"text": "0.2"}}}
    (tmp_path / "older.json").write_text(json.dumps(older), "utf-8")
    page.locator(".rcw-progress [type=file]").set_input_files(tmp_path / "older.json")
    expect(status).to_have_text("Loaded 1 answer.")
    expect(form).to_have_attribute("data-verdict", "wrong")

    page.evaluate("localStorage.clear()")
    page.locator(".rcw-progress [type=file]").set_input_files(file)
    expect(form).to_have_attribute("data-verdict", "right")

    for text, words in [
        ("not JSON", "not a file of saved work"),
        (json.dumps(work | {"version": 2}), "later edition"),
        (json.dumps(work | {"items": {"mean-gap-hits": 3}}), "damaged"),
    ]:
        file.write_text(text, "utf-8")
        page.locator(".rcw-progress [type=file]").set_input_files(file)
        expect(status).to_contain_text(words)
        expect(form).to_have_attribute("data-verdict", "right")


def test_questions_work_where_storage_is_full(open_page, page, tmp_path):
    page.add_init_script(
        """const set = Storage.prototype.setItem;
        Storage.prototype.setItem = function (key, value) {
          if (key.startsWith("rcw-work")) throw new DOMException("", "QuotaExceededError");
          set.call(this, key, value);
        };"""
    )
    form = question(open_page(CHAPTER, served=True), "mean-gap-hits")
    answer(form, "0.63")
    expect(form).to_have_attribute("data-verdict", "right")
    expect(page.locator(".rcw-progress summary")).to_contain_text("will not keep it")
    assert "0.63" in saved_file(page, tmp_path).read_text("utf-8")
