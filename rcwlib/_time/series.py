"""Request counts with their times, as a metrics export has them."""

import itertools
import numbers
from datetime import datetime, time
from typing import Any, NamedTuple

import numpy as np

from .. import _checks
from .._units import DAY, HOUR, HOURS_A_WEEK, MONDAY, WEEKDAYS
from ..kernels._jit import Floats
from . import calendar, weeks
from .clock import SLACK
from .coverage import runs

_JITTER = 0.1  # of a step: how early or late a row's time may be
_FEW_MISSING = 0.01  # of the rows; real exports drop a few, which moves no hour by much
_OTHER_STEP = 20  # so many equal long gaps in a row are a coarser step, and not missing rows
# Traffic falls about as often as it rises. An hourly counter that is reset each day has 23 to 1.
_RISES_TO_A_FALL = 15
_BETWEEN_CHANGES = 300 * DAY  # the clocks go back once a year


class Series(NamedTuple):
    """Checked counts, each for the `step` seconds from its time on the local clock."""

    counts: Floats
    times: Floats
    step: float
    zone: str | None

    def fold(self, hours: int) -> tuple[Floats, Floats]:
        """For each hour of a day or week: its requests, and how many times it is covered."""
        hour, into = np.divmod(self.times - MONDAY, HOUR)
        # A row that runs on into the next hour is shared between the two.
        inside = np.minimum((HOUR - into) / self.step, 1.0)
        counts, covered = np.zeros(hours), np.zeros(hours)
        for later, share in enumerate((inside, 1 - inside)):
            slot = ((hour + later) % hours).astype(np.int32)
            counts += np.bincount(slot, share * self.counts, hours)
            covered += np.bincount(slot, share * self.step / HOUR, hours)
        return counts, covered

    def fold_day(self) -> tuple[Floats, Floats]:
        """`fold` for a day. An hour that is covered only in part goes on at the same rate."""
        counts, covered = self.fold(24)
        partly = (covered > 0) & (covered < 1)
        counts[partly] /= covered[partly]
        covered[partly] = 1
        return counts, covered

    def fold_week(self) -> tuple[Floats, Floats]:
        """`fold` for a week from Monday, with warnings of what the series lacks."""
        counts, covered = self.fold(HOURS_A_WEEK)
        if weeks.is_short(np.ptp(self.times) + self.step, counts, covered):
            calendar.warn_of_short_week("series", self.counts.size * self.step)
        unseen = np.count_nonzero(covered.reshape(7, 24).sum(0) == 0)
        if unseen:
            _checks.warn(f"no row covers {unseen} of the day's 24 hours, which are taken as idle")
        return counts, covered


def read(counts: Any, times: Any, zone: str | None) -> Series:
    """Check an export, and put it in order and on the clock of a zone."""
    if times is None:
        times = _index_of(counts)
    values = _numbers(counts)
    seconds, own_zone = _moments(times)
    if seconds.size != values.size:
        raise ValueError(f"there are {values.size:,} counts but {seconds.size:,} times")
    order = np.argsort(seconds, kind="stable")
    values, seconds = values[order], seconds[order]
    step = _step_of(seconds)
    _check_repeats(seconds, step, may_be_local=zone is None and own_zone is None)

    known = ~np.isnan(values)
    if not known.any():
        raise ValueError("counts has only missing values")
    span = seconds[0], seconds[-1] + step
    values, seconds = _checks.counts("counts", values[known]), seconds[known]
    _check_for_a_counter(values, step)
    zone = zone or own_zone
    _warn_of_holes(seconds, step, span)
    return Series(values, calendar.shown_in(zone, seconds) if zone else seconds, step, zone)


def _index_of(counts: Any) -> Any:
    index = getattr(counts, "index", None)
    if index is None or callable(index):  # a list's `index` is a method
        raise TypeError("give times, or a pandas series of counts whose index holds them")
    if np.asarray(index).dtype.kind in "iuf" and not calendar.is_dated(np.asarray(index)):
        raise TypeError(
            "the index of counts holds plain numbers, and no dates: give times, or use from_counts"
        )
    return index


