"""The download, whose Python must give the page's numbers, and the lines for a scheduler."""

import shutil
import subprocess

import pytest
from advice.unlike_logs import access_log, advise, offer, site

import rcwlib as rcw
from rcw_explorers.own_log import from_files
from rcwlib._own_log import sources
from rcwlib._own_log.takeaway import scheduler_lines

OFFERS = [offer('the "small"\none', 2e8, 0.02), offer("counted", 60, 0.05, "objects")]
OFFICE = range(8, 17)


def printed_by(shown, capsys):
    exec(compile(shown["download"], "cache_results.py", "exec"), {})
    return capsys.readouterr().out


def assert_same_bills(shown, printed):
    assert len(shown["bills"][2]["lines"]) > 1, "the case should have a schedule"
    for bill in shown["bills"]:
        hit_rate = bill["lines"][3].removeprefix("Hit rate ")
        assert f"{bill['total']} a week, hit rate {hit_rate}" in printed


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::rcwlib.RCWWarning")
@pytest.mark.parametrize(
    ("days", "size", "changes"),
    [
        (range(22), 10**7, {"zone": "Asia/Kolkata", "k": 2, "max_age": 3600}),
        (range(3), 10**7, {"goal": "target", "target": 0.3}),
        ([0, 1, 2, 3, 4, 7, 8], 10**7, {"idle": True, "zone": "Europe/Kyiv"}),
        (range(10), None, {"per_miss": 0.004, "offers": OFFERS[1:]}),
    ],
)
def test_the_download_reproduces_the_bills(days, size, changes, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "it's.log").write_text(access_log(site(8000, 200, size, days, OFFICE)))
    source = from_files([str(tmp_path / "it's.log")], {}, True, lambda share: None)
    shown = advise(source, **{"offers": OFFERS, "per_gb": 0.5} | changes)
    assert_same_bills(shown, printed_by(shown, capsys))


@pytest.mark.slow
def test_the_download_reproduces_the_example(capsys):
    shown = advise(sources.from_example(1))
    assert_same_bills(shown, printed_by(shown, capsys))


def lines_for(shifts, period):
    plan = rcw.Schedule(rcw.Offer("x", rcw.LRU(1), 1), shifts, 0, 0, 0, period)
    listings = scheduler_lines(plan, "Asia/Kolkata")
    return [[" ".join(line.split()) for line in each["text"].splitlines()] for each in listings]


def test_aws_gets_six_fields_and_the_names_of_days():
    cron, _, aws = lines_for([(152, 24)], 10_080)  # from Sunday 08:00
    assert cron == ["0 8 * * 0 start-cache", "0 8 * * 1 stop-cache"]
    assert aws == ["cron(0 8 ? * SUN *) start-cache", "cron(0 8 ? * MON *) stop-cache"]
    assert lines_for([(9, 8)], 1440)[2][0] == "cron(0 9 * * ? *) start-cache"


def test_each_listing_that_may_skip_an_hour_says_so():
    plan = rcw.Schedule(rcw.Offer("x", rcw.LRU(1), 1), [(140, 6)], 0, 0, 0, 10_080)  # to Sun 02:00
    _, guarded, aws = scheduler_lines(plan, "America/New_York")
    assert "skipped hour does not happen" in guarded["note"] and "skipped hour" in aws["note"]


@pytest.mark.parametrize("period", [1440, 10_080])
@pytest.mark.parametrize(("utc", "runs"), [("02:30", True), ("02:45", False), ("08:00", False)])
def test_a_guarded_line_runs_at_the_zone_s_hour(period, utc, runs):
    if not shutil.which("date") or subprocess.run(["date", "-d", "@0"]).returncode:
        pytest.skip("needs GNU date")
    line = lines_for([(8, 2)], period)[1][0]
    command = line.removeprefix("*/15 * * * * ").replace(r"\%", "%")  # as cron hands it on
    command = command.replace("date ", f"date -d 2024-01-01T{utc}Z ").replace("start-cache", "true")
    assert (subprocess.run(["sh", "-c", command]).returncode == 0) == runs
