"""The cache that a reader plays, and the step explorer's Play button."""

import numpy as np
import pytest
from explorer_support import control, finished, press
from playwright.sync_api import expect

import rcwlib as rcw
from rcw_explorers.scripts import bare_page
from rcwlib.explorers import PlayExplorer, StepExplorer


@pytest.fixture
def show(page, tmp_path):
    def show_(explorer):
        (path := tmp_path / "explorer.html").write_text(bare_page([explorer]), "utf-8")
        page.goto(path.as_uri())
        finished(root := page.locator(".rcw-explorer"))
        return root

    return show_


def tiles(root):
    """The tiles that show, from left to right, each with its state."""
    finished(root)
    return root.evaluate("""async (root) => {
      await Promise.allSettled(document.getAnimations().map((animation) => animation.finished));
      return [...root.querySelectorAll(".rcw-tile:not([data-state=absent])")]
        .sort((a, b) => a.offsetLeft - b.offsetLeft)
        .map((tile) => `${tile.textContent} ${tile.dataset.state}`).join(", ");
    }""")


def test_objects_move_to_the_front_and_push_the_last_one_out(show, page):
    root = show(PlayExplorer(requests="ant bee ant cat"))
    assert tiles(root) == "cat miss, ant held, bee held"
    press(root, "bee")
    assert tiles(root) == "bee hit, cat held, ant held"
    page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert tiles(root) == "dog miss, bee held, cat held, ant evicted"
    assert finished(root)[0] == PlayExplorer(requests="ant bee ant cat bee dog").summary()
    expect(root.get_by_label("from front to back: dog, bee, cat")).to_be_visible()
    page.reload()
    assert tiles(root) == "dog miss, bee held, cat held, ant evicted"
    press(root, "Undo")
    control(root, "capacity").press("ArrowLeft")
    assert tiles(root) == "bee miss, cat held, ant evicted"
    press(root, "Empty the cache")
    assert tiles(root) == "" and finished(root)[0].startswith("The cache is empty")


def test_the_last_request_that_fits_says_so(show):
    root = show(PlayExplorer(requests=" ".join(["ant"] * 199)))
    press(root, "fox")
    assert "no room for more requests" in finished(root)[0]
    expect(root.get_by_role("button", name="bee")).to_be_disabled()


def test_a_million_requests_reach_the_kernel_and_stay_for_the_next_job(show, page):
    show(PlayExplorer())
    hits = page.evaluate("""async () => {
      const [{ analysis }] = rcwEngines.values();
      const keys = Uint32Array.from({ length: 1e6 }, (_, i) => (i * i % 1009) % 6);
      const results = [await analysis([2, 1, keys]), await analysis([4, 1, keys])];
      return results.map(({ hits }) => hits[0][0]);
    }""")
    keys = np.arange(10**6) ** 2 % 1009 % 6
    assert hits == rcw.replay(rcw.LRU([2, 4]), keys).hits.tolist()


@pytest.mark.own_window  # A paused clock stops the timers of every later page in its window.
def test_play_steps_on_until_it_is_paused_or_ends(show, page):
    page.clock.install()
    root = show(StepExplorer(request=26))
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 60)

    def after(milliseconds):
        page.clock.run_for(milliseconds)
        button = root.locator(".rcw-play").text_content()
        return control(root, "request").get_attribute("aria-valuetext"), button

    play = root.locator(".rcw-play")
    play.press("Enter")
    assert after(1000) == ("28", "Pause")
    play.press("Enter")
    assert after(5000) == ("28", "Play")
    play.press("Enter")
    assert after(5000) == ("30", "Play")
    play.press("Enter")
    assert after(0) == ("1", "Pause")
    control(root, "request").press("ArrowRight")
    assert after(5000) == ("2", "Play")
