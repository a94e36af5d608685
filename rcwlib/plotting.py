"""Figures in the book's style. Each helper takes an optional matplotlib `Axes`, and returns it.

One mark means one thing throughout: see `draw`. This module needs the ``notebook`` extra, except in
the book's pages. There a helper draws on a chart, which has only `set` and `legend` of an `Axes`.
"""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

try:
    from . import _matplotlib as _canvas
    from ._matplotlib import Axes
except ModuleNotFoundError as error:
    try:
        from rcw_page import charts as _canvas  # type: ignore[no-redef]
        from rcw_page.charts import Chart as Axes  # type: ignore[assignment]
    except ModuleNotFoundError:
        message = "rcwlib.plotting needs matplotlib: install rcwlib[notebook]"
        raise ModuleNotFoundError(message) from error

from . import _checks
from ._palette import CYCLE, LIGHT, MARKS, Mark
from ._time.calendar import likely_days
from ._units import WEEKDAYS
from .planning._plans import Plan
from .planning._schedules import Schedule
from .popularity import Popularity
from .profile import RateProfile
from .results import Performance, Simulated

__all__ = ["COLORS", "curve", "day", "draw", "popularity", "use_style"]

#: The palette, by name: ink, muted, grid, blue, orange, green, purple and gold.
COLORS = dict(LIGHT)

# For further curves of one role on the same axes.
_DASHES, _MARKERS = (":", "--", "-."), ("s", "D", "v")


def use_style() -> None:
    """Give all later figures the book's look. In a notebook they become SVG."""
    _canvas.use_style()


def draw(x: ArrayLike, y: ArrayLike, role: str, ax: Axes | None = None, **style: Any) -> Axes:
    """Plot numbers with the mark that the book uses for their role.

    Parameters
    ----------
    x, y : array_like
    role : {"analysis", "closed_form", "bound", "lru", "rcw", "other"}
        The first three are lines. The rest are markers, for simulations of those policies.
    ax : Axes, optional
        None starts a new figure.
    **style
        For `Axes.errorbar`: `label`, `color`, `yerr` and so on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> draw([1, 2], [0.1, 0.2], "bound", Figure().subplots()).get_legend_handles_labels()[1]
    ['Bound']
    """
    mark, ax = MARKS[_checks.choice("role", role, MARKS)], _canvas.axes(ax)
    look = {"label": mark.label, "color": LIGHT[mark.color], "linestyle": mark.dash}
    if mark.marker:
        look |= {"marker": mark.marker, "linestyle": "none", "markerfacecolor": "none"}
    _canvas.plot(ax, x, y, look | _canvas.full_names(style))
    return ax


def curve(
    capacities: ArrayLike,
    result: Performance,
    ax: Axes | None = None,
    *,
    field: str = "hit_rate",
    unit: str = "objects",
    role: str | None = None,
    **style: Any,
) -> Axes:
    """Plot one field of a result against capacity, on a logarithmic scale.

    A further curve of the same role on the same axes gets another dash or marker, unless you style
    it, and a numbered label, unless you name it. Curves that you give one label share one look, and
    one entry in the legend.

    Parameters
    ----------
    capacities : array_like
    result : Performance
        An analysis is drawn as a line, and a simulation as markers with 95% intervals.
    field : {"hit_rate", "insertion_rate", "insertion_fraction", "occupancy", "byte_hit_rate"}
    unit : {"objects", "bytes"}
        That of the capacities.
    role : str, optional
        As for `draw`. None means "analysis" or "lru", as suits the result.
    ax, **style
        As for `draw`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from rcwlib import LRU, Zipf, steady_state
    >>> result = steady_state(LRU([10, 100]), Zipf(1000))
    >>> curve([10, 100], result, Figure().subplots()).get_ylabel()
    'Hit rate'
    """
    _checks.instance("result", result, Performance)
    fields = ("hit_rate", "insertion_rate", "insertion_fraction", "occupancy", "byte_hit_rate")
    if getattr(result, _checks.choice("field", field, fields)) is None:
        raise ValueError("there is no byte_hit_rate, because the workload has no sizes")
    values = np.atleast_1d(getattr(result, field))
    if np.size(capacities) != values.size:
        raise ValueError(f"there are {np.size(capacities)} capacities but {values.size} results")
    if isinstance(result, Simulated):
        low, high = result.confidence_interval(field)
        style, role = {"yerr": [values - low, high - values]} | style, role or "lru"
    unit = _checks.choice("unit", unit, ("objects", "bytes"))
    role, ax = _checks.choice("role", role or "analysis", MARKS), _canvas.axes(ax)
    draw(np.atleast_1d(capacities), values, role, ax, **_told_apart(MARKS[role], ax, style))
    ax.set(xscale="log", xlabel=f"Capacity C ({unit})", ylabel=field.replace("_", " ").capitalize())
    return ax


