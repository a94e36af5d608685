"""Request counts with their times, as a metrics export has them."""

from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from .. import _checks
from .._units import DAY, HOUR
from ..kernels._jit import Floats
from . import calendar, weeks
from .clock import SLACK
from .coverage import longest_of, runs

_JITTER = 0.2  # of a step: how much longer or shorter the gap between two rows may be
_FEW_UNEVEN = 0.1  # of the gaps. With more, the series has no step
_FEW_MISSING = 0.01  # of the rows; real exports drop a few, which moves no hour by much
_OTHER_STEP = 20  # so many equal long gaps in a row are a coarser step, and not missing rows
# Traffic falls about as often as it rises. An hourly counter that is reset each day has 23 to 1.
_RISES_TO_A_FALL = 15
_BETWEEN_CHANGES = 300 * DAY  # the clocks go back once a year
_LATEST = 1e11  # seconds, beyond the year 5000


class Series(NamedTuple):
    """Counts in order of time, each for the `step` seconds from its time."""

    counts: Floats  # NaN where one is missing
    times: Floats  # in UTC, if there is a zone
    step: float
    zone: str | None

    def with_zeros(self, period: float) -> "Series":
        """With a count of 0 for each step that has none, over at least `period` seconds."""
        span = np.ptp(self.times) + self.step
        if span < period - DAY:
            _checks.warn(
                f"the rows span only {calendar.length(span)}. "
                'With missing="zero", the rest of the week is taken as idle'
            )
        gaps = np.diff(self.times, append=self.times[0] + max(span, period))
        steps = np.rint(gaps / self.step).clip(1).astype(np.intp)
        _checks.memory(64 * steps.sum(), 'missing="zero"')
        # Each row is followed by the zeros that fill the gap after it.
        since_row = np.arange(steps.sum()) - np.repeat(np.cumsum(steps) - steps, steps)
        counts = np.where(since_row == 0, np.repeat(np.nan_to_num(self.counts), steps), 0)
        times = np.repeat(self.times, steps) + self.step * since_row
        return self._replace(counts=counts, times=times)

    def without_holes(self) -> "Series":
        """Without the missing counts, and with a warning if much is missing."""
        known = ~np.isnan(self.counts)
        if not known.any():
            raise ValueError("no two readings of the counter are one step apart")
        counts, times = _checks.counts("counts", self.counts[known]), self.times[known]
        starts = np.r_[self.times[0], times + self.step]
        lacking = np.rint((np.r_[times, self.times[-1] + self.step] - starts) / self.step).clip(0)
        if lacking.max() * self.step > SLACK or lacking.sum() > _FEW_MISSING * times.size:
            starts = _on_clock(starts, self.zone)
            holes = np.column_stack([starts, starts + lacking * self.step])[lacking > 0]
            _checks.warn(
                f"the series has {len(holes):,} hole(s), where rows or counts are missing, the "
                f"longest of {longest_of(holes, calendar.is_dated(times))}{_zone_note(self.zone)}. "
                'They are left out of the profile. If they were idle time, pass missing="zero"'
            )
        return self._replace(counts=counts, times=times)

    def by_day(self) -> tuple[Floats, Floats, Floats]:
        """Each local day's start, and for its 24 hours the requests and the share covered."""
        hour, into = np.divmod(_on_clock(self.times, self.zone), HOUR)
        # A row that runs on into the next hour is shared between the two.
        inside = np.minimum((HOUR - into) / self.step, 1.0)
        hours, shares = np.r_[hour, hour + 1], np.r_[inside, 1 - inside]
        days, row = np.unique(hours // 24, return_inverse=True)
        counts, covered = np.zeros((2, days.size, 24))
        cell = row, (hours % 24).astype(np.intp)
        np.add.at(counts, cell, shares * np.tile(self.counts, 2))
        np.add.at(covered, cell, shares * self.step / HOUR)
        return DAY * days, counts, covered

    def fold_day(self) -> tuple[Floats, Floats]:
        """For each hour of the day: its requests, and how many times it is covered."""
        _, counts, covered = self.by_day()
        counts, covered = counts.sum(0), covered.sum(0)
        partly = (covered > 0) & (covered < 1)  # such an hour goes on at the same rate
        counts[partly] /= covered[partly]
        covered[partly] = 1
        return counts, covered

    def typical_week(self) -> Floats:
        """Requests in each hour of a week from Monday, with warnings of what the series lacks."""
        starts, counts, covered = self.by_day()
        weekday = weeks.weekday(starts)
        totals = np.ravel([counts[weekday == day].sum(0) for day in range(7)])
        times_covered = np.ravel([covered[weekday == day].sum(0) for day in range(7)])
        subject = f"the series covers {calendar.length(self.counts.size * self.step)}"
        weeks.warn_if_short(totals, times_covered, np.ptp(self.times) + self.step, subject)
        is_seen = covered.any(axis=0)
        if not is_seen.all():
            unseen = np.count_nonzero(~is_seen)
            _checks.warn(f"no row covers {unseen} of the day's 24 hours, which are taken as idle")
        hourly = counts / np.where(covered > 0, covered, 1)
        days = weeks.Days(starts, hourly, covered[:, is_seen].min(axis=1) > 0)
        weeks.warn_of_odd_day(days, "leave out its rows")
        return weeks.typical_week(totals, times_covered, days)


def make_series(
    counts: Any, times: Any, zone: str | None, stamped: str, missing: str, cumulative: bool
) -> Series:
    """Check the arguments of `RateProfile.from_series`, and find the requests in each step."""
    _checks.choice("stamped", stamped, ("start", "end"))
    _checks.choice("missing", missing, ("hole", "zero"))
    _checks.flag("cumulative", cumulative)
    zone = None if zone is None else calendar.zone_name(zone)
    if times is None:
        times = _index_of(counts)
    values = _numbers(counts)
    seconds, own_zone = _moments(times)
    if seconds.size != values.size:
        raise ValueError(f"there are {values.size:,} counts but {seconds.size:,} times")
    order = np.argsort(seconds, kind="stable")
    values, seconds, zone = values[order], seconds[order], zone or own_zone
    step = step_of(seconds, zone)
    _check_repeats(seconds, step, zone)
    seconds = _evenly_spaced(seconds, step, zone)
    known = ~np.isnan(values)
    if np.count_nonzero(known) < (2 if cumulative else 1):
        raise ValueError("counts has only missing values")
    _check_for_a_counter(values[known], step, cumulative)
    if cumulative:
        values, seconds = _increases(values[known]), seconds[known]
        if missing == "hole":  # a rise across missing readings belongs to no one step
            values[np.diff(seconds) > 1.5 * step] = np.nan
        return Series(values, seconds[1:] - step, step, zone)
    return Series(values, seconds - step if stamped == "end" else seconds, step, zone)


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
        if times.dtype.kind in "iuf" and (times > _LATEST).any():
            raise ValueError(
                f"times has {times.max():.0f}, which is too large for seconds since 1970. "
                "If they are milliseconds, divide them by 1000"
            )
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


def _on_clock(seconds: Floats, zone: str | None) -> Floats:
    return calendar.shown_in(zone, seconds) if zone else seconds


def _zone_note(zone: str | None) -> str:
    return f" ({zone})" if zone else ""


def _named(time: float, zone: str | None) -> str:
    """A row's time for a message, on the clock of the profile."""
    shown = _on_clock(np.array([time]), zone)
    return calendar.moment(shown[0], calendar.is_dated(shown)) + _zone_note(zone)


def step_of(seconds: Floats, zone: str | None) -> float:
    """The regular step of times that are in order, some of which may be missing."""
    seconds = np.unique(seconds)
    gaps = np.diff(seconds)
    if gaps.size == 0:
        raise ValueError("times needs two different values at least, to show its step")
    # The lower quartile is a single step even if most rows are missing, and a stray row cannot
    # shorten it.
    typical = np.quantile(gaps, 0.25, method="lower")
    step = float(np.rint(np.median(gaps[np.abs(gaps / typical - 1) < 2 * _JITTER])))
    if abs(step - 60 * round(step / 60)) < 0.01 * step:  # jitter must not make an hour 3,601 s
        step = 60.0 * round(step / 60)
    if not 1 <= step <= HOUR:
        raise ValueError(
            f"times must have a step from a second to an hour, not {calendar.length(typical)}"
        )
    steps = np.maximum(np.rint(gaps / step), 1)
    starts, ends = runs(steps[1:] != steps[:-1])
    coarser = starts[(steps[starts] > 1) & (ends - starts >= _OTHER_STEP)]
    if coarser.size:
        raise ValueError(
            f"times must have one step, but it is {calendar.length(gaps[coarser[0]])} from "
            f"{_named(seconds[coarser[0]], zone)} and {calendar.length(step)} elsewhere. "
            "Sum the counts to the longer step"
        )
    return step


def _evenly_spaced(seconds: Floats, step: float, zone: str | None) -> Floats:
    """The times, put back in step after a late row or a shift, which a warning names."""
    gaps = np.diff(seconds)
    steps = np.maximum(np.rint(gaps / step), 1)
    is_uneven = (gaps > 0) & (np.abs(gaps / step - steps) > _JITTER)
    if not is_uneven.any():
        return seconds
    i = is_uneven.argmax()
    fault = (
        f"is mostly {calendar.length(step)}, but the row after {_named(seconds[i], zone)} comes "
        f"{calendar.length(gaps[i])} later"
    )
    if is_uneven.mean() > _FEW_UNEVEN:
        raise ValueError(
            f"times must have a regular step. It {fault}. Export the counts again at a fixed step"
        )
    _checks.warn(f"the step {fault}. Each row is still taken as the count of one whole step")
    in_step = seconds[:-1][~is_uneven]
    origin = in_step[np.argmin(in_step % step)]  # the row that is nearest to a round time
    slots, rows = np.floor((seconds - origin) / step + _JITTER), np.arange(seconds.size)
    slots = np.maximum.accumulate(slots - rows) + rows  # an early row takes the next free slot
    moved = origin + step * slots
    return moved if np.abs(moved - seconds).max() < step else seconds


def _check_repeats(seconds: Floats, step: float, zone: str | None) -> None:
    """Refuse repeated times, but for the hour that a local clock goes through twice in autumn."""
    repeated = seconds[1:][np.diff(seconds) == 0]
    if repeated.size == 0:
        return
    years = np.split(repeated, np.flatnonzero(np.diff(repeated) > _BETWEEN_CHANGES) + 1)
    if zone is None and all(_is_a_night_hour(times, step) for times in years):
        _checks.warn(
            f"the hour from {_named(repeated[0], zone)} comes twice. It is taken as the clocks "
            "going back, and so as two hours of traffic"
        )
        return
    raise ValueError(
        f"times has {repeated.size:,} repeated value(s), first {_named(repeated[0], zone)}. Sum "
        "the rows that count different servers or statuses, and drop those that are copies"
    )


def _is_a_night_hour(times: Floats, step: float) -> bool:
    """Whether some times make up one hour between 23:00 and 04:00, when clocks are changed."""
    whole = times.size == round(HOUR / step) and np.ptp(times) < HOUR
    return bool(whole and np.diff(times).all() and (times[0] + HOUR) % DAY < 5 * HOUR)


def _check_for_a_counter(counts: Floats, step: float, cumulative: bool) -> None:
    """Object if the counts look like a running total and `cumulative` denies it, or the reverse."""
    changes = np.diff(counts)
    rises, falls = int((changes > 0).sum()), int((changes < 0).sum())
    facts = f"counts rises {rises:,} times and falls {falls:,}"
    if cumulative and 3 * falls > rises + 3:
        raise ValueError(f"{facts}, so it is no running total. Leave out cumulative=True")
    if cumulative or rises < max(_RISES_TO_A_FALL * falls, 10):  # ten rises are rarely chance
        return
    message = f"{facts}, as a running total does. For such a counter, pass cumulative=True"
    if falls == 0 and counts.size * step > DAY:  # real traffic would have fallen at night
        raise ValueError(message)
    _checks.warn(message)


def _increases(readings: Floats) -> Floats:
    """A counter's rise from each reading to the next."""
    rises = np.diff(readings)
    # After a reset the counter starts from 0. If it fell only part of the way, as a sum over
    # servers does when one restarts, that step's requests are unknown.
    is_from_zero = readings[1:] <= 2 * rises.max(initial=0, where=rises > 0)
    return np.where(rises < 0, np.where(is_from_zero, readings[1:], np.nan), rises)
