"""`dataclasses.replace` keeps only those figures of a plan or a schedule that are still true."""

import math
import pickle
from dataclasses import asdict, astuple, replace

import pytest

import rcwlib as rcw

OFFER = rcw.Offer("x", rcw.LRU(10), 2)
PRICED = rcw.Schedule(OFFER, [(8, 4)], 8, 11, 0.4, 1440, zone="UTC")  # the misses cost 3
FOR_TARGET = rcw.Schedule(OFFER, [(8, 4)], 8, 8, 0.4, 1440)
PLAN = rcw.Plan(10, 480, 240, 999, 0.4, 1, False, 1440)
NAN = math.nan


def same(figures):
    return pytest.approx(figures, nan_ok=True)


@pytest.mark.parametrize(
    ("schedule", "changes", "figures"),
    [
        (PRICED, {}, (8, 11, 0.4)),
        (PRICED, {"shifts": [[8, 4]]}, (8, 11, 0.4)),
        (PRICED, {"shifts": [(0, 20)]}, (40, NAN, NAN)),
        (FOR_TARGET, {"shifts": [(0, 20)]}, (40, 40, NAN)),
        (PRICED, {"offer": replace(OFFER, price=3)}, (12, 15, 0.4)),
        (PRICED, {"offer": rcw.Offer("y", rcw.LRU(20), 3)}, (12, NAN, NAN)),
        (PRICED, {"offer": None, "shifts": []}, (0, NAN, NAN)),
        (PRICED, {"start_delay": 10}, (8, NAN, NAN)),
        (PRICED, {"period": 720}, (8, NAN, NAN)),
        (PRICED, {"zone": "Asia/Tokyo"}, (8, NAN, NAN)),
        (FOR_TARGET, {"zone": "Asia/Tokyo"}, (8, 8, 0.4)),
        (PRICED, {"shifts": [(0, 20)], "rent": 1, "bill": 2, "served_fraction": 0.5}, (1, 2, 0.5)),
    ],
)
def test_a_changed_schedule(schedule, changes, figures):
    for original in (schedule, pickle.loads(pickle.dumps(schedule))):
        changed = replace(original, **changes)
        assert (changed.rent, changed.bill, changed.served_fraction) == same(figures)
        again = pickle.loads(pickle.dumps(changed))
        assert (again, hash(again)) == (changed, hash(changed))


@pytest.mark.parametrize(
    ("changes", "figures"),
    [
        ({}, (999, 0.4)),
        ({"start": 0}, (999, NAN)),
        ({"k": 2}, (999, NAN)),
        ({"capacity": 20}, (NAN, NAN)),
        ({"always_on": True}, (NAN, NAN)),
        ({"duration": 60, "cost": 5}, (5, NAN)),
    ],
)
def test_a_changed_plan(changes, figures):
    changed = replace(PLAN, **changes)
    assert (changed.cost, changed.served_fraction) == same(figures)


def test_it_prints_what_is_unknown_and_can_be_changed_again():
    changed = replace(replace(PRICED, shifts=[(0, 20)]), shifts=[(0, 10)])
    assert "share not predicted, rent 20, bill not predicted" in str(changed)
    assert "_original" not in asdict(changed)
    assert changed.to_frame()["rent"].tolist() == [20]
    assert rcw.replay_plan(changed, rcw.Trace(["a", "a"], [0, 1])).hits == 1


def test_a_plan_holds_its_fields_in_order_and_nothing_else():
    assert astuple(PLAN) == (10, 480, 240, 999, 0.4, 1, False, 1440, None)
    assert astuple(PRICED)[1:] == (((8, 4),), 8, 11, 0.4, 1440, 0, "UTC")
    assert vars(PLAN) == asdict(PLAN)


def test_a_plan_by_hand_invents_no_cost_or_share():
    plan = rcw.Plan(1, start=360, duration=720)
    assert (plan.k, plan.always_on, plan.period) == (1, False, 1440)
    assert math.isnan(plan.cost) and math.isnan(plan.served_fraction)
    # One object, and 50 of the day's 100 requests while on. All but the first of them hit.
    prediction = rcw.predict_plan(plan, rcw.Zipf(1), rcw.RateProfile.from_counts([100]))
    assert isinstance(prediction, rcw.PlanPrediction)
    assert prediction.served_fraction == pytest.approx(0.49)
