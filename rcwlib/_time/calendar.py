"""A log's times for people: dates, time zones, and warnings of what the log lacks."""

from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _checks
from .._runtime.threads import shielded
from .._units import DAY, HOUR, HOURS_A_WEEK, MINUTES_A_DAY, WEEK
from ..kernels._jit import Floats
from . import clock, weeks
from . import coverage as kernels
from .clock import SLACK
from .coverage import seen_by

BLOCK = 1 << 18  # times worked on at once, so that a long log needs little more than its own room


def likely_days(period: float) -> int:
    """The days that a period looks like: up to four weeks in minutes, or a week in another unit.

    Time has no fixed unit in a profile, so this is a guess. Any other period is taken as one day.
    """
    if period in (HOURS_A_WEEK, WEEK):
        return 7
    days = period / MINUTES_A_DAY
    return int(days) if days % 1 == 0 and days <= 28 else 1


def _in_utc(time: datetime) -> datetime:
    return time.replace(tzinfo=None) - (time.utcoffset() or timedelta())


def seconds(times: Any) -> Floats:
    """A user's times as seconds. Datetimes that have a zone are converted to UTC."""
    array = np.asarray(_checks.unmasked("times", times))
    if array.dtype == object and all(isinstance(time, datetime) for time in array.flat):
        if any(map(_checks.missing, array.flat)):
            raise ValueError("times has a missing value")
        array = np.array([_in_utc(time) for time in array.flat], "datetime64[us]")
    if array.dtype.kind == "M":
        array = array - np.datetime64(0, "s")
    if array.dtype.kind == "m":
        array = array / np.timedelta64(1, "s")
    if array.dtype.kind == "f" and np.isnan(array).any():
        raise ValueError("times has a missing value")
    return _checks.flat("times", _checks.reals("times (in seconds)", array, -1e11, 1e11))


