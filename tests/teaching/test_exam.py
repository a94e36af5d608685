"""`run.py exam`, from the class list to the files."""

import csv
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from bs4 import BeautifulSoup
from teaching import referees

from rcw_problems import BANK
from rcw_problems.rendering import as_mathml, renderer
from rcw_teaching import choosing, exam
from rcw_teaching.__main__ import main
from rcw_teaching.class_list import Student

NAME = "<script>alert(1)</script> & $x$ ]]>"
CHEAP = ["--problems", "bursts,cycle-argument", "price-to-upgrade"]


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def make(*options, students="id,name\n007,Ann\ns2,\n", seed="heron", out="out"):
    Path("class.csv").write_text(students, "utf-8")
    main(["exam", "--students", "class.csv", "--seed", seed, "--out", out, *options])
    return files_in(out)


def files_in(folder):
    paths = filter(Path.is_file, Path(folder).rglob("*"))
    return {path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in paths}


def key_of(files):
    return list(csv.DictReader(files["key.csv"].splitlines()))


def test_the_papers_the_key_and_the_question_bank_agree():
    files = make(*CHEAP)
    key = key_of(files)
    assert list(key[0]) == ["student", "problem", "answer", "margin"]
    assert [row["student"] for row in key] == ["007"] * 3 + ["s2"] * 3
    quiz = ElementTree.fromstring(files["moodle.xml"])
    questions = {q.findtext("name/text"): q for q in quiz.findall("question[@type='numerical']")}
    assert len(questions) == 6
    for row in key:
        right, *wrong = questions[f"{row['problem']} {row['student']}"].findall("answer")
        assert (right.findtext("text"), right.findtext("tolerance")) == (
            row["answer"],
            row["margin"],
        )
        assert [a.get("fraction") for a in [right, *wrong]] == ["100"] + ["0"] * len(wrong)
        assert all(answer.findtext("feedback/text") for answer in wrong)

    # The key's answer, from the words on the student's own paper.
    for row in key[2::3]:
        paper = BeautifulSoup(files[f"papers/{row['student']}.html"], "html.parser")
        text = referees.Text(paper.select("section")[2].get_text())
        referees.price_to_upgrade(text, float(row["answer"]))
        assert f"Answer: {row['answer']} ±" in files[f"solutions/{row['student']}.html"]
        assert "Answer:" not in paper.get_text() and str(paper.article) in str(
            BeautifulSoup(files["all-papers.html"], "html.parser")
        )


def test_the_question_bank_has_what_moodle_s_importer_reads():
    quiz = ElementTree.fromstring(make(*CHEAP, "--title", "/A/B <&>")["moodle.xml"])
    assert [q.get("type") for q in quiz] == ["category", "numerical", "numerical"] * 3
    # The importer splits a path at each lone slash, and trims the parts.
    path = re.split(r"(?<!/)/(?!/)", quiz[0].findtext("category/text"))
    assert [part.replace("//", "/").strip() for part in path] == ["top", "/A/B <&>", "01 bursts"]
    for question in quiz.findall("question[@type='numerical']"):
        for field in ("questiontext", "generalfeedback"):
            assert question.find(field).get("format") == "html"
            assert "$" not in question.findtext(f"{field}/text") != ""
        assert all(re.fullmatch(r"[\d.]+", a.findtext("text")) for a in question.findall("answer"))


def test_a_paper_depends_on_the_seed_and_on_its_own_id_alone():
    first = make("--chapters", "3")
    assert make("--chapters", "3", out="again") == first
    later = make("--chapters", "3", students="id,name\nnew,\ns2,\n007,Ann\n", out="later")
    assert all(later[name] == first[name] for name in first if "/" in name)
    answers = [row["answer"] for row in key_of(first)]
    assert answers[:4] != answers[4:]
    assert [row["answer"] for row in key_of(make("--chapters", "3", seed="egret"))] != answers
    assert not any("heron" in text for text in first.values())


def test_no_paper_has_a_draw_of_the_site():
    problem = BANK["fifo-prediction"]  # One draw in twelve would be the site's by chance.
    shown = {draw.text for draw in problem.practice}
    for id in range(200):
        ((_, draw),) = exam.deal(Student(str(id), ""), [problem], "practice").draws
        assert draw.text not in shown


