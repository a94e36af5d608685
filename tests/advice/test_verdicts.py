"""The verdicts on unlike logs, as their owners would read them."""

import os
from pathlib import Path

import numpy as np
import pytest
from advice.unlike_logs import DAY, MONDAY, advise, offer, podcast, site, with_crawler

import rcwlib as rcw
from rcw_explorers.own_log import from_files

pytestmark = pytest.mark.slow
MB = 10**6


def said(shown):
    return f"{shown['verdict']['headline']} {shown['verdict']['reason']}"


def totals(shown):
    return [bill["total"] for bill in shown["bills"]]


def office(days=21):
    """One object of 1 GB, requested at each half hour from 09:00 to 16:30."""
    times = np.add.outer(DAY * np.arange(days), 1800 * np.arange(18, 34)).ravel()
    return rcw.Trace(["a"] * times.size, MONDAY + times, [10**9] * times.size)


def test_three_bills_by_hand():
    # A week has 112 requests at $1. Always on, all hit, for a rent of 168 x 0.5. A schedule pays
    # for 56 hours, and misses once a day: bridging a night of 16 hours would cost $8 to save $1.
    shown = advise(office(), offers=[offer("x", 2e9, 0.5)], per_gb=1, start_delay=0)
    assert totals(shown) == ["$112.00", "$84.00", "$35.00"]
    assert "Hit rate 93.8%" in shown["bills"][2]["lines"]  # 105 of 112
    assert said(shown).startswith("Run x for 56 of the week's 168 hours, in 7 shifts.")
    assert "last week" in shown["notes"][0] and "latency" in shown["notes"][-1]


def test_a_small_saving_is_not_worth_a_schedule():
    # Always on costs 168 x 0.005 = 0.84, and the schedule 56 x 0.005 + 7 x 0.05 = 0.63.
    shown = advise(office(), offers=[offer("x", 2e9, 0.005)], start_delay=0)
    assert said(shown).startswith("Run x all week.")
    assert "would save $0.21 a week, too little to be worth the trouble" in said(shown)


def test_the_cost_of_expiry_by_hand():
    # A copy that is fresh for an hour serves one more request, so 56 of a week's 112 miss.
    shown = advise(office(), offers=[offer("x", 2e9, 0.01)], per_gb=1, max_age=3600)
    assert "from 100.0% to 50.0%, and adds $56.00 a week" in shown["summary"]
    lasting = advise(office(), offers=[offer("x", 2e9, 0.01)], per_gb=1)
    assert "from 100.0% to 50.0%, and add $56.00 a week" in lasting["summary"]


def test_a_tiny_site_needs_no_cache():
    shown = advise(site(40, 10, 5000, range(60)))
    assert said(shown) == (
        "Use no cache. With none, the misses cost under $0.01 a week, while the cheapest offer's "
        "rent is $2.69."
    )
    assert shown["scheduler"] == []


def test_calgary_needs_no_cache():
    path = Path(os.environ.get("RCW_TRACES", ""), "calgary-1994.log.gz")
    if not path.exists():
        pytest.skip("set RCW_TRACES to a folder with the public traces")
    source = from_files([str(path)], {}, True, lambda share: None)
    shown = advise(source, zone="America/Edmonton")
    # 1.67 GB in 14 weeks, at 5 cents.
    assert shown["verdict"]["kind"] == "none" and totals(shown)[:2] == ["$0.01", "$2.69"]
    assert "points by requests and" in shown["curves"]["text"]
    assert "only the target calls for a cache" in said(advise(source, goal="target"))


@pytest.mark.parametrize("objects", [500, 5000, 500_000])
@pytest.mark.parametrize("per_gb", [0.05, 2, 20])
def test_an_ordinary_month_gets_a_real_verdict(objects, per_gb):
    shown = advise(site(60_000, objects, MB, range(30), range(7, 23), alpha=1), per_gb=per_gb)
    bills = [float(total[1:]) for total in totals(shown)]
    advised = bills[["none", "always", "schedule"].index(shown["verdict"]["kind"])]
    assert advised <= max(min(bills) + 1, 1.021 * min(bills))


def test_an_hour_gives_hit_rates_and_no_schedule():
    shown = advise(site(20_000, 500, 10 * MB, [3], [9]))
    assert said(shown).startswith("This log cannot tell. It covers only 60.0 minutes")
    assert shown["verdict"]["needs_counts"] and shown["curves"]["rows"]["replay"]
    assert not shown["bills"] and not shown["scheduler"] and shown["week"] is None


def test_under_a_week_all_days_have_one_pattern():
    shown = advise(site(30_000, 500, 3 * MB, [3, 4, 5], range(9, 17)))
    assert "for 8 hours a day, in 1 shift." in said(shown)
    assert totals(shown)[0] == "$10.50"  # 70,000 requests of 3 MB at 5 cents a GB
    assert shown["scheduler"][0]["text"].startswith("0 9 * * * ")


def test_a_crawler_s_hours_are_not_rented():
    shown = advise(with_crawler(10 * MB))
    assert shown["verdict"]["kind"] == "schedule"
    assert not np.reshape(shown["week"]["on"], (7, 24))[:, :7].any()
    assert any("hours differ" in warning for warning in shown["warnings"])


