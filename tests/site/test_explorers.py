"""The explorers in Chromium. All but the last tests use a bare page, and need no book."""

import json
import re

import numpy as np
import pytest
from explorer_support import TWO_FRAMES, control, every_kind, finished
from playwright.sync_api import expect
from site_support import NOTEBOOKS, each

from rcw_explorers.scripts import bare_page
from rcwlib import explorers
from rcwlib.explorers import _bundle
from rcwlib.explorers._rows import collect
from rcwlib.explorers._words import format_number

PHONE = {"width": 375, "height": 667}
MARGIN = "<style>body { margin: 16px; }</style>"  # as the site has on a phone
GAP = '<div style="height: 3000px"></div>'

# Note each job that the page hands to a worker.
SPY = """{
  window.jobs = [];
  const post = Worker.prototype.postMessage;
  Worker.prototype.postMessage = function (job) {
    if (job.program) jobs.push(job.program);
    post.call(this, job);
  };
}"""
RUN = """async ([settings, steps]) => {
  const [{ analysis, simulation }] = rcwEngines.values();
  settings = settings.map((s) => (s.type ? globalThis[s.type].from(s.items) : s));
  const parts = [await analysis(settings)];
  for (let step = 0; step < steps; step++) parts.push(await simulation(settings, step));
  return parts.flatMap(Object.entries).flatMap(([name, rows]) => rows.map((r) => [name, ...r]));
}"""
DRAG = """async (input, positions) => {
  for (const [i, position] of positions.entries()) {
    input.value = position;
    input.dispatchEvent(new Event("input"));
    await new Promise((resolve) => setTimeout(resolve, [0, 2, 25][i % 3]));
  }
}"""
# With the first control just under the site's header: whether the summary shows, and which charts.
ON_SCREEN = """(root) => {
  scrollBy(0, root.getBoundingClientRect().top - 56);
  const shows = (element) => element.getBoundingClientRect().bottom <= innerHeight;
  const charts = [...root.querySelectorAll(".rcw-chart")].filter(shows);
  return [shows(root.querySelector(".rcw-summary")), charts.map((chart) => chart.innerHTML)];
}"""


@pytest.fixture
def show(page, tmp_path):
    """Open a bare page of explorers and HTML, and give its first explorer."""

    def show_(*elements):
        path = tmp_path / "explorers.html"
        path.write_text(bare_page([MARGIN, *elements]), "utf-8")
        page.add_init_script(SPY)
        page.goto(path.as_uri())
        return page.locator(".rcw-explorer").first

    return show_


@every_kind
def test_webassembly_gives_the_native_rows(kind, show, page):
    finished(show(explorer := kind(seed=42)))
    settings = [
        {"type": f"{value.dtype.name.title()}Array", "items": value.tolist()}
        if isinstance(value, np.ndarray)
        else value
        for value in explorer._inputs()
    ]
    results, native = collect(page.evaluate(RUN, [settings, kind._steps])), explorer._results()
    assert results.keys() == native.keys()
    for name, rows in results.items():
        # One hit more or fewer would change a simulated rate by more than 1e-7.
        np.testing.assert_allclose(rows, native[name], rtol=1e-9, atol=1e-9, err_msg=name)


@every_kind
def test_dragging_leaves_nothing_stale_and_each_control_shows_on_a_phone(kind, show, page):
    page.set_viewport_size(PHONE)
    explorer = kind()
    root = show(GAP, explorer, GAP)
    root.scroll_into_view_if_needed()
    text, drawing = finished(root)

    name, spec = next(item for item in kind._controls().items() if "names" not in item[1])
    positions = np.random.default_rng(1).integers(len(spec["stops"]), size=14).tolist()
    control(root, name).evaluate(DRAG, [*positions, spec["stops"].index(getattr(explorer, name))])
    assert finished(root) == (text, drawing)

    for name, spec in kind._controls().items():
        position = spec["stops"].index(getattr(explorer, name))
        step = 1 if position < len(spec["stops"]) - 1 else -1
        keys = ("ArrowUp", "ArrowDown") if "names" in spec else ("ArrowLeft", "ArrowRight")
        before = root.evaluate(ON_SCREEN)[1]
        control(root, name).press(keys[step > 0])
        setattr(explorer, name, spec["stops"][position + step])
        text = finished(root)[0]
        summary_shows, charts = root.evaluate(ON_SCREEN)
        assert summary_shows and charts != before, name
    assert text == explorer.summary()


