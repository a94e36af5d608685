"""What the page's Python answers when it is given files."""

import bz2
import json
import subprocess
import sys

import pytest
from advice.unlike_logs import PAGE, access_log, site

from rcwlib._own_log import page, sources

LOG = access_log(site(300, 20, 5000, range(3)))


@pytest.fixture
def answer(tmp_path):
    def answer_(*contents, answers=None, cacheable=True, number=0, **changes):
        paths = [tmp_path / f"log{i}" for i in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        reading = {"answers": answers or {}, "cacheable": cacheable, "number": number}
        result = page.answer(PAGE | changes, lambda step: None, 1, list(map(str, paths)), reading)
        return json.loads(json.dumps(result, allow_nan=False))

    page._latest.clear()
    return answer_


def test_a_change_of_price_does_not_read_the_file_again(answer):
    assert answer(bz2.compress(LOG.encode()))["report"]["read"]["tiles"]["Requests"] == "300"
    assert answer("changed", per_gb=1)["report"]["read"]["tiles"]["Requests"] == "300"
    assert answer("changed", number=1)["report"]["read"]["tiles"]["Requests"] == "1"


def test_it_asks_for_the_key_and_shows_the_first_rows(answer):
    table = "colour,shape\nred,round\nblue,round\nred,square\n"
    refusal = answer(table)["refusal"]
    assert refusal["wanted"][0] == "key" and ["red", "round"] in refusal["rows"]
    for key, objects in (("shape", "2"), ("0, 1", "3")):
        read = answer(table, answers={"key": key, "header": "yes"})["report"]["read"]
        assert read["tiles"] == {"Requests": "3", "Objects": objects}
    assert "size" in answer(table, answers={"key": "size"})["refusal"]["message"]


def test_an_empty_file_is_called_empty(answer):
    assert answer("")["refusal"] == {
        "message": "log0 is empty.",
        "wanted": [],
        "rows": [],
        "names": [],
    }


def test_a_file_given_twice_counts_once(answer):
    report = answer(LOG, LOG)["report"]
    assert report["read"]["tiles"]["Requests"] == "300"
    assert "the same log" in report["verdict"]["caveats"][0]


def test_a_log_past_the_limit_is_read_up_to_it(answer, monkeypatch):
    monkeypatch.setattr(sources, "MOST_REQUESTS", 50)
    report = answer(LOG)["report"]
    assert report["verdict"]["caveats"] == ["The log goes on: only its first 50 requests count."]
    assert report["verdict"]["needs_counts"] and "first=50" in report["python"]


def test_a_log_that_is_newest_first_is_sorted(answer):
    report = answer("".join(reversed(LOG.splitlines(keepends=True))))["report"]
    assert "sort=True" in report["python"] and report["read"]["warnings"] == []


def test_a_log_of_ranges_cannot_show_that_a_cache_pays(answer):
    report = answer(access_log(site(3000, 20, 10**7, range(3)), status=206), per_gb=1)["report"]
    assert report["verdict"]["kind"] == "unknown" and "ranges" in report["verdict"]["reason"]


def test_a_list_of_keys_is_not_warned_of_its_statuses(answer):
    report = answer("a\nb\na\n")["report"]
    assert report["verdict"]["caveats"] == [] and "no times" in report["verdict"]["reason"]


@pytest.mark.slow
def test_it_needs_no_widgets_and_is_not_loaded_with_the_library():
    script = (
        "import sys, rcwlib; assert 'rcwlib._own_log' not in sys.modules;"
        "import rcwlib._own_log.page;"
        "assert not {'traitlets', 'anywidget', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
