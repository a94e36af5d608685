"""The day planner."""

import math
from typing import NamedTuple

import numpy as np

from ...kernels import capacity_search, formulas, lru_rcw, rates, restarts, sampling
from ...kernels._jit import Floats, portable
from ...kernels.batch_means import BATCHES
from ...kernels.capacity_search import BOUND_TOLERANCE, PLAN_TOLERANCE, StartUp, cheapest
from ...kernels.outcomes import HITS
from ...kernels.points import Points
from .._charts import Axis, Note, Series, chart, marked
from .._controls import cost_slider, decades, k_slider, skew_slider, slider, steps, target_slider
from .._explorer import Explorer
from .._rows import SEEDS, Rows, Settings, emit, quote
from ._planning import MINUTES, Goal, IdealCaches, N, make_limits, shift_price
from ._runs import estimate, run, sampler, zipf

DAYS = BATCHES


class LRUCaches(NamedTuple):
    """The search problem of meeting a goal with an LRU cache."""

    goal: Goal
    law: Points
    k: int
    always_on: bool

    @portable
    def start_up_of(self, capacity: float) -> StartUp:
        fill, lost, hit_rate = formulas.start_up(self.law, capacity, self.k)
        return (0.0, 0.0, hit_rate) if self.always_on else (fill, lost, hit_rate)

    @portable
    def price_of(self, capacity: float, start_up: StartUp) -> float:
        return shift_price(self.goal, capacity, start_up, self.always_on)


@portable
def _shape(settings: Settings) -> tuple[Floats, Floats]:
    """The day's corners, scaled to its number of requests."""
    times, heights = rates.peaked_shape(1.0, settings.night, settings.h, MINUTES)
    return times, heights * (settings.requests / rates.make_segments(times, heights).before[-1])


@portable
def _problem(settings: Settings, always_on: bool) -> LRUCaches:
    day = rates.make_segments(*_shape(settings))
    goal = Goal(day, settings.target * day.before[-1], float(settings.fixed_cost))
    return LRUCaches(goal, zipf(N, settings.alpha, settings.k), settings.k, always_on)


@portable
def _largest(problem: LRUCaches) -> float:
    """The largest cache that the day fills, and at least 1."""
    return max(formulas.largest_fillable(problem.law, problem.k, problem.goal.day.before[-1]), 1.0)


@portable
def _plan(problem: LRUCaches) -> tuple[float, float, float]:
    """The cheapest restarted cache: its capacity, its cost, and the requests that it must see."""
    capacity, cost = cheapest(problem, 1.0, _largest(problem), PLAN_TOLERANCE)
    start_up = problem.start_up_of(capacity)
    return capacity, cost, capacity_search.requests_needed(start_up, problem.goal.hits)


@portable
def _shade(times: Floats, heights: Floats, start: float, end: float, rows: Rows) -> None:
    """Shade under the rate from start to end."""
    for i in range(times.size - 1):
        if times[i] < times[i + 1] and times[i] < end and times[i + 1] > start:
            slope = (heights[i + 1] - heights[i]) / (times[i + 1] - times[i])
            for time in (max(times[i], start), min(times[i + 1], end)):
                emit(rows, "on", time / 60, heights[i] + slope * (time - times[i]), 0.0)


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    problem, (times, heights) = _problem(settings, False), _shape(settings)
    for i in range(times.size):
        emit(rows, "rate", times[i] / 60, heights[i])
    for edge in (0.0, DAYS + 1.0):
        emit(rows, "target_line", edge, 100 * settings.target)

    always_capacity, always = cheapest(_problem(settings, True), 1.0, N - 1, 0.0)
    emit(rows, "always_bar", 0.0, 2.0, always)
    quote(rows, "always_capacity", always_capacity)
    quote(rows, "always_cost", always)

    day, limits = problem.goal.day, make_limits(settings.alpha, problem.goal)
    _, bound = cheapest(IdealCaches(limits, True), 1.0, N, BOUND_TOLERANCE)
    if not math.isinf(bound):
        emit(rows, "bound_bar", 0.0, 0.0, bound)

    capacity, cost, requests = _plan(problem)
    if math.isinf(cost):
        _, lost, hit_rate = problem.start_up_of(_largest(problem))
        most = max(hit_rate - lost / day.before[-1], 0.0)
        quote(rows, "most_served", math.floor(1000 * most) / 1000)
        quote(rows, "outlook", 2 if math.isinf(bound) else int(problem.k > 1))
        emit(rows, "no_plan", 0.0)
        return

    start, duration = rates.shortest_interval(day, requests)
    _shade(times, heights, start, start + duration, rows)
    emit(rows, "plan_bar", 0.0, 1.0, cost)
    quote(rows, "capacity", capacity)
    quote(rows, "hours", duration / 60)
    quote(rows, "start", start / 60)
    quote(rows, "cost", cost)
    quote(rows, "difference", abs(cost / always - 1))
    quote(rows, "dearer", cost > always)
    quote(rows, "above_bound", max(cost / bound - 1, 0.0))