def _numbers(counts: Any) -> Floats:
    """The counts, with NaN for those that are missing or masked."""
    array = np.asarray(counts)
    if array.ndim != 1:
        raise ValueError(f"counts must be one column of numbers, not of shape {array.shape}")
    missing = np.ma.getmaskarray(counts) if np.ma.isMaskedArray(counts) else False
    if array.dtype.kind == "O":
        missing = missing | np.array([_checks.missing(value) for value in array], bool)
    elif array.dtype.kind == "f":
        missing = missing | np.isnan(array)
    if np.any(missing):
        array = np.where(missing, 0, array)
    values = _checks.reals("counts", array, -np.inf)
    if values.min() < 0:
        raise ValueError(
            f"counts has {values.min():g} at position {values.argmin():,}, and a count cannot be "
            "negative. If it marks a gap or a counter's reset, make it NaN"
        )
    return np.where(missing, np.nan, values)


def _moments(times: Any) -> tuple[Floats, str | None]:
    """Times as seconds, and the zone that they name. Bare offsets name none, and give UTC."""
    if hasattr(times, "to_timestamp") and hasattr(times, "start_time"):  # pandas' periods
        times = times.start_time
    place = getattr(getattr(times, "dtype", None), "tz", None)
    if place is not None:  # pandas has them in UTC already, which saves making an object of each
        times = np.asarray(times, "datetime64[us]")
    else:
        times = np.asarray(_checks.unmasked("times", times))
        if times.size and isinstance(times.flat[0], str):
            times = np.array([_from_text(text) for text in times.ravel().tolist()], object)
        place = getattr(times.flat[0], "tzinfo", None) if times.size else None
    if place is None:
        return calendar.seconds(times), None
    name = getattr(place, "key", None) or getattr(place, "zone", None)  # zoneinfo's, or pytz's
    return calendar.seconds(times), name or "UTC"


def _from_text(text: Any) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except (TypeError, ValueError):
        raise ValueError(
            f"times has {text!r}, which is no ISO 8601 time such as '2024-01-31 09:00': "
            "parse them first, as pandas.to_datetime does"
        ) from None


def _named(seconds: Floats, row: Any) -> str:
    return calendar.moment(seconds[row], calendar.is_dated(seconds))


def _step_of(seconds: Floats) -> float:
    """The regular step of times that are in order, some of which may be missing."""
    seconds = np.unique(seconds)
    gaps = np.diff(seconds)
    if gaps.size == 0:
        raise ValueError("times needs two different values at least, to show its step")
    # The lower quartile is a single step even if most rows are missing, and a stray row cannot
    # shorten it.
    typical = np.quantile(gaps, 0.25, method="lower")
    step = float(np.rint(gaps[np.abs(gaps / typical - 1) < 4 * _JITTER].mean()))
    if not 1 <= step <= HOUR:
        raise ValueError(
            f"times must have a step from a second to an hour, not {calendar.length(typical)}"
        )
    steps = np.maximum(np.rint(gaps / step), 1)
    uneven = np.flatnonzero(np.abs(gaps / step - steps) > 2 * _JITTER)
    if uneven.size:
        raise ValueError(
            f"times must have a regular step. It is mostly {calendar.length(step)}, but the row "
            f"after {_named(seconds, uneven[0])} comes {calendar.length(gaps[uneven[0]])} later"
        )
    starts, ends = runs(steps[1:] != steps[:-1])
    coarser = starts[(steps[starts] > 1) & (ends - starts >= _OTHER_STEP)]
    if coarser.size:
        raise ValueError(
            f"times must have one step, but it is {calendar.length(gaps[coarser[0]])} from "
            f"{_named(seconds, coarser[0])} and {calendar.length(step)} elsewhere. "
            "Sum the counts to the longer step"
        )
    return step


def _check_repeats(seconds: Floats, step: float, may_be_local: bool) -> None:
    """Refuse repeated times, but for the hour that a local clock goes through twice in autumn."""
    repeated = seconds[1:][np.diff(seconds) == 0]
    if repeated.size == 0:
        return
    years = np.split(repeated, np.flatnonzero(np.diff(repeated) > _BETWEEN_CHANGES) + 1)
    if may_be_local and all(_is_a_night_hour(times, step) for times in years):
        _checks.warn(
            f"the hour from {_named(repeated, 0)} comes twice. It is taken as the clocks going "
            "back, and so as two hours of traffic"
        )
        return
    raise ValueError(
        f"times has {repeated.size:,} repeated value(s), first {_named(repeated, 0)}. Sum the rows "
        "that count different servers or statuses, and drop those that are copies"
    )


