"""Every explorer's numbers, against the public functions with the explorer's seed as `rng`."""

import re

import numpy as np
import pytest
from pytest import approx

import rcwlib as rcw
from rcwlib import explorers
from rcwlib.explorers._figures._runs import run_lengths

N, SEED = 100_000, 7


class Shown:
    """An explorer's text, its quoted numbers and its marks."""

    def __init__(self, explorer):
        self.results = explorer._results()
        self.text = explorer._describe(self.results)

    def numbers(self, fields):
        return [self.results[field].item(0) for field in fields.split()]

    def __getitem__(self, series):
        """The x, y and extra of a series."""
        return self.results[series].T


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
    shown = Shown(explorers.HitRateExplorer(capacity=345, alpha=0.9, k=2, seed=SEED))
    lru, law = rcw.LRU(345, 2), rcw.Zipf(N, 0.9)
    H, L, run = (
        rcw.steady_state(lru, law).hit_rate,
        rcw.matching_rcw(lru, law).lifetime,
        simulated(345, 2, law),
    )
    assert shown.numbers("hit_rate lifetime") == close([H, L])
    assert shown.numbers("simulated margin requests") == close(
        [run.hit_rate, margin(run), run.requests]
    )
    assert shown.text.startswith("For 345 objects")
    C, H, _ = shown["analysis"]
    assert H == close(rcw.steady_state(rcw.LRU(C, 2), law).hit_rate)
    assert shown["best"][1] == close(rcw.best_fixed_hit_rate(C, law))
    C, H, _ = shown["lru"]
    assert H.tolist() == [simulated(capacity, 2, law).hit_rate for capacity in C]


def test_skew():
    shown, law = Shown(explorers.SkewExplorer(alpha=0.7, capacity=200, seed=SEED)), rcw.Zipf(N, 0.7)
    best, run = rcw.best_fixed_hit_rate(200, law), simulated(200, 1, law)
    assert shown.numbers("object_share request_share simulated margin") == close(
        [0.002, best, run.hit_rate, margin(run)]
    )
    ranks, p, _ = shown["law"]
    assert p == close(law.probabilities[ranks.astype(int) - 1])


@pytest.mark.parametrize("k", [1, 2, 3])
def test_steps(k):
    explorer = explorers.StepExplorer(request=30, lifetime=6, capacity=3, k=k, seed=SEED)
    shown, keys = Shown(explorer), rcw.Zipf(8, 0.8).sample(31, rng=SEED)
    assert shown.numbers("object") == [keys[29]]
    for side, cache in (("rcw", rcw.RCW(6, k)), ("lru", rcw.LRU(3, k))):
        last, following = rcw.replay(cache, keys[:30], 29), rcw.replay(cache, keys, 30)
        outcome, hits = 2 * last.hits + last.insertions, rcw.replay(cache, keys[:30]).hits
        quoted = shown.numbers(f"{side}_outcome {side}_size {side}_hits")
        assert quoted == [outcome, following.occupancy, hits]
        assert shown[f"{side}_hit"][0].size == hits


def test_clock_analysis():
    shown, law = (
        Shown(explorers.ClockExplorer(swing=4, capacity=300, alpha=0.9)),
        rcw.Zipf(10_000, 0.9),
    )
    L = rcw.matching_rcw(rcw.LRU(300), law).lifetime
    ttl = rcw.steady_state(rcw.RCW([0.4 * L, 1.6 * L]), law)
    H = rcw.steady_state(rcw.LRU(300), law).hit_rate
    quoted = shown.numbers("minutes night_size noon_size night_hit_rate noon_hit_rate hit_rate")
    assert quoted == close([60 * L / 20_000, *ttl.occupancy, *ttl.hit_rate, H])

    # No public function runs a TTL cache, so the simulation is held against the lines.
    lines = {"ttl": "ttl", "rcw": "rcw", "lru": "rcw"}
    for policy, line in lines.items():
        for panel in ("size", "hit"):
            hours, values, _ = shown[f"{policy}_{panel}s"]
            assert values == approx(np.interp(hours, *shown[f"{line}_{panel}_line"][:2]), rel=0.08)