@portable
def simulation(settings: Settings, step: int, rows: Rows) -> None:
    problem = _problem(settings, False)
    capacity, cost, on = _plan(problem)
    if math.isinf(cost):
        return
    cache = lru_rcw.make_cache(int(N), int(capacity), 0.0, problem.k, 0.0)
    table, seeds, position = sampler(N, settings.alpha), SEEDS[settings.seed], 0
    hits, requests = np.zeros(DAYS + 1), np.zeros(DAYS + 1)
    for today in range(DAYS + 1):  # day 0 primes the bookkeeping
        missed = sampling.poisson_count(problem.goal.day.before[-1] - on, seeds[0], 2 * today)
        seen = sampling.poisson_count(on, seeds[0], 2 * today + 1)
        run(cache, table, seeds[1], position, missed)
        restarts.restart(cache, restarts.UPSTREAM)
        hits[today] = run(cache, table, seeds[1], position + missed, seen)[HITS]
        requests[today] = missed + seen
        position += missed + seen
        if today > 0:
            emit(rows, "days", today, 100 * hits[today] / requests[today])
    served, margin = estimate(hits[1:], requests[1:])
    quote(rows, "served", served)
    quote(rows, "margin", margin)
    quote(rows, "short_days", (hits[1:] < settings.target * requests[1:]).sum())


class PlannerExplorer(Explorer):
    """The cheapest daily shift, beside always-on and the tighter bound, with 30 simulated days.

    Its controls are `h`, `night`, `requests`, `alpha`, `fixed_cost`, `target` and `k`. The day is
    a `RateProfile.valley_or_plateau` whose low rate is `night` times its peak.
    """

    h = slider("Plateau (−) or valley (+), h", steps(-0.9, 0.9, 0.1), 0.0, "{:.1f}")
    night = slider("Night rate", steps(0, 0.9, 0.05), 0.0, "{:.0%} of peak")
    requests = slider("Requests a day", sorted({14_400, *decades(2000, 40_000)} - {15_000}), 14_400)
    alpha = skew_slider(0.5)
    fixed_cost = cost_slider()
    target = target_slider()
    k = k_slider(4, 2)

    _title = "The day planner"
    _panels = (
        chart(
            Axis("Hour of the day", 0, 24, step=3),
            Axis("Requests per minute", 0, None),
            Series("on", "Cache on", "band", "blue"),
            Series("rate", "Request rate", "line", "ink"),
            height=190,
            wide=True,
        ),
        chart(
            Axis("Cost (object-minutes a day)", 0, None),
            Axis("", -0.5, 2.5, names=("Bound", "Plan", "Always on")),
            Series("bound_bar", "", "bars", "muted"),
            Series("plan_bar", "", "bars", "blue"),
            Series("always_bar", "", "bars", "gold"),
            height=170,
        ),
        chart(
            Axis("Simulated day", 0, DAYS + 1),
            Axis("Served (%)"),
            marked("target_line", "analysis", "Target"),
            marked("days", "lru"),
            height=170,
            note=Note("no_plan", "No plan to simulate"),
        ),
    )
    _sentences = (
        "Run {capacity:,.0f} object{capacity:s} for {hours:.1f} hours from {start:clock}, for "
        "{cost:,.0f} object-minutes: {difference:.1%} {dearer:less|more} than always on, and "
        "{above_bound:.0%} above the bound for one shift a day.",
        "No plan meets this target: a cache that starts empty and fills within the day serves at "
        "most {most_served:.1%}. {outlook:The bound leaves room for another policy.|A smaller k "
        "gets further.|No other cache that starts empty for one shift a day meets it either, as "
        "too many requests are an object's first.} Lower the target, or raise the skew or the "
        "requests.",
        "Always on needs {always_capacity:,.0f} object{always_capacity:s} and costs "
        "{always_cost:,.0f}.",
        "Simulated LRU served {served:.2%} ± {margin:.2%}, and fell short on {short_days:.0f} of "
        "30 days.",
    )
    _analysis, _simulation, _steps = analysis, simulation, 1
