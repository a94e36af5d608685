"""Which column holds the time of a request. A duration is often called "time" too."""

import re

import numpy as np

from . import _names as names
from ._dates import match_date
from ._grid import Choice, Grid
from ._lines import mostly
from ._numbers import reals
from ._times import is_absolute

_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([AaPp][Mm])? ?(Z|UTC|GMT|[-+][\d:]+)?")
_CLOCK_PARTS = (  # the names of each, and the number that it stays below
    ("hour(_of_day)?|hr|hh?", 24),
    ("minute|min|mm?", 60),
    ("second|sec|ss?", 61),
)
_CLOCK_NAMES = "(time_)?(hh_?mm(_?ss)?|hms)|tod|time_?of_?day|clock"
_PACKED_CLOCK = re.compile(r"([01]\d|2[0-3])[0-5]\d([0-5]\d)?")  # 1304 or 130405
_MOST_FALLS = 0.25  # of the steps from row to row: times hardly ever fall, and durations half do


def find_time(grid: Grid) -> Choice:
    """The column of times, or those of the day and of the time of day."""
    choice = _find_by_name_or_form(grid)
    if len(choice.at) == 1 and mostly(_is_only_a_day, grid.values[choice.at[0]]):
        return _with_time_of_day(grid.without(choice.at), choice.at[0])
    return choice


def _with_time_of_day(grid: Grid, day: int) -> Choice:
    """A column of days, and any columns of numbers that say when in the day."""
    parts: list[int] = []
    for pattern, limit in _CLOCK_PARTS:
        found = [i for i in grid.named(pattern) if (reals(grid.values[i], ".") < limit).all()]
        if len(found) != 1 or not grid.values[found[0]]:
            break
        parts += found
    if parts:
        return Choice((day, *parts))
    for i in grid.named(_CLOCK_NAMES):
        if grid.values[i] and all(map(_PACKED_CLOCK.fullmatch, grid.values[i])):
            return Choice((day, i))
    for i in grid.named(f"{_CLOCK_NAMES}|.*_(hour|minute)|(hour|minute|second)(_.*)?"):
        both = [grid.argument(day), grid.argument(i)]
        advice = (
            f"If {grid.label(i)} is the time of day, write it as 13:04:05 and pass time={both}. "
            f"If not, pass time={grid.label(day)}"
        )
        return Choice((day,), doubt=f"every request was put at midnight. {advice}")
    return Choice((day,))


def _find_by_name_or_form(grid: Grid) -> Choice:
    known = grid.named(names.TIMES)
    day, clock = grid.best_named(["date"], known), grid.best_named(["time"], known)
    if len(day) == len(clock) == 1:
        return Choice(day + clock)
    absolute = tuple(i for i in grid.free if mostly(is_absolute, grid.values[i]))
    day_and_clock = _day_and_clock(grid, absolute)
    if day_and_clock and any(grid.names):
        return Choice(day_and_clock)

    found = grid.best_named(names.START_TIMES, absolute) or tuple(i for i in known if i in absolute)
    if not found and all(_may_be_duration(grid.names[i]) for i in known):
        found = grid.best_named(names.OTHER_TIMES, absolute)[:1]
        if not found and known and _seems_duration(grid, known[0]):
            found = known + tuple(i for i in absolute if grid.names[i])
    found = found or known
    if len(found) > 1:
        fault = f"the time column is ambiguous in {grid.shown}"
        raise grid.refusal(f"{fault}. Pass {grid.either('time', found)}", "time")
    if found:
        return Choice(found)

    if day_and_clock:
        candidates = f"time={list(day_and_clock)}"
    else:
        timely = grid.named(".*(time|stamp|date|epoch|unix|clock|tick|arriv|hhmmss).*|.*_(s|secs?)")
        candidates = grid.either("time", absolute or [i for i in timely if _only_rises(grid, i)])
    if candidates:
        advice = f"Pass {candidates} if that holds them, or time=False"
        return Choice(doubt=f"times were left out, as no column has a known name. {advice}")
    return Choice()


def _day_and_clock(grid: Grid, absolute: tuple[int, ...]) -> tuple[int, ...]:
    """The column of days and that of times of day, if there is exactly one of each."""
    clocks = [i for i in grid.holding(_TIME_OF_DAY) if not _names_a_duration(grid.names[i])]
    if len(absolute) == len(clocks) == 1 and mostly(_is_only_a_day, grid.values[absolute[0]]):
        return absolute[0], clocks[0]
    return ()


def _is_only_a_day(text: str) -> bool:
    parts = match_date(text)
    return parts is not None and parts["hour"] is None


def _names_a_duration(name: str) -> bool:
    return names.named(".*(duration|taken|elapsed|latency|length).*", name)


def _may_be_duration(name: str) -> bool:
    """A column such as time_ms may say how long a request took."""
    return names.named("(time|seconds).*(?<!stamp)", name)


def _seems_duration(grid: Grid, position: int) -> bool:
    """Whether a column such as time_ms has a unit in its name, or its values often fall."""
    return not grid.names[position].isalpha() or _share_of_falls(grid, position) > _MOST_FALLS


def _only_rises(grid: Grid, position: int) -> bool:
    values = reals(grid.values[position], ".")
    return len(values) > 2 and values[-1] > values[0] and _share_of_falls(grid, position) == 0


def _share_of_falls(grid: Grid, position: int) -> float:
    values = reals(grid.values[position], ".")
    return int(np.count_nonzero(values[1:] < values[:-1])) / max(len(values), 1)
