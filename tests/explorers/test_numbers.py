"""Every explorer's numbers, against the public functions with the explorer's seed as `rng`."""

import numpy as np
import pytest
from pytest import approx

import rcwlib as rcw
from rcwlib.explorers import (
    _bound,
    _clock,
    _closed_form,
    _hit_rate,
    _locality,
    _planner,
    _skew,
    _steps,
    _tradeoff,
    _warmup,
    _window,
)
from rcwlib.explorers._rows import VALUE, run_lengths

N, SEED = 100_000, 7


class Shown:
    """An explorer's quoted numbers, in order and by field, and its marks."""

    def __init__(self, explorer):
        self.rows = explorer._rows()
        self.text = explorer._describe(self.rows)
        self.fields = dict(sorted(self.rows[self.rows[:, 0] == VALUE, 1:3].tolist()))
        self.values = list(self.fields.values())

    def __getitem__(self, series):
        """The x, y and extra of a series, which must not be empty."""
        assert series in self.rows[:, 0]
        return self.rows[self.rows[:, 0] == series, 1:].T


def close(expected):
    return approx(expected, rel=1e-8)


def margin(result, *field):
    low, high = result.confidence_interval(*field)
    return (high - low) / 2


def simulated(capacity, k, law):
    lru = rcw.LRU(capacity, k)
    warmup, requests = run_lengths(rcw.matching_rcw(lru, law).lifetime, k)
    return rcw.simulate(lru, law, requests, warmup, rng=SEED)


def test_hit_rate():
    shown = Shown(_hit_rate.HitRateExplorer(capacity=345, alpha=0.9, k=2, seed=SEED))
    lru, law = rcw.LRU(345, 2), rcw.Zipf(N, 0.9)
    H, L, run = (
        rcw.steady_state(lru, law).hit_rate,
        rcw.matching_rcw(lru, law).lifetime,
        simulated(345, 2, law),
    )
    assert shown.values == close([345, H, L, run.hit_rate, margin(run), run.requests])
    C, H, _ = shown[_hit_rate.ANALYSIS]
    assert H == close(rcw.steady_state(rcw.LRU(C, 2), law).hit_rate)
    assert shown[_hit_rate.BEST][1] == close(rcw.best_fixed_hit_rate(C, law))
    C, H, _ = shown[_hit_rate.LRU]
    assert H.tolist() == [simulated(capacity, 2, law).hit_rate for capacity in C]


def test_skew():
    shown, law = Shown(_skew.SkewExplorer(alpha=0.7, capacity=200, seed=SEED)), rcw.Zipf(N, 0.7)
    best, run = rcw.best_fixed_hit_rate(200, law), simulated(200, 1, law)
    assert shown.values == close([200, 0.002, best, run.hit_rate, margin(run)])
    ranks, p, _ = shown[_skew.LAW]
    assert p == close(law.probabilities[ranks.astype(int) - 1])


@pytest.mark.parametrize("k", [1, 2, 3])
def test_steps(k):
    explorer = _steps.StepExplorer(request=30, lifetime=6, capacity=3, k=k, seed=SEED)
    shown, keys = Shown(explorer), rcw.Zipf(8, 0.8).sample(31, rng=SEED)
    assert shown.values[:2] == [30, keys[29]]
    for side, cache in enumerate((rcw.RCW(6, k), rcw.LRU(3, k))):
        last, following = rcw.replay(cache, keys[:30], 29), rcw.replay(cache, keys, 30)
        outcome, hits = 2 * last.hits + last.insertions, rcw.replay(cache, keys[:30]).hits
        assert shown.values[2 + 3 * side : 5 + 3 * side] == [outcome, following.occupancy, hits]
        assert shown[side * _steps.PER_CACHE + 2][0].size == hits


def test_clock_analysis():
    shown, law = (
        Shown(_clock.ClockExplorer(swing=4, capacity=300, alpha=0.9)),
        rcw.Zipf(10_000, 0.9),
    )
    L = rcw.matching_rcw(rcw.LRU(300), law).lifetime
    ttl = rcw.steady_state(rcw.RCW([0.4 * L, 1.6 * L]), law)
    H = rcw.steady_state(rcw.LRU(300), law).hit_rate
    assert shown.values == close([60 * L / 20_000, *ttl.occupancy, *ttl.hit_rate, 300, H])

    # No public function runs a TTL cache, so the simulation is held against the lines.
    lines = {_clock.TTL: _clock.TTL_LINE, _clock.RCW: _clock.RCW_LINE, _clock.LRU: _clock.RCW_LINE}
    for policy, line in lines.items():
        for panel in (0, _clock.HIT_PANEL):
            hours, values, _ = shown[panel + policy]
            assert values == approx(np.interp(hours, *shown[panel + line][:2]), rel=0.08)


