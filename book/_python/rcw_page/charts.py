"""What `rcwlib.plotting` draws on in the page: the explorers' chart, in place of matplotlib's axes.

The functions are those of `rcwlib/_matplotlib.py`. picture.js shows what `Chart.picture` gives.
"""

import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rcwlib._palette import CYCLE, LIGHT

from . import running
from .thinning import pieces, thin

Look = dict[str, Any]

SETTINGS = ("title", "xlabel", "ylabel", "xscale", "yscale", "xlim", "ylim", "xticks")
SHORT_NAMES = {"c": "color", "ls": "linestyle", "ds": "drawstyle"}
# What the chart can show. As in matplotlib, "None" is no line, or no marker.
SHOWN = {
    "linestyle": ("-", "--", ":", "-.", "None"),
    "marker": ("o", "s", "x", "+", "^", "v", "D", ".", "None"),
    "drawstyle": ("default", "steps-pre"),
    "markerfacecolor": ("none",),
}
COLOR_NAMES = LIGHT | {"black": LIGHT["ink"], "k": LIGHT["ink"], "red": "#e03131"}
COLOR_NAMES |= {"gray": LIGHT["muted"], "grey": LIGHT["muted"]}
COLOR_NAMES |= {f"C{place}": LIGHT[name] for place, name in enumerate(CYCLE)}
NOTHING = {"": "None", "none": "None"}
DASH_NAMES = {"solid": "-", "dashed": "--", "dotted": ":", "dashdot": "-."}
SYNONYMS = {"color": COLOR_NAMES, "linestyle": DASH_NAMES | NOTHING, "marker": NOTHING}


@dataclass
class Curve:
    """Points with their look. The last two columns of `rows` are the ends of error bars."""

    rows: np.ndarray
    look: Look
    is_shading: bool = False

    @property
    def label(self) -> str:
        label = self.look.get("label")
        return "" if label is None or str(label).startswith("_") else str(label)


@dataclass(eq=False)
class Chart:
    """What the helpers of `rcwlib.plotting` return in the page. Pass it on to draw more on it."""

    curves: list[Curve] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    spans: tuple[int, Sequence[str]] = (1, ())  # the width and the names of parts of the x axis
    colors_used: int = 0  # of CYCLE

    def set(self, **settings: Any) -> None:
        """Set any of SETTINGS, as `Axes.set` does."""
        for name, value in settings.items():
            if name not in SETTINGS:
                _leave_out(name)
            elif name.endswith("scale") and value not in ("linear", "log"):
                raise ValueError(f'in the page {name} is "linear" or "log", not {value!r}')
            else:
                self.settings[name] = _limits(name, value) if name.endswith("lim") else value
        running.show(self)

    def legend(self, *arguments: Any, **options: Any) -> None:
        """Do nothing: the legend is always under the chart."""
        if arguments:
            _leave_out("a legend's own labels. Give each curve a label")

    def __getattr__(self, name: str) -> Callable[..., None]:
        setting = name.removeprefix("set_")
        if not name.startswith("set_") or setting not in SETTINGS:
            raise AttributeError(
                f"the page's chart has no {name}. Draw with plotting.draw(x, y, role, ax), and "
                f"use ax.set with {', '.join(SETTINGS[:-1])}. The rest needs the notebook"
            )
        return lambda value, *high: self.set(**{setting: (value, *high) if high else value})

    def __repr__(self) -> str:
        return f"<Chart of {len(self.curves)} curves>"

    def picture(self) -> dict[str, Any]:
        """The panel and the rows that the explorers' chart takes."""
        x, y = self._axis("x"), self._axis("y")
        width, names = self.spans
        series: list[Look] = []
        rows, colors = {}, {}
        for curve in self.curves:
            color = next((name for name in LIGHT if LIGHT[name] == curve.look["color"]), None)
            if color is None:
                color = curve.look["color"].replace("#", "own-")
                colors[color] = curve.look["color"]
            label = curve.label
            for shape, marker, table in _parts(curve, x, y):
                name, dash = str(len(series)), curve.look["linestyle"] if shape == "line" else "-"
                look = {"shape": shape, "color": color, "dash": dash, "marker": marker}
                series.append({"name": name, "label": label, **look})
                rows[name], label = (table / [width, 1, 1]).tolist(), ""
        if names:  # The chart puts names at 0, 1, 2 and so on.
            ends = {end: x[end] / width for end in ("low", "high") if x[end] is not None}
            x |= ends | {"names": list(names)}
        title = str(self.settings.get("title", ""))
        panel = {"x": x, "y": y, "series": series, "title": title, "height": 280, "note": None}
        return {"panel": panel, "rows": rows, "colors": colors}

    def _axis(self, which: str) -> dict[str, Any]:
        log = self.settings.get(f"{which}scale") == "log"
        limits = self.settings.get(f"{which}lim", (None, None))
        low, high = (None if end is None or (log and end <= 0) else end for end in limits)
        ticks = [] if log else list(self.settings.get(f"{which}ticks", []))
        step = abs(float(ticks[1] - ticks[0])) if len(ticks) > 1 else None
        label = str(self.settings.get(f"{which}label", ""))
        return {"label": label, "low": low, "high": high, "log": log, "names": [], "step": step}


