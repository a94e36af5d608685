"""An explorer as a still picture, for print and for readers without JavaScript."""

import base64
import io
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._palette import LIGHT
from ..kernels._jit import Floats
from ..plotting import _STYLE, _plain_ticks
from ._spec import Panel, Series


def _draw(ax: Axes, series: Series, rows: Floats) -> None:
    x, y, extra = rows.T
    style: dict[str, Any] = {"color": LIGHT[series.color], "label": series.label or None}
    if series.shape == "line":
        ax.plot(x, y, series.dash, **style)
    elif series.shape == "points":
        ax.errorbar(x, y, extra, fmt=series.marker, markerfacecolor="none", **style)
    elif series.shape == "bars":
        ax.barh(y, extra - x, 0.6, x, alpha=0.45, **style)
    elif series.shape == "band":
        ax.fill_between(x, y, extra, alpha=0.2, linewidth=0, **style)
    else:
        ax.axvline(x[0], linestyle=":", linewidth=1, **style)


def _chart(ax: Axes, panel: Panel, rows: Floats) -> None:
    for series in panel.series:
        if (own := rows[rows[:, 0] == series.number, 1:]).size:
            _draw(ax, series, own)
    for name, axis in (("x", panel.x), ("y", panel.y)):
        ax.set(**{f"{name}label": axis.label, f"{name}scale": "log" if axis.log else "linear"})
        if axis.names:
            getattr(ax, f"set_{name}ticks")(range(len(axis.names)), axis.names)
        ax.set(**{f"{name}lim": (axis.low, axis.high)})
    _plain_ticks(ax)
    ax.set_title(panel.title)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(fontsize="small")


def data_url(panels: Sequence[Panel], rows: Floats) -> str:
    """The charts as one PNG image, on white."""
    with matplotlib.rc_context(_STYLE):
        heights = [panel.height / 90 for panel in panels]
        figure = Figure((7, sum(heights)))
        axes = figure.subplots(len(panels), squeeze=False, height_ratios=heights)
        for ax, panel in zip(axes.flat, panels, strict=True):
            _chart(ax, panel, rows)
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=110, facecolor="white", transparent=False)
    return "data:image/png;base64," + base64.b64encode(image.getvalue()).decode()