def test_window():
    explorer = _window.WindowExplorer(lifetime=200, window=70, k=3, alpha=0.8, seed=SEED)
    shown, cache, law = Shown(explorer), rcw.RCW(200, 3, window=70), rcw.Zipf(1000, 0.8)
    exact, run = rcw.steady_state(cache, law), rcw.simulate(cache, law, 600_000, 100_000, rng=SEED)
    assert shown.values[:3] == close([exact.hit_rate, exact.insertion_rate, exact.occupancy])
    measured = run.hit_rate, margin(run), run.insertion_rate, margin(run, "insertion_rate")
    assert shown.values[3:] == close(measured)
    W, I, _ = shown[_window.INSERT_LINE]
    assert I == close([rcw.steady_state(rcw.RCW(200, 3, window=w), law).insertion_rate for w in W])
    cached = rcw.per_object(cache, law).cached
    ranks, chances, _ = shown[_window.OBJECT_LINE]
    assert chances == close(cached[ranks.astype(int) - 1])
    ranks, shares, margins = shown[_window.OBJECT_POINTS]
    assert np.all(abs(shares - cached[ranks.astype(int) - 1]) < 2 * margins + 0.005)


def test_window_owns_up_to_a_run_that_has_not_settled():
    shown = Shown(_window.WindowExplorer(lifetime=2000, window=10, k=5, alpha=1.2))
    assert shown.fields[3] < shown.fields[0] - 0.05
    assert shown.text.endswith("700,000 requests are too few for the simulation to settle.")


def test_tradeoff():
    shown = Shown(_tradeoff.TradeoffExplorer(capacity=500, alpha=0.8, k=3, seed=SEED))
    law = rcw.Zipf(N, 0.8)
    chosen, plain = (rcw.steady_state(rcw.LRU(500, k), law) for k in (3, 1))
    run = simulated(500, 3, law)
    assert shown.values == close(
        [500, 3, chosen.hit_rate, chosen.insertion_fraction]
        + [plain.hit_rate, plain.insertion_fraction]
        + [run.insertion_fraction, margin(run, "insertion_fraction")]
    )
    assert shown[_tradeoff.LRU][0, 0] == run.hit_rate


@pytest.mark.parametrize(("alpha", "k"), [(1.0, 1), (0.5, 3)])
def test_closed_form(alpha, k):
    explorer = _closed_form.ClosedFormExplorer(alpha=alpha, k=k, n_objects=10**4, beta=0.5)
    explorer.seed = SEED
    shown, lru, law = Shown(explorer), rcw.LRU(100, k), rcw.Zipf(10**4, alpha)
    exact, closed = rcw.steady_state(lru, law), rcw.steady_state(lru, law, method="closed_form")
    errors = closed.hit_rate / exact.hit_rate - 1, closed.insertion_rate / exact.insertion_rate - 1
    run = simulated(100, k, law)
    expected = 100, exact.hit_rate, closed.hit_rate, *errors, run.hit_rate, margin(run)
    assert shown.values == close(expected)
    C, H, _ = shown[_closed_form.CLOSED]
    assert H == close(rcw.steady_state(rcw.LRU(C, k), law, method="closed_form").hit_rate)


def test_closed_form_says_what_it_leaves_out():
    text = _closed_form.ClosedFormExplorer(alpha=1.0, k=2, beta=0.96).summary()
    assert text.endswith("from C = 10 to 30,000. Only capacities of up to 10,000 are simulated.")
    with pytest.raises(ValueError, match="from 10 to 30,000"):
        rcw.steady_state(rcw.LRU(30_001, 2), rcw.Zipf(N), method="closed_form")
    text = _closed_form.ClosedFormExplorer(k=1, n_objects=10**9, beta=0.2).summary()
    assert "H = 0.000000" in text and "H = 0.00000." not in text
    assert text.endswith("Only catalogues of up to 100,000 objects are simulated.")


@pytest.mark.parametrize("bookkeeping", ["upstream", "counts", "none"])
def test_warmup(bookkeeping):
    shown = Shown(_warmup.WarmupExplorer(capacity=300, k=2, bookkeeping=bookkeeping, seed=SEED))
    lru, law = rcw.LRU(300, 2), rcw.Zipf(N)
    early, H = rcw.transient(lru, law), rcw.steady_state(lru, law).hit_rate
    assert shown.values[:4] == close([early.requests, early.hit_rate, early.hit_rate / H, H])
    requests, chances, _ = shown[_warmup.CURVE]
    assert chances == close(rcw.warmup_curve(lru, law, requests))
    L, periods = round(early.requests), shown.fields[4]
    run = rcw.simulate_transient(
        lru, law, periods, 2 * L, bookkeeping=bookkeeping, warmup=4 * L, rng=SEED
    )
    assert shown.fields[5] == close(run.hit_curve[:L].mean())