def _limits(name: str, ends: Any) -> tuple[float | None, ...]:
    low, high = (ends, None) if np.ndim(ends) == 0 else ends
    if low is not None and high is not None and not low < high:
        raise ValueError(f"in the page {name} must rise, but it is ({low}, {high})")
    return tuple(None if end is None else float(end) for end in (low, high))


def _parts(curve: Curve, x: dict, y: dict) -> Iterator[tuple[str, str, np.ndarray]]:
    """The shape, marker and rows of each series that it takes to draw a curve."""
    rows, look = curve.rows, curve.look
    can_be_drawn = np.isfinite(rows[:, :2]).all(axis=1)
    for column, axis in enumerate([x, y]):
        if axis["log"]:
            can_be_drawn &= rows[:, column] > 0
    if not curve.is_shading and len(rows) and not can_be_drawn.any():
        warnings.warn("no point of a curve is finite, and above 0 on a log scale", stacklevel=2)
    if look["marker"] != "None" and can_be_drawn.any():
        yield "points", look["marker"], _plain(thin(rows[can_be_drawn], x, y, is_line=False))
    bars = rows[can_be_drawn & (rows[:, 3] > rows[:, 2]) & np.isfinite(rows[:, 2:]).all(axis=1)]
    if look["linestyle"] != "None":
        for piece in pieces(rows, can_be_drawn):
            if look.get("drawstyle") == "steps-pre":
                piece = np.column_stack([piece[:, 0].repeat(2)[:-1], piece[:, 1:].repeat(2, 0)[1:]])
            shape = "band" if curve.is_shading else "line"
            yield shape, "o", _plain(thin(piece, x, y, is_line=True))
    if len(bars):
        across, _, low, high = thin(bars, x, y, is_line=False).T
        yield "points", "", np.column_stack([across, (low + high) / 2, (high - low) / 2])


def _plain(rows: np.ndarray) -> np.ndarray:
    """The chart's third number is half an error bar, or a band's other edge. Here it is 0."""
    return np.column_stack([rows[:, :2], np.zeros(len(rows))])


def _leave_out(what: str) -> None:
    warnings.warn(f"the page's chart leaves out {what}", stacklevel=3)


def _what_can_be_shown(look: Look) -> Look:
    """A look in the chart's own words. The reader is told of what it cannot show."""
    shown = {"label": look.get("label"), "linestyle": "-", "marker": "None"}
    for name, value in look.items():
        if name in ("label", "yerr") or value is None:
            continue
        word = SYNONYMS.get(name, {}).get(value, value) if isinstance(value, str) else ""
        if name == "color" and re.fullmatch("#[0-9a-fA-F]{6}", word):
            shown[name] = word.lower()
        elif word in SHOWN.get(name, ()):
            shown[name] = word
        else:
            _leave_out(f"{name}={value!r}" if word else name)
            if name == "marker":
                shown[name] = "o"
    return shown


def _rows(x: Any, y: Any, errors: Any = None) -> np.ndarray:
    x, y = np.atleast_1d(np.asarray(x, float), np.asarray(y, float))
    if x.ndim > 1 or x.shape != y.shape:
        raise ValueError(f"x and y must be equally long, but have shapes {x.shape} and {y.shape}")
    below, above = np.broadcast_to(np.asarray(0 if errors is None else errors, float), (2, len(x)))
    with np.errstate(invalid="ignore"):  # Infinite values are left out later.
        return np.column_stack([x, y, y - below, y + above])


def use_style() -> None:
    """The chart has the book's look already."""


def axes(ax: Chart | None) -> Chart:
    if ax is not None and not isinstance(ax, Chart):
        raise TypeError(f"ax must be what an earlier call returned, not {type(ax).__name__}")
    return ax or Chart()


def full_names(style: Look) -> Look:
    return {SHORT_NAMES.get(name, name): value for name, value in style.items()}


def plot(ax: Chart, x: Any, y: Any, look: Look) -> None:
    if np.ndim(y) == 2:  # a curve for each column
        for column in np.transpose(y):
            plot(ax, x, column, look)
        return
    rows, shown = _rows(x, y, look.get("yerr")), _what_can_be_shown(look)
    if "color" not in shown:
        shown["color"] = LIGHT[CYCLE[ax.colors_used % len(CYCLE)]]
        ax.colors_used += 1
    ax.curves.append(Curve(rows, shown))
    running.show(ax)


def shade(ax: Chart, x: Any, y: Any, where: Any, color: str, label: str) -> None:
    look = {"color": color, "label": label, "linestyle": "-", "marker": "None"}
    ax.curves.append(Curve(_rows(x, np.where(where, y, np.nan)), look, is_shading=True))


def name_spans(ax: Chart, width: int, names: Sequence[str]) -> None:
    ax.spans = width, names


def looks_on(ax: Chart) -> tuple[dict[str, Look], list[Look]]:
    def look_of(curve: Curve) -> Look:
        return {name: curve.look[name] for name in ("color", "linestyle", "marker")}

    in_legend = {curve.label: look_of(curve) for curve in reversed(ax.curves) if curve.label}
    return in_legend, [look_of(curve) for curve in ax.curves if not curve.is_shading]