@every_kind
def test_every_control_at_both_ends(kind, show, page):
    page.set_viewport_size(PHONE)
    explorer = kind()
    root = show(explorer, GAP)
    # Alternate ends, and then their opposites: for the planner, no plan and then its dearest one.
    for first in (0, 1):
        for i, (name, spec) in enumerate(kind._controls().items()):
            end = (first + i) % 2
            control(root, name).press(("Home", "End")[end])
            setattr(explorer, name, spec["stops"][-end])
        text, drawing = finished(root)
        assert text == explorer.summary()
        assert not re.search(r"\b(nan|inf|1 objects)\b", text, re.IGNORECASE)
        assert not re.search("NaN|Infinity|undefined", "".join(drawing))
        for chart in drawing:
            assert re.search('class="rcw-(line|points|bars)"|Every point is ruled out', chart)
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        assert root.evaluate(ON_SCREEN)[0], "the summary is below the screen"


def test_new_sample_and_reset(show):
    root = show(explorers.HitRateExplorer(capacity=345, seed=99))
    start = finished(root)
    root.get_by_role("button", name="New sample").click()
    assert (
        start[0] != finished(root)[0] == explorers.HitRateExplorer(capacity=345, seed=0).summary()
    )
    control(root, "capacity").press("Home")
    expect(control(root, "capacity")).to_have_attribute("aria-valuetext", "10 objects")
    root.get_by_role("button", name="Reset").press("Enter")
    assert finished(root) == start
    expect(control(root, "capacity")).to_have_attribute("aria-valuetext", "345 objects")


def test_nothing_computes_until_it_is_in_view(show, page):
    first = show(explorers.StepExplorer(), GAP, explorers.SkewExplorer())
    finished(first)
    page.evaluate(TWO_FRAMES)
    assert page.evaluate("jobs") == ["analysis"]
    second = page.locator(".rcw-explorer").last
    second.scroll_into_view_if_needed()
    assert finished(second)[0] == explorers.SkewExplorer().summary()


@pytest.mark.parametrize(
    ("kind", "note"),
    [
        (explorers.BoundExplorer, "Every point is ruled out"),
        (explorers.PlannerExplorer, "No plan to simulate"),
    ],
)
def test_a_target_out_of_reach_explains_itself_and_can_be_left(kind, note, show):
    root = show(kind())
    start = finished(root)
    assert note not in "".join(start[1])
    control(root, "target").press("End")
    text, drawing = finished(root)
    assert text == kind(target=0.75).summary() and "Lower the target" in text
    assert note in "".join(drawing) and "rcw-points" not in "".join(drawing)
    root.get_by_role("button", name="Reset").click()
    assert finished(root) == start


def test_the_browser_writes_numbers_as_python_does(page):
    source = (_bundle.WEB / "format.js").read_text("utf-8").replace("export ", "")
    styles = [",.0f", ".3f", ".4f", ".1%", "+.1%", ".4r", ".2r", "s", "clock"]
    values = [0.0, 1.0, 0.5, 1.5, 2.5, 0.125, -0.0004, 3.1234e-7, 0.99996, 436_515_832.0]
    values += [-1e-9, 4e-5, 11.7]
    values += [count / 8000 for count in range(3400, 3500, 4)]  # Half of these look like ties.
    cases = [(value, style) for value in values for style in styles]
    written = page.evaluate(
        f"(cases) => {{ {source}; return cases.map((c) => formatNumber(...c)); }}", cases
    )
    assert written == [format_number(*case) for case in cases]


@each(NOTEBOOKS)
def test_the_book_s_explorers_come_alive_with_python_s_text(source, site, page):
    html = (site / f"{source.docname}.html").read_text("utf-8")
    assert "function openLane" not in html
    placed = len(
        re.findall(r"^\S*\w+Explorer\(.*\)$", source.path.read_text("utf-8"), re.MULTILINE)
    )
    assert html.count("data-rcw-explorer=") >= min(placed, 1)
    if "data-rcw-explorer=" not in html:
        return
    # Setting the mathematics takes most of a page's time, and test_pages.py does that.
    page.route("**/mathjax/**", lambda route: route.fulfill(content_type="text/javascript"))
    page.goto((site / f"{source.docname}.html").as_uri())
    page.evaluate("document.querySelectorAll('article details').forEach((d) => { d.open = true; })")
    for root in page.locator("[data-rcw-explorer]").all():
        settings = json.loads(root.get_attribute("data-rcw-explorer"))
        if settings["_spec"]["own_layout"]:
            continue  # it needs a server: see test_log_explorer.py
        explorer = getattr(explorers, settings.pop("_spec")["name"])(**settings)
        root.scroll_into_view_if_needed()
        assert finished(root)[0] == explorer.summary()
