"""Which times a log covers. Real logs have holes, stray times and partial days."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _checks
from .._units import DAY, HOUR
from ..kernels._jit import Floats, Integers
from . import calendar
from .clock import SLACK

_USUAL_GAPS = 20  # in a sparse log, chance alone seldom leaves a silence of so many median gaps
_FEWEST_LOST, _LEAST_SHARE_LOST = 100, 0.02  # a smaller outage hardly moves a profile
_BUSY = 0.1  # of some hours' mean requests: on a day with fewer, those hours are all but idle


class Coverage(NamedTuple):
    """The stretches of time in which a log was being written."""

    times: Floats  # in order, without the strays
    first: Floats  # of each stretch
    last: Floats
    strays: Floats  # times far from all the others

    @property
    def silences(self) -> Floats:
        """The times between the stretches, as rows (start, end)."""
        return np.column_stack([self.last[:-1], self.first[1:]])

    def fold(self, slots: int, period: float, origin: float = 0) -> tuple[Floats, Floats]:
        """For each slot of a repeating period: its requests, and how many times it is covered."""
        position = (self.times - origin) / period * slots
        slot = np.floor(position + 1e-9).astype(np.int64) % slots
        counts = np.bincount(slot.astype(np.int32), minlength=slots)

        def covered_by(time: float) -> Floats:
            periods, into = divmod((time - origin) / period * slots, slots)
            return periods + np.clip(into - np.arange(slots), 0, 1)

        covered = np.zeros(slots)
        for first, last in zip(self.first, self.last, strict=True):
            covered += covered_by(last) - covered_by(first)
        return counts.astype(np.float64), covered

    def whole_days(self, days: Floats) -> NDArray[np.bool_]:
        """Which of some days, numbered from time 0, are covered but for a few of their requests."""
        phases = np.sort(self.times % DAY)
        # Measured in requests, not in hours: a log of office hours lacks nothing at night.
        first, last = _seen_by(phases, self.first), _seen_by(phases, self.last)
        ends = np.column_stack([first, last]).ravel()
        covered = np.repeat(np.r_[0, np.cumsum(last - first)], 2)[1:-1]
        before, after = np.interp(np.array([days, days + 1]) * phases.size, ends, covered)
        missing = 1 - (after - before) / phases.size
        return (after > before) & ((missing < 0.05) | (missing * phases.size / days.size < 5))

    def warn_of_holes(self, holes: Floats) -> None:
        """Name what a profile leaves out: the strays, and the longest of some `silences`."""
        dated, notes = calendar.is_dated(self.times), []
        if self.strays.size:
            example = calendar.moment(self.strays[0], dated)
            notes.append(f"{self.strays.size:,} stray time(s) far from the rest, such as {example}")
        if holes.size:
            longest = longest_of(holes, dated)
            notes.append(f"{len(holes):,} hole(s) with no request, the longest of {longest}")
        if notes:
            _checks.warn(
                f"the trace has {', and '.join(notes)}. They are taken as missing from the log, "
                "not as idle time, and left out of the profile"
            )


def longest_of(holes: Floats, dated: bool) -> str:
    """The length and the start of the longest of some rows (start, end), in words."""
    start, end = holes[np.diff(holes).argmax()]
    return f"{calendar.length(end - start)} from {calendar.moment(start, dated)}"


def coverage(times: Floats, slot: float = HOUR) -> Coverage:
    """Split a log at its holes.

    Logging began a little before a stretch's first request, and ended a little after its last. So
    each stretch is widened by the mean gap, but not past the edges of a profile's slots.
    """
    times = np.sort(times)
    gaps = np.diff(times)
    longest = max(DAY, _USUAL_GAPS * np.median(gaps[gaps > 0])) if gaps.any() else DAY

    # A few requests that lie far from a much longer stretch have wrong times: they are strays.
    starts, ends = runs(gaps > longest)
    counts, lasting = ends - starts, times[ends - 1] - times[starts]
    is_brief = (lasting < HOUR) & ((lasting == 0) | (counts < 10))
    stray = np.repeat(is_brief & (lasting.max() > 10 * lasting), counts)
    strays, times = times[stray], times[~stray]
    holes = np.diff(times) > longest
    holes[_outages(times, holes)] = True

    starts, ends = runs(holes)
    first, last = times[starts], times[ends - 1]
    spacing = (last - first).sum() / max(times.size - first.size, 1)
    low, high = np.floor(first / slot + 1e-9) * slot, np.floor(last / slot + 1e-9) * slot
    first, last = np.maximum(first - spacing / 2, low), np.minimum(last + spacing, high + slot)
    return Coverage(times, first, np.minimum(last, np.append(first[1:], np.inf)), strays)


def _outages(times: Floats, long_holes: NDArray[np.bool_]) -> list[int]:
    """The shorter silences that are holes too, as their hours are busy on most other days."""
    gaps = np.diff(times)
    quiet = np.flatnonzero((gaps > SLACK) & ~long_holes)
    if quiet.size == 0:
        return []
    other_days = max(gaps[~long_holes].sum() / DAY, 2) - 1
    phases = np.sort(times % DAY)
    expected = (_seen_by(phases, times[quiet + 1]) - _seen_by(phases, times[quiet])) / other_days
    matters = expected > max(_FEWEST_LOST, _LEAST_SHARE_LOST * times.size)

    outages = []
    for i, mean in zip(quiet[matters], expected[matters], strict=True):
        # One night's burst raises the mean, but does not make holes of all the other nights.
        counts = _on_other_days(times, long_holes, times[i], times[i + 1])
        if counts.size == 0 or np.mean(counts > _BUSY * mean) > 0.5:
            outages.append(int(i))
    # Outages are rare. Where there is one on most days, the traffic itself comes in bursts.
    return outages if len(outages) <= max((other_days + 1) / 2, 2) else []


def _on_other_days(
    times: Floats, long_holes: NDArray[np.bool_], start: float, end: float
) -> Integers:
    """The requests between the same two times of day, on each other day that the log covers."""
    firsts, ends = runs(long_holes)
    covered = []
    for first, last in zip(times[firsts], times[ends - 1], strict=True):
        covered.append(np.arange(np.ceil((first - start) / DAY), (last - end) // DAY + 1))
    days = np.concatenate(covered)
    shifts = DAY * days[days != 0]
    return np.searchsorted(times, end + shifts) - np.searchsorted(times, start + shifts)


def runs(breaks: np.ndarray) -> tuple[Integers, Integers]:
    """Where each run of items starts and ends, given whether there is a break after each."""
    cuts = np.flatnonzero(breaks) + 1
    return np.append(0, cuts), np.append(cuts, breaks.size + 1)


def _seen_by(phases: Floats, times: Floats) -> Floats:
    """Requests up to each time, if each day had one at each of `phases`, in seconds of the day."""
    return times // DAY * phases.size + np.searchsorted(phases, times % DAY)
