"""The book's look in matplotlib, and the few things that `plotting` asks of a figure.

The book's pages have no matplotlib. There `rcw_page.charts` has the same functions.
"""

import sys
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from . import _checks
from ._palette import CYCLE, LIGHT

Look = dict[str, Any]

STYLE: Any = {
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
    "axes.prop_cycle": matplotlib.rcsetup.cycler(color=[LIGHT[name] for name in CYCLE]),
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
    "pdf.fonttype": 42,  # TrueType: publishers refuse the default, Type 3
    "ps.fonttype": 42,
}


def use_style() -> None:
    matplotlib.rcParams.update(STYLE | {"figure.facecolor": "white"})
    if "ipykernel" in sys.modules:
        from matplotlib_inline.backend_inline import set_matplotlib_formats

        set_matplotlib_formats("svg")


def axes(ax: Axes | None) -> Axes:
    if ax is not None:
        _checks.instance("ax", ax, Axes)
        return ax
    from matplotlib import pyplot

    return pyplot.subplots()[1]


def full_names(style: Look) -> Look:
    """The same style, with `linestyle` for `ls` and so on."""
    return matplotlib.cbook.normalize_kwargs(style, Line2D)


def plot(ax: Axes, x: Any, y: Any, look: Look) -> None:
    method: Any = ax.errorbar if {"xerr", "yerr"} & set(look) else ax.plot
    method(x, y, **look)


def shade(ax: Axes, x: Any, y: Any, where: Any, color: str, label: str) -> None:
    ax.fill_between(x, y, where=where, color=color, alpha=0.25, linewidth=0, label=label)


def name_spans(ax: Axes, width: int, names: Sequence[str]) -> None:
    """Cut the x axis into spans of one width, and name each."""
    end = width * len(names)
    ax.set_xticks(range(0, end + 1, width), [""] * (len(names) + 1))
    ax.set_xticks(range(width // 2, end, width), names, minor=True)
    ax.tick_params("x", which="minor", length=0)


def looks_on(ax: Axes) -> tuple[dict[str, Look], list[Look]]:
    """The look of each entry in the legend, and that of every curve."""
    handles, labels = ax.get_legend_handles_labels()
    lines = [getattr(handle, "lines", [handle])[0] for handle in handles]  # inside error bars
    in_legend = dict(zip(labels[::-1], map(_look_of, lines[::-1]), strict=True))  # the first wins
    return in_legend, [_look_of(line) for line in ax.lines]


def _look_of(line: Any) -> Look:
    if not isinstance(line, Line2D):
        return {}
    color = matplotlib.colors.to_hex(line.get_color())
    return {"color": color, "linestyle": line.get_linestyle(), "marker": line.get_marker()}
