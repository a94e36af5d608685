"""Every example of the API reference, as its copy button gives it, run in the page."""

import copy

import yaml
from site_support import ROOT, parse

from rcw_book.api import NEEDS_NOTEBOOK

CONFIG = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))["sphinx"]["config"]


def as_copied(listing):
    listing = copy.copy(listing)
    for prompt_or_output in listing.select(CONFIG["copybutton_exclude"]):
        prompt_or_output.extract()
    return listing.text


def test_each_example_runs_as_copied_or_says_that_it_needs_a_notebook(site, python_in_page):
    listings = parse(site / "book/appendices/api.html").select("div.doctest pre")
    assert len(listings) > 50
    for code in dict.fromkeys(map(as_copied, listings)):
        outcome = python_in_page.attempt(code)
        if NEEDS_NOTEBOOK in code:
            assert outcome.get("advice"), code  # The page names the package that it lacks.
        else:
            assert not outcome.keys() & {"traceback", "advice"}, (code, outcome)