def test_bound():
    shown = Shown(_bound.BoundExplorer(target=0.2, fixed_cost=200, alpha=0.8))
    problem = rcw.Zipf(N, 0.8), rcw.RateProfile.triangle(), 0.2, 200
    paper, tight = rcw.lower_bound(*problem), rcw.lower_bound(*problem, tight=True)
    expected = paper.capacity, paper.duration / 60, paper.cost, tight.cost, tight.capacity
    assert shown.values == close(expected)
    same_cost, paper_limit, tight_limit = (
        shown[series][1] for series in (_bound.SAME_COST, _bound.PAPER, _bound.TIGHT)
    )
    assert np.all(np.minimum(same_cost, 24) <= paper_limit * (1 + 1e-5))
    assert np.all(paper_limit <= tight_limit * (1 + 1e-9))


def test_bound_explains_a_target_out_of_reach():
    shown = Shown(_bound.BoundExplorer(target=0.4, alpha=0.5))
    with pytest.raises(rcw.InfeasibleError) as refusal:
        rcw.lower_bound(rcw.Zipf(N, 0.5), rcw.RateProfile.triangle(), 0.4, 500)
    assert shown.values == close([refusal.value.most_served])
    assert shown.text.startswith("No restarted cache can meet this target.")


def problem_of(planner):
    day = rcw.RateProfile.valley_or_plateau(planner.h, peak=1, low=planner.night)
    law = rcw.Zipf(N, planner.alpha)
    return law, day.scaled_to(planner.requests), planner.target, planner.fixed_cost


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"h": 0.7, "night": 0.1, "requests": 30_000, "alpha": 0.8, "target": 0.2, "k": 1},
        {"h": -0.9, "night": 0.9, "fixed_cost": 0, "k": 4},
    ],
)
def test_planner(settings):
    planner = _planner.PlannerExplorer(seed=SEED, **settings)
    shown, problem = Shown(planner), problem_of(planner)
    plan, always = (rcw.optimize(*problem, k=planner.k, always_on=on) for on in (False, True))
    bound = rcw.lower_bound(*problem, tight=True)
    days = rcw.simulate_plan(plan, *problem[:2], days=30, rng=SEED)
    assert shown.values == close(
        [plan.capacity, plan.duration / 60, plan.start / 60, plan.cost]
        + [always.capacity, always.cost, abs(plan.cost / always.cost - 1)]
        + [float(plan.cost > always.cost), plan.cost / bound.cost - 1]
        + [days.served_fraction, margin(days), (days.daily < planner.target).sum()]
    )
    assert shown[_planner.SERVED][1] == close(100 * days.daily)
    hours = shown[_planner.ON][0]
    assert 60 * hours[[0, -1]] == close([plan.start, plan.start + plan.duration])


@pytest.mark.parametrize(
    ("target", "k", "reason"),
    [(0.55, 4, "A smaller k gets further."), (0.7, 1, "No other restarted cache meets it")],
)
def test_planner_explains_a_target_out_of_reach(target, k, reason):
    planner = _planner.PlannerExplorer(target=target, k=k)
    shown, problem = Shown(planner), problem_of(planner)
    assert shown.text.startswith("No plan meets this target") and reason in shown.text
    with pytest.raises(rcw.InfeasibleError) as refusal:
        rcw.optimize(*problem, k=k)
    most = shown.fields[12]
    assert most <= refusal.value.most_served < most + 0.001
    if k > 1:
        assert rcw.optimize(*problem, k=1).served_fraction > most
    else:
        with pytest.raises(rcw.InfeasibleError):
            rcw.lower_bound(*problem)


def test_locality():
    settings = {"locality": 0.4, "reach": 20}
    shown = Shown(_locality.LocalityExplorer(**settings, alpha=0.7, k=2, capacity=60, seed=SEED))
    day = rcw.RateProfile.triangle().scaled_to(100_000)
    trace, lru = (
        rcw.generate_trace(rcw.Zipf(20_000, 0.7), day, **settings, rng=SEED),
        rcw.LRU(60, 2),
    )
    predictions = [rcw.steady_state(lru, model).hit_rate for model in (trace.popularity(), trace)]
    assert shown.values == close([60, *predictions, rcw.replay(lru, trace).hit_rate])
    C, H, _ = shown[_locality.LRU]
    assert H.tolist() == rcw.replay(rcw.LRU(C, 2), trace).hit_rate.tolist()
    C, H, _ = shown[_locality.GAPS]
    assert H == close(rcw.steady_state(rcw.LRU(C, 2), trace).hit_rate)
