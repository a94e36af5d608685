"""The page for a reader's own log, in Chromium. Its verdicts are tested in tests/advice."""

import gzip
import json

import pytest
from advice.unlike_logs import PAGE, access_log, site
from explorer_support import control, press
from playwright.sync_api import expect
from python_support import documented_policy
from site_support import serving

import rcwlib as rcw
from rcw_explorers.scripts import site_script
from rcwlib.explorers import LogExplorer

OFFERS = [
    rcw.Offer(each["name"], rcw.LRU(each["capacity"], unit="bytes"), each["price"])
    for each in PAGE["offers"]
]
LOG = access_log(site(6000, 300, 3 * 10**7, range(22), range(8, 17)))
MARKUP = '<img src="x" onerror="alert(1)">'
DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  const event = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
  return document.body.dispatchEvent(event);
}"""


def as_in_the_book(trace=None, **prices):
    return LogExplorer(trace, OFFERS, goal="bill", start_delay=10, **prices)


@pytest.fixture(scope="module")
def log_page(bare_site):
    """The explorer beside the page's Python, with no script in the page, as the policy demands."""
    (bare_site / "log.js").write_text(site_script(LogExplorer), "utf-8")
    head = '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">'
    scripts = '<script defer src="python/client.js"></script><script async src="log.js"></script>'
    (bare_site / "log.html").write_text(head + scripts + as_in_the_book()._element(), "utf-8")
    return bare_site / "log.html"


@pytest.fixture(scope="module")
def address(log_page):
    with serving(log_page.parent, documented_policy()) as url:
        yield f"{url}/log.html"


def verdict(root):
    """Once all work is done."""
    expect(root).to_have_attribute("aria-busy", "false")
    return " ".join(root.locator(".rcw-verdict :is(.rcw-headline, .rcw-summary)").all_inner_texts())


def assert_agrees(root, explorer):
    shown = verdict(root)
    assert shown and shown in explorer.summary()
    notes = root.locator(".rcw-notes li").all_text_contents()
    assert " ".join(notes) in explorer.summary()
    assert root.locator(".rcw-curves .rcw-summary").text_content() in explorer.summary()


def test_a_reader_s_visit(page, address, tmp_path):
    """One visit does it all, as each start of Python takes seconds."""
    page.context.new_cdp_session(page).send(
        "Emulation.setTimezoneOverride", {"timezoneId": "Asia/Tokyo"}
    )
    page.goto(address)
    root = page.locator(".rcw-explorer")
    assert_agrees(root, as_in_the_book())
    assert page.workers == []

    path = tmp_path / "access.log.gz"
    path.write_bytes(gzip.compress(LOG.encode()))
    trace = rcw.read_trace(path)
    root.locator("[type=file]").set_input_files(path)
    assert_agrees(root, as_in_the_book(trace.in_timezone("Asia/Tokyo")))

    requests = []
    page.context.on("request", note := lambda request: requests.append(request.url))
    root.get_by_label("Price of a GB missed").fill("$0.5")
    control(root, "zone").fill("kyiv")
    control(root, "zone").press("Enter")
    explorer = as_in_the_book(trace.in_timezone("Europe/Kyiv"), price_per_gb=0.5)
    assert_agrees(root, explorer)
    with page.expect_download() as download:
        press(root, "Download the results")
    assert "in_timezone('Europe/Kyiv')" in download.value.path().read_text("utf-8")

    path.write_bytes(gzip.compress(2 * LOG.encode()))
    control(root, "cacheable").click()
    expect(root.get_by_role("alert")).to_contain_text("access.log.gz has changed")
    expect(control(root, "cacheable")).to_be_checked()
    assert_agrees(root, explorer)

    root.locator(".rcw-takeaway").scroll_into_view_if_needed()
    assert not page.evaluate(DROP, [MARKUP.replace("/", ""), f"a,b\n1,{MARKUP}\n2,{MARKUP}\n"])
    expect(root.get_by_role("alert")).to_contain_text("key=")
    expect(root.get_by_role("alert")).to_be_in_viewport()
    expect(root.get_by_role("cell", name=MARKUP).first).to_be_visible()
    control(root, "key").fill("b")
    press(root, "Read it again")
    assert "no times" in verdict(root) and page.locator("img").count() == 0
    expect(root.locator(".rcw-name")).to_have_text(MARKUP)
    page.context.remove_listener("request", note)
    assert [url for url in requests if not url.startswith("blob:")] == []

    with page.workers[0].expect_event("close"):  # Cancel ends the work, and keeps the results
        root.evaluate(f"""(root) => {{
          ({DROP})(["long.log", "1\\n".repeat(3e6)]);
          setTimeout(() => root.querySelector(".rcw-working button").click());
        }}""")
    assert "no times" in verdict(root)
    expect(root.get_by_role("alert")).to_contain_text("Cancelled, so the page still shows <img")

    lost = root.get_by_text("This is the example again")
    expect(lost).to_be_hidden()
    page.reload()
    expect(lost).to_be_visible()
    press(root, "Show the example")
    expect(lost).to_be_hidden()


