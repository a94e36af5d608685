"""The decks: their plans, the parts that they take from a chapter, and the slides in a browser."""

import io
import logging
import re
from textwrap import dedent
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure
from playwright.sync_api import expect
from site_support import CHAPTERS, ROOT, each, parse
from sphinx.cmd.build import build_main

from rcw_lectures.chapter import Chapter
from rcw_lectures.deck import deck_name, write_deck
from rcw_lectures.panels import side_by_side
from rcw_lectures.plan import PlanError, read_plan

TAUGHT = [page for page in CHAPTERS if (ROOT / f"{deck_name(page.docname)}.md").exists()]
NUMBER = re.compile(r"\d+(?:[.,:]\d+)*%?")
FAULTS = (ROOT / "tests/site/slide_faults.js").read_text("utf-8")


def plan_of(source):
    return read_plan((ROOT / f"{deck_name(source.docname)}.md").read_text("utf-8"))


def numbers_in(text):
    return set(NUMBER.findall(text.replace("{,}", ",")))


@each(TAUGHT)
def test_each_number_in_a_plan_is_in_its_chapter(source):
    prose = [cell.source for cell in source.source.cells if cell.cell_type == "markdown"]
    captions = [str(cell.metadata.get("mystnb", "")) for cell in source.source.cells]
    known = numbers_in(" ".join(prose + captions)) | {str(chapter) for chapter in range(14)}
    for slide in plan_of(source):
        words = [piece for step in slide.steps for piece in step if isinstance(piece, str)]
        assert numbers_in(" ".join([slide.title, *words, slide.notes])) <= known, slide.title


@each(TAUGHT)
def test_each_class_fits_its_hour(source):
    classes = []
    for slide in plan_of(source):
        if slide.opens_class:
            classes.append(0)
        classes[-1] += slide.minutes
    assert all(50 <= minutes <= 60 for minutes in classes), classes


@pytest.fixture
def chapter(tmp_path):
    """A built chapter, by hand."""
    (tmp_path / "book").mkdir()
    (tmp_path / "book" / "one.html").write_text("""<article><section id="one"><h1>1. One</h1>
        <div class="math" id="equation-eq-q"><span class="eqno">(1.1)</span>q</div>
        <form class="rcw-question" data-id="share"><div id="share-prompt">How many?</div>
        <span data-reply="right" data-value="24000.0"></span>
        <span data-reply="wrong" data-value="0.3333333">Too few.</span></form>
        </section></article>""")
    return Chapter(tmp_path, "book/one")


@pytest.mark.parametrize(
    ("text", "message", "line"),
    [
        ("# A\n\n{{ eq-gone }}\nNotes (1 min):", "eq-gone: book/one.md has no such label", 3),
        ("# A\nNotes (1 min): See {eq}`eq-gone`.", "eq-gone: book/one.md has no such label", 1),
        ("# A\n{{ eq-q panel 1 }}\nNotes (1 min):", "eq-q: it cannot be shown with those", 2),
        ("# A\n{{ one }}\nNotes (1 min):", "one: it cannot be shown on a slide", 2),
        ("# A\nSo {{ eq-q }}\nNotes (1 min):", "on a line of its own", 2),
        ("# A\nNotes (1 min):\n{{ eq-q }}", "must come before the slide's notes", 3),
        ("# A\nNotes (1 min):\n## B\nNotes: late", "a slide ends with its notes", 3),
        ("## A\nNotes (1 min):", "a plan starts with", 1),
        ("", "a plan starts with", 1),
    ],
)
def test_a_fault_in_a_plan_is_named_with_its_line(chapter, text, message, line):
    with pytest.raises(PlanError, match=message) as caught:
        write_deck(text, chapter)
    assert caught.value.line == line


def test_a_numerical_question_becomes_a_vote_in_order_of_size(chapter):
    code = "```\n# no heading\n```"
    write_deck(f"# A\n{code}\n{{{{ share }}}}\nNotes (2 min): Use {{eq}}`eq-q`.", chapter)
    (slide,) = parse(chapter.site / "book/lectures/one.html").select("section")
    assert [item.text for item in slide.select(".vote li")] == ["0.333", "24,000"]
    assert slide.select_one(".vote .right").text == "24,000"
    notes = slide.select_one(".notes").text
    assert "Use (1.1)." in notes and "The answer is B." in notes and "chose A: Too few." in notes