def test_window():
    explorer = explorers.WindowExplorer(lifetime=200, window=70, k=3, alpha=0.8, seed=SEED)
    shown, cache, law = Shown(explorer), rcw.RCW(200, 3, window=70), rcw.Zipf(1000, 0.8)
    exact, run = rcw.steady_state(cache, law), rcw.simulate(cache, law, 600_000, 100_000, rng=SEED)
    assert shown.numbers("H I held") == close(
        [exact.hit_rate, exact.insertion_rate, exact.occupancy]
    )
    measured = run.hit_rate, margin(run), run.insertion_rate, margin(run, "insertion_rate")
    assert shown.numbers("simulated_H H_margin simulated_I I_margin") == close(measured)
    W, I, _ = shown["insertions"]
    assert I == close([rcw.steady_state(rcw.RCW(200, 3, window=w), law).insertion_rate for w in W])
    cached = rcw.per_object(cache, law).cached
    ranks, chances, _ = shown["objects"]
    assert chances == close(cached[ranks.astype(int) - 1])
    ranks, shares, margins = shown["rcw_objects"]
    assert np.all(abs(shares - cached[ranks.astype(int) - 1]) < 2 * margins + 0.005)


def test_window_owns_up_to_a_run_that_has_not_settled():
    shown = Shown(explorers.WindowExplorer(lifetime=2000, window=10, k=5, alpha=1.2))
    simulated_H, H = shown.numbers("simulated_H H")
    assert simulated_H < H - 0.05
    assert "700,000 requests are too few for it to settle." in shown.text


def test_tradeoff():
    shown = Shown(explorers.TradeoffExplorer(capacity=500, alpha=0.8, k=3, seed=SEED))
    law = rcw.Zipf(N, 0.8)
    chosen, plain = (rcw.steady_state(rcw.LRU(500, k), law) for k in (3, 1))
    run = simulated(500, 3, law)
    assert shown.numbers("hit_rate writes plain_hit_rate plain_writes simulated margin") == close(
        [chosen.hit_rate, chosen.insertion_fraction]
        + [plain.hit_rate, plain.insertion_fraction]
        + [run.insertion_fraction, margin(run, "insertion_fraction")]
    )
    assert shown["lru"][0, 0] == run.hit_rate


@pytest.mark.parametrize(("alpha", "k"), [(1.0, 1), (0.5, 3)])
def test_closed_form(alpha, k):
    explorer = explorers.ClosedFormExplorer(alpha=alpha, k=k, n_objects=10**4, beta=0.5)
    explorer.seed = SEED
    shown, lru, law = Shown(explorer), rcw.LRU(100, k), rcw.Zipf(10**4, alpha)
    exact, closed = rcw.steady_state(lru, law), rcw.steady_state(lru, law, method="closed_form")
    errors = closed.hit_rate / exact.hit_rate - 1, closed.insertion_rate / exact.insertion_rate - 1
    run = simulated(100, k, law)
    expected = 100, exact.hit_rate, closed.hit_rate, *errors, run.hit_rate, margin(run)
    quoted = shown.numbers("capacity exact_H closed_H H_error I_error simulated margin")
    assert quoted == close(expected)
    C, H, _ = shown["closed"]
    assert H == close(rcw.steady_state(rcw.LRU(C, k), law, method="closed_form").hit_rate)


def test_closed_form_says_what_it_leaves_out():
    text = explorers.ClosedFormExplorer(alpha=1.0, k=2, beta=0.96).summary()
    assert text.endswith("from C = 10 to 30,000. Only capacities of up to 10,000 are simulated.")
    with pytest.raises(ValueError, match="from 10 to 30,000"):
        rcw.steady_state(rcw.LRU(30_001, 2), rcw.Zipf(N), method="closed_form")
    text = explorers.ClosedFormExplorer(k=1, n_objects=10**9, beta=0.2).summary()
    assert "H = 0.000000" in text and "H = 0.00000." not in text
    assert text.endswith("Only catalogues of up to 100,000 objects are simulated.")


