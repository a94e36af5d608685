"""The search page."""

import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect
from site_support import CHAPTERS, PAGES, parse

NOTATION = "book/appendices/notation"
BEST = """(queries) => queries.map((query) => {
  const [best] = rcwSearch.rank(query, rcwSearchIndex).results;
  return best ? `${best.place.page}#${best.anchor}` : null;
})"""


@pytest.fixture
def best(page, site):
    """Give the first result of each of many queries, as "page#anchor", from one search page."""
    page.goto((site / "search.html").as_uri())
    return lambda queries: dict(zip(queries, page.evaluate(BEST, list(queries)), strict=True))


@pytest.fixture
def search(page, site_url):
    """Search on the web server, and give the results."""

    def search_(query):
        page.goto(f"{site_url}/search.html?q={quote(query)}")
        expect(page.locator(".search-summary")).to_contain_text("Search finished")
        return page.locator("ul.search li")

    return search_


@pytest.mark.parametrize("served", [False, True], ids=["folder", "server"])
def test_search_finds_a_chapter(open_page, served):
    page = open_page(PAGES[0].docname, served=served)
    page.locator(".search-button-field:visible").click()
    page.locator("input[type=search]:visible").fill("popularity")
    page.keyboard.press("Enter")
    page.wait_for_url("**/search.html?q=popularity")
    page.locator("#search-results a[href*='01_popularity']").first.click()
    expect(page.locator("article h1")).to_contain_text("popularity", ignore_case=True)


@pytest.mark.parametrize("query", ["Che's approximation", "che’s approximation"])
def test_either_apostrophe_finds_the_pages_that_name_che(query, search, site):
    texts = {p.docname: parse(site / f"{p.docname}.html").article.text for p in PAGES}
    results = search(query)
    found = {a.get_attribute("href").partition(".html")[0] for a in results.locator("> a").all()}
    with_phrase = {name for name, text in texts.items() if re.search(r"Che’s\s+approx", text)}
    assert with_phrase and with_phrase <= found
    assert all(re.search(r"\bChe\b", texts[name]) for name in found), "not for 'cache' or 'cheap'"
    for name in with_phrase:
        excerpts = results.filter(has=results.page.locator(f"a[href^='{name}.html']"))
        assert any("Che’s approximation" in text for text in excerpts.all_text_contents())
    marked = results.locator(".highlighted").all_text_contents()
    assert marked and all(word.lower().startswith(("che", "approx")) for word in marked)


def test_excerpts_have_their_formulas_typeset(search):
    excerpts = search("occupancy").locator(".context")
    expect(excerpts.locator("mjx-container").first).to_be_visible()
    assert [text for text in excerpts.all_text_contents() if re.search(r"\\|[_^]\{", text)] == []
    assert excerpts.locator("mjx-merror").count() == 0


def test_a_glossary_term_is_quoted_with_its_own_definition(search, site):
    entry = parse(site / "book/appendices/glossary.html").select_one("#term-shift + dd")
    result = search("shift").filter(has_text="Glossary").locator("a[href$='#term-shift'] + p")
    expect(result).to_contain_text(" ".join(entry.text.split()[:4]))


def test_punctuation_in_a_query_is_not_taken_for_a_pattern(search):
    results = search("(Zipf* [law")
    assert "Zipf" in results.locator(".highlighted").all_text_contents()


def symbol_rows(site):
    """Each row's address, its symbols in TeX, its meaning and its names in the library."""
    for row in parse(site / f"{NOTATION}.html").select("#symbols tbody tr"):
        symbols, meaning, code, _ = row.select("td")
        tex = [span.text[2:-2] for span in symbols.select("span.math")]
        yield f"{NOTATION}#{row['id']}", tex, meaning, [name.text for name in code.select("code")]


def test_every_row_of_the_symbol_table_comes_first_for_its_symbols_and_its_names(best, site):
    wanted = {}
    for address, symbols, meaning, names in symbol_rows(site):
        words = [] if meaning.select(".math, a") else [meaning.text]
        for query in [*symbols, *words, *names]:
            wanted.setdefault(query, []).append(address)  # a later chapter may use a letter again
    assert len(wanted) > 100
    assert {q: found for q, found in best(wanted).items() if found not in wanted[q]} == {}


