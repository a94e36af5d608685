"""Explorers wherever readers meet them: in links, on a lectern, and under a host's policy."""

import re
from urllib.parse import urlsplit

import pytest
from explorer_support import TWO_FRAMES, control, finished, press
from playwright.sync_api import expect
from site_support import ROOT

from rcw_explorers.scripts import bare_page
from rcwlib.explorers import ClosedFormExplorer, PlayExplorer, StepExplorer, WarmupExplorer

HOST = "http://127.0.0.1:9"  # never reached: the tests answer for it
STRICT = "default-src 'self'; script-src 'self' 'unsafe-inline'; style-src 'self' 'unsafe-inline'"
DOCS = (ROOT / "docs" / "hosting.md").read_text("utf-8")
TYPE_SIZES = """(root) => ["label", ".rcw-summary", ".rcw-chart text"].map((part) => {
  const element = root.querySelector(part);
  return parseFloat(getComputedStyle(element).fontSize) * (element.getScreenCTM?.().a ?? 1);
})"""


@pytest.fixture
def host(page):
    """Answer for a web host with pages, each under the same policy, and give its address."""

    def host_(pages, policy=None):
        headers = {"Content-Security-Policy": policy} if policy else {}

        def answer(route):
            body = pages[urlsplit(route.request.url).path.strip("/")]
            route.fulfill(body=body, content_type="text/html", headers=headers)

        page.route(f"{HOST}/**", answer)
        return HOST

    return host_


@pytest.fixture
def folder(tmp_path):
    """Write pages to a folder, and give its address."""

    def folder_(pages):
        for name, text in pages.items():
            (tmp_path / name).write_text(text, "utf-8")
        return tmp_path.as_uri()

    return folder_


@pytest.mark.parametrize("place", ["folder", "host"])
def test_settings_survive_back_and_reload_and_go_into_a_link(place, page, request):
    parts = '<a href="next.html">Next</a>', StepExplorer(), StepExplorer(k=2)
    site = request.getfixturevalue(place)({"a.html": bare_page(parts), "next.html": "Next"})
    page.set_viewport_size({"width": 1280, "height": 1200})
    page.goto(f"{site}/a.html?other=1")
    first, second = page.locator(".rcw-explorer").all()
    press(second, "New sample")
    control(first, "capacity").press("End")

    def check():
        assert finished(first)[0] == StepExplorer(capacity=7).summary()
        assert finished(second)[0] == StepExplorer(k=2, seed=2).summary()
        expect(control(first, "capacity")).to_have_value("6")

    page.get_by_role("link").click()
    page.wait_for_url("**/next.html")
    page.go_back()
    check()
    page.reload()
    check()

    page.evaluate("() => { navigator.clipboard.writeText = () => Promise.reject(); }")
    press(second, "Copy link")
    link = second.get_by_label("Link to these settings").input_value()
    assert link == f"{site}/a.html?other=1&step.capacity=7&step-2.seed=2#explorer-step-2"
    page.goto(f"{site}/next.html")
    page.goto(link)
    check()
    press(first, "Reset")
    assert finished(first)[0] == StepExplorer().summary()
    expect(control(first, "capacity")).to_have_value("2")
    assert "step.capacity" not in page.url


def test_values_from_a_link_are_checked_and_stay_text(page, folder):
    kinds = ClosedFormExplorer(n_objects=10**9), WarmupExplorer(capacity=10), PlayExplorer()
    site = folder({"a.html": bare_page(kinds)})
    markup = "<img src=x onerror=alert(1)>"
    bad = [f"closed-form.k={text}" for text in ("", "0", "7", "2.5", "NaN", "1e999", "0x3", markup)]
    bad += [f"closed-form.{name}=1" for name in ("_spec", "__proto__", "constructor", markup)]
    bad += ["warmup.seed=100", "warmup.seed=-1", "warmup.k=toString", f"play.requests=ant {markup}"]
    good = ["closed-form.alpha=1", "warmup.bookkeeping=none", "play.capacity=2"]
    page.goto(f"{site}/a.html?{'&'.join(good + bad)}")
    kinds[0].alpha, kinds[1].bookkeeping, kinds[2].capacity = 1.0, "none", 2
    for root, explorer in zip(page.locator(".rcw-explorer").all(), kinds, strict=True):
        root.scroll_into_view_if_needed()
        assert finished(root)[0] == explorer.summary()
        expect(root.locator(".rcw-notice")).to_contain_text("was left out")
    assert page.locator("img").count() == 0