def test_from_a_folder_the_example_stays_and_prices_survive_a_reload(page, log_page):
    page.goto(log_page.as_uri())
    root = page.locator(".rcw-explorer")
    expect(root.locator(".rcw-drop")).to_contain_text("cannot run from a folder")
    example = verdict(root)
    notice = root.get_by_text("these results do not include it")
    root.get_by_label("Price of a GB missed").fill("9 cents")
    expect(notice).to_be_visible()
    expect(root.locator(".rcw-result").first).to_have_css("opacity", "0.4")
    press(root, "Reset")
    expect(notice).to_be_hidden()
    expect(root.locator(".rcw-result").first).to_have_css("opacity", "1")
    expect(root.get_by_text("not your log, prices or expiry")).to_be_visible()
    price = root.get_by_label("Price an hour").first
    price.fill("cheap")
    expect(root.locator(".rcw-offers")).to_contain_text("a plain number, such as 0.065")
    price.fill("0,5")
    control(root, "max_age").select_option("3600")
    page.reload()
    expect(root.get_by_role("alert")).to_contain_text("for earlier settings")
    assert [price.input_value(), control(root, "max_age").input_value()] == ["0.5", "3600"]
    assert verdict(root) == example
    press(root, "Reset")
    expect(price).to_have_value("0.016")
    expect(root.get_by_role("alert")).to_be_hidden()


def test_a_link_opens_with_the_settings_that_it_meant(page, log_page):
    root = page.locator(".rcw-explorer")

    def settings(query):
        page.goto(log_page.as_uri() + query)
        goal = control(root, "goal").locator("option:checked").text_content()
        return goal, control(root, "start_delay").get_attribute("aria-valuetext")

    # Release 0.2.0 started from a target and no delay, and its links say only what differed.
    assert settings("?log.target=0.6") == ("the least rent for a target", "0 min")
    assert settings("?log.goal=bill") == ("the least bill", "0 min")
    assert settings("") == ("the least bill", "10 min")
    control(root, "k").press("ArrowRight")
    page.wait_for_url("**/*log.k=2*")
    assert settings("?" + page.url.partition("?")[2]) == ("the least bill", "10 min")


def test_in_a_notebook_the_kernel_answers(page, tmp_path):
    explorer = as_in_the_book(site(6000, 300, 3 * 10**7, [0, 1, 2, 3, 4, 7, 8], range(8, 17)))

    def kernel(changes):
        explorer.set_state(changes)
        return explorer._answer

    (tmp_path / "page.html").write_text("<link rel=icon href=data:,><div></div>")
    page.expose_function("kernel", kernel)
    page.goto((tmp_path / "page.html").as_uri())
    state = {name: value for name, value in explorer.get_state().items() if name != "_esm"}
    page.evaluate(
        """async ([source, text]) => {
      const [state, events] = [JSON.parse(text), new EventTarget()];
      let unsent = {};
      function store(name, value) {
        state[name] = value;
        events.dispatchEvent(new Event(`change:${name}`));
      }
      const model = {
        get: (name) => state[name],
        set: (name, value) => store(name, unsent[name] = value),
        on: (event, listener) => events.addEventListener(event, listener),
        off: (event, listener) => events.removeEventListener(event, listener),
        save_changes() {
          kernel(unsent).then((answer) => store("_answer", answer));
          unsent = {};
        },
      };
      const widget = await import(`data:text/javascript,${encodeURIComponent(source)}`);
      widget.default.render({ model, el: document.querySelector("div") });
    }""",
        [explorer._esm, json.dumps(state)],
    )
    root = page.locator(".rcw-explorer")
    before = verdict(root)
    assert_agrees(root, explorer)
    assert "read_trace" in root.inner_text() and root.locator("[type=file]").count() == 0
    root.get_by_label("Price an hour").nth(1).fill("0.001")
    assert verdict(root) != before
    assert_agrees(root, explorer)
    caveats = root.locator(".rcw-verdict + .rcw-warnings")
    expect(caveats).to_contain_text("not as idle time")
    control(root, "idle").check()
    expect(caveats).not_to_contain_text("not as idle time")


def test_the_book_s_page_opens_with_the_example(open_page):
    page = open_page("book/own_log", served=True)
    assert verdict(page.locator(".rcw-explorer")).startswith("Run t4g.medium for")
    assert page.evaluate("rcwPython.obstacle()") is None and page.workers == []
