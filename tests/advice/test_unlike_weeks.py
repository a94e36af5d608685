"""Logs whose weeks differ or have holes, and steady logs, which must raise no alarm."""

import itertools
import os
from pathlib import Path

import numpy as np
import pytest
from advice.unlike_logs import DAY, MONDAY, access_log, advise, offer, site, times_in

import rcwlib as rcw
from rcw_explorers.own_log import from_files
from rcwlib._own_log import sources

pytestmark = pytest.mark.slow
MB = 10**6
OFFICE = range(9, 17)


@pytest.fixture
def from_file(tmp_path):
    def from_file_(trace):
        (tmp_path / "access.log").write_text(access_log(trace))
        return from_files([str(tmp_path / "access.log")], {}, True, lambda share: None)

    return from_file_


def joined(*parts):
    """One log from several pairs of keys and times, with objects of 1 MB."""
    keys, times = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(times, kind="stable")
    return rcw.Trace(keys[order], times[order], np.full(keys.size, MB))


def popular(count, days, hours=range(24)):
    """Requests for 20 objects, nearly all of which hit."""
    rng = np.random.default_rng(count + days[0])
    return rng.integers(20, size=count), times_in(hours, days, count, rng)


def one_off(count, days):
    """Requests that never hit."""
    return 100 + np.arange(count), times_in(range(24), days, count, np.random.default_rng(1))


def advised(source, rent, **changes):
    """A miss costs 10 cents, and the only offer holds 50 objects."""
    offers = [offer("x", 50 * MB, rent / 168)]
    shown = advise(source, offers=offers, per_gb=100, **changes)["verdict"]
    return shown["kind"], shown["reason"], " ".join(shown["caveats"])


def test_a_quiet_last_week_does_not_rule_out_a_cache(from_file):
    # Three weeks cost 100 with no cache and 35 with one. The last costs 20 and 35.
    log = from_file(joined(popular(3000, range(21)), popular(200, range(21, 28))))
    kind, reason, _ = advised(log, 35)
    assert kind == "unknown" and "3 of the log's 4 weeks" in reason


