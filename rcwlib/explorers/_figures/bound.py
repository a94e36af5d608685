"""The capacities and durations that the bounds leave open."""

import math

from ...kernels import bounds, rates
from ...kernels._jit import portable
from ...kernels.capacity_search import BOUND_TOLERANCE, StartUp, cheapest, rent, requests_needed
from .._charts import Axis, Note, Series, chart, marked
from .._controls import cost_slider, skew_slider, target_slider
from .._explorer import Explorer
from .._rows import Rows, Settings, emit, quote
from ._planning import MINUTES, Goal, IdealCaches, N, make_limits
from ._runs import log_grid

LARGEST = 10_000.0


@portable
def _hours(goal: Goal, start_up: StartUp) -> float:
    """The hours that a cache must be on, or just over 24 if the day is too short."""
    day, requests = goal.day, requests_needed(start_up, goal.hits)
    return rates.shortest_interval(day, requests)[1] / 60 if requests <= day.before[-1] else 25.0


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    day = rates.make_segments(*rates.peaked_shape(20.0, 0.0, 0.0, MINUTES))
    total = day.before[-1]
    goal = Goal(day, settings.target * total, float(settings.fixed_cost))
    limits = make_limits(settings.alpha, goal)
    basic, tight = IdealCaches(limits, False), IdealCaches(limits, True)
    capacity, cost = cheapest(basic, 1.0, N, BOUND_TOLERANCE)
    if math.isinf(cost):
        quote(rows, "most_served", bounds.unlimited_hits(limits.law, total) / total)
        emit(rows, "nothing", 0.0)
        return
    tight_capacity, tight_cost = cheapest(tight, 1.0, N, BOUND_TOLERANCE)
    for C in log_grid(1.0, LARGEST, 121):
        hours = _hours(goal, tight.start_up_of(C))
        emit(rows, "open", C, hours, 25.0)
        emit(rows, "tight", C, hours)
        emit(rows, "basic", C, _hours(goal, basic.start_up_of(C)))
        emit(rows, "same_cost", C, cost / rent(C, 60.0, goal.fixed_cost))
    hours = _hours(goal, basic.start_up_of(capacity))
    emit(rows, "cheapest", capacity, hours)
    quote(rows, "capacity", capacity)
    quote(rows, "hours", hours)
    quote(rows, "cost", cost)
    if tight_cost - cost < 1:  # the sentence gives whole object-minutes
        quote(rows, "no_tighter", 0)
    elif not math.isinf(tight_cost):
        quote(rows, "tight_cost", tight_cost)
        quote(rows, "tight_capacity", tight_capacity)


class BoundExplorer(Explorer):
    """Which capacities and durations could serve a target, on a triangular day of 14,400 requests.

    The bounds are for a cache that starts empty for one shift a day, and fetches on demand, under
    independent requests. Its controls are `target`, `fixed_cost` and `alpha`.
    """

    target = target_slider()
    fixed_cost = cost_slider()
    alpha = skew_slider(0.5)

    _title = "The capacities and durations that the bounds leave open"
    _panels = (
        chart(
            Axis("Capacity C (objects)", 1, LARGEST, log=True),
            Axis("Hours on", 0, 24, step=4),
            Series("open", "Not ruled out", "band", "blue"),
            marked("basic", "bound", "Basic limits"),
            Series("tight", "Tighter limit", "line", "muted"),
            Series("same_cost", "Equal cost", "line", "gold", dash=":"),
            Series("cheapest", "Basic bound", "points", "ink", marker="D"),
            height=280,
            note=Note("nothing", "Every point is ruled out"),
        ),
    )
    _sentences = (
        "The cheapest point within the basic limits is {capacity:,.0f} object{capacity:s} for "
        "{hours:.1f} hours, so no cache that starts empty for one shift a day costs less than "
        "{cost:,.0f} object-minutes a day.",
        "{no_tighter:The tighter limit adds nothing to that here.|}",
        "The tighter limit raises that to {tight_cost:,.0f}, at {tight_capacity:,.0f} "
        "object{tight_capacity:s}.",
        "No cache that starts empty for one shift a day can meet this target. Even one that is on "
        "all day and never evicts serves only {most_served:.1%}, because each object's first "
        "request misses. Lower the target, or raise the skew.",
    )
    _analysis, _random = analysis, False
