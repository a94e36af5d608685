"""What one cache is expected to hit in any hours. Choosing hours and predicting them share it."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .. import _checks
from .._units import HOUR
from ..analysis._doubts import check_match, is_trace_too_short
from ..analysis._windows import Model, match
from ..caches import LRU
from ..kernels._jit import Floats, Integers
from ..popularity import Popularity
from ..trace import Trace
from ._hours import Hours
from ._plans import refuse_expiry_without_times

_MAY_BE_ROUNDED = 100  # a longer lifetime loses nothing by being whole, which halves the work
_OTHER_VOLUME = 1.5  # times the trace's; with expiry that moves a hit rate by a few points
# A trace contradicts a forecast if they differ by this share of all requests, or this of the hits.
_FAR_OF_REQUESTS, _FAR_OF_HITS = 0.04, 0.25


class Scorer(NamedTuple):
    """The hits of one cache, or the bytes that it hits."""

    model: Model
    L: float
    shares: Floats | None  # each hour's hit rate as a multiple of the mean; None if all are alike
    by_hour: Floats  # in each hour of the period, if the cache is always on
    # No copy is stale in a shift's first `young_hours`, so the cache without expiry scores those.
    young: "Scorer | None" = None
    young_hours: int = 0

    @property
    def always_on(self) -> float:
        """The score of a period without a restart."""
        return float(self.by_hour.sum())

    def after_restart(self, seen: Floats, first_hours: Integers) -> Floats:
        """The score so far, given the requests `seen[shift, hours]` since each shift began.

        Each hour takes its part of the warm-up curve, times its own share.
        """
        scores = self.model.early_hits(self.L, seen.ravel()).reshape(seen.shape)
        if self.shares is None:
            return scores
        hours = first_hours[:, np.newaxis] + np.arange(seen.shape[1] - 1, dtype=np.int64)
        gains = np.diff(scores) * self.shares[hours % self.shares.size]
        if self.young is not None:
            early = self.young.after_restart(seen[:, : self.young_hours + 1], first_hours)
            gains[:, : self.young_hours] = np.diff(early)
        scores[:, 1:] = np.cumsum(gains, 1)
        return scores


class Forecast:
    """One LRU cache under one workload, in the hours of one profile."""

    def __init__(self, cache: LRU, workload: Popularity | Trace, model: Model, hours: Hours):
        refuse_expiry_without_times(cache, workload)
        self.cache, self._workload, self._hours = cache, workload, hours
        expiring = model if cache.max_age is None else model.expiring(cache.max_age, None)
        self._window = match(cache, cache.capacity, workload, expiring, never_full=True)
        self._young_hours = int(min((cache.max_age or 0) / HOUR, hours.expected.size))
        self._young = None
        if self._young_hours:
            self._young = Forecast(replace(cache, max_age=None), workload, model, hours)

    @cached_property
    def hits(self) -> Scorer:
        """The requests that it serves."""
        return self._scorer(self._window.by_requests, self._young.hits if self._young else None)

    @cached_property
    def bytes_hit(self) -> Scorer:
        """The bytes that it serves, where the workload has sizes."""
        assert self._window.by_bytes is not None
        return self._scorer(self._window.by_bytes, self._young.bytes_hit if self._young else None)

    def _scorer(self, model: Model, young: Scorer | None) -> Scorer:
        L, shares = self._window.L, None
        by_hour = self._hours.expected * model.steady_state(L, L)[0]
        if self.is_hourly:
            by_requests = model is self._window.by_requests
            shares = self._hours.shares(self._found if by_requests else self._by_run(model))
            by_hour *= shares
        return Scorer(model, L, shares, by_hour, young, self._young_hours)

    def _by_run(self, model: Any) -> Floats:
        L = self._window.L
        return self._hours.by_run(model.hits_by_request(np.rint(L) if L > _MAY_BE_ROUNDED else L))

    @cached_property
    def _found(self) -> Floats:
        """The hits in each of the trace's runs."""
        return self._by_run(self._window.by_requests)

    @cached_property
    def is_hourly(self) -> bool:
        """Whether each hour has its own hit rate. With expiry a quiet hour always hits less."""
        if self._hours.runs is None:
            return False
        return self.cache.max_age is not None or self._hours.differ(self._found)

    @property
    def is_cut_short(self) -> bool:
        """Whether the cache would still hold much of what came before the trace began."""
        return is_trace_too_short(self._window.by_requests, self._window.L)

    def at_best(self, in_bytes: bool) -> float:
        """The always-on score if the trace's first L requests, which had no past, had all hit."""
        trace: Any = self._workload
        scorer: Any = self.bytes_hit if in_bytes else self.hits
        first = slice(int(min(scorer.L, len(trace))))
        possible = trace.sent[first] if in_bytes else np.ones(first.stop)
        if self.cache.unit == "bytes":
            possible = possible * (trace.sizes[trace.ids[first]] <= self.cache.capacity)
        missed = (possible - scorer.model.hits_by_request(scorer.L)[first]).sum()
        return scorer.always_on + self._hours.expected.sum() * missed / len(trace)

    def warn_of_doubts(self, shifts: Any, bytes_too: bool = False) -> None:
        """Say why the forecast may be wrong, for some rows (first hour, hours)."""
        if not math.isinf(self._window.L):
            check_match(self._window, self.cache.capacity, self._workload, bytes_too)
        elif self.is_cut_short:
            _checks.warn(
                f"the trace cannot fill a cache of {self.cache.capacity:,} {self.cache.unit}. Its "
                "first requests count as misses in every period, so the predicted hit rate is "
                "only a floor. Use a longer trace"
            )
        if self._hours.runs is None:
            return
        if self.cache.max_age is not None:
            self._warn_of_volume()
        elif self.is_hourly:
            _checks.warn(
                f"{self.hours_in_words()}. Each hour is given its own, which is a heuristic and "
                "assumes that the pattern lasts: check with replay_plan"
            )
        self._warn_of_contradiction(shifts)

    def hours_in_words(self) -> str:
        """How the hours differ, where `is_hourly`."""
        expected = self._hours.expected
        busy = expected >= expected.mean() / 2
        rates = np.minimum(self.hits.by_hour[busy] / expected[busy], 1)
        return (
            "the trace's hours differ, as they do under a nightly crawler: their hit rates run "
            f"from {rates.min():.2f} to {rates.max():.2f}"
        )

    def _warn_of_volume(self) -> None:
        ratio = self._hours.volume_ratio()
        if not 1 / _OTHER_VOLUME < ratio < _OTHER_VOLUME:
            _checks.warn(
                f"the profile has {ratio:.2g} times the trace's requests. With max_age the hit "
                "rate depends on the request rate, and it is predicted at the trace's own, so it "
                f"may be {'higher' if ratio > 1 else 'lower'} than predicted"
            )

    def _warn_of_contradiction(self, shifts: Any) -> None:
        """Compare with the hits that the trace itself has in these hours. Neither has restarts."""
        by_hour, total = self.hits.by_hour, self._hours.expected.sum()
        on = np.zeros(by_hour.size, np.bool_)
        for first, hours in shifts:
            on[(first + np.arange(hours, dtype=np.int64)) % on.size] = True
        found, forecast = self._hours.found_in(on, self._found), by_hour[on].sum() / total
        if found is None:
            return
        chance = 4 * math.sqrt(forecast / len(self._workload))  # type: ignore[arg-type]
        if abs(found - forecast) > max(min(_FAR_OF_REQUESTS, _FAR_OF_HITS * forecast), chance):
            _checks.warn(
                f"before restarts, these hours are predicted to serve {forecast:.3f} of the "
                f"requests, but in the trace itself they serve {found:.3f}: its hours differ from "
                "day to day in a way that the profile does not show. Check with replay_plan"
            )
