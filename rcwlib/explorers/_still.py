"""An explorer as a still picture, for print and for readers without JavaScript."""

import base64
import io
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator
from PIL import Image

from .._matplotlib import STYLE
from .._palette import LIGHT
from ..kernels._jit import Floats
from ._charts import Panel, Series
from ._rows import Results


def _draw(ax: Axes, series: Series, rows: Floats) -> None:
    x, y, extra = rows.T
    style: dict[str, Any] = {"color": LIGHT[series.color], "label": series.label or None}
    if series.shape == "line":
        ax.plot(x, y, series.dash, **style)
    elif series.shape == "points":
        ax.vlines(x, y - extra, y + extra, style["color"], linewidth=1)
        ax.plot(x, y, series.marker, markerfacecolor="none", clip_on=False, **style)
    elif series.shape == "bars":
        ax.barh(y, extra - x, 0.6, x, alpha=0.45, **style)
    elif series.shape == "band":
        ax.fill_between(x, y, extra, alpha=0.2, linewidth=0, **style)
    else:
        ax.axvline(x[0], linestyle=":", linewidth=1, **style)


def _chart(ax: Axes, panel: Panel, results: Results) -> None:
    for series in panel.series:
        if series.name in results:
            _draw(ax, series, results[series.name])
    if panel.note and panel.note.name in results:
        ax.text(0.5, 0.75, panel.note.text, ha="center", transform=ax.transAxes)
    for name, axis in (("x", panel.x), ("y", panel.y)):
        ax.set(**{f"{name}label": axis.label, f"{name}scale": "log" if axis.log else "linear"})
        ticks = getattr(ax, f"{name}axis")
        if axis.step:
            ticks.set_major_locator(MultipleLocator(axis.step))
        if not axis.log:
            ticks.set_major_formatter("{x:,.10g}")
        if axis.names:
            ticks.set_ticks(range(len(axis.names)), axis.names)
        ax.set(**{f"{name}lim": (axis.low, axis.high)})
    ax.set_title(panel.title)


def data_url(panels: Sequence[Panel], results: Results) -> str:
    """The charts as one PNG image, on white."""
    with matplotlib.rc_context(STYLE):
        heights = [panel.height / 90 for panel in panels]
        figure = Figure((7, sum(heights) + 0.5))
        axes = figure.subplots(len(panels), squeeze=False, height_ratios=heights)
        legend: dict[str, Any] = {}
        for ax, panel in zip(axes.flat, panels, strict=True):
            _chart(ax, panel, results)
            handles, labels = ax.get_legend_handles_labels()
            legend.update(zip(labels, handles, strict=True))
        if legend:
            figure.legend(handles=[*legend.values()], loc="outside lower center", ncols=3)
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=110, facecolor="white", transparent=False)
    small = io.BytesIO()  # a palette makes the file a third of the size
    Image.open(image).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(small, "png")
    return "data:image/png;base64," + base64.b64encode(small.getvalue()).decode()
