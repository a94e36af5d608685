"""What one cache is expected to hit in any hours. `optimize_schedule` and `predict_plan` ask."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .. import _checks
from .._units import HOUR
from ..analysis._doubts import check_match, is_trace_too_short
from ..analysis._gaps import GapModel
from ..analysis._windows import Model, match
from ..caches import LRU
from ..kernels._jit import Floats, Integers
from ..kernels.practice.schedules import hours_on
from ..popularity import Popularity
from ..trace import Trace
from ._hours import Hours, Runs
from ._plans import refuse_expiry_without_times

_MAY_BE_ROUNDED = 100  # a longer lifetime loses nothing by being whole, which halves the work
_OTHER_VOLUME = 1.5  # times the trace's; with expiry that moves a hit rate by a few points
# A trace contradicts a forecast if they differ by this share of all requests, or this of the hits.
_FAR_OF_REQUESTS, _FAR_OF_HITS = 0.04, 0.25


class Scorer(NamedTuple):
    """One cache's score, which is its hits or the bytes that it hits, in any shift."""

    model: Model
    L: float
    relative_rates: Floats | None  # each hour's hit rate over the mean; None if all are alike
    by_hour: Floats  # the score in each hour of the period, if the cache is always on
    # No copy is stale in a shift's first `fresh_hours`, so the cache without expiry scores those.
    without_expiry: "Scorer | None" = None
    fresh_hours: int = 0

    @property
    def always_on(self) -> float:
        """The score of a period without a restart."""
        return float(self.by_hour.sum())

    def after_restart(self, seen: Floats, first_hours: Integers) -> Floats:
        """The score so far, given the requests `seen[shift, hours]` since each shift began.

        Each hour takes its part of the warm-up curve, times its relative hit rate.
        """
        scores = self.model.early_hits(self.L, seen.ravel()).reshape(seen.shape)
        if self.relative_rates is None:
            return scores
        hours = first_hours[:, np.newaxis] + np.arange(seen.shape[1] - 1, dtype=np.int64)
        gains = np.diff(scores) * self.relative_rates[hours % self.by_hour.size]
        if self.without_expiry is not None:
            early = self.without_expiry.after_restart(seen[:, : self.fresh_hours + 1], first_hours)
            gains[:, : self.fresh_hours] = np.diff(early)
        scores[:, 1:] = np.cumsum(gains, 1)
        return scores