def moment(time: float, dated: bool = True) -> str:
    """A time as a date, or as a day of a log that counts from its own start."""
    text = str(np.datetime64(int(time // 60), "m")).replace("T", " ")
    return text if dated else f"day {time // DAY:,.0f} at {text[-5:]}"


def is_dated(times: Floats) -> bool:
    """Whether the times count from 1970. Others stay below ten years."""
    return bool(times.max() > 3e8)


def length(seconds: float) -> str:
    """A length of time in a unit that suits it."""
    for unit, name in ((DAY, "days"), (HOUR, "hours"), (60, "minutes")):
        if seconds >= 2 * unit:
            return f"{seconds / unit:,.1f} {name}"
    return f"{seconds:.3g} seconds"


class Coverage(kernels.Stretches):
    """The stretches of time in which a log was being written."""

    def whole_days(self, days: Floats) -> NDArray[np.bool_]:
        """Which of some days, numbered from time 0, are covered but for a few of their requests."""
        phases = np.sort(self.times % DAY)
        # Measured in requests, not in hours: a log of office hours lacks nothing at night.
        first, last = seen_by(phases, self.first), seen_by(phases, self.last)
        ends = np.column_stack([first, last]).ravel()
        covered = np.repeat(np.r_[0, np.cumsum(last - first)], 2)[1:-1]
        before, after = np.interp(np.array([days, days + 1]) * phases.size, ends, covered)
        missing = 1 - (after - before) / phases.size
        return (after > before) & ((missing < 0.05) | (missing * phases.size / days.size < 5))

    def fold(self, slots: int, period: float) -> tuple[Floats, Floats]:
        """For each slot of a repeating period: its requests, and how many times it is covered."""
        return kernels.fold(self, slots, period, 0.0)

    def fold_week(self) -> tuple[Floats, Floats]:
        """`fold` for the hours of a week from Monday, with warnings of what the log lacks."""
        week = weeks.fold_week(self)
        self.warn_of_holes(week.is_hole)
        if week.is_short:
            warn_of_short_week("trace", (self.last - self.first).sum())
        return week.counts, week.covered

    def warn_of_holes(self, counted: NDArray[np.bool_] | slice = slice(None)) -> None:
        """Name what was left out: the strays, and the longest of the holes that count."""
        dated, notes = is_dated(self.times), []
        if self.strays.size:
            example = moment(self.strays[0], dated)
            notes.append(f"{self.strays.size:,} stray time(s) far from the rest, such as {example}")
        starts, ends = self.last[:-1][counted], self.first[1:][counted]
        if starts.size:
            i = np.argmax(ends - starts)
            notes.append(
                f"{starts.size:,} hole(s) with no request, the longest of "
                f"{length(ends[i] - starts[i])} from {moment(starts[i], dated)}"
            )
        if notes:
            _checks.warn(
                f"the trace has {', and '.join(notes)}. They are taken as missing from the log, "
                "not as idle time, and left out of the profile"
            )


def warn_of_short_week(source: str, covered: float) -> None:
    """Say that a week was fitted to so few seconds of a trace or a series."""
    _checks.warn(
        f"the {source} covers {length(covered)}, which is shorter than a week or lacks a weekday. "
        "A missing day is taken as the average of the others"
    )


def coverage(times: Floats, slot: float = HOUR) -> Coverage:
    """Split a log at its holes."""
    return Coverage(*kernels.find_stretches(times, slot))


def running_clock(times: Floats) -> Floats:
    """The times as a server lived them, with a warning if the clock had to start again."""
    warn_of_steps_back(times)
    return shielded(clock.running_clock, np.array(times))


def warn_of_steps_back(times: Floats) -> None:
    """Say where the times go back by more than a slow reply or a change of the clocks explains."""
    count = first = 0
    for start in range(0, times.size, BLOCK):
        back = clock.steps_back(times[start : start + BLOCK + 1])
        if back.size and not count:
            first = start + int(back[0])
        count += back.size
    if count:
        before, after = (moment(time, is_dated(times)) for time in times[first - 1 : first + 1])
        _checks.warn(
            f"the trace's times step back {count:,} time(s) by over {length(SLACK)}, first at "
            f"request {first:,}: from {before} to {after}. The clock starts again there, and a "
            "cache restarts wherever its shift changes. Put the log's files oldest first, or drop "
            "wrong times with Trace.select"
        )


def zone_name(zone: Any) -> str:
    """The name of a time zone that exists. A `ZoneInfo` will do for one."""
    name = getattr(zone, "key", zone)
    _checks.instance("zone", name, str)
    _place(name)
    return name


def _place(zone: str) -> tzinfo:
    from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

    try:
        return ZoneInfo(zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        message = f'there is no time zone {zone!r}: give an IANA name, such as "Europe/Stockholm"'
        raise ValueError(message) from None


def shown_in(zone: str, times: Floats) -> Floats:
    """Times in UTC as the clock of a time zone shows them."""
    place = _place(zone)

    @np.vectorize
    def offset(time: float) -> float:
        utc = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=max(float(time), -6e10))
        return (utc.astimezone(place).utcoffset() or timedelta()).total_seconds()

    # Ask once for each hour, and once for each request only in an hour in which the clock changes.
    shown = np.empty(times.size)
    for start in range(0, times.size, BLOCK):
        block = times[start : start + BLOCK]
        hours, which = np.unique(block // HOUR, return_inverse=True)
        early, late = offset(hours * HOUR), offset(hours * HOUR + HOUR - 1)
        offsets, changing = early[which], (early != late)[which]
        if changing.any():
            offsets[changing] = offset(block[changing])
        shown[start : start + BLOCK] = block + offsets
    return shown


def utc_of(zone: str, shown: Floats) -> Floats:
    """The reverse of `shown_in`. A time that the clocks skip comes back an hour out."""
    guess = shown - (shown_in(zone, shown) - shown).round()
    return shown - (shown_in(zone, guess) - guess).round()