@pytest.mark.parametrize("goal", ["bill", "target"])
def test_a_schedule_that_the_later_week_contradicts_is_not_advised(goal):
    times = np.array(office(days=22).times)
    times[times > MONDAY + 14 * DAY] -= 8 * 3600  # from the third week on they come at night
    trace = rcw.Trace(["a"] * times.size, times, [10**9] * times.size)
    shown = advise(trace, offers=[offer("x", 2e9, 0.5)], per_gb=1, goal=goal)
    # Always on reaches the target in every week, but has the least bill only in the third.
    assert ("Its weeks disagree" if goal == "bill" else "Run x all week.") in said(shown)
    assert shown["scheduler"] == []


def test_an_offer_that_the_log_cannot_fill_might_win():
    trace = site(168_000, 100_000, 200_000, range(14), alpha=0.6)
    shown = advise(trace, offers=[offer("big", 26e9, 0.04)], per_gb=0.6)
    # All 20 GB fit, so the bill tends to the rent, 168 x 0.04.
    assert shown["verdict"]["kind"] == "unknown"
    assert "never fills big, which once warm might cost as little as $6.72" in said(shown)


@pytest.mark.parametrize(
    ("objects", "days", "words"),
    [
        (4000, 10, "Run small all week."),  # all of them fit, so more room can never gain
        (50_000, 10, "This log cannot tell."),
        (50_000, 30, "look again later, as large always on might win"),
    ],
)
def test_a_larger_node_is_compared_with_what_the_smaller_will_become(objects, days, words):
    trace = site(10_000, objects, MB, range(days))
    offers = [offer("small", 5e9, 0.01), offer("large", 1e11, 0.02)]
    assert words in said(advise(trace, offers=offers, per_gb=20))


def test_keys_that_never_come_twice_give_a_large_offer_no_hope():
    times = MONDAY + np.linspace(0, 14 * DAY, 20_000)
    trace = rcw.Trace(np.arange(20_000), times, np.full(20_000, MB))
    shown = advise(trace, offers=[offer("big", 1e12, 0.01)], per_gb=1)
    assert said(shown).startswith("Use no cache.") and "a single hit" in said(shown)


def test_ranges_are_billed_as_sent():
    shown = advise(podcast(80_000))  # 40.5 GB a week
    assert shown["verdict"]["kind"] == "none" and totals(shown)[0] == "$2.02"


@pytest.mark.parametrize("hours", [range(24), range(9, 17)])
def test_it_cannot_tell_where_fetching_whole_objects_reverses_the_answer(hours):
    # Half of the episodes fit, so a good part of the requests would each fetch 50 MB for 1 MB.
    shown = advise(podcast(40_000, hours), offers=[offer("half", 5e8, 0.01)], per_gb=0.5)
    assert shown["verdict"]["kind"] == "unknown" and "fetches the whole object" in said(shown)


def test_a_key_value_store_is_asked_for_the_price_of_a_miss():
    trace = site(60_000, 2000, 300, range(2))
    shown = advise(trace)
    assert said(shown).startswith("At these prices") and "a million misses" in said(shown)
    assert said(advise(trace, per_miss=1e-4)).startswith("Run t4g.micro all week.")


@pytest.mark.parametrize("size", [None, 0])
def test_a_log_with_no_sizes_is_planned_only_in_objects(size):
    trace = site(5000, 100, size, range(14))
    shown = advise(trace)
    assert "The log has no sizes" in said(shown) and "byte_replay" not in shown["curves"]["rows"]
    shown = advise(trace, offers=[offer("x", 100, 0.01, "objects")], per_miss=0.01)
    assert said(shown).startswith("Run x all week.")
    assert float(totals(shown)[0][1:]) == pytest.approx(25, rel=0.01)  # 2,500 requests a week


def test_a_silence_can_be_idle_time():
    trace = site(14_000, 100, 20 * MB, [0, 1, 2, 3, 4, 7, 8])  # $2 on each working day
    as_hole, as_idle = advise(trace), advise(trace, idle=True)
    assert "2.0 days from 2024-01-0" in as_hole["read"]["silences"]
    assert [as_hole["read"]["tiles"]["Covers"], as_idle["read"]["tiles"]["Covers"]] == [
        "7.0 days",
        "9.0 days",
    ]
    weekly = [float(totals(shown)[0][1:]) for shown in (as_hole, as_idle)]
    assert weekly == pytest.approx([14, 10], rel=0.03)  # four standard errors


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"offers": [offer("x", 1e6, 1)]}, "a larger offer could serve up to 96.9%"),  # 31 of 32
        ({"k": 4}, "it is 87.5%, because k is 4: k = 1 would allow 96.9%"),
        ({"max_age": 3600}, "it is 50.0%, because copies stay fresh for only an hour"),
        ({"target": 0.99}, "it is 96.9%, as an object's first request"),
    ],
)
def test_a_target_out_of_reach_names_its_cause(changes, cause):
    settings = {"offers": [offer("x", 2e9, 1)], "goal": "target", "target": 0.9} | changes
    shown = advise(office(days=2), **settings)
    assert shown["verdict"]["kind"] == "unreachable" and cause in said(shown)


@pytest.mark.parametrize(
    "times", [None, [5], [5, 5], [0, 3 * DAY], [MONDAY, MONDAY + 40 * DAY, 0], [9 * DAY, DAY, 0]]
)
def test_a_log_with_next_to_nothing_in_it_gets_no_cache_advised(times):
    count = len(times or [0])
    shown = advise(rcw.Trace(["a"] * count, times, [10] * count), max_age=60)
    assert shown["verdict"]["kind"] in ("none", "unknown")
