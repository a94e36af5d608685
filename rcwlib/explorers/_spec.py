"""How an explorer describes its controls and charts. The browser and the still picture share it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal

import numpy as np
import traitlets

from ..plotting import _MARKS


class _Real(traitlets.Float):
    """Takes NumPy's numbers too, and refuses NaN, which passes every range check."""

    def validate(self, obj: Any, value: Any) -> Any:
        if not isinstance(value, Real) or math.isnan(value):
            self.error(obj, value)
        return super().validate(obj, float(value))


def slider(label: str, stops: Any, default: float, text: str = "{:,g}") -> Any:
    """A trait shown as a slider that snaps to `stops`. Python may set any value in their range."""
    stops = (np.round(stops, 10) + 0).tolist()  # adding 0 turns -0.0 into 0.0
    kind: Any = traitlets.Int if isinstance(default, int) else _Real
    number = type(default)
    control = {"label": label, "stops": stops, "text": text}
    trait = kind(default, min=number(stops[0]), max=number(stops[-1]))
    return trait.tag(sync=True, control=control)


def menu(label: str, options: dict[Any, str], default: Any) -> Any:
    """A trait shown as a menu. The programs receive the position of the chosen option."""
    control = {"label": label, "stops": list(options), "names": list(options.values())}
    return traitlets.Enum(list(options), default).tag(sync=True, control=control)


def capacity_slider(largest: float, default: int) -> Any:
    """The capacity, from 10 up."""
    return slider("Capacity C", decades(10, largest), default, "{:,g} objects")


def skew_slider(low: float = 0, high: float = 1.2, default: float = 1.0) -> Any:
    """The Zipf exponent."""
    return slider("Skew α", steps(low, high, 0.05), default, "{:.2f}")


def k_slider(largest: int, default: int) -> Any:
    """The request on which an object is admitted."""
    return slider("Admit on request k", range(1, largest + 1), default)


def decades(low: float, high: float) -> list[int]:
    """Round numbers that are about evenly spaced on a logarithmic scale."""
    factors = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
    values = {round(factor * 10**power) for power in range(13) for factor in factors}
    return sorted(value for value in values if low <= value <= high)


def steps(low: float, high: float, step: float) -> Any:
    """Evenly spaced numbers, both ends included."""
    return np.arange(low, high + step / 2, step)


@dataclass(frozen=True)
class Axis:
    """An end that is None follows the data. `names` label the positions 0, 1, 2, ..."""

    label: str
    low: float | None = None
    high: float | None = None
    log: bool = False
    names: Sequence[str] = ()
    step: float | None = None


@dataclass(frozen=True)
class Series:
    """One set of marks, from the rows (x, y, extra) that a program emits under `number`.

    For "points" `extra` is the error bar's half-length, and for "bars" it is the right-hand end.
    A "band" shades from y to `extra`. A "rule" is a vertical line at x.
    """

    number: int
    label: str
    shape: Literal["line", "points", "bars", "band", "rule"]
    color: str
    dash: str = "-"
    marker: str = "o"


def marked(number: int, role: str, label: str | None = None) -> Series:
    """A series drawn as the book's figures draw that role."""
    mark = _MARKS[role]
    if mark.marker:
        return Series(number, label or mark.label, "points", mark.color, marker=mark.marker)
    return Series(number, label or mark.label, "line", mark.color, dash=mark.dash)


@dataclass(frozen=True)
class Note:
    """Words across a chart that would be empty. They show when a program emits under `number`."""

    number: int
    text: str


@dataclass(frozen=True)
class Panel:
    """One chart."""

    x: Axis
    y: Axis
    series: Sequence[Series]
    title: str = ""
    height: int = 250
    wide: bool = False  # takes a whole row
    note: Note | None = None