@pytest.mark.parametrize("bookkeeping", ["upstream", "counts", "none"])
def test_warmup(bookkeeping):
    shown = Shown(explorers.WarmupExplorer(capacity=300, k=2, bookkeeping=bookkeeping, seed=SEED))
    lru, law = rcw.LRU(300, 2), rcw.Zipf(N)
    early, H = rcw.transient(lru, law), rcw.steady_state(lru, law).hit_rate
    quoted = shown.numbers("lifetime early share hit_rate")
    assert quoted == close([early.requests, early.hit_rate, early.hit_rate / H, H])
    requests, chances, _ = shown["curve"]
    assert chances == close(rcw.warmup_curve(lru, law, requests))
    L, periods = round(early.requests), shown.numbers("restarts")[0]
    run = rcw.simulate_transient(
        lru, law, periods, 2 * L, bookkeeping=bookkeeping, warmup=4 * L, rng=SEED
    )
    assert shown.numbers("simulated") == close([run.hit_curve[:L].mean()])


def test_bound():
    shown = Shown(explorers.BoundExplorer(target=0.2, fixed_cost=200, alpha=0.8))
    problem = rcw.Zipf(N, 0.8), rcw.RateProfile.triangle(), 0.2, 200
    basic, tight = rcw.lower_bound(*problem), rcw.lower_bound(*problem, tight=True)
    expected = basic.capacity, basic.duration / 60, basic.cost, tight.cost, tight.capacity
    assert shown.numbers("capacity hours cost tight_cost tight_capacity") == close(expected)
    assert "no cache that starts empty for one shift a day costs less" in shown.text
    same_cost, basic_limit, tight_limit = (
        shown[series][1] for series in ("same_cost", "basic", "tight")
    )
    assert np.all(np.minimum(same_cost, 24) <= basic_limit * (1 + 1e-5))
    assert np.all(basic_limit <= tight_limit * (1 + 1e-9))


def test_bound_explains_a_target_out_of_reach():
    shown = Shown(explorers.BoundExplorer(target=0.4, alpha=0.5))
    with pytest.raises(rcw.InfeasibleError) as refusal:
        rcw.lower_bound(rcw.Zipf(N, 0.5), rcw.RateProfile.triangle(), 0.4, 500)
    assert shown.numbers("most_served") == close([refusal.value.most_served])
    assert shown.text.startswith("No cache that starts empty for one shift a day can meet this")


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
    planner = explorers.PlannerExplorer(seed=SEED, **settings)
    shown, problem = Shown(planner), problem_of(planner)
    plan, always = (rcw.optimize(*problem, k=planner.k, always_on=on) for on in (False, True))
    bound = rcw.lower_bound(*problem, tight=True)
    days = rcw.simulate_plan(plan, *problem[:2], days=30, rng=SEED)
    fields = "capacity hours start cost always_capacity always_cost difference dearer above_bound"
    assert shown.numbers(f"{fields} served margin short_days") == close(
        [plan.capacity, plan.duration / 60, plan.start / 60, plan.cost]
        + [always.capacity, always.cost, abs(plan.cost / always.cost - 1)]
        + [float(plan.cost > always.cost), plan.cost / bound.cost - 1]
        + [days.served_fraction, margin(days), (days.daily < planner.target).sum()]
    )
    assert shown["days"][1] == close(100 * days.daily)
    hours = shown["on"][0]
    assert 60 * hours[[0, -1]] == close([plan.start, plan.start + plan.duration])