def test_names_stay_text_and_a_paper_needs_no_other_file():
    files = make(*CHEAP, "--title", NAME, "--rules", NAME, students=f'id,name\ns1,"{NAME}"\n')
    for name in ("papers/s1.html", "solutions/s1.html", "all-papers.html", "all-solutions.html"):
        page = BeautifulSoup(files[name], "html.parser")
        assert page.bdi.text == NAME and page.h1.text.startswith(NAME)
        assert page.select("math") and not page.select("script, link, [src], [href]")


@pytest.mark.parametrize("problem", BANK.values(), ids=list(BANK))
def test_every_formula_becomes_mathml(problem):
    draw = problem.practice[0]
    text = "\n\n".join([draw.text, draw.solution, *(reply for _, reply in draw.wrong)])
    assert not re.search(r"[$\\{}|]", renderer(as_mathml).render(text))


@pytest.mark.parametrize(
    ("chapters", "count", "shares"),
    [
        ("1-4", None, [2, 2, 3, 3]),
        ("1-13", None, [1] * 13),
        ("3, 12", 5, [2, 3]),
        ("10", None, [2]),
    ],
)
def test_problems_are_spread_over_the_chapters(chapters, count, shares):
    chosen = [p.chapter for p in choosing.spread(choosing.in_chapters(chapters), count, "heron")]
    assert chosen == sorted(chosen) and sorted(map(chosen.count, set(chosen))) == shares


def test_the_chapters_are_by_default_those_of_the_table_of_contents(tmp_path, monkeypatch, capsys):
    (tmp_path / "book").mkdir()
    (tmp_path / "book" / "10_sizes.md").touch()
    toc = "root: book/welcome\nparts:\n- numbered: 2\n  chapters:\n  - file: book/10_sizes\n"
    (tmp_path / "_toc.yml").write_text(toc)
    monkeypatch.setattr(exam, "ROOT", tmp_path)
    main(["exam", "--list"])
    assert re.findall(r"Chapter (\d+)", capsys.readouterr().out) == ["10", "10"]


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["--chapters", "4-1"], "'4-1' is not a chapter"),
        (["--chapters", "1-14"], "from 1 to 13"),
        (["--chapters", "10", "--count", "3"], "from 1 to 2"),
        (["--count", "0"], "--count must be"),
        (["--problems", "burst"], "Did you mean bursts?"),
        (["--problems", "bursts", "bursts"], "named twice"),
        (["--seed", " "], "--seed is needed"),
        (["--students", "absent.csv"], "absent.csv: No such file"),
        (["--out", "class.csv"], "class.csv is a file"),
    ],
)
def test_a_bad_option_is_named_and_nothing_is_written(options, complaint):
    with pytest.raises(SystemExit, match=re.escape(complaint)):
        make(*options)
    assert not Path("out").exists()


def test_an_exam_is_replaced_whole_and_other_files_are_kept():
    make(*CHEAP)
    Path("out/notes.txt").write_text("Mine")
    files = make(*CHEAP, students="id\ns3\n")
    assert files["notes.txt"] == "Mine"
    assert [name for name in files if name.startswith("papers/")] == ["papers/s3.html"]
    Path("out/papers/s3.pdf").write_text("Marked")
    with pytest.raises(SystemExit, match="s3.pdf would be lost"):
        make(*CHEAP)


@pytest.mark.parametrize("stage", ["writing", "moving"])
def test_a_failure_leaves_the_earlier_exam_as_it_was(stage, monkeypatch):
    before, rename = make(*CHEAP), Path.rename

    def fail(*arguments):
        raise PermissionError(13, "Permission denied", "moodle.xml")

    def fail_on_the_bank(path, target):
        return fail() if path.match("new/moodle.xml") else rename(path, target)

    if stage == "writing":
        monkeypatch.setitem(exam.FOLDERS, "solutions", fail)
    else:
        monkeypatch.setattr(Path, "rename", fail_on_the_bank)
    with pytest.raises(SystemExit, match="moodle.xml: Permission denied"):
        make(*CHEAP, seed="egret")
    assert files_in("out") == before


def test_two_students_with_one_paper_are_reported(capsys):
    make("--problems", "fifo-prediction", students="id\n" + "\n".join(map(str, range(60))))
    assert "have the same paper" in capsys.readouterr().err
