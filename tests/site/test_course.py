"""A shorter course and a preview: two builds from the cache of outputs, and a book of few lines."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
from site_support import ROOT, copy_project, parse, unavailable

from rcw_book.execution import cache_folder
from rcw_notebooks.assignments import names, why_left_out
from rcw_notebooks.convert import to_notebook
from rcw_notebooks.course import name_chapters
from rcw_notebooks.pages import Page, read_toc
from rcw_notebooks.references import References

KEPT = ("05_closed_forms", "07_bounds", "practice", "assignments")
MISSPELT = {
    "doc": "03_steady_stat",
    "ref": "ex-telescop",
    "numref": "fig-acuracy",
    "term": "lifetme",
    "eq": "eq-equl",
    "prf:ref": "thm-tp",
}


def build(project, *options, preview=""):
    """Build with a misspelt reference of each kind in chapter 5, which must be the only faults."""
    if not (cache_folder(ROOT) / "global.db").exists():
        unavailable("there is no cache of outputs: run `python run.py book` first")
    shutil.copytree(cache_folder(ROOT), project / cache_folder(ROOT).relative_to(ROOT))
    with (project / "book/05_closed_forms.md").open("a", encoding="utf-8") as chapter:
        references = " ".join(f"{{{role}}}`{name}`" for role, name in MISSPELT.items())
        chapter.write(f"\n{references}\n")
    command = [sys.executable, "book/_ext/rcw_build.py", "--all", "-W", "--keep-going", *options]
    env = {**os.environ, "RCW_PAGES": preview, "PYTHONPATH": str(project)}
    done = subprocess.run(command, cwd=project, env=env, capture_output=True, encoding="utf-8")
    assert "Executing notebook" not in done.stdout
    assert done.returncode != 0
    warnings = re.findall(r".*(?:WARNING|ERROR).*", done.stderr)
    on_site = [warning for warning in warnings if "in the notebook" not in warning]
    for name in MISSPELT.values():
        assert any(name in warning for warning in on_site), done.stderr
    assert [one for one in warnings if not any(name in one for name in MISSPELT.values())] == []
    return project / "_build/html"


def numbers(html):
    found = html.select("article :is(.section-number, .eqno, .caption-number), .bd-toc-nav a")
    return [element.text.strip() for element in found]


def links(html):
    return [(link.text, link["href"]) for link in html.select("article a[href]")]


def words(html):
    return " ".join(html.article.text.split())


def test_a_course_of_two_chapters(site, tmp_path):
    project = copy_project(tmp_path / "project")
    lines = (project / "_toc.yml").read_text("utf-8").splitlines()
    kept = [line for line in lines if "file:" not in line or line.endswith(KEPT)]
    (project / "_toc.yml").write_text("\n".join(kept), "utf-8")
    course = build(project)
    five, seven, practice, restated, welcome = (
        parse(course / f"book/{name}.html") for name in [*KEPT[:3], "restated", "welcome"]
    )

    assert numbers(five) == numbers(parse(site / "book/05_closed_forms.html"))
    assert numbers(seven) == numbers(parse(site / "book/07_bounds.html"))
    assert [link.text.split()[0] for link in five.select(".bd-links a")][1:3] == ["5.", "7."]
    assert re.search(r"invisible in Figure 4\.\d+ of the full book, because", words(five))

    # Each citation reads as in the book, and what it leads to has that number.
    for page, name, anchor in [(five, KEPT[0], "equation-eq-equal"), (seven, KEPT[1], "thm-top")]:
        in_book = parse(site / f"book/{name}.html").select_one(f"a[href$='#{anchor}']").text
        assert (in_book, f"restated.html#{anchor}") in links(page)
        number = restated.select_one(f"#{anchor} :is(.eqno, .caption-number)")
        assert number.text.rstrip("# ") == in_book
    for page in (five, seven, restated, welcome, practice):
        for _, address in links(page):
            file = address.partition("#")[0]
            assert ":" in address or not file or (course / "book" / file).is_file(), address

    assert "It leaves out chapters 1 to 4, 6 and 8 to 13" in words(welcome)
    route = [row.a and row.a["href"] for row in welcome.select("article tbody tr")]
    assert route == [f"{name}.html" for name in KEPT[:2]]
    assert [h2.text[:9] for h2 in practice.select("article h2")] == ["Chapter 5", "Chapter 7"]
    assert sorted(deck.stem for deck in course.glob("book/lectures/*.html")) == list(KEPT[:2])
    (archive,) = course.glob("notebooks/*.zip")
    zipped = [name for name in zipfile.ZipFile(archive).namelist() if name.endswith(".ipynb")]
    assert [name.split("/")[1][:-6] for name in zipped] == ["welcome", *KEPT[:2]]
    index = (course / "_static/search-places.js").read_text("utf-8")
    places = json.loads(index.partition(" = ")[2].rstrip(";\n"))["places"]
    assert {place["page"].split("/")[-1] for place in places} == {*KEPT, "restated", "welcome"}


def test_a_preview_shows_its_pages_as_the_book_does(site, tmp_path):
    preview = build(copy_project(tmp_path / "project"), preview="05 next")
    for name in ("05_closed_forms", "next_month"):
        shown, in_book = (parse(folder / f"book/{name}.html") for folder in (preview, site))
        assert numbers(shown) == numbers(in_book)
        assert links(shown) == links(in_book)
        assert words(shown).startswith(words(in_book))
        assert shown.select(".bd-links") == in_book.select(".bd-links")
    assert "run.py book 04_lru" in (preview / "book/04_lru.html").read_text("utf-8")


SMALL_BOOK = {
    "welcome": "# Welcome",
    "01_first": """# First