@pytest.mark.parametrize("allowed", [True, False])
def test_full_screen_has_larger_type_and_can_be_left(allowed, page, folder):
    page.goto(folder({"a.html": bare_page([StepExplorer()])}) + "/a.html")
    root = page.locator(".rcw-explorer")
    finished(root)
    if not allowed:  # as on an iPhone, or in a frame without the permission
        page.evaluate("Object.defineProperty(document, 'fullscreenEnabled', { value: false })")
    box, sizes = root.bounding_box(), root.evaluate(TYPE_SIZES)
    press(root, "Full screen")
    page.wait_for_function("document.querySelector(':fullscreen, :popover-open')")
    page.wait_for_function("document.querySelector('.rcw-summary').getBoundingClientRect().y > 600")
    page.evaluate(TWO_FRAMES)
    page.evaluate(TWO_FRAMES)
    assert page.evaluate("!!document.fullscreenElement") == allowed
    assert root.bounding_box() == {"x": 0, "y": 0, **page.viewport_size}
    assert root.evaluate("(root) => root.scrollHeight <= root.clientHeight")
    assert all(new > 1.3 * old for new, old in zip(root.evaluate(TYPE_SIZES), sizes, strict=True))
    page.keyboard.press("Escape")
    page.wait_for_function("!document.querySelector(':fullscreen, :popover-open, .rcw-full')")
    expect(root).to_have_css("font-size", "14px")
    assert root.bounding_box() == box


@pytest.mark.parametrize(
    ("policy", "script"),
    [
        (STRICT, ""),
        (f"{STRICT}; worker-src blob:", ""),
        ("worker-src 'none'", ""),
        ("require-trusted-types-for 'script'", ""),
        (None, "delete window.Worker"),
    ],
)
def test_the_still_picture_stays_where_it_cannot_run(policy, script, page, host, browser_log):
    explorer = StepExplorer()
    policy = policy and f"{policy}; img-src data:"
    page.add_init_script(script)
    page.goto(host({"a": bare_page([explorer], stills=True)}, policy) + "/a")
    root = page.locator(".rcw-explorer")
    expect(root).to_have_attribute("aria-busy", "false")
    expect(root.locator("img")).to_be_visible()
    words, notice = root.locator("p").all_text_contents()
    assert words == explorer.summary() and re.fullmatch(r"This figure cannot move [^.]*\.", notice)
    assert root.locator("input, button, svg").count() == 0
    browser_log.errors[:] = [e for e in browser_log.errors if not re.search("Policy|Trusted", e)]


def test_the_documented_policy_and_frame_run_the_welcome_page(site, page):
    policy = re.search(r"^Content-Security-Policy: (.*)", DOCS, re.MULTILINE)[1]
    frame = re.search(r"<iframe.*?</iframe>", DOCS, re.DOTALL)[0]
    frame = re.sub(r'src="[^"]*"', f'src="{HOST}/book/welcome.html"', frame)

    def answer(route):
        path = urlsplit(route.request.url).path.strip("/")
        if path:
            route.fulfill(path=site / path, headers={"Content-Security-Policy": policy})
        else:
            route.fulfill(body=frame, content_type="text/html")

    page.route(f"{HOST}/**", answer)
    page.goto(HOST)
    root = page.frame_locator("iframe").locator(".rcw-explorer").first
    root.scroll_into_view_if_needed()
    control(root, "capacity").press("Home")
    expect(root.locator(".rcw-summary")).to_contain_text(re.compile("For 10 objects.*scored"))
    press(root, "Full screen")
    page.wait_for_function("document.fullscreenElement")
