"""The practice page, the chapters' links to it, and the name in saved work."""

import csv
import json

from playwright.sync_api import expect
from site_support import CHAPTERS, parse

from rcw_problems import BANK, by_page
from rcw_problems.writing import plain
from rcw_teaching.__main__ import main


def test_each_chapter_links_to_its_problems_and_loads_none_of_them(site):
    practice = parse(site / "book" / "practice.html")
    for chapter, problems in by_page(page.docname for page in CHAPTERS).items():
        page = parse(site / f"{chapter}.html")
        (link,) = page.select("article a[href^='practice.html#']")
        section = practice.find(id=link["href"].partition("#")[2]).find_parent("section")
        boxes = section.select(".rcw-problem")
        assert [box["id"] for box in boxes] == [f"problem-{problem.name}" for problem in problems]
        assert all(len(json.loads(box.script.string)) >= 20 for box in boxes)
        assert not page.select("script[src*=practice]")


def test_a_problem_is_marked_dealt_again_kept_and_counted(open_page, tmp_path, capsys):
    page = open_page("book/practice")
    page.evaluate("localStorage.clear()")
    first, second = BANK["two-groups"].practice[:2]
    box = page.locator("#problem-two-groups")
    reply = box.locator(".rcw-reply")

    def give(number):
        box.get_by_role("textbox").fill(plain(number))
        box.get_by_role("button", name="Check").click()

    give(first.answer)
    expect(reply).to_have_text("Right.")
    box.get_by_text("Solution").click()
    box.get_by_role("button", name="New numbers").click()
    expect(box.get_by_role("textbox")).to_be_empty()
    expect(box.get_by_text("Answer:")).to_be_hidden()
    expect(box.locator(".math:not(:has(mjx-container))")).to_have_count(0)
    give(first.answer)
    expect(reply).to_contain_text("Not yet. Go through your steps again")
    give(second.wrong[1][0])
    expect(reply).to_contain_text(second.wrong[1][1])
    give(second.answer + 0.9 * second.margin)
    expect(reply).to_have_text("Right.")

    page.locator(".rcw-progress summary").click()
    page.get_by_label("Your name").fill("=Zoë")
    page.reload()
    expect(reply).to_have_text("Right.")
    expect(box).to_contain_text("2 of 20, 2 solved")
    expect(page.locator(".rcw-progress summary")).to_contain_text("Your work: 1 of")

    page.locator(".rcw-progress summary").click()
    with page.expect_download() as started:
        page.get_by_role("button", name="Save to a file").click()
    started.value.save_as(tmp_path / "work.json")
    main(["progress", str(tmp_path)])
    (row,) = csv.DictReader(capsys.readouterr().out.splitlines())
    assert (row["name"], row["practice-two-groups"]) == ("'=Zoë", "2")

    page.evaluate("localStorage.clear()")
    page.locator(".rcw-progress input[type=file]").set_input_files(tmp_path / "work.json")
    expect(page.locator(".rcw-progress [role=status]")).to_have_text("Loaded 2 answers.")
    assert page.evaluate("rcwWork.name()") == "=Zoë"
    page.evaluate("localStorage.clear()")