def test_a_panel_takes_the_shared_axis_and_the_glyphs_of_those_left_out():
    figure = Figure((4, 6))
    for ax, colour in zip(figure.subplots(3, sharex=True), ["red", "lime", "blue"], strict=True):
        ax.plot([0, 1], color=colour)
    ax.set(xlabel="Q")
    figure.savefig(svg := io.StringIO(), format="svg")
    cut = side_by_side(svg.getvalue(), [2])
    assert "#00ff00" in cut and "#ff0000" not in cut and "#0000ff" not in cut
    ids = {part.get("id") for part in ElementTree.fromstring(cut).iter()}
    used = set(re.findall(r'(?:href="|url\()#([\w-]+)', cut))
    assert used <= ids
    x_title = re.search(r'<!-- Q -->.*?href="#([\w-]+)', svg.getvalue(), re.DOTALL)[1]
    assert x_title in used
    with pytest.raises(ValueError, match="it has 3 panels"):
        side_by_side(svg.getvalue(), [0])


def test_a_build_follows_the_plan_and_fails_if_a_label_has_gone(tmp_path, monkeypatch, capsys):
    """Sphinx with this extension alone, which is far quicker than the book."""
    for setting, value in [("handlers", []), ("propagate", True), ("level", logging.NOTSET)]:
        monkeypatch.setattr(logging.getLogger("sphinx"), setting, value)  # A build changes these.

    def build(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        return build_main(["-q", "-W", "--keep-going", str(tmp_path), str(tmp_path / "site")])

    settings = """
        extensions, myst_enable_extensions = ["myst_parser", "rcw_lectures"], ["dollarmath"]
        root_doc, exclude_patterns = "book/one", ["book/lectures"]
        numfig, templates_path = True, ["."]"""
    text = '# One\n\n(step-x)=\n$$x$$\n\n$$y$$ (eq-y)\n\n<p class="cell_output"></p>'
    text += "\n\n```{admonition} The crux\n:class: crux\nThis.\n```"
    status = build({
        "conf.py": dedent(settings),
        "page.html": "<article>{{ body }}</article>",
        "book/one.md": text,
        "book/lectures/one.md": "# A\n{{ step-x }}\n{{ eq-y }}\nNotes (1 min):",
        "book/two.md": "---\norphan: true\n---\n# Not executed",
        "book/lectures/two.md": "# A\n{{ fig-unmade }}\nNotes (1 min):",
        "site/book/lectures/dropped.html": "",
    })
    assert status == 0, capsys.readouterr().err
    assert parse(tmp_path / "site/book/one.html").select(".crux + p a[href='lectures/one.html']")
    (deck,) = (tmp_path / "site/book/lectures").iterdir()
    formulas = ["".join(part.text.split()) for part in parse(deck).select("div.math")]
    assert formulas == [r"\[x\]", r"(1)\[y\]"], "a step's label takes no number"

    status = build({"book/lectures/one.md": "# A\n{{ eq-gone }}\nNotes (1 min):"})
    assert status != 0
    assert "one.md:2: WARNING: eq-gone: book/one.md has no such label" in capsys.readouterr().err


@each(TAUGHT)
def test_a_chapter_links_to_its_deck_and_loads_none_of_it(site, source):
    html = parse(site / f"{source.docname}.html")
    assert html.select(f"article a[href='lectures/{source.path.stem}.html']")
    assert html.select("[src*='lectures/'], link[href*='lectures/']") == []


def test_reveal_is_published_with_its_licence(site):
    licence = site / "_static/lectures/reveal/licence.txt"
    assert "Permission is hereby granted" in licence.read_text("utf-8")


@pytest.fixture
def open_deck(page, site):
    """From the folder. `page` fails a test on any error, and on any request to the network."""

    def open_(name):
        page.set_viewport_size({"width": 1280, "height": 720})
        page.goto((site / f"book/lectures/{name}.html").as_uri())
        page.wait_for_selector(".reveal.ready")
        return page

    return open_


def go_to(deck, selector):
    """Show the first slide that holds such an element."""
    script = "part => Reveal.slide(Reveal.getIndices(part.closest('.slides > section')).h, 0, -1)"
    deck.locator(selector).first.evaluate(script)


@each(TAUGHT)
def test_no_slide_overflows(open_deck, source):
    deck, faults = open_deck(source.path.stem), {}
    for index, slide in enumerate(plan_of(source)):
        script = "i => (Reveal.slide(i, 0, 99), !!document.querySelector('.present .live'))"
        if deck.evaluate(script, index):
            deck.wait_for_selector(".present .rcw-live[aria-busy=false] .rcw-chart")
        if found := deck.evaluate(FAULTS):
            faults[index + 1, slide.title] = found
    assert faults == {}

    deck.emulate_media(media="print")  # There an explorer's slide has a layout of its own.
    too_long = """stills => stills.filter((still) => still.getBoundingClientRect().bottom
        > still.parentElement.querySelector("footer").getBoundingClientRect().top).length"""
    assert deck.locator(".still").evaluate_all(too_long) == 0


def test_a_crowded_slide_would_be_noticed(open_deck):
    deck = open_deck("01_popularity")
    go_to(deck, ".eqno")
    deck.add_style_tag(content=".slide p { font-size: 70px } .slide mjx-math { zoom: 3 }")
    kinds = {fault.partition(":")[0] for fault in deck.evaluate(FAULTS)}
    assert {"outside", "covered", "a step is not shown"} <= kinds


def test_an_explorer_keeps_its_arrow_keys_and_a_vote_stores_nothing(open_deck):
    deck = open_deck("06_warmup")
    stored = deck.evaluate("JSON.stringify(localStorage)")
    go_to(deck, ".live")
    place = "Reveal.getIndices()"
    start, slider = deck.evaluate(place), deck.locator(".present input[type=range]").first
    before = int(slider.input_value())
    slider.press("ArrowRight")
    for control in ("select", "button"):
        deck.locator(f".present .live {control}").first.press("ArrowRight")
    assert int(slider.input_value()) == before + 1 and deck.evaluate(place) == start

    slider.press("PageDown")  # as a clicker does
    expect(deck.locator(".present .vote .visible")).to_have_text("Nearly a straight line")
    assert int(slider.input_value()) == before + 1
    slider.press("Escape")
    deck.keyboard.press("ArrowRight")
    expect(deck.locator(".present h1")).to_have_text("What a restart costs")
    assert deck.evaluate("JSON.stringify(localStorage)") == stored


def test_a_table_is_filled_a_column_at_a_time(open_deck):
    deck = open_deck("01_popularity")
    go_to(deck, "[data-steps=columns]")
    for _ in range(3):
        deck.keyboard.press("Space")
    shown = deck.locator(".present td.visible").all_inner_texts()
    assert shown == ["miss", "miss", "hit", "ant", "bee", "ant", "", "ant", "bee"]


def test_the_speakers_notes_open_from_a_folder(open_deck):
    deck = open_deck("07_bounds")
    with deck.expect_popup() as popup:
        deck.keyboard.press("s")
    with popup.value as speaker:
        deck.keyboard.press("ArrowRight")
        expect(speaker.locator(".speaker-controls-notes")).to_contain_text("2 min, from minute 1.")
        copy = speaker.frame_locator("#current-slide iframe")
        expect(copy.locator(".present h2")).to_have_text("The question")


def test_the_handout_has_two_slides_to_a_page_and_all_their_steps(open_deck):
    deck = open_deck("01_popularity")
    slides = deck.locator(".slide").count()
    assert len(re.findall(rb"/Type /Page\b", deck.pdf(format="Letter"))) == (slides + 1) // 2
    deck.emulate_media(media="print")
    hidden = """parts => parts.filter((part) =>
        !part.checkVisibility({ visibilityProperty: true, opacityProperty: true })).length"""
    assert deck.locator(".slide, .fragment, .still img").evaluate_all(hidden) == 0
    assert deck.locator(".notes:visible, .live:visible").count() == 0
