"""A log's times for people: dates, lengths of time, time zones, and steps back."""

from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any

import numpy as np

from .. import _checks
from .._units import DAY, HOUR, HOURS_A_WEEK, MINUTES_A_DAY, WEEK
from ..kernels._jit import Floats
from .clock import SLACK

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


def date(time: float, dated: bool = True) -> str:
    """A time's date, or its day in a log that counts from its own start."""
    return str(np.datetime64(int(time // DAY), "D")) if dated else f"day {time // DAY:,.0f}"


def moment(time: float, dated: bool = True) -> str:
    """The same, with the time of day."""
    hour, minute = divmod(int(time % DAY // 60), 60)
    return f"{date(time, dated)}{' ' if dated else ' at '}{hour:02}:{minute:02}"


def is_dated(times: Floats) -> bool:
    """Whether the times count from 1970. Those from a log's own start stay under ten years."""
    return bool(times.max() > 3e8)


def length(seconds: float) -> str:
    """A length of time in a unit that suits it."""
    for unit, name in ((DAY, "days"), (HOUR, "hours"), (60, "minutes")):
        if seconds >= 2 * unit:
            return f"{seconds / unit:,.1f} {name}"
    return "1 second" if seconds == 1 else f"{seconds:.3g} seconds"


def warn_of_steps_back(times: Floats) -> None:
    """Say where the times go back by more than a slow reply or a change of the clocks explains."""
    count = first = 0
    for start in range(0, times.size, BLOCK):
        back = np.flatnonzero(np.diff(times[start : start + BLOCK + 1]) < -SLACK) + 1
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
