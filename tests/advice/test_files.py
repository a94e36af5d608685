"""What the page's Python answers when it is given files."""

import bz2
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from advice.unlike_logs import PAGE, access_log, site

import rcwlib as rcw
from rcw_explorers import own_log
from rcwlib._own_log import sources

LOG = access_log(site(300, 20, 5000, range(3)))


@pytest.fixture
def answer(tmp_path):
    def answer_(*contents, answers=None, cacheable=True, number=0, **changes):
        paths = [tmp_path / f"log{i}" for i in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        reading = {"answers": answers or {}, "cacheable": cacheable, "number": number}
        result = own_log.answer(
            PAGE | changes, lambda step: None, 1, list(map(str, paths)), reading
        )
        return json.loads(json.dumps(result, allow_nan=False))

    own_log._latest.clear()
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
    assert (
        "sort=True" in report["python"] and len(report["verdict"]["caveats"]) == 2
    )  # of its 3 days


def test_a_log_of_ranges_cannot_show_that_a_cache_pays(answer):
    report = answer(access_log(site(3000, 20, 10**7, range(3)), status=206), per_gb=1)["report"]
    assert report["verdict"]["kind"] == "unknown" and "ranges" in report["verdict"]["reason"]


def month_with_sizes_for(has_size, blank="-"):
    """Four weeks of office hours, which with all their sizes call for a schedule."""
    trace = site(4000, 100, 10**8, range(28), range(9, 17), alpha=1.1)
    sent = np.where(has_size(trace.counts().argsort()[::-1].argsort()[trace.ids]), trace.sent, 0)
    return access_log(rcw.Trace(trace.ids, trace.times, sent)).replace(" 0\n", f" {blank}\n")


@pytest.mark.parametrize("blank", ["-", "0"])
@pytest.mark.parametrize("has_size", [lambda r: r < 0, lambda r: r == 50, lambda r: r < 8])
def test_a_log_with_few_sizes_or_none_cannot_tell(answer, has_size, blank):
    report = answer(month_with_sizes_for(has_size, blank), per_gb=1)["report"]
    assert report["verdict"]["kind"] == "unknown" and "no sizes" in report["verdict"]["reason"]
    assert report["verdict"]["caveats"] == [] and "byte_replay" not in report["curves"]["rows"]


@pytest.mark.parametrize(("sized", "caveats"), [(100, 0), (80, 0), (15, 1)])
def test_missing_sizes_are_a_caveat_only_if_they_are_many(answer, sized, caveats):
    report = answer(month_with_sizes_for(lambda rank: rank < sized), per_gb=1)["report"]
    assert report["verdict"]["kind"] != "unknown" and len(report["verdict"]["caveats"]) == caveats
    assert ("no logged size" in " ".join(report["read"]["text"])) == (sized < 100)


def test_an_error_log_is_named_and_left_out(answer):
    line = '2024/01/02 08:00:00 [error] 7#7: *1 open() failed, request: "GET /x HTTP/1.1"\n'
    report = answer(LOG, 3 * line)["report"]
    assert report["verdict"]["caveats"][0] == "Left out, as unlike the other files: log1."
    assert report["read"]["tiles"]["Requests"] == "300" and report["read"]["has_sizes"]
    assert "log1" not in report["python"]


@pytest.mark.parametrize("logs", [[], [LOG]])
def test_a_file_that_is_no_log_is_named(answer, logs):
    config = "user www;\nevents {\n  worker_connections 768;\n}\nhttp {\n  gzip on;\n}\n"
    assert f"log{len(logs)}: " in answer(*logs, config)["refusal"]["message"]


def test_a_list_of_keys_is_not_warned_of_its_statuses(answer):
    report = answer("a\nb\na\n")["report"]
    assert report["verdict"]["caveats"] == [] and "no times" in report["verdict"]["reason"]


@pytest.mark.slow
def test_it_needs_no_widgets_and_is_not_loaded_with_the_library():
    script = (
        "import sys, rcwlib; assert 'rcwlib._own_log' not in sys.modules;"
        f"sys.path.append({str(Path(own_log.__file__).parents[1])!r});"
        "import rcw_explorers.own_log;"
        "assert not {'traitlets', 'anywidget', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
