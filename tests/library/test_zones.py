"""A trace's zone passes to its profiles, plans and schedules, which bring any trace into it."""

import dataclasses
import pickle

import numpy as np
import pytest

import rcwlib as rcw
from rcwlib._time import calendar
from rcwlib.planning import _replay

ZONE, POP = "America/Edmonton", rcw.Zipf(300)
OFFERS = [rcw.Offer("x", rcw.LRU(30), 1)]


@pytest.fixture(scope="module")
def utc():
    """Two weeks, in which Edmonton's clocks go back."""
    made = rcw.generate_trace(POP, rcw.RateProfile.triangle(1), days=14, rng=1)
    return rcw.Trace(made.ids, made.times + np.datetime64("2024-10-28", "s").astype(int))


def plans_for(trace):
    week, day = trace.weekly_profile(), trace.rate_profile()
    return [rcw.optimize_schedule(trace, week, OFFERS, 0.25), rcw.optimize(trace, day, 0.25, 50)]


def test_the_zone_is_inherited_printed_and_stored(utc):
    local = utc.in_timezone(ZONE)
    week = local.weekly_profile()
    for thing in [
        local,
        local[:9],
        week,
        week.scaled_to(9),
        local.rate_profile(),
        *plans_for(local),
    ]:
        again = pickle.loads(pickle.dumps(thing))
        assert again.zone == ZONE and ZONE in str(again) and ZONE in repr(again)
    assert [thing.zone for thing in [utc, utc.rate_profile(), *plans_for(utc)]] == [None] * 4


def test_a_plan_serves_the_same_on_any_clock(utc):
    local = utc.in_timezone(ZONE)
    for plan in plans_for(local):
        expected = rcw.replay_plan(dataclasses.replace(plan, zone=None), local)
        assert expected.served_fraction == pytest.approx(0.25, abs=0.02)
        for log in (local, utc, utc.in_timezone("Asia/Tokyo")):
            assert rcw.replay_plan(plan, log) == expected


def test_a_log_made_from_a_local_profile_is_local():
    office = rcw.RateProfile.from_series(
        [0] * 15 + [100] * 8 + [0], 1_704_067_200 + 3600 * np.arange(24), 1440, ZONE
    )
    log = rcw.generate_trace(rcw.Zipf(1), office, days=2, rng=1)
    assert log.zone == ZONE and set(log.times // 3600 % 24) == set(range(8, 16))
    schedule = rcw.Schedule(OFFERS[0], [(8, 8)], 0, 0, 0, 1440, zone=ZONE)
    assert rcw.replay_plan(schedule, log).hits == len(log) - 2


def test_a_profile_on_another_clock_is_named(utc):
    schedule, _ = plans_for(utc.in_timezone(ZONE))
    tokyo = utc.in_timezone("Asia/Tokyo").weekly_profile()
    for trial in (rcw.predict_plan, rcw.simulate_plan):
        with pytest.warns(rcw.RCWWarning, match="Edmonton and the profile in Asia/Tokyo"):
            trial(schedule, POP, tokyo)
    with pytest.warns(rcw.RCWWarning, match="names no zone"):
        rcw.predict_plan(schedule, utc, utc.weekly_profile())
    with pytest.raises(ValueError, match="no time zone"):
        dataclasses.replace(schedule, zone="Mars/Olympus")


@pytest.mark.bounds
@pytest.mark.parametrize("block", [7, 500])
def test_the_size_of_a_block_changes_no_replay(utc, monkeypatch, block):
    rng = np.random.default_rng(1)
    times = utc.times[::15] + rng.normal(0, 900, utc.times[::15].size)
    times[[6, 7, 140, 499]] = 0, 0, 4e9, 4e9  # at the ends of blocks
    log = rcw.Trace(utc.ids[::15], times)
    schedule = rcw.Schedule(OFFERS[0], [(3, 5), (9, 2)], 0, 0, 0, 1440, zone=ZONE)
    outcomes = []
    for size in (len(log), block):
        monkeypatch.setattr(_replay, "BLOCK", size)
        monkeypatch.setattr(calendar, "BLOCK", size)
        with pytest.warns(rcw.RCWWarning, match="step back 3 time.* request 6:"):
            outcomes.append(rcw.replay_plan(schedule, log))
    assert outcomes[0] == outcomes[1]


def test_a_sample_of_the_times_finds_the_same_whole_days(utc, monkeypatch):
    day = (utc.times - utc.times[0]) / 86_400
    log = utc.select((day > 0.5) & ((day < 4.5) | (day > 7.5)))
    plan = rcw.Plan(30, 600, 300, 0, 0, 1, False, 1440)
    monkeypatch.setattr(_replay, "_SAMPLE", 1000)
    assert rcw.replay_plan(plan, log).daily.size == 3 + 6
