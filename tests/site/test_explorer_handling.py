"""Explorers under a finger, on a small screen and on paper."""

import pytest
from explorer_support import KINDS, TWO_FRAMES, control, finished, press
from playwright.sync_api import expect

from rcw_explorers.scripts import bare_page
from rcwlib.explorers import PlannerExplorer, StepExplorer, WarmupExplorer

PHONE = {"width": 375, "height": 667}
GAP = '<div style="height: 3000px"></div>'
# The heights of the controls, as each slider passes through all its stops.
HEIGHTS = """(root) => {
  const heights = new Set();
  for (const input of root.querySelectorAll("input[type=range]")) {
    for (let position = 0; position <= input.max; position++) {
      input.value = position;
      input.dispatchEvent(new Event("input"));
      heights.add(root.querySelector(".rcw-controls").offsetHeight);
    }
  }
  return [...heights];
}"""


@pytest.fixture
def address(tmp_path):
    """Write a bare page, and give its address."""

    def address_(*parts, stills=False):
        path = tmp_path / "explorers.html"
        path.write_text(bare_page(parts, stills), "utf-8")
        return path.as_uri()

    return address_


def test_a_finger_moves_a_slider_by_a_drag_or_a_tap_but_not_by_a_scroll(browser, address):
    with browser.new_context(viewport=PHONE, has_touch=True, is_mobile=True) as phone:
        page = phone.new_page()
        page.goto(address('<div style="height: 300px"></div>', StepExplorer(request=18), GAP))
        root, screen = page.locator(".rcw-explorer"), phone.new_cdp_session(page)
        start, slider = finished(root), control(root, "request")

        def touch(share, *moves):
            box = slider.bounding_box()
            x, y = box["x"] + share * box["width"], box["y"] + box["height"] / 2
            events = [("touchStart", [{"x": x, "y": y}])]
            events += [("touchMove", [{"x": x + dx, "y": y + dy}]) for dx, dy in moves]
            for kind, points in [*events, ("touchEnd", [])]:
                screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
                page.evaluate(TWO_FRAMES)

        touch(0.01)
        expect(slider).to_have_attribute("aria-valuetext", "1")
        touch(0.05, *[(20 * step, step) for step in range(1, 10)])
        expect(slider).to_have_attribute("aria-valuetext", "30")
        press(root, "Reset")
        page.evaluate("scrollTo(0, 0)")
        touch(0.1, *[(step / 2, -5 * step) for step in range(1, 16)])
        assert page.evaluate("scrollY") > 0
        expect(slider).to_have_value("17")
        assert finished(root) == start


def test_no_reading_makes_the_controls_taller(page, address):
    page.goto(address(GAP, *(kind() for kind in KINDS)))  # out of view, so nothing computes
    expect(page.locator(".rcw-live")).to_have_count(len(KINDS))
    for width in (560, 720):  # with two and with three controls to a row
        page.set_viewport_size({"width": width, "height": 667})
        page.evaluate(TWO_FRAMES)
        page.evaluate(TWO_FRAMES)
        for root in page.locator(".rcw-live").all():
            assert len(root.evaluate(HEIGHTS)) == 1, (width, root.get_attribute("aria-label"))


@pytest.mark.parametrize("kind", [StepExplorer, PlannerExplorer])
def test_full_screen_on_a_phone_shows_the_way_out(kind, page, address):
    page.set_viewport_size(PHONE)
    page.goto(address(kind()))
    root = page.locator(".rcw-explorer")
    finished(root)
    page.evaluate("Object.defineProperty(document, 'fullscreenEnabled', { value: false })")
    press(root, "Full screen")
    root.evaluate("(root) => root.scrollTo(0, 0)")
    expect(root.get_by_role("button", name="Leave full screen")).to_be_in_viewport(ratio=1)
    if kind is StepExplorer:  # The planner has too much for one screen.
        page.wait_for_function("(e) => e.scrollHeight <= e.clientHeight", arg=root.element_handle())


def test_reset_ends_a_link_s_notice_for_good(page, address):
    page.goto(f"{address(StepExplorer())}?step.k=99")
    root = page.locator(".rcw-explorer")
    expect(root.locator(".rcw-notice")).to_be_visible()
    press(root, "Reset")
    expect(root.locator(".rcw-notice")).to_have_count(0)
    assert "step.k" not in page.url


def test_an_explorer_that_was_never_in_view_prints_with_its_settings(page, address):
    page.goto(address(GAP, WarmupExplorer(capacity=10, bookkeeping="none"), stills=True))
    expect(page.locator(".rcw-live")).to_be_attached()
    page.emulate_media(media="print")
    settings = page.locator(".rcw-settings")
    expect(settings).to_be_visible()
    expect(settings).to_have_text(
        "Capacity C: 10 objects · Skew α: 1.00 · Admit on request k: 2 · "
        "Bookkeeping in the simulation: Lost"
    )