@pytest.mark.parametrize(("days", "viral"), [(28, 25), (21, 20), (14, 2), (14, 12)])
def test_one_viral_day_does_not_buy_a_cache(from_file, days, viral):
    # An ordinary week costs 100 with no cache, and 150 with one.
    log = from_file(joined(one_off(1000 * days // 7, range(days)), popular(3000, [viral])))
    kind, reason, caveats = advised(log, 50, start_delay=0)
    # Two weeks give a schedule for that weekday alone, which would waste only 7 a week.
    assert kind == "schedule" if days == 14 else "weeks disagree" in reason
    assert f"2024-01-{viral + 1:02} stands out" in caveats


@pytest.mark.parametrize("goal", ["bill", "target"])
def test_a_crawler_in_the_last_week_does_not_rule_out_a_cache(from_file, goal):
    log = from_file(joined(popular(3000, range(21)), one_off(1000, range(21, 28))))
    kind, reason, _ = advised(log, 35, goal=goal)
    assert kind == "unknown" and "weeks disagree" in reason


@pytest.mark.parametrize("goal", ["bill", "target"])
def test_one_earlier_week_that_differs_is_named_beside_the_verdict(from_file, goal):
    usual = popular(4000, [*range(7), *range(14, 35)])
    kind, _, caveats = advised(from_file(joined(usual, one_off(1000, range(7, 14)))), 35, goal=goal)
    assert kind in ("always", "schedule")
    assert "does not hold in 1 of the log's 5 weeks: in the week from 2024-01-0" in caveats


def test_weeks_may_differ_where_the_verdict_holds_in_all(from_file):
    log = from_file(joined(popular(6000, range(21)), popular(700, range(21, 28))))
    kind, _, caveats = advised(log, 35)
    assert (kind, caveats) == ("always", "")


def test_calgary_s_christmas():
    path = Path(os.environ.get("RCW_TRACES", ""), "calgary-1994.log.gz")
    if not path.exists():
        pytest.skip("set RCW_TRACES to a folder with the public traces")
    log = rcw.read_trace(path, cacheable=True).in_timezone("America/Edmonton")

    def verdict(last_day):
        age = np.datetime64(last_day, "s").astype(int) - log.times
        month = log.select((0 < age) & (age <= 28 * DAY))
        return advise(month, offers=[offer("x", 60 * MB, 35 / 168)], per_gb=850)["verdict"]

    assert "weeks disagree" in verdict("1995-01-02")["reason"]
    assert (verdict("1994-11-28")["kind"], verdict("1994-11-28")["caveats"]) == ("always", [])


def test_a_hole_is_scaled_by_the_traffic_of_its_hours(from_file):
    # From a Wednesday. A week has 5 days of 400 requests and 2 of 20, so it costs 204.
    days = [day for day in range(2, 30) if day not in (26, 27)]
    trace = joined(*(popular(20 if day % 7 > 4 else 400, [day]) for day in days))
    shown = advise(from_file(trace), per_gb=100)
    assert float(shown["bills"][0]["total"][1:]) == pytest.approx(204, rel=0.02)
    assert "1 hole(s)" in shown["verdict"]["caveats"][0]


def test_a_weekend_that_may_be_a_hole_stands_beside_the_verdict(from_file):
    log = from_file(joined(popular(3000, [0, 1, 2, 3, 4, 7], OFFICE)))
    _, _, caveats = advised(log, 100)
    assert "not as idle time" in caveats and "lacks a weekday" in caveats
    _, _, caveats = advised(log, 100, idle=True)
    assert caveats == "With only 7.3 days, the log cannot show whether weeks differ."


def test_an_office_s_silent_weekends_raise_no_alarm(from_file):
    days = [day for day in range(28) if day % 7 < 5]
    kind, _, caveats = advised(from_file(joined(popular(8000, days, OFFICE))), 100)
    assert (kind, caveats) == ("schedule", "")


def steady_alarms(seeds, days, objects, hours, swing):
    """For each seed and each of five goals: whether its weeks were said to differ.

    A day's volume varies by `swing`, and the objects' sizes by a factor of e. The prices lie on
    both sides of where a cache starts to pay.
    """
    offers = [offer("small", 200 * MB, 0.1), offer("large", 5000 * MB, 0.2)]
    goals = [{"per_gb": price} for price in (1, 3, 6, 20)] + [{"goal": "target", "target": 0.2}]
    for seed in seeds:
        rng = np.random.default_rng(seed)
        log = site(2000 * days, objects, None, range(days), hours, seed=seed)
        volumes = rng.lognormal(0, swing, days + 1)
        kept = rng.random(len(log)) < volumes[(log.times - MONDAY).astype(int) // DAY] / 2.5
        sizes = np.ceil(rng.lognormal(np.log(MB), 1, log.n_objects))[log.ids]
        source = sources.from_trace(rcw.Trace(log.ids[kept], log.times[kept], sizes[kept]))
        for goal in goals:
            shown = advise(source, offers=offers, **goal)["verdict"]
            yield "weeks disagree" in shown["reason"], bool(shown["caveats"])


@pytest.mark.parametrize(("days", "objects"), [(14, 1000), (25, 20_000)])
def test_steady_traffic_raises_no_alarm(days, objects):
    assert not np.any(list(steady_alarms([1], days, objects, range(24), 0)))


@pytest.mark.sweep
@pytest.mark.parametrize(("swing", "most"), [(0, 0.01), (0.2, 0.03)])
def test_false_alarms_are_rare(swing, most):
    """docs/own-log.md quotes what this prints."""
    kinds = itertools.product((14, 25, 56), (1000, 20_000), (range(24), OFFICE))
    alarms = [each for kind in kinds for each in steady_alarms(range(10), *kind, swing)]
    withdrawn, with_caveat = np.sum(alarms, axis=0)
    print(f"Of {len(alarms)} verdicts, {withdrawn} were withdrawn and {with_caveat} had a caveat")
    assert withdrawn <= most * len(alarms) and with_caveat <= 3 * most * len(alarms)
