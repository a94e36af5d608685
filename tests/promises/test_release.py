"""What was written against a release still runs, and what it stored still opens."""

import dataclasses
import json
import pickle
import runpy
from pathlib import Path

import numpy as np
import pytest

import rcwlib as rcw

HERE = Path(__file__).parent
SHOWN = {
    rcw.Popularity: ("probabilities", "n_objects", "sizes"),
    rcw.RateProfile: ("period", "total_requests"),
    rcw.Trace: ("ids", "keys", "times", "skipped", "sizes", "filtered"),
    rcw.InfeasibleError: ("most_served",),
}
PROGRAMS = {1: "release_program.py", 2: "release2_program.py", 3: "release3_program.py"}
each_format = pytest.mark.parametrize("version", PROGRAMS)


def stored_in(version):
    return pickle.loads((HERE / f"format{version}.pickle").read_bytes())


def assert_same(new, old, name):
    assert type(new) is type(old), name
    parts = next((names for kind, names in SHOWN.items() if isinstance(old, kind)), None)
    if dataclasses.is_dataclass(old):
        # The first two releases did not know a plan's zone, so only today's plan has one.
        unknown = "zone" if getattr(old, "zone", None) is None else None
        parts = [field.name for field in dataclasses.fields(old) if field.name != unknown]
    if parts:
        for part in parts:
            assert_same(getattr(new, part), getattr(old, part), f"{name}.{part}")
    elif np.asarray(old).dtype.kind == "f":
        # Bounds are rounded a little lower than they were, so that none is above a plan.
        np.testing.assert_allclose(new, old, 1e-5 if "bound" in name else 1e-9, err_msg=name)
    else:
        np.testing.assert_array_equal(new, old, err_msg=name)


@each_format
def test_the_program_gives_what_it_gave_then(version):
    stored, today = stored_in(version), runpy.run_path(str(HERE / PROGRAMS[version]))["run"]()
    assert today.keys() == stored.keys()
    for name, old in stored.items():
        assert_same(today[name], old, name)


def test_objects_of_format_1_still_work():
    stored = stored_in(1)
    lru, zipf, trace, plan = (stored[name] for name in ("lru", "zipf", "trace", "plan"))
    assert_same(rcw.steady_state(lru, trace), stored["from gaps"], "gaps")
    assert_same(rcw.per_object(rcw.LRU(2), stored["counted"]), stored["per object"], "objects")
    assert_same(rcw.optimize(zipf, stored["day"], 0.3, 500, 2), plan, "plan")
    assert rcw.simulate(lru, zipf, 30_000, 10_000, rng=1) == stored["simulated"]
    assert rcw.simulate_plan(plan, zipf, stored["day"], 5, rng=1) == stored["outcome"]
    assert rcw.simulate(rcw.LRU(4), stored["counted"], 1000, rng=1).hit_rate == 1
    interval = stored["simulated"].confidence_interval("insertion_rate", 0.9)
    assert interval == pytest.approx(stored["interval"])
    assert (stored["read"].keys.tolist(), stored["read"].skipped) == (["/a", "/b"], 1)
    assert repr(lru) == "LRU(capacity=20, k=2)"


def test_objects_of_format_2_still_work():
    stored = stored_in(2)
    sized, day, trace, local = (stored[name] for name in ("sized", "day", "trace", "local"))
    daily, weekly, week = stored["daily"], stored["weekly"], stored["week"]
    assert_same(rcw.replay(stored["offer"].cache, trace), stored["replayed"], "bytes")
    assert_same(rcw.simulate_plan(daily, sized, day, 5, rng=1), stored["outcome"], "outcome")
    assert_same(rcw.replay_plan(weekly, local, bookkeeping="none"), stored["week replayed"], "week")
    again = rcw.optimize_schedule(local, week, [weekly.offer], price_per_gb=4000)
    assert_same(again, weekly, "schedule")
    assert weekly.cron() + stored["by hand"].cron() == stored["cron"]
    assert (
        rcw.replay_plan(dataclasses.replace(daily, shifts=[(0, 20)]), trace).hits
        == (stored["other hours"])
    )
    from_a_week = rcw.generate_trace(rcw.Zipf(300, 0.9), week, days=3, rng=1)
    assert_same(from_a_week, stored["from a week"], "a stored week is still seven days")
    # The clocks of Stockholm went forward between the second request and the third.
    assert (stored["read"].times % 86_400 / 3600).tolist() == [0.5, 1.5, 3.5]
    assert stored["read"].sent.tolist() == [900, 50, 900]
    assert "Europe/Stockholm" in repr(stored["read"])


def test_objects_of_format_3_still_work():
    stored = stored_in(3)
    trace, schedule, week = stored["trace"], stored["schedule"], stored["week"]
    assert (trace.zone, schedule.zone, week.zone) == ("Asia/Tokyo",) * 3
    assert_same(rcw.replay(schedule.offer.cache, trace), stored["replayed"], "expiry")
    assert_same(rcw.replay_plan(schedule, trace), stored["schedule replayed"], "schedule")
    predicted = rcw.predict_plan(stored["moved"], stored["sized"], stored["day"])
    assert_same(predicted, stored["prediction"], "prediction")
    assert_same(
        rcw.steady_state(stored["expiring"], stored["zipf"], rate=0.05), stored["steady"], ""
    )
    assert stored["replies"].sent.tolist() == [900, 100, 0]
    assert stored["read"].sent.tolist() == [900, 50, 0]
    assert np.isnan(stored["moved"].served_fraction)


def third_release():
    facts = json.loads((HERE / "format3.json").read_text(encoding="utf-8"))
    return runpy.run_path(str(HERE / PROGRAMS[3])), facts


@pytest.mark.not_in_browser
def test_figures_draw_and_take_what_they_did():
    program, then = third_release()
    today = program["figures"]()
    for new, old in zip(today["lines"], then["lines"], strict=True):
        np.testing.assert_allclose(new, old, 1e-9)
    assert set(then["colors"]) <= set(today["colors"])
    assert today["summary"] == then["summary"]
    for name, settings in then["settings"].items():
        assert set(settings) <= set(today["settings"][name]), name


@pytest.mark.not_in_browser
@pytest.mark.parametrize("module", ["", ".closed_forms", ".plotting", ".explorers"])
def test_every_public_name_takes_the_arguments_that_it_took(module):
    program, then = third_release()
    today = program["parameters"](f"rcwlib{module}")
    for name, old in then[f"rcwlib{module}"].items():
        new = today[name]
        positional = [p for p, kind, _ in old if kind == "POSITIONAL_OR_KEYWORD"]
        assert [p for p, kind, _ in new if "POSITIONAL" in kind][: len(positional)] == positional
        assert {p for p, _, _ in old} <= {p for p, _, _ in new}, name
        required = [{p for p, _, optional in listed if not optional} for listed in (new, old)]
        assert required[0] <= required[1], name


@each_format
def test_stored_objects_print_and_can_be_stored_again(version):
    for name, old in stored_in(version).items():
        again = pickle.loads(pickle.dumps(old))
        assert_same(again, old, name)
        assert repr(again) == repr(old)


def test_generate_trace_is_still_found_beside_trace():
    from rcwlib.trace import generate_trace

    assert generate_trace is rcw.generate_trace
