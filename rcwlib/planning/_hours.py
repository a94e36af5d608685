"""How a trace's hit rate differs from one hour of a period to another."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._time.coverage import runs
from .._units import HOUR, HOURS_A_WEEK
from ..kernels._jit import Floats, Integers
from ..kernels.practice.timetables import period_start
from ..popularity import Popularity
from ..profile import RateProfile
from ..trace import Trace

# An hour or a weekday is odd if its hit rate is this share of the mean away from it, and so many
# standard errors further. On the public web traces odd ones hold under 3% of the requests.
_ODD, _STANDARD_ERRORS, _IN_ODD_HOURS = 1 / 3, 4, 0.03
_SAME_SHAPE = 0.1  # the largest `_distance` between a trace and a profile that counts as its own


class Runs(NamedTuple):
    """A trace cut into runs of requests, wherever the hour changes. `hits` has each run's hits."""

    starts: Integers  # each run's first request
    requests: Floats  # how many it has
    hour: Integers  # counted from the start of the trace's first period
    expected: Floats  # the profile's requests in each hour of the period

    def add_up(self, by_request: Floats) -> Floats:
        """Each run's total of a number that is given for each request."""
        return np.add.reduceat(by_request, self.starts.astype(np.intp), dtype=np.float64)

    def _by_hour(self, by_run: Floats) -> Floats:
        """The total in each hour of the period, with the trace's periods laid over one another."""
        hour = (self.hour % self.expected.size).astype(np.int32)
        return np.bincount(hour, by_run, self.expected.size).astype(np.float64)

    def hit_rates_differ(self, hits: Floats) -> bool:
        """Whether too many requests fall in odd hours or on odd weekdays. A heuristic."""
        H = min(hits.sum() / self.requests.sum(), 1.0)
        margins = _margins(self._by_hour(self.requests)), _margins(self._by_hour(hits))
        for seen, hit in zip(*margins, strict=True):
            allowed = _ODD * H * seen + _STANDARD_ERRORS * np.sqrt(H * (1 - H) * seen)
            if seen[np.abs(hit - H * seen) > allowed].sum() > _IN_ODD_HOURS * seen.sum():
                return True
        return False

    def relative_hit_rates(self, hits: Floats) -> Floats:
        """Each hour's hit rate as a multiple of the mean.

        All days have one shape. In a week each weekday also has a level of its own, by the fit that
        `weekly_profile` uses. An hour of the day in which the trace has no request gets the mean.
        """
        seen, hit = self._by_hour(self.requests), self._by_hour(hits)
        period = seen.size
        if hit.sum() == 0:
            return np.ones(period)
        mean = hit.sum() / seen.sum()
        seen_daily, hit_daily = _margins(seen)[0], _margins(hit)[0]
        if period % HOURS_A_WEEK == 0:
            weekly = (by.reshape(-1, HOURS_A_WEEK).sum(0) for by in (hit, seen, self.expected))
            rates = _weekly_rates(*weekly)
        else:
            rates = hit_daily / np.maximum(seen_daily, 1)
        return np.where(np.resize(seen_daily, period) > 0, np.resize(rates, period) / mean, 1.0)

    def share_served(self, on: NDArray[np.bool_], hits: Floats) -> float | None:
        """The hits in the hours that are `on`, over all requests, in the trace's whole periods.

        None if it has no whole period, or if the profile is not of this trace's shape.
        """
        since = self.hour - self.hour[0]
        whole = since < (since[-1] + 1) // on.size * on.size
        if not whole.any():
            return None
        seen = self._by_hour(self.requests * whole)
        if max(map(_distance, _margins(seen), _margins(self.expected))) > _SAME_SHAPE:
            return None
        return float(self._by_hour(hits * whole)[on].sum() / seen.sum())

    def volume_ratio(self) -> float:
        """The profile's requests over the trace's, on the days on which the trace has any."""
        days = np.unique(self.hour // 24)
        hours = (24 * days[:, np.newaxis] + np.arange(24, dtype=np.int64)).ravel()
        hours = hours[(hours >= self.hour.min()) & (hours <= self.hour.max())]
        return float(self.expected[hours % self.expected.size].sum() / self.requests.sum())


class Hours(NamedTuple):
    """One period, hour by hour."""

    expected: Floats  # the profile's requests
    runs: Runs | None  # only a trace with times has them


def _weekly_rates(hit: Floats, seen: Floats, expected: Floats) -> Floats:
    """The hit rate in each hour of a week, from a trace's hits and requests and a profile's."""
    from .._time.weeks import fit_one_shape  # here, so that `import rcwlib` stays small

    once = np.ones(HOURS_A_WEEK)
    fitted = fit_one_shape(seen, once)
    if _distance(expected, fitted) < _distance(expected, seen):
        # The profile is the trace's fitted week, which spreads a Sunday's crawler over all of
        # Sunday. The hits are fitted alike, so that those requests are not taken for visitors'.
        mean = np.full(HOURS_A_WEEK, hit.sum() / seen.sum())
        return np.divide(fit_one_shape(hit, once), fitted, out=mean, where=fitted > 0)
    return fit_one_shape(hit, seen)


def _distance(counts: Floats, others: Floats) -> float:
    """The share of the requests that must move to give one list of counts the other's shape."""
    return float(np.abs(counts / counts.sum() - others / others.sum()).sum() / 2)


def _margins(by_hour: Floats) -> list[Floats]:
    """A period's sums by hour of the day, and in a week also by weekday."""
    if by_hour.size % HOURS_A_WEEK == 0:
        table = by_hour.reshape(-1, 7, 24).sum(0)
        return [table.sum(0), table.sum(1)]
    return [by_hour.reshape(-1, 24).sum(0) if by_hour.size % 24 == 0 else by_hour]


def hours_of(
    workload: Popularity | Trace, profile: RateProfile, period: int, zone: str | None
) -> Hours:
    """A profile cut into `period` hours, and a trace laid over it as `replay_plan` would."""
    edges = np.linspace(0, profile.period, period + 1).tolist()
    expected = np.diff([profile._requests_by(edge) for edge in edges])
    if not isinstance(workload, Trace) or workload.times is None:
        return Hours(expected, None)
    times = workload._times_in(zone)
    hour = np.floor((times - period_start(period * HOUR, times[0])) / HOUR)
    starts, ends = runs(hour[1:] != hour[:-1])
    requests = (ends - starts).astype(np.float64)
    return Hours(expected, Runs(starts, requests, hour[starts].astype(np.int64), expected))
