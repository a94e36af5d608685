"""How the request rate varies over a day or a week."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._record import frozen
from ._units import MINUTES_A_DAY, MINUTES_A_WEEK
from .kernels._jit import Floats
from .kernels.rates import (
    compiled_shortest_interval,
    make_segments,
    peaked_shape,
    shortest_interval,
)

# By the hour, half hour, quarter, five minutes and minute. None splits a day into whole minutes.
_COUNTS_A_WEEK = (168, 336, 672, 2016, 10_080)


class RateProfile:
    """A request rate that repeats every period, and runs in straight lines between given points.

    Most profiles come from `triangle`, `valley_or_plateau`, `from_counts`, `from_series` or a
    `Trace`. Time has no fixed unit, but rates, durations and costs all use the period's. The book
    uses minutes, and a `Schedule` needs them.

    Parameters
    ----------
    times : array_like, shape (n,)
        From 0 to the period, never decreasing. Give a time twice to make the rate jump.
    rates : array_like, shape (n,)
        Requests per unit of time at those times.

    Examples
    --------
    >>> RateProfile([0, 600, 1440], [0, 10, 0]).total_requests
    7200.0
    """

    _days = 1  # 7 for a week that was fitted to dates, which then prints as a week
    _zone: str | None = None

    def __init__(self, times: ArrayLike, rates: ArrayLike) -> None:
        self._times = _checks.flat("times", _checks.reals("times", times, 0, 1e100))
        self._rates = _checks.flat("rates", _checks.reals("rates", rates, 0, 1e100))
        if self._times.size != self._rates.size:
            raise ValueError(f"there are {self._times.size} times but {self._rates.size} rates")
        if self._times[0] != 0 or self._times[-1] == 0 or (np.diff(self._times) < 0).any():
            raise ValueError("times must run from 0 up to the period, never decreasing")
        self._segments = make_segments(self._times, self._rates)
        if not 0 < self.total_requests <= _checks.MAX_COUNT:
            raise ValueError(
                f"the rates must give more than 0 and at most {_checks.MAX_COUNT:g} requests "
                f"a period, not {self.total_requests:g}"
            )

    @classmethod
    def triangle(cls, peak: float = 20, period: float = 1440) -> "RateProfile":
        """A rate that climbs from zero to `peak` at mid-period, and falls back to zero.

        Examples
        --------
        >>> RateProfile.triangle(peak=20, period=1440).total_requests
        14400.0
        """
        return cls.valley_or_plateau(0, peak=peak, low=0, period=period)

    @classmethod
    def valley_or_plateau(
        cls, h: float, peak: float = 20, low: float | None = None, period: float = 1440
    ) -> "RateProfile":
        """The paper's family of days, from one long valley to one long plateau.

        The rate moves between `low` and `peak` for a fraction 1 - abs(h) of the period. For the
        rest it stays at `low` if h > 0, and at `peak` if h < 0. The peak is at mid-period.

        Parameters
        ----------
        h : float
            From -1 to 1. Both ends give a constant rate.
        peak, low : float
            The highest and lowest rates. By default `low` is a tenth of `peak`.
        period : float
            The length of the day.

        Examples
        --------
        >>> day = RateProfile.valley_or_plateau(0.5, peak=20)
        >>> day.rate([0, 360, 540, 720]).tolist()
        [2.0, 2.0, 11.0, 20.0]
        """
        h, peak = _checks.real("h", h, -1, 1), _checks.positive("peak", peak)
        low = peak / 10 if low is None else _checks.real("low", low, 0, peak)
        return cls(*peaked_shape(peak, low, h, _checks.positive("period", period)))

    @classmethod
    def from_counts(cls, counts: ArrayLike, period: float = 1440) -> "RateProfile":
        """A rate that is constant within each of some equal slots.

        Parameters
        ----------
        counts : array_like, shape (slots,)
            Requests in each slot. Zeros are idle slots. Slot 0 starts at midnight, and in a week on
            Monday. Labels, such as a pandas index, are not used: see `from_series` for those.
        period : float
            The length of all slots together: in minutes, 1440 for a day and 10,080 for a week.

        Examples
        --------
        >>> RateProfile.from_counts([60, 0, 0, 120], period=24).busiest_interval(150)
        (18.0, 9.0)
        """
        values, period = _checks.counts("counts", counts), _checks.positive("period", period)
        if values.size in _COUNTS_A_WEEK and period == MINUTES_A_DAY:
            _checks.warn(
                f"these {values.size:,} counts are spread over one day of 1440 minutes. If they "
                f"cover a week, give period={MINUTES_A_WEEK}"
            )
        else:
            from ._time.labels import warn_of_labels

            warn_of_labels(counts, period)
        return cls._in_steps(values, period)

    @classmethod
    def from_series(
        cls,
        counts: ArrayLike,
        times: ArrayLike | None = None,
        period: float = 10_080,
        zone: str | None = None,
        *,
        stamped: Literal["start", "end"] = "start",
        missing: Literal["hole", "zero"] = "hole",
        cumulative: bool = False,
    ) -> "RateProfile":
        """The typical week or day of a metrics export: request counts, with their times.

        It is what `Trace.weekly_profile` or `Trace.rate_profile` would give for those requests, in
        hourly steps. A zero is idle time. For an export in a file, see `read_counts`.

        Parameters
        ----------
        counts : array_like, shape (rows,)
            The requests in each step, and not a rate. NaN is a missing count.
        times : array_like, shape (rows,), optional
            Datetimes, ISO 8601 text or seconds since 1970, in any order, at a regular step from a
            second to an hour. None means the index of `counts`, if that is a pandas series.
        period : {10080, 1440}
            The minutes of a week from Monday 00:00, or of a day.
        zone : str, optional
            The IANA zone whose days and hours you want. As in `Trace.in_timezone`, times that name
            no zone are then taken as UTC, so give none for times that are local already. None
            keeps the times' own zone, if they have one. An offset such as +01:00 is no zone, as it
            does not say when the clocks change, so such times give a profile in UTC.
        stamped : {"start", "end"}
            Which end of its step a row's time is. Prometheus' ``increase`` stamps the end.
        missing : {"hole", "zero"}
            What a missing row or count means. Holes are left out, with a warning if they pass two
            hours at a stretch or 1% of the whole. "zero" is for exports that omit idle steps.
        cumulative : bool
            Whether the counts are readings of a counter that only rises, until it is reset. The
            requests between two readings are then their difference, whatever `stamped` says.

        Examples
        --------
        Two weeks from a Thursday, with ten requests a minute on weekdays and four at weekends:

        >>> times = np.arange("2024-01-04", "2024-01-18", dtype="datetime64[m]")
        >>> counts = np.where(np.is_busday(times.astype("datetime64[D]")), 10, 4)
        >>> week = RateProfile.from_series(counts, times)
        >>> week
        RateProfile(83,520 requests in a period of 10080, a week from Monday)
        >>> week.rate([0, 6 * 1440]).round(6).tolist()
        [10.0, 4.0]
        """
        if _checks.positive("period", period) not in (MINUTES_A_DAY, MINUTES_A_WEEK):
            raise ValueError(f"period must be 10080 for a week or 1440 for a day, not {period:g}")
        from ._time.series import make_series  # here, so that `import rcwlib` stays small

        series = make_series(counts, times, zone, stamped, missing, cumulative)
        if missing == "zero":
            series = series.with_zeros(60 * period)
        series = series.without_holes()
        if period == MINUTES_A_WEEK:
            return cls._week(series.typical_week(), series.zone)
        return cls._average_day(*series.fold_day(), period, series.zone, "series")

    @classmethod
    def _in_steps(cls, counts: Floats, period: float, zone: str | None = None) -> "RateProfile":
        edges = np.linspace(0, period, counts.size + 1)
        profile = cls(np.repeat(edges, 2)[1:-1], np.repeat(counts / edges[1], 2))
        profile._zone = zone
        return profile

    @classmethod
    def _average_day(
        cls, counts: Floats, covered: Floats, period: float, zone: str | None, source: str
    ) -> "RateProfile":
        """From the requests in each slot of the day, and how many times each slot was covered."""
        hours = 24 * np.minimum(covered, 1).mean()
        if hours < 0.9 * 24:
            _checks.warn(
                f"the {source} covers {hours:.1f} hours; the rest of the day is taken as idle"
            )
        return cls._in_steps(counts / np.maximum(covered, 1), period, zone)

    @classmethod
    def _week(cls, hourly: Floats, zone: str | None) -> "RateProfile":
        """From the requests in each of 168 hours, from Monday."""
        profile = cls._in_steps(hourly, MINUTES_A_WEEK, zone)
        profile._days = 7
        return profile

    @property
    def period(self) -> float:
        """The length of the day, or of the week."""
        return float(self._times[-1])

    @property
    def zone(self) -> str | None:
        """The time zone of the trace or series that it came from, or None. Plans inherit it."""
        return self._zone

    @property
    def total_requests(self) -> float:
        """Expected requests in one period."""
        return float(self._segments.before[-1])

    def scaled_to(self, total_requests: float) -> "RateProfile":
        """The same shape with another number of requests a period."""
        factor = _checks.positive("total_requests", total_requests) / self.total_requests
        scaled = RateProfile(self._times, self._rates * factor)
        scaled._days, scaled._zone = self._days, self._zone
        return scaled

    def rate(self, time: ArrayLike) -> Any:
        """The request rate at a time, or at each of an array of times."""
        time = _checks.reals("time", time, -np.inf)
        return frozen(np.interp(time % self.period, self._times, self._rates))

    def requests_between(self, start: float, end: float) -> float:
        """Expected requests between two times, which may lie in different periods."""
        start = _checks.real("start", start, -np.inf)
        return self._requests_by(_checks.real("end", end, start)) - self._requests_by(start)

    def busiest_interval(self, requests: float) -> tuple[float, float]:
        """Start and duration of the shortest interval that expects so many requests.

        The interval may run past the end of the period into the next one.
        """
        return self._shortest(_checks.positive("requests", requests, self.total_requests))

    def __repr__(self) -> str:
        total = self.total_requests
        requests = f"{total:,.0f}" if total >= 10 else f"{total:.3g}"
        facts = [f"{requests} requests in a period of {self.period:g}"]
        if self._days == 7:
            facts.append("a week from Monday")
        if self._zone is not None:
            facts.append(f"in {self._zone}")
        return f"RateProfile({', '.join(facts)})"

    def _shortest(self, requests: float) -> tuple[float, float]:
        few = self._segments.start.size <= 4  # then compiling would cost more than it saves
        search = shortest_interval if few else compiled_shortest_interval
        start, duration = search(self._segments, requests)
        return float(start), float(duration)

    def _requests_by(self, time: float) -> float:
        laps, time = divmod(time, self.period)
        day = self._segments
        i = max(int(np.searchsorted(day.start, time, side="right")) - 1, 0)
        end = self._times[np.searchsorted(self._times, day.start[i], side="right")]
        spent = min(max(time, day.start[i]), end) - day.start[i]
        within = spent * (day.rate[i] + day.slope[i] * spent / 2)
        return float(laps * self.total_requests + day.before[i] + within)