class Forecast:
    """One LRU cache under one workload, in the hours of one profile."""

    def __init__(self, cache: LRU, workload: Popularity | Trace, model: Model, hours: Hours):
        refuse_expiry_without_times(cache, workload)
        self.cache, self._workload, (self._expected, self._runs) = cache, workload, hours
        expiring = model if cache.max_age is None else model.expiring(cache.max_age, None)
        self._window = match(cache, cache.capacity, workload, expiring, never_full=True)
        self.is_trace_too_short = is_trace_too_short(expiring, self._window.L)
        self._fresh_hours = int(min((cache.max_age or 0) / HOUR, hours.expected.size))
        self._without_expiry = None
        if self._fresh_hours:
            self._without_expiry = Forecast(replace(cache, max_age=None), workload, model, hours)

    @cached_property
    def hits(self) -> Scorer:
        """The requests that the cache serves."""
        return self._scorer(in_bytes=False)

    @cached_property
    def bytes_hit(self) -> Scorer:
        """The bytes that the cache serves, where the workload has sizes."""
        return self._scorer(in_bytes=True)

    def _scorer(self, in_bytes: bool) -> Scorer:
        model = self._window.by_bytes if in_bytes else self._window.by_requests
        assert model is not None
        L, rates = self._window.L, None
        by_hour = self._expected * model.steady_state(L, L)[0]
        if self._runs and self.is_hourly:
            by_run = self._score_by_run(model) if in_bytes else self._hits_by_run
            rates = self._runs.relative_hit_rates(by_run)
            by_hour *= rates
        without_expiry = self._without_expiry._scorer(in_bytes) if self._without_expiry else None
        return Scorer(model, L, rates, by_hour, without_expiry, self._fresh_hours)

    def _score_by_run(self, model: Model) -> Floats:
        """The score in each of the trace's `Runs`, if the cache is always on."""
        assert self._runs and isinstance(model, GapModel)
        L = self._window.L
        return self._runs.add_up(model.hits_by_request(np.rint(L) if L > _MAY_BE_ROUNDED else L))

    @cached_property
    def _hits_by_run(self) -> Floats:
        return self._score_by_run(self._window.by_requests)

    @cached_property
    def is_hourly(self) -> bool:
        """Whether each hour has its own hit rate. With expiry a quiet hour always hits less."""
        if self._runs is None:
            return False
        return self.cache.max_age is not None or self._runs.hit_rates_differ(self._hits_by_run)

    def optimistic_score(self, in_bytes: bool) -> float:
        """The always-on score if the trace's first L requests, which had no past, had all hit."""
        trace: Any = self._workload
        scorer: Any = self.bytes_hit if in_bytes else self.hits
        first = slice(int(min(scorer.L, len(trace))))
        possible = trace.sent[first] if in_bytes else np.ones(first.stop)
        if self.cache.unit == "bytes":
            possible = possible * (trace.sizes[trace.ids[first]] <= self.cache.capacity)
        missed = (possible - scorer.model.hits_by_request(scorer.L)[first]).sum()
        return scorer.always_on + self._expected.sum() * missed / len(trace)

    def warn_of_doubts(self, shifts: Any, bytes_too: bool = False) -> None:
        """Say why the forecast may be wrong, for shifts given as rows (first hour, hours)."""
        if not math.isinf(self._window.L):
            check_match(self._window, self.cache.capacity, self._workload, bytes_too)
        elif self.is_trace_too_short:
            _checks.warn(
                f"the trace cannot fill a cache of {self.cache.capacity:,} {self.cache.unit}. Its "
                "first requests count as misses in every period, so the predicted hit rate is "
                "only a floor. Use a longer trace",
                kind="short trace",
            )
        if self._runs is None:
            return
        if self.cache.max_age is not None:
            _warn_of_volume(self._runs)
        elif self.is_hourly:
            _checks.warn(
                f"{self.hours_in_words()}. Each hour is given its own, which is a heuristic and "
                "assumes that the pattern lasts: check with replay_plan",
                kind="hours differ",
            )
        self._warn_of_contradiction(self._runs, shifts)

    def hours_in_words(self) -> str:
        """How the hours differ, where `is_hourly`."""
        busy = self._expected >= self._expected.mean() / 2
        rates = np.minimum(self.hits.by_hour[busy] / self._expected[busy], 1)
        return (
            "the trace's hours differ, as they do under a nightly crawler: their hit rates run "
            f"from {rates.min():.2f} to {rates.max():.2f}"
        )

    def _warn_of_contradiction(self, runs: Runs, shifts: Any) -> None:
        """Warn if the trace's hits in these shifts are far from the forecast, restarts aside."""
        on = hours_on(shifts, self._expected.size)
        found = runs.share_served(on, self._hits_by_run)
        if found is None:
            return
        forecast = self.hits.by_hour[on].sum() / self._expected.sum()
        chance = 4 * math.sqrt(forecast / runs.requests.sum())
        if abs(found - forecast) > max(min(_FAR_OF_REQUESTS, _FAR_OF_HITS * forecast), chance):
            _checks.warn(
                f"before restarts, these hours are predicted to serve {forecast:.3f} of the "
                f"requests, but in the trace itself they serve {found:.3f}: its hours differ from "
                "day to day in a way that the profile does not show. Check with replay_plan",
                kind="forecast contradicted",
            )


def _warn_of_volume(runs: Runs) -> None:
    ratio = runs.volume_ratio()
    if not 1 / _OTHER_VOLUME < ratio < _OTHER_VOLUME:
        _checks.warn(
            f"the profile has {ratio:.2g} times the trace's requests. With max_age the hit rate "
            "depends on the request rate, and it is predicted at the trace's own, so it may be "
            f"{'higher' if ratio > 1 else 'lower'} than predicted",
            kind="another volume",
        )