## Sums

Far above. {eq}`unused`

Let $a$ be

$$a = 1$$ (base)

where 1 is one. It is small.

$$u = 0$$ (unused)

:::{prf:theorem} Twice
:label: twice

With {eq}`base`, as in {ref}`try`,

$$b = 2a$$ (double)
:::

```{exercise}
:label: try
Do it.
```
""",
    "03_third": "# Third\n\n$$c = b$$ (own)\n\nBy {eq}`double` and {eq}`own`. See {doc}`01_first`.",
    "mine": "# Mine",
    "appendices/all": "# All\n\n{eq}`unused`, {doc}`chapter 1 <../01_first>`",
}


@pytest.fixture
def small_course(tmp_path):
    """A book without its first chapter."""
    (tmp_path / "book/appendices").mkdir(parents=True)
    for name, text in SMALL_BOOK.items():
        (tmp_path / f"book/{name}.md").write_text(text, "utf-8")
    chapters = "{numbered: 2, chapters: [{file: book/mine}, {file: book/03_third}]}"
    parts = f"[{chapters}, {{chapters: null}}, {{chapters: [{{file: book/appendices/all}}]}}]"
    (tmp_path / "_toc.yml").write_text(f"root: book/welcome\nparts: {parts}")
    return tmp_path


def test_a_chapter_has_the_number_in_its_name_or_else_a_new_one(small_course):
    assert [page.chapter for page in read_toc(small_course)] == [None, 4, 3, None]


def test_a_chapters_notebook_restates_what_it_cites_and_what_that_cites(small_course):
    references = References(small_course)
    (third, faults), (appendix, more) = (to_notebook(p, references) for p in references.pages[2:])
    assert faults == more == []
    text, restated = (cell.source for cell in third.cells)
    assert text.endswith("By (1.3) and (3.1). See *First* in the full book.")
    assert restated.startswith("## From chapter 1: First")
    assert "Let $a$ be\n\n$$a = 1 \\tag{1.1}$$\n\nwhere 1 is one.\n\n> **Theorem 1.1" in restated
    assert "With (1.1), as in Exercise 1.1 of the full book," in restated
    assert "$$b = 2a \\tag{1.3}$$" in restated and "u = 0" not in restated
    assert appendix.cells[-1].source == "# All\n\n(1.2) of the full book, chapter 1"


def test_an_assignment_is_left_out_with_a_chapter_that_it_needs():
    no_calculus = [Page(ROOT, "", chapter) for chapter in range(1, 14) if chapter != 5]
    first, second, third = (why_left_out(name, no_calculus) for name in names())
    assert first == third == "" and second.endswith("as it needs chapter 5.")
    assert all(why_left_out(name, []) for name in names()), "each must say which chapters it needs"


def test_chapters_are_named_in_runs():
    assert name_chapters([13, 3, 5, 6, 7, 12]) == "chapters 3, 5 to 7, 12 and 13"