def _told_apart(mark: Mark, ax: Axes, style: dict[str, Any]) -> dict[str, Any]:
    """A curve's style, with a label and a look that no other curve on the axes has."""
    style = _canvas.full_names(style)
    labels, taken = _canvas.looks_on(ax)
    if style.get("label") in labels:  # A legend passes over a label that starts with _.
        return labels[style["label"]] | style | {"label": f"_{style['label']}"}

    numbered = (f"{mark.label} {number}" for number in itertools.count(2))
    label = next(name for name in itertools.chain([mark.label], numbered) if name not in labels)
    if {"color", "linestyle", "marker"} & set(style):
        return {"label": label} | style
    free = next((look for look in _looks(mark) if look not in taken), {})
    return free | {"label": label} | style


def _looks(mark: Mark) -> Iterator[dict[str, Any]]:
    """A role's own look, then other dashes or markers in its colour, and then other colours."""
    for color in (mark.color, *CYCLE):
        if mark.marker:
            for marker in (mark.marker, *_MARKERS):
                yield {"color": LIGHT[color], "linestyle": "None", "marker": marker}
        else:
            for dash in (mark.dash, *_DASHES):
                yield {"color": LIGHT[color], "linestyle": dash, "marker": "None"}


def popularity(workload: Popularity, ax: Axes | None = None, **style: Any) -> Axes:
    """Plot a `Popularity`: request probability against rank, both on logarithmic scales.

    `ax` and `style` are as for `draw`.
    """
    _checks.instance("workload", workload, Popularity)
    p, _, objects = workload._points()
    last_rank, ax = np.cumsum(objects), _canvas.axes(ax)
    ranks, heights = np.r_[1, last_rank], np.r_[p[0], p]
    # Tied objects make a flat step. A Zipf law's points are samples of a straight line instead.
    look = {"drawstyle": "default" if (objects % 1).any() else "steps-pre"}
    _canvas.plot(ax, ranks, heights, look | _canvas.full_names(style))
    ax.set(xscale="log", yscale="log", xlabel="Rank", ylabel="Share of requests")
    return ax


def day(profile: RateProfile, plan: Plan | Schedule | None = None, ax: Axes | None = None) -> Axes:
    """Plot the request rate over a day or a week, and shade the hours in which a cache is on.

    Parameters
    ----------
    profile : RateProfile
        Its period is drawn as 24 hours, unless it comes with a schedule or looks like several days,
        as 10,080 minutes or 168 hours do.
    plan : Plan or Schedule, optional
    ax : Axes, optional
    """
    _checks.instance("profile", profile, RateProfile)
    if plan is not None:
        _checks.instance("plan", plan, Plan, Schedule)
    span: float = 24 * likely_days(profile.period)
    shifts = []
    if isinstance(plan, Schedule):
        if plan.period != profile.period:
            raise ValueError(f"the schedule's period is {plan.period:g}, not {profile.period:g}")
        span = profile.period / 60
        shifts = [(60.0 * first, 60.0 * length) for first, length in plan.shifts]
    elif plan is not None:
        if plan.period != profile.period:
            _checks.warn(f"the plan's period is {plan.period:g}, not {profile.period:g}")
        shifts = [(0.0, plan.period) if plan.always_on else (plan.start, plan.duration)]
    ax, hours = _canvas.axes(ax), span / profile.period
    look = {"color": LIGHT["ink"], "label": "Request rate"}
    _canvas.plot(ax, profile._times * hours, profile._rates, look)
    if shifts:
        times = np.linspace(0, profile.period, 2 * 10_080 + 1)[:-1]
        on = np.any([(times - start) % profile.period <= length for start, length in shifts], 0)
        # Only the corners are drawn, which keeps the picture small.
        rates = profile.rate(times)
        bends = (np.abs(np.diff(rates, 2)) > 1e-9 * rates.max()) | (on[2:] != on[:-2])
        corner = np.r_[True, bends, True]
        x, y = times[corner] * hours, rates[corner]
        _canvas.shade(ax, x, y, on[corner], LIGHT["blue"], "Cache on")
    units_an_hour = {1.0: "hour", 60.0: "minute", 3600.0: "second"}
    unit = units_an_hour.get(round(profile.period / span, 6), "unit of time")
    ax.set(xlim=(0, span), ylim=(0, None), ylabel=f"Requests per {unit}")
    if span == 168:
        _canvas.name_spans(ax, 24, WEEKDAYS)
    elif span == 24:
        ax.set(xticks=range(0, 25, 4))
    xlabel = {168.0: "Day", 24.0: "Hour of the day"}.get(span, "Hour of the period")
    if profile.zone is not None:
        ax.set(xlabel=f"{xlabel} in {profile.zone}")
    elif span != 168:  # The days' names say enough.
        ax.set(xlabel=xlabel)
    return ax