def _is_a_night_hour(times: Floats, step: float) -> bool:
    """Whether some times make up one hour between 23:00 and 04:00, when clocks are changed."""
    whole = times.size == round(HOUR / step) and np.ptp(times) < HOUR
    return bool(whole and np.diff(times).all() and (times[0] + HOUR) % DAY < 5 * HOUR)


def _check_for_a_counter(counts: Floats, step: float) -> None:
    changes = np.diff(counts)
    rises, falls = int((changes > 0).sum()), int((changes < 0).sum())
    if rises < max(_RISES_TO_A_FALL * falls, 10):  # ten rises in a row are rarely chance
        return
    message = (
        f"counts rises {rises:,} times and falls {falls:,}, as a running total does. For such a "
        "counter give np.diff(counts) with times[:-1], and NaN where it was reset"
    )
    if falls == 0 and counts.size * step > DAY:  # real traffic would have fallen at night
        raise ValueError(message)
    _checks.warn(message)


def _warn_of_holes(seconds: Floats, step: float, span: tuple[float, float]) -> None:
    starts, ends = np.r_[span[0], seconds + step], np.r_[seconds, span[1]]
    missing = np.maximum(np.rint((ends - starts) / step), 0)
    longest = missing.argmax()
    if missing[longest] * step > SLACK or missing.sum() > _FEW_MISSING * seconds.size:
        _checks.warn(
            f"the series has {np.count_nonzero(missing):,} hole(s), where rows or counts are "
            f"missing, the longest of {calendar.length(missing[longest] * step)} from "
            f"{_named(starts, longest)}. They are left out of the profile. If they were idle "
            "time, give them a count of 0"
        )


def warn_of_labels(counts: Any, period: float) -> None:
    """Warn if a pandas series is labelled otherwise than `from_counts` will read it."""
    index = getattr(counts, "index", None)
    if index is None or callable(index):
        return
    labels = list(index)
    dates = _as_dates(labels)
    if _fills_period(dates, period) if dates else _in_order(labels):
        return
    start = "Monday 00:00" if calendar.likely_days(period) % 7 == 0 else "midnight"
    _checks.warn(
        f"from_counts ignores the index of counts, which runs from {labels[0]} to {labels[-1]}. "
        f"It takes the values in their order, as equal slots of one period from {start}. "
        "Put them in that order, or use RateProfile.from_series for counts with their times"
    )


def _as_dates(labels: list[Any]) -> list[datetime]:
    """The labels as the local clock shows them, or nothing if they are not dates."""
    dates = []
    for label in labels:
        if isinstance(label, numbers.Real):
            return []
        try:
            dates.append(datetime.fromisoformat(str(label)).replace(tzinfo=None))
        except ValueError:
            return []
    return dates


def _fills_period(dates: list[datetime], period: float) -> bool:
    """Whether some dates are the starts of a period's equal slots."""
    days, first = calendar.likely_days(period), dates[0]
    if first.time() != time(0) or (days % 7 == 0 and first.weekday() != 0):
        return False
    since = np.array([(date - first).total_seconds() for date in dates])
    slots = np.arange(len(dates)) / len(dates)
    return any(np.allclose(since, slots * length) for length in (days * DAY, 60 * period))


def _in_order(labels: list[Any]) -> bool:
    """Whether labels such as hours, or (weekday, hour), rise evenly with none left out."""
    rows = [label if isinstance(label, tuple) else (label,) for label in labels]
    rows = [tuple(_rank(part) for part in row) for row in rows]
    try:
        levels = [sorted(set(level)) for level in zip(*rows, strict=True)]
    except TypeError:  # labels of mixed kinds have no order
        return False
    for level in levels:
        if isinstance(level[0], numbers.Real) and not np.allclose(np.diff(level, 2), 0):
            return False
    return rows == list(itertools.islice(itertools.product(*levels), len(rows) + 1))


def _rank(label: Any) -> Any:
    """A weekday's name as its number from Monday, and any other label as it is."""
    name = str(label)[:3].title()
    return WEEKDAYS.index(name) if name in WEEKDAYS else label
