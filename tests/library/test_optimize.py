"""The optimiser against reference plans and exhaustive search."""

import functools
import math
import pickle

import numpy as np
import pytest

import rcwlib as rcw

from . import plain_planning, plain_sums
from .support import close

POP, TRIANGLE = rcw.Zipf(100_000), rcw.RateProfile.triangle(20, 1440)
SMALL = rcw.Zipf(300, 0.9)
DAYS = {
    "one peak": ([0, 720, 1440], [0, 8, 0]),
    "two peaks": ([0, 300, 360, 420, 900, 1100, 1300, 1440], [1, 1, 30, 1, 1, 9, 1, 1]),
    "idle hours": (
        [0, 200, 200, 400, 400, 900, 900, 960, 960, 1440],
        [0, 0, 9, 9, 0, 0, 20, 20, 0, 0],
    ),
    "across midnight": ([0, 200, 1100, 1440], [12, 1, 0, 12]),
}
COSTS = {
    "free to run": lambda C, duration: duration * C,
    "dear to run": lambda C, duration: duration * (C + 2000),
    "by the hour, in blocks": lambda C, duration: math.ceil(duration / 60) * (1 + C // 32),
    "with a start-up fee": lambda C, duration: 40 * C + duration**1.3,
    "one size on offer": lambda C, duration: duration * (1 if C == 171 else C),
}


@functools.cache
def small_caches(k):
    return plain_planning.every_capacity(plain_sums.zipf(300, 0.9), k)


@pytest.mark.parametrize(
    ("k", "capacity", "duration", "cost", "always_on"),
    [
        (1, 475, 1055.96, 1_029_558, 328),
        (2, 230, 950.73, 694_036, 110),
        (3, 207, 931.85, 658_818, 91),
        (4, 199, 925.95, 647_237, 85),
    ],
)
def test_reference_plans(k, capacity, duration, cost, always_on):
    plan = rcw.optimize(POP, TRIANGLE, 0.4, 500, k)
    assert (plan.capacity, round(plan.duration, 2), round(plan.cost)) == (capacity, duration, cost)
    assert plan.start + plan.duration / 2 == close(720)
    assert (plan.served_fraction, plan.cache) == (close(0.4), rcw.LRU(capacity, k))
    plan = rcw.optimize(POP, TRIANGLE, 0.4, 500, k, always_on=True)
    assert (plan.capacity, plan.duration, plan.cost) == (always_on, 1440, 1440 * (always_on + 500))


def test_reference_plan_for_a_low_target():
    assert round(rcw.optimize(POP, TRIANGLE, 0.2, 500, 2).cost) == 261_724
    assert rcw.optimize(POP, TRIANGLE, 0.2, 500, 2, always_on=True).cost == 734_400


def assert_best(plan, day, target, k, cost):
    costs = plain_planning.plan_costs(small_caches(k), day, target, cost)
    assert plan.cost == close(min(costs.values()), 2e-4)  # the slices' own error is 1e-4
    assert plan.cost == close(cost(plan.capacity, plan.duration))
    _, L, H, early = small_caches(k)[plan.capacity - 1]
    requests = day.between(plan.start, plan.start + plan.duration)
    assert requests >= L * (1 - 1e-4)
    assert plan.served_fraction == close((L * early + (requests - L) * H) / day.total, 1e-4)
    assert plan.served_fraction >= target


@pytest.mark.parametrize("shape", DAYS)
@pytest.mark.parametrize("k", [1, 3])
@pytest.mark.parametrize(("target", "fixed"), [(0.03, 900), (0.25, 0), (0.4, 100), (0.7, 900)])
def test_against_exhaustive_search(shape, k, target, fixed):
    plan = rcw.optimize(SMALL, rcw.RateProfile(*DAYS[shape]), target, fixed, k)
    day = plain_planning.SlicedDay(*DAYS[shape])
    assert_best(plan, day, target, k, lambda C, duration: duration * (C + fixed))
    if shape == "across midnight":
        assert plan.start + plan.duration > 1440


@pytest.mark.parametrize("shape", ["one peak", "two peaks"])
@pytest.mark.parametrize("cost", COSTS)
def test_own_cost_functions_against_exhaustive_search(shape, cost):
    plan = rcw.optimize(SMALL, rcw.RateProfile(*DAYS[shape]), 0.45, cost=COSTS[cost])
    assert_best(plan, plain_planning.SlicedDay(*DAYS[shape]), 0.45, 1, COSTS[cost])


def test_a_flat_optimum_does_not_stall_the_search():
    # With equal popularities, a constant rate and no fixed cost, twice the capacity needs half
    # the time: every capacity costs the same, and no range of them can be ruled out.
    calls = 0

    def cost(capacity, duration):
        nonlocal calls
        calls += 1
        assert calls < 130_000  # 100,000 of them check that the cost rises
        return capacity * duration

    day = rcw.RateProfile.from_counts([1e15], period=1)
    assert rcw.lower_bound(rcw.Zipf(1e7, 0), day, 0.1, cost=cost).cost == close(1e6, 1e-3)


def test_listed_capacities():
    listed, day = [200, 10, 46, 100, 20], plain_planning.SlicedDay(*DAYS["two peaks"])
    rows = [small_caches(3)[C - 1] for C in listed]
    costs = plain_planning.plan_costs(rows, day, 0.45, lambda C, duration: duration * (C + 50))
    plan = rcw.optimize(SMALL, rcw.RateProfile(*DAYS["two peaks"]), 0.45, 50, 3, capacities=listed)
    assert (plan.capacity, plan.cost) == (
        min(costs, key=costs.get),
        close(min(costs.values()), 1e-4),
    )


@pytest.mark.parametrize("target", [0.01, 0.5, 0.99])
def test_always_on_takes_the_smallest_cache_that_will_do(target):
    plan = rcw.optimize(SMALL, TRIANGLE, target, 50, 3, always_on=True)
    capacity, _, H, _ = next(row for row in small_caches(3) if row[2] >= target)
    assert (plan.capacity, plan.served_fraction) == (capacity, close(H))


def test_a_cache_that_holds_everything_misses_each_object_once():
    plan = rcw.optimize(rcw.Zipf(4), rcw.RateProfile.from_counts([1000], period=100), 0.9, 1e6)
    assert (plan.capacity, plan.duration) == (4, close(90.4))


@pytest.mark.parametrize("shape", DAYS)
def test_cost_does_not_fall_as_the_target_rises(shape):
    day, targets = rcw.RateProfile(*DAYS[shape]), np.linspace(0.02, 0.8, 14)
    for function in (rcw.optimize, rcw.lower_bound):
        assert (np.diff([function(SMALL, day, target, 100).cost for target in targets]) >= 0).all()


@pytest.mark.parametrize(("alpha", "target", "error"), [(1, 0.4, 0.01), (0.5, 0.02, 0.2)])
@pytest.mark.parametrize("k", [1, 2, 4])
def test_closed_form_plans_are_near_the_exact_ones(alpha, target, error, k):
    problem = rcw.Zipf(100_000, alpha), TRIANGLE.scaled_to(1e5), target, 500, k
    assert rcw.optimize(*problem, method="closed_form").cost == close(
        rcw.optimize(*problem).cost, error
    )


class TestInfeasible:
    def test_the_default_day_with_little_skew(self):
        # The largest cache that fills never evicts, so all requests hit but each object's first.
        most = 1 - (1 - (1 - plain_sums.zipf(100_000, 0.5)) ** 14_400).sum() / 14_400
        with pytest.raises(rcw.InfeasibleError, match=f"at most {str(most)[:5]}") as caught:
            rcw.optimize(rcw.Zipf(100_000, 0.5), TRIANGLE, 0.4, 500)
        assert isinstance(caught.value, ValueError)
        assert pickle.loads(pickle.dumps(caught.value)).most_served == close(most, 1e-3)

    @pytest.mark.parametrize(
        ("options", "slack"),
        [
            ({}, 1e-6),
            ({"k": 3}, 1e-6),
            ({"capacities": [50, 900]}, 1e-6),
            ({"method": "closed_form"}, 1e-3),  # their best cache is not quite their largest
        ],
    )
    def test_the_most_that_can_be_served_is_the_edge(self, options, slack):
        with pytest.raises(rcw.InfeasibleError) as caught:
            rcw.optimize(POP, TRIANGLE, 0.99, 500, **options)
        most = caught.value.most_served
        assert rcw.optimize(POP, TRIANGLE, most - 1e-6, 500, **options).duration > 1400
        with pytest.raises(rcw.InfeasibleError):
            rcw.optimize(POP, TRIANGLE, most + slack, 500, **options)


class TestFromMeasurements:
    @staticmethod
    def plan(target, capacities, steady, early, fill, **options):
        return rcw.plan_from_measurements(
            rcw.RateProfile.from_counts([1000], period=100),
            target,
            10,
            capacities=capacities,
            steady_hit_rates=steady,
            transient_hit_rates=early,
            transient_requests=fill,
            **options,
        )

    @pytest.mark.parametrize(
        ("target", "capacity", "duration"),
        [
            (0.01, 10, 10),  # met while filling, but it stays on for the 100 requests that fill it
            (0.2, 10, 55),  # 20 hits, then 180 more in 450 requests; the other costs 40 * 40
            (0.5, 30, 77.5),  # out of the small one's reach: 200 hits, then 300 in 375 requests
        ],
    )
    def test_by_hand(self, target, capacity, duration):
        plan = self.plan(target, [10, 30], [0.4, 0.8], [0.2, 0.5], [100, 400])
        assert (plan.capacity, plan.duration) == (capacity, close(duration))
        assert plan.cost == close(duration * (capacity + 10))

    def test_always_on_ignores_the_filling(self):
        plan = self.plan(0.4, [10, 30], [0.4, 0.8], [0, 0], [5000, 5000], always_on=True)
        assert (plan.capacity, plan.cost) == (10, 2000)

    def test_a_policy_that_hits_only_while_it_fills(self):
        assert self.plan(0.1, [10], [0], [0.5], [400]).duration == close(40)

    def test_out_of_reach(self):
        with pytest.raises(rcw.InfeasibleError, match=r"at most 0\.3[78]"):
            self.plan(0.39, [10], [0.4], [0.2], [100])

    def test_simulated_measurements_lead_to_the_predicted_plan(self):
        caches = rcw.LRU([46, 100, 200, 460, 1000], k=2)
        early = rcw.simulate_transient(caches, POP, 100, rng=1)
        plan = rcw.plan_from_measurements(
            TRIANGLE,
            0.4,
            500,
            k=2,
            capacities=caches.capacity,
            steady_hit_rates=rcw.simulate(caches, POP, 400_000, rng=1).hit_rate,
            transient_hit_rates=early.hit_rate,
            transient_requests=early.period_length,
        )
        predicted = rcw.optimize(POP, TRIANGLE, 0.4, 500, 2, capacities=caches.capacity)
        # A standard error of 0.001 in the hit rate is 0.5% of this plan's duration.
        assert (plan.cache, plan.cost) == (predicted.cache, close(predicted.cost, 0.02))


def test_closed_forms_pass_over_listed_capacities_outside_their_range():
    problem = rcw.Zipf(100_000), rcw.RateProfile.triangle(), 0.4, 500, 2
    plan = rcw.optimize(*problem, capacities=[2, 230, 500, 90_000], method="closed_form")
    assert plan.capacity == 230
    with pytest.raises(ValueError, match="from 10 to 30,000, not 2"):
        rcw.optimize(*problem, capacities=[2, 90_000], method="closed_form")
