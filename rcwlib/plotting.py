"""Figures in the book's style. Each helper takes an optional matplotlib `Axes`, and returns it.

One mark means one thing throughout: see `draw`. This module needs the ``notebook`` extra.
"""

import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

try:
    import matplotlib
    from matplotlib.axes import Axes
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "rcwlib.plotting needs matplotlib: install rcwlib[notebook]"
    ) from error

from . import _checks
from ._palette import LIGHT
from .planning._plans import Plan
from .popularity import Popularity
from .profile import RateProfile
from .results import Performance, Simulated

__all__ = ["COLORS", "curve", "day", "draw", "popularity", "use_style"]

#: The palette, by name: ink, muted, grid, blue, orange, green, purple and gold.
COLORS = dict(LIGHT)


class _Mark(NamedTuple):
    label: str
    color: str
    dash: str = "-"
    marker: str = ""


_MARKS = {
    "analysis": _Mark("Analysis", "blue"),
    "closed_form": _Mark("Closed form", "green", dash="-."),
    "bound": _Mark("Bound", "muted", dash="--"),
    "lru": _Mark("LRU simulation", "orange", marker="o"),
    "rcw": _Mark("RCW simulation", "purple", marker="x"),
    "other": _Mark("Simulation", "gold", marker="^"),
}

_STYLE: Any = {
    "figure.figsize": (6.4, 3.5),
    "figure.constrained_layout.use": True,
    "figure.facecolor": "none",
    "font.size": 11,
    "text.color": LIGHT["ink"],
    "axes.facecolor": "none",
    "axes.edgecolor": LIGHT["muted"],
    "axes.labelcolor": LIGHT["ink"],
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": "medium",
    "axes.titlelocation": "left",
    "axes.prop_cycle": matplotlib.rcsetup.cycler(
        color=[LIGHT[name] for name in ("blue", "orange", "green", "purple", "gold", "muted")]
    ),
    "axes.formatter.min_exponent": 5,
    "grid.color": LIGHT["grid"],
    "xtick.color": LIGHT["muted"],
    "ytick.color": LIGHT["muted"],
    "xtick.labelsize": 10,
    "ytick.labelsize": 10,
    "legend.frameon": False,
    "legend.fontsize": 10,
    "lines.linewidth": 1.8,
    "lines.markersize": 5.5,
    "lines.markeredgewidth": 1.3,
    "svg.hashsalt": "rcwlib",
}


def use_style() -> None:
    """Give all later figures the book's look. In a notebook they become SVG."""
    matplotlib.rcParams.update(_STYLE | {"figure.facecolor": "white"})
    if "ipykernel" in sys.modules:
        from matplotlib_inline.backend_inline import set_matplotlib_formats

        set_matplotlib_formats("svg")


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        _checks.instance("ax", ax, Axes)
        return ax
    from matplotlib import pyplot

    return pyplot.subplots()[1]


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
    mark, ax = _MARKS[_checks.choice("role", role, _MARKS)], _axes(ax)
    look = {"label": mark.label, "color": LIGHT[mark.color], "linestyle": mark.dash}
    if mark.marker:
        look |= {"marker": mark.marker, "linestyle": "none", "markerfacecolor": "none"}
    look |= matplotlib.cbook.normalize_kwargs(style, matplotlib.lines.Line2D)
    plot: Any = ax.errorbar if {"xerr", "yerr"} & set(style) else ax.plot
    plot(x, y, **look)
    return ax


def curve(
    capacities: ArrayLike,
    result: Performance,
    ax: Axes | None = None,
    *,
    field: str = "hit_rate",
    role: str | None = None,
    **style: Any,
) -> Axes:
    """Plot one field of a result against capacity, on a logarithmic scale.

    Parameters
    ----------
    capacities : array_like
    result : Performance
        An analysis is drawn as a line, and a simulation as markers with 95% intervals.
    field : {"hit_rate", "insertion_rate", "insertion_fraction", "occupancy"}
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
    fields = ("hit_rate", "insertion_rate", "insertion_fraction", "occupancy")
    values = np.atleast_1d(getattr(result, _checks.choice("field", field, fields)))
    if np.size(capacities) != values.size:
        raise ValueError(f"there are {np.size(capacities)} capacities but {values.size} results")
    if isinstance(result, Simulated):
        low, high = result.confidence_interval(field)
        style, role = {"yerr": [values - low, high - values]} | style, role or "lru"
    ax = draw(np.atleast_1d(capacities), values, role or "analysis", ax, **style)
    ax.set(xscale="log", xlabel="Capacity C (objects)", ylabel=field.replace("_", " ").capitalize())
    return ax


def popularity(workload: Popularity, ax: Axes | None = None, **style: Any) -> Axes:
    """Plot request probability against rank, both on logarithmic scales.

    Parameters
    ----------
    workload : Popularity
    ax, **style
        As for `draw`.
    """
    _checks.instance("workload", workload, Popularity)
    p, _, objects = workload._points()
    last_rank, ax = np.cumsum(objects), _axes(ax)
    ranks, heights = np.r_[1, last_rank], np.r_[p[0], p]
    # Tied objects make a flat step. A Zipf law's points are samples of a straight line instead.
    ax.loglog(ranks, heights, drawstyle="default" if (objects % 1).any() else "steps-pre", **style)
    ax.set(xlabel="Rank", ylabel="Share of requests")
    return ax


def day(profile: RateProfile, plan: Plan | None = None, ax: Axes | None = None) -> Axes:
    """Plot a day's request rate, and shade the part in which a plan's cache is on.

    Parameters
    ----------
    profile : RateProfile
        Its period is drawn as 24 hours.
    plan : Plan, optional
    ax : Axes, optional
    """
    _checks.instance("profile", profile, RateProfile)
    ax, hours = _axes(ax), 24 / profile.period
    ax.plot(profile._times * hours, profile._rates, color=LIGHT["ink"], label="Request rate")
    if plan is not None:
        _checks.instance("plan", plan, Plan)
        times = np.linspace(0, profile.period, 2881)[:-1]
        on = (times - plan.start) % plan.period <= plan.duration
        shade: Any = {"color": LIGHT["blue"], "alpha": 0.25, "linewidth": 0, "label": "Cache on"}
        ax.fill_between(times * hours, profile.rate(times), where=on, **shade)
    unit = {1440: "minute", 24: "hour", 86_400: "second"}.get(round(profile.period), "unit of time")
    ax.set(xlim=(0, 24), ylim=(0, None), xticks=range(0, 25, 4))
    ax.set(xlabel="Hour of the day", ylabel=f"Requests per {unit}")
    return ax
