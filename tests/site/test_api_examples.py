"""Every example of the API reference, as its copy button gives it, run in the page."""

from site_support import parse

from rcw_book.api import NEEDS_NOTEBOOK

API = "book/appendices/api"
COPY_ALL = """async () => {
  const copied = [];
  document.addEventListener("copy", ({ target }) => copied.push(target.value), true);
  for (const button of document.querySelectorAll("div.doctest button.copybtn")) button.click();
  return copied;
}"""


def test_each_example_runs_as_copied_or_says_that_it_needs_a_notebook(
    open_page, site, python_in_page
):
    page = open_page(API, served=True)
    page.locator("div.doctest button.copybtn").first.wait_for(state="attached")
    examples = page.evaluate(COPY_ALL)
    assert len(examples) == len(parse(site / f"{API}.html").select("div.doctest")) > 50
    for code in dict.fromkeys(examples):
        assert ">>>" not in code
        outcome = python_in_page.attempt(code)
        if NEEDS_NOTEBOOK in code:
            assert outcome.get("advice"), code  # The page names the package that it lacks.
        else:
            assert "traceback" not in outcome, f"{code}\n{outcome['traceback']}"