@pytest.mark.parametrize(
    ("target", "k", "reason"),
    [(0.55, 4, "A smaller k gets further."), (0.7, 1, "for one shift a day meets it")],
)
def test_planner_explains_a_target_out_of_reach(target, k, reason):
    planner = explorers.PlannerExplorer(target=target, k=k)
    shown, problem = Shown(planner), problem_of(planner)
    assert shown.text.startswith("No plan meets this target") and reason in shown.text
    with pytest.raises(rcw.InfeasibleError) as refusal:
        rcw.optimize(*problem, k=k)
    (most,) = shown.numbers("most_served")
    assert most <= refusal.value.most_served < most + 0.001
    if k > 1:
        assert rcw.optimize(*problem, k=1).served_fraction > most
    else:
        with pytest.raises(rcw.InfeasibleError):
            rcw.lower_bound(*problem)


def test_locality():
    settings = {"locality": 0.4, "reach": 20}
    shown = Shown(explorers.LocalityExplorer(**settings, alpha=0.7, k=2, capacity=60, seed=SEED))
    day = rcw.RateProfile.triangle().scaled_to(100_000)
    trace, lru = (
        rcw.generate_trace(rcw.Zipf(20_000, 0.7), day, **settings, rng=SEED),
        rcw.LRU(60, 2),
    )
    predictions = [rcw.steady_state(lru, model).hit_rate for model in (trace.popularity(), trace)]
    quoted = shown.numbers("if_independent from_gaps replayed")
    assert quoted == close([*predictions, rcw.replay(lru, trace).hit_rate])
    C, H, _ = shown["lru"]
    assert H.tolist() == rcw.replay(rcw.LRU(C, 2), trace).hit_rate.tolist()
    C, H, _ = shown["gaps"]
    assert H == close(rcw.steady_state(rcw.LRU(C, 2), trace).hit_rate)


@pytest.mark.parametrize("capacity", [1, 3, 5])
def test_play(capacity):
    names, held, hits = ["ant", "bee", "cat", "dog", "eel", "fox"], [], 0
    keys = np.random.default_rng(SEED).integers(6, size=40).tolist()
    explorer = explorers.PlayExplorer(capacity=capacity)
    for count, key in enumerate(keys, 1):
        explorer.requests = " ".join(names[key] for key in keys[:count])
        shown, hit = Shown(explorer), key in held
        order, hits = [key, *(other for other in held if other != key)], hits + hit
        held, evicted = order[:capacity], order[capacity:]
        assert shown["order"][0].tolist() == held
        assert shown.numbers("outcome hits") == [hit, hits]
        assert re.findall(r"evicts (\w+)", shown.text) == [names[key] for key in evicted]


@pytest.mark.parametrize(("C", "alpha"), [(10, 1.0), (50, 0.4)])
def test_fringe(C, alpha):
    shown = Shown(explorers.FringeExplorer(moment=120, capacity=C, alpha=alpha, seed=SEED))
    law = rcw.Zipf(5 * C, alpha)
    L = round(rcw.matching_rcw(rcw.LRU(C), law).lifetime)
    keys = law.sample(4 * L + 10_000, rng=SEED).tolist()
    lru_hit, rcw_hit = (
        rcw.replay(cache, keys, outcomes=True).is_hit[4 * L :] for cache in (rcw.LRU(C), rcw.RCW(L))
    )

    def window(now):
        """The requests that it takes, reading backwards, to meet C objects."""
        latest = keys[now - 1 :: -1][: 4 * L]
        return latest.index(list(dict.fromkeys(latest))[C - 1]) + 1

    windows = np.array([window(4 * L + i) for i in range(12 * C + 1)])
    assert shown["past_window"][1] == close(windows / L)
    assert shown.numbers("L window disagreements") == close(
        [L, windows[-1], np.mean(lru_hit != rcw_hit)]
    )
    # A request's mark lies in the fringe exactly when the caches disagree about it.
    for name, inside in [("disagree", True), ("agree", False)]:
        moments, gaps, _ = shown[name]
        ends = windows[np.rint(moments * (C // 10)).astype(int)] / L
        assert gaps.size and np.all(((gaps - 1) * (gaps - ends) < 0) == inside)
