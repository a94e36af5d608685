"""The hours of a period: what a profile expects in each, and how a trace's hit rates differ."""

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
_SAME_SHAPE = 0.1  # the share of its requests that a trace's own profile may put in other hours


class Runs(NamedTuple):
    """A trace cut wherever the hour changes."""

    starts: Integers  # each run's first request
    requests: Floats
    hour: Integers  # counted from the start of the trace's first period


class Hours(NamedTuple):
    """One period, hour by hour. Only a trace with times has `runs`."""

    expected: Floats  # the profile's requests
    runs: Runs | None

    def by_run(self, by_request: Floats) -> Floats:
        """Add up a number for each of the trace's requests."""
        assert self.runs is not None
        return np.add.reduceat(by_request, self.runs.starts.astype(np.intp), dtype=np.float64)

    def _fold(self, by_run: Floats) -> Floats:
        """Lay the trace's periods over one another."""
        assert self.runs is not None
        hour = (self.runs.hour % self.expected.size).astype(np.int32)
        return np.bincount(hour, by_run, self.expected.size).astype(np.float64)

    def differ(self, hits: Floats) -> bool:
        """Whether one hit rate is too far from the truth, given each run's hits. A heuristic."""
        assert self.runs is not None
        requests = self.runs.requests
        H = min(hits.sum() / requests.sum(), 1.0)
        margins = _margins(self._fold(requests)), _margins(self._fold(hits))
        for seen, hit in zip(*margins, strict=True):
            allowed = _ODD * H * seen + _STANDARD_ERRORS * np.sqrt(H * (1 - H) * seen)
            if seen[np.abs(hit - H * seen) > allowed].sum() > _IN_ODD_HOURS * seen.sum():
                return True
        return False

    def shares(self, hits: Floats) -> Floats:
        """Each hour's hit rate as a multiple of the mean, given each run's hits.

        All days have one shape. In a week each weekday also has a level of its own, by the fit that
        `weekly_profile` uses. An hour of the day in which the trace has no request gets the mean.
        """
        assert self.runs is not None
        seen, hit = self._fold(self.runs.requests), self._fold(hits)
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

    def found_in(self, on: NDArray[np.bool_], hits: Floats) -> float | None:
        """The hits in some hours as a share of all requests, over the trace's whole periods.

        None if it has no whole period, or if the profile is not of this trace's shape.
        """
        assert self.runs is not None
        since = self.runs.hour - self.runs.hour[0]
        whole = since < (since[-1] + 1) // on.size * on.size
        if not whole.any():
            return None
        seen = self._fold(self.runs.requests * whole)
        if max(map(_moved, _margins(seen), _margins(self.expected))) > _SAME_SHAPE:
            return None
        return float(self._fold(hits * whole)[on].sum() / seen.sum())

    def volume_ratio(self) -> float:
        """The profile's requests over the trace's, on the days on which the trace has any."""
        assert self.runs is not None
        seen = self.runs.hour
        hours = (24 * np.unique(seen // 24)[:, np.newaxis] + np.arange(24, dtype=np.int64)).ravel()
        hours = hours[(hours >= seen.min()) & (hours <= seen.max())]
        return float(self.expected[hours % self.expected.size].sum() / self.runs.requests.sum())


def _weekly_rates(hit: Floats, seen: Floats, expected: Floats) -> Floats:
    """The hits for each expected request, in 168 hours in which a trace has these counts."""
    from .._time.weeks import fit_one_shape  # here, so that `import rcwlib` stays small

    once = np.ones(HOURS_A_WEEK)
    fitted = fit_one_shape(seen, once)
    if _moved(expected, fitted) < _moved(expected, seen):
        # The profile is the trace's fitted week, which spreads a Sunday's crawler over all of
        # Sunday. The hits are fitted alike, so that those requests are not taken for visitors'.
        mean = np.full(HOURS_A_WEEK, hit.sum() / seen.sum())
        return np.divide(fit_one_shape(hit, once), fitted, out=mean, where=fitted > 0)
    return fit_one_shape(hit, seen)


def _moved(counts: Floats, others: Floats) -> float:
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
    """A profile in a period of so many hours, and a trace laid over it as `replay_plan` would."""
    edges = np.linspace(0, profile.period, period + 1).tolist()
    expected = np.diff([profile._requests_by(edge) for edge in edges])
    if not isinstance(workload, Trace) or workload.times is None:
        return Hours(expected, None)
    times = workload._times_in(zone)
    hour = np.floor((times - period_start(period * HOUR, times[0])) / HOUR)
    starts, ends = runs(hour[1:] != hour[:-1])
    requests = (ends - starts).astype(np.float64)
    return Hours(expected, Runs(starts, requests, hour[starts].astype(np.int64)))
