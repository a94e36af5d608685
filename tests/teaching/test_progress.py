"""`run.py progress`, on files in the form that the site saves."""

import csv
import json

import pytest

from rcw_teaching.__main__ import main


def saved(items, **more):
    return json.dumps({"format": "rcw-work", "version": 1, "items": items, **more})


@pytest.fixture
def table(tmp_path, capsys):
    def table(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text, "utf-8")
        main(["progress", str(tmp_path)])
        out, err = capsys.readouterr()
        return list(csv.DictReader(out.splitlines())), err

    return table


def test_each_file_is_a_row_and_each_task_a_column(table):
    ann = {
        "mean-gap-hits": {"text": "0.63", "verdict": "right"},
        "ex-half": {"text": "def f(): ...", "verdict": "wrong", "task": "0a1b"},
        "who-leaves": {"text": "The ant", "noted": True},
        "cache-of-one": {"text": ""},
        "ex-retired": {"text": "x", "verdict": "right"},
        "practice-bursts-1": {"text": "0.4", "verdict": "right"},
        "practice-bursts-2": {"text": "0.4", "verdict": "wrong"},
        "practice-bursts-12": {"text": "0.5", "verdict": "right"},
        "cell:book/01_popularity:9f": {"text": "print(1)"},
        "playground": {"text": "An example"},
        "next-month": {"text": "An example"},
    }
    files = {"a/rcw-work.json": saved(ann, name="Ann"), "b.json": "\ufeff" + saved({}), "c.pdf": ""}
    (first, second), said = table(files)
    assert {column: cell for column, cell in first.items() if cell} == {
        "file": "a/rcw-work.json",
        "name": "Ann",
        "right": "2",
        "tried": "4",
        "who-leaves": "started",
        "ex-half": "wrong",
        "mean-gap-hits": "right",
        "ex-retired": "right",
        "practice-bursts": "2",
    }
    assert [cell for cell in second.values() if cell] == ["b.json", "0", "0"]
    columns = list(first)
    assert columns.index("who-leaves") < columns.index("ex-fifo") < columns.index("mean-gap-hits")
    assert "ex-bigger" not in columns  # It has no box of code. Its question is the task.
    assert "students' own word" in said and "c.pdf is left out" in said


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("\t@SUM(A1)", "'@SUM(A1)"),
        ("Ann;-2", "Ann;'-2"),
        ('Ann "A", Jr\nB\ud800', 'Ann "A", Jr B'),
        ("Zoë Smith-Li", "Zoë Smith-Li"),
    ],
)
def test_a_name_stays_text(table, name, cell):
    (row,), _ = table({"+a.json": saved({"=cmd": {"text": "x"}}, name=name)})
    assert (row["name"], row["file"], row["'=cmd"]) == (cell, "'+a.json", "started")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (saved({})[:30], "is damaged, or is not JSON"),
        ("[1]", "is not a file of saved work"),
        (saved({}, version=2), "was saved by a later edition"),
        (saved({"a": 1}), "is a damaged file"),
        (saved([]), "is a damaged file"),
        (saved({}, name=[]), "is a damaged file"),
    ],
)
def test_a_damaged_file_is_named_and_no_table_is_printed(table, capsys, text, complaint):
    with pytest.raises(SystemExit, match=f"bad.json {complaint}"):
        table({"a.json": saved({}), "bad.json": text})
    assert capsys.readouterr().out == ""


def test_a_folder_with_no_work_is_an_error(table):
    with pytest.raises(SystemExit, match="has no .json file"):
        table({})
