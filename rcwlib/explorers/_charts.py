"""How an explorer describes its charts. The browser and the still picture both draw from this."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from .._palette import MARKS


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
    """One set of marks, from the rows (x, y, extra) that a program emits under `name`.

    For "points" `extra` is the error bar's half-length, and for "bars" it is the right-hand end.
    A "band" shades from y to `extra`. A "rule" is a vertical line at x.
    """

    name: str
    label: str
    shape: Literal["line", "points", "bars", "band", "rule"]
    color: str
    dash: str = "-"
    marker: str = "o"


def marked(name: str, role: str, label: str | None = None) -> Series:
    """A series drawn as the book's figures draw that role."""
    mark = MARKS[role]
    if mark.marker:
        return Series(name, label or mark.label, "points", mark.color, marker=mark.marker)
    return Series(name, label or mark.label, "line", mark.color, dash=mark.dash)


@dataclass(frozen=True)
class Note:
    """Words across a chart that would be empty. They show when a program emits under `name`."""

    name: str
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


def chart(x: Axis, y: Axis, *series: Series, **options: Any) -> Panel:
    """A panel with these series, drawn in this order. The options are `Panel`'s other fields."""
    return Panel(x, y, series, **options)
