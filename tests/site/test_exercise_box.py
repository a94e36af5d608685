"""A box with a check: its verdict, its feedback and its picture."""

import itertools

import pytest
from playwright.sync_api import expect
from python_support import button, code_in, page_of_boxes, press, write

pytestmark = pytest.mark.xdist_group("python in the page")

STARTER = "def double(x):\n    return ..."
RIGHT, WRONG = STARTER.replace("...", "x + x"), STARTER.replace("...", "x * x")
CHECK = """
def check(double):
    expect(double, 3, gives=6, mistakes={"That is <b>x squared</b>.": 9})

def picture(double):
    x = [1, 2, 3]
    chart = Picture("x", "Twice x", "Your line should meet the points.")
    chart.add(x, [double(a) for a in x], "analysis", "Yours")
    chart.add(x, [2, 4, 6], "lru", "Right")
    return chart
"""
IDS = (f"exercise-{n}" for n in itertools.count())


@pytest.fixture
def show(python_in_page):
    """Put boxes in the page whose Python has started, as if it had been loaded with them."""
    page = python_in_page.page

    def show_(*boxes):
        body = page_of_boxes(*boxes).partition("<body>")[2]
        page.evaluate("(body) => { document.body.innerHTML = body; }", body)
        page.add_script_tag(url="python/box.js")
        expect(page.get_by_role("textbox")).to_have_count(len(boxes))
        return page.locator(".rcw-python").all()

    return show_


def verdict(box):
    return box.get_attribute("data-verdict")


def test_check_gives_a_verdict_that_lasts_until_the_code_changes(show):
    (box,) = show((next(IDS), STARTER, CHECK))
    assert press(box, "Run") == "" and verdict(box) is None
    assert "no answer yet" in press(box, "Check") and verdict(box) == "wrong"
    write(box, WRONG)
    assert verdict(box) is None
    assert "gave 9, but should give 6.\nThat is <b>x squared</b>." in press(box, "Check")
    write(box, f"{RIGHT}\nprint('mine')")
    assert press(box, "Check").startswith("Right.") and verdict(box) == "right"
    assert press(box, "Run").strip() == "mine" and verdict(box) == "right"
    box.get_by_role("textbox").press("x")
    assert verdict(box) is None
    box.get_by_role("textbox").press("Backspace")
    assert verdict(box) == "right"
    button(box, "Reset").dblclick()
    assert code_in(box) == STARTER and verdict(box) is None
    button(box, "Undo").click()
    assert verdict(box) == "right"


def test_code_that_fails_is_wrong_and_no_earlier_run_can_help_it(show):
    (box,) = show((next(IDS), RIGHT, CHECK))
    press(box, "Check")
    assert verdict(box) == "right"
    write(box, "twice = 2")
    assert "does not define `double`" in press(box, "Check") and verdict(box) == "wrong"
    for ending, error in [("1 / 0", "ZeroDivisionError"), ("raise SystemExit", "SystemExit")]:
        write(box, f"{ending}\n{RIGHT}")
        assert error in press(box, "Check") and verdict(box) == "wrong"


def test_check_judges_the_definitions_whatever_the_last_lines_do(show):
    (box,) = show((next(IDS), STARTER, CHECK))
    for ending in ["print(double(1) / 0)", "while True:\n    double(1)"]:
        write(box, f"{RIGHT}\n{ending}")
        assert press(box, "Check").startswith("Right.") and verdict(box) == "right"


def test_a_check_that_gives_no_verdict_leaves_the_mark(show):
    name = next(IDS)
    (box,) = show((name, STARTER, CHECK))
    write(box, RIGHT)
    press(box, "Check")
    box.page.evaluate("() => { window.realRun = rcwPython.run; }")
    try:
        box.page.evaluate("() => { rcwPython.run = () => new Promise(() => {}); }")
        button(box, "Check").click()
        press(box, "Stop")
        box.page.evaluate("() => { rcwPython.run = () => Promise.reject(new Error('Offline')); }")
        assert press(box, "Check") == "Offline"
    finally:
        box.page.evaluate("() => { rcwPython.run = realRun; }")
    assert verdict(box) == box.page.evaluate("(id) => rcwWork.get(id).verdict", name) == "right"


def test_tab_leaves_the_code_and_says_how_to_indent(show):
    (box,) = show((next(IDS), "x = 1", CHECK))
    box.get_by_role("textbox").press("Tab")
    expect(box.get_by_role("status")).to_contain_text("To indent, type four spaces or press")
    box.get_by_role("textbox").press("ControlOrMeta+]")
    assert code_in(box) == "    x = 1"


def test_the_picture_draws_the_readers_answer(show):
    (box,) = show((next(IDS), STARTER, CHECK))

    def line_meets_the_points(code):
        write(box, code)
        press(box, "Check")
        line = box.locator(".rcw-chart path.rcw-line").get_attribute("d")
        points = box.locator(".rcw-chart path.rcw-points").get_attribute("d")
        return [f"M{corner}m" in points for corner in line.removeprefix("M").split("L")]

    assert line_meets_the_points(WRONG) == [False, True, False]  # 2 × 2 = 2 + 2
    assert line_meets_the_points(RIGHT) == [True, True, True]
    assert box.locator(".rcw-legend li").all_inner_texts() == ["Yours", "Right"]
    expect(box.locator(".rcw-picture")).to_contain_text("Your line should meet the points.")


def test_code_stays_with_its_exercise_and_a_verdict_with_its_check(show):
    name = next(IDS)
    (box,) = show((name, STARTER, CHECK))
    write(box, RIGHT)
    press(box, "Check")
    new, same = show((next(IDS), STARTER, CHECK), (name, STARTER, CHECK))
    assert (code_in(new), verdict(new)) == (STARTER, None)
    assert (code_in(same), verdict(same)) == (RIGHT, "right")
    (reworded,) = show((name, f"# Reworded\n{STARTER}", CHECK.replace("That is", "You gave")))
    assert (code_in(reworded), verdict(reworded)) == (RIGHT, "right")
    (revised,) = show((name, STARTER, CHECK.replace("gives=6", "gives=7")))
    assert (code_in(revised), verdict(revised)) == (RIGHT, None)


def test_work_from_a_file_appears_in_its_box(show):
    name = next(IDS)
    (box,) = show((name, STARTER, CHECK))
    item = {"text": RIGHT, "verdict": "right", "task": box.get_attribute("data-task")}
    box.page.evaluate("(items) => rcwWork.load(items)", [[name, item]])
    assert (code_in(box), verdict(box)) == (RIGHT, "right")


def test_a_box_waits_for_another_and_a_stopped_check_has_no_verdict(show):
    endless = "def double(x):\n    while True:\n        pass"
    first, second = show((next(IDS), endless, CHECK), (next(IDS), RIGHT, CHECK))
    button(first, "Check").click()
    expect(first.get_by_role("status")).to_have_text("Checking")
    button(second, "Check").click()
    expect(second.get_by_role("status")).to_contain_text("Waiting for another box")
    write(second, WRONG)  # The check that waits is of the code as it was.
    press(first, "Stop")
    expect(second.locator(".rcw-feedback")).to_contain_text("Right.")
    assert verdict(first) is None and verdict(second) is None