def test_a_symbol_is_found_as_people_type_it(best, site):
    typed = {
        r"\rho": ["ρ", "rho", "rent"],
        r"\sigma": ["σ", "Sigma"],
        r"\Omega": ["Ω", "\N{OHM SIGN}", "omega"],
        r"\mu": ["μ", "\N{MICRO SIGN}"],
        r"\alpha": ["α", "alpha", "skew"],
        r"\theta_r(k)": ["θ", "theta"],
        r"H_{\min}": ["H_min", "Hmin", "h min"],
        r"H_{\text{top}}(C)": ["H_top", "Htop(C)"],
        r"H_\infty": ["H∞", "H_∞", "H_inf", "H infinity"],
        r"\bar H": ["H bar", "H\N{COMBINING MACRON}"],
        r"\hat\sigma": ["sigma hat"],
        "p_i": ["p", "pᵢ", "popularity"],
        "P(r)": ["P"],
        "L": ["L", "l", "lifetime"],
        "b": ["b", "fixed cost"],
        "B": ["B"],
    }
    rows = {tex: address for address, symbols, *_ in symbol_rows(site) for tex in symbols}
    wanted = {query: rows[tex] for tex, queries in typed.items() for query in queries}
    assert best(wanted) == wanted


def test_every_numbered_thing_comes_first_for_its_number(best, site):
    wanted = {}
    for source in CHAPTERS:
        article = parse(site / f"{source.docname}.html").article
        wanted[f"chapter {source.chapter}"] = f"{source.docname}#{article.section['id']}"
        for box in article.select("figure[id], .exercise[id], .proof[id]"):
            if number := box.select_one(".caption-number"):
                wanted[number.text.strip()] = f"{source.docname}#{box['id']}"
        for number in article.select("h2 > .section-number"):
            section = number.find_parent("section")
            wanted[f"section {number.text}"] = f"{source.docname}#{section['id']}"
    wanted["fig. 10.3"], wanted["ex 11.3"] = wanted["Figure 10.3"], wanted["Exercise 11.3"]
    assert best(wanted) == wanted


def test_a_name_of_the_library_finds_its_entry_however_it_is_imported(best, site):
    api, wanted = "book/appendices/api", {}
    for entry in parse(site / f"{api}.html").select("dl.py > dt[id]"):
        if (name := entry["id"].removeprefix("rcwlib.")).isidentifier():
            wanted[f"rcw.{name}"] = f"{api}#{entry['id']}"
    assert len(wanted) > 40
    wanted["rcw.replay()"] = wanted["rcwlib.replay"] = wanted["rcw.replay"]
    wanted["trace.fit_zipf"] = f"{api}#rcwlib.Trace.fit_zipf"
    wanted["plotting.draw"] = f"{api}#rcwlib.plotting.draw"
    assert best(wanted) == wanted


def test_an_assignment_is_found_by_its_number(best):
    for query, address in best(["assignment 1", "assignment 2", "Assignment 3"]).items():
        assert f"#{query.lower().replace(' ', '-')}-" in address


def test_a_formula_is_found_by_typing_it(search):
    expect(search("W = L").first.locator(".context")).to_contain_text("W=L")


def test_accents_do_not_matter(best):
    found = best(["Bélády", "Be\N{COMBINING ACUTE ACCENT}lady", "Belady"])
    assert len(set(found.values())) == 1 and found["Belady"]


@pytest.mark.parametrize("word", ["cron", "renewal", "ElastiCache"])
def test_a_result_opens_at_its_passage(word, search, page):
    in_chapters = page.locator("ul.search a[href^='book/0'], ul.search a[href^='book/1']")
    search(word)
    in_chapters.last.click()
    page.wait_for_url("**/book/**")
    page.evaluate("async () => { await window.rcwMathReady; }")
    expect(page.locator(":target")).to_contain_text(word, ignore_case=True)
    expect(page.locator(":target")).to_be_in_viewport()
    assert page.locator("section:target").count() == 0 or word in page.url


def test_markup_in_a_query_stays_text(search, page):
    assert search("<img src=x> zzzz").count() == 0
    expect(page.locator(".search-summary")).to_contain_text("nothing matches")
