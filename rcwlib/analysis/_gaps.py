"""Predictions from the gaps between a trace's own requests."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from .. import _checks, _expiry
from .._runtime.threads import shielded
from ..kernels import gaps, phases
from ..kernels._jit import Floats
from ..kernels.capacity_search import StartUp
from ..kernels.gaps import at_lifetime
from ..kernels.outcomes import HIT, INSERT, MISS
from ..kernels.practice.expiry import expire
from ..trace import Trace
from ._model import Rates, Scale

_LONG = 0.2  # of the trace's length: from here on the error passes about a point of hit rate
_UNSUITED = 0.03  # in hit rate, between one lifetime and one that follows the trace
_SQUEEZED = 0.2  # of L. On a steady trace, however short, LRU's own window stays longer than this
_REMEMBERED = 4  # sets of curves that a trace keeps for the next call
_HUGE = 10**7  # requests. Such a trace keeps two sets, one by requests and one by bytes

Outcomes = NDArray[np.uint8]


@dataclass
class GapModel:
    """The `Model` of chapter 9. A restart is equally likely anywhere in the trace."""

    trace: Trace
    k: int
    scale: Scale = Scale()
    max_age: float = math.inf
    _clock: Floats | None = None  # where copies expire
    _measured: list[gaps.Gaps] = field(default_factory=list)  # shared with its kin

    def weighted(self, scale: Scale) -> "GapModel":
        return replace(self, scale=scale)

    def expiring(self, max_age: float, rate: float | None) -> "GapModel":
        clock = _expiry.clock(self.trace) if self._clock is None else self._clock
        return replace(self, max_age=max_age, _clock=clock)

    @property
    def _gaps(self) -> gaps.Gaps:
        if not self._measured:
            trace = self.trace
            _checks.memory(60 * len(trace), f"the gap model of {len(trace):,} requests")
            k = min(self.k, int(trace.counts().max()) + 1)  # any larger k admits nothing either
            self._measured.append(
                shielded(gaps.measure_gaps, trace._unsigned(), trace.n_objects, k)
            )
        return self._measured[0]

    def _weights(self) -> Floats | None:
        """What each request's stay in the cache counts for, or None if all count as one."""
        weights = self.scale.weights(self.trace.sizes)
        return None if weights is None else weights[self.trace.ids]

    def _sent(self, weights: Floats | None) -> Floats | None:
        """What each request's hit counts for, or None if that is its weight."""
        if weights is None or self.scale.power == 0 or self.trace._sent is None:
            return None
        return np.where(weights > 0, self.trace._sent, 0.0)

    def _hit_weights(self) -> Floats | None:
        weights = self._weights()
        sent = self._sent(weights)
        return weights if sent is None else sent

    @property
    def _curves(self) -> gaps.Curves:
        """The curves without expiry. The trace keeps those that were used last."""
        memo, key = self.trace._memo, (self.k, self.scale)
        curves = memo.pop(key, None)
        if curves is None:
            kept = _REMEMBERED if len(self.trace) < _HUGE else 2
            for old in list(memo)[: 1 - kept]:
                memo.pop(old, None)
            _checks.memory(56 * len(self.trace), f"the gap model of {len(self.trace):,} requests")
            weights = self._weights()
            curves = shielded(gaps.tabulate, self._gaps, weights, self._sent(weights))
        memo[key] = curves
        return curves

    def lifetime(self, capacity: float) -> float:
        most = self.most_held()
        if capacity <= most:
            return max(gaps.gap_lifetime(self._curves, capacity), 1.0)
        held = f"{most // 1:,.0f} bytes" if self.scale.power else f"{most // 0.1 / 10:,.1f} objects"
        largest = self._largest_matched()
        advice = f"Use a capacity of at most {largest:,}, a" if largest else "Use a"
        raise ValueError(
            f"no lifetime matches a capacity of {capacity:,.0f}, as the mean occupancy stays "
            f"lower: over this trace, from empty and with k = {self.k}, even a cache that never "
            f"evicts holds {held} on average. {advice} longer trace, or replay"
        )

    def _largest_matched(self) -> int:
        """The largest capacity up to `most_held` that has a lifetime, or 0."""
        capacity = int(self.most_held())
        while self.scale.power:  # a smaller cache of bytes takes fewer objects, and so holds less
            most = int(self.weighted(Scale(1, capacity)).occupancy(math.inf))
            if most >= capacity:
                break
            capacity = most
        return capacity

    def check(self, L: float, W: float) -> None:
        if W != L and self.k > 1:
            raise ValueError("a trace is analysed with window equal to lifetime: use replay")
        # Copies that expire soon cannot feel the trace's ends, however long they are kept.
        expires_soon = self._clock is not None and self.max_age < _LONG * np.ptp(self._clock)
        if _LONG * len(self.trace) < L and not expires_soon:
            self._warn_of_length()

    def _warn_of_length(self) -> None:
        _checks.warn(
            f"the lifetime is over {_LONG:.0%} of the trace's {len(self.trace):,} requests, so "
            "the trace's ends distort the prediction: use a longer trace, or check with replay"
        )

    def check_match(self, capacity: float, L: float, bytes_too: bool = False) -> None:
        hits, shortest = self._moving(capacity)
        name, shift = self._shift(hits, L, bytes_too)
        if abs(shift) <= _UNSUITED:
            self.check(L, L)
        elif _LONG * len(self.trace) < L and shortest > _SQUEEZED * L:
            self._warn_of_length()
        else:
            _checks.warn(
                f"one lifetime does not suit this trace at a capacity of {capacity:,.0f}: how long "
                f"LRU keeps an object changes from one stretch to another, so its {name} may be "
                f"about {abs(shift):.2f} {'higher' if shift > 0 else 'lower'} than predicted. "
                "Check with replay, or analyse its parts with Trace.select"
            )

    def is_spared(self, capacity: float, L: float, bytes_too: bool) -> bool:
        """Whether copies expire too soon for the swings in LRU's window to cost many hits."""
        if self._clock is None:
            return False
        hits, _ = self._moving(capacity)
        return abs(self._shift(hits, L, bytes_too)[1]) <= _UNSUITED

    def _moving(self, capacity: float) -> tuple[NDArray[np.bool_], int]:
        """Which requests hit if the lifetime follows the trace, and the shortest that it gets."""
        outcomes = np.empty(len(self.trace), np.uint8)
        arguments = self._gaps.back, self.k, float(capacity), self._weights(), outcomes
        shortest = shielded(phases.serve_with_moving_lifetime, *arguments)
        return self._fresh(outcomes), shortest

    def _shift(self, hits: NDArray[np.bool_], L: float, bytes_too: bool) -> tuple[str, float]:
        """How far some hits lie above the prediction: by requests, or if that is close by bytes."""
        shift = hits.mean() - self.weighted(self.scale._replace(power=0)).steady_state(L, L)[0]
        if abs(shift) > _UNSUITED or not bytes_too or not self.trace._mean_size:
            return "hit rate", shift
        predicted = self.weighted(self.scale._replace(power=1)).steady_state(L, L)[0]
        bytes_hit = (hits * np.asarray(self.trace.sent)).sum(dtype=np.float64)
        return "byte hit rate", (bytes_hit / hits.size - predicted) / self.trace._mean_size

    def occupancy(self, L: float) -> float:
        weights = self._weights()
        return sum(
            share * shielded(gaps.mean_held, self._gaps, whole, weights)
            for whole, share in self._whole_lifetimes(L)
        )

    def steady_state(self, L: float, W: float) -> Rates:
        H, I, A, _ = (at_lifetime(curve, L) for curve in self._curves)
        if self._clock is None:
            return H, I, A
        fresh = float(self.hits_by_request(L).mean())
        return fresh, I + (H - fresh), A

    def hits_by_request(self, L: float) -> Floats:
        """Each request's chance of a fresh hit in a cache that is always on, times its weight."""
        _, _, to_keep, to_hit = self._gaps
        chances = np.zeros(len(self.trace))
        for whole, share in self._whole_lifetimes(L):
            outcomes: Outcomes = np.full(len(self.trace), MISS, np.uint8)
            outcomes[to_keep <= whole] = INSERT
            outcomes[to_hit <= whole] = HIT
            chances += share * self._fresh(outcomes)
        weights = self._hit_weights()
        return chances if weights is None else chances * weights

    def _fresh(self, outcomes: Outcomes) -> NDArray[np.bool_]:
        """Which requests are still hits once stale copies are fetched again."""
        if self._clock is not None:
            keys, fetched = self.trace._unsigned(), np.zeros(self.trace.n_objects)
            shielded(expire, outcomes, keys, self._clock, self.max_age, fetched)
        return outcomes == HIT

    def _whole_lifetimes(self, L: float) -> Iterator[tuple[int, float]]:
        """The two whole lifetimes around L, and the share of each in the mean over both."""
        L = min(L, len(self.trace) - 1)
        yield int(L), 1 - L % 1
        if L % 1:
            yield int(L) + 1, L % 1

    def transient(self, L: float, W: float, requests: float) -> Rates:
        H, I, A = self.steady_state(L, W)
        if math.isinf(requests):
            return H, I, A
        _, ahead, to_keep, _ = self._gaps
        held, weights = 0.0, self._weights()
        for whole, share in self._whole_lifetimes(L):
            kept = to_keep <= whole
            stay = np.minimum(np.minimum(ahead[kept], whole).astype(float), requests)
            after_restart = stay * (1 - (stay + 1) / (2 * requests))
            total = after_restart.sum() if weights is None else weights[kept] @ after_restart
            held += share * total / len(self.trace)
        early = self.early_hits(L, np.array([requests]))[0] / requests
        return early, H + I - early, held

    def _warm_up(self, L: float) -> Floats:
        if self._clock is None:
            return shielded(gaps.warm_up, self._gaps, L, self._hit_weights())
        # A heuristic: a restart loses only hits that were fresh, and leaves the ages as they were.
        return shielded(gaps.warm_up, self._gaps, float(np.ceil(L)), self.hits_by_request(L))

    def hit_probabilities(self, L: float, W: float, requests: Floats) -> Floats:
        curve = self._warm_up(L)
        return curve[np.minimum(np.ceil(requests) - 1, curve.size - 1).astype(np.int64)]

    def early_hits(self, L: float, requests: Floats) -> Floats:
        return gaps.early_hits(self._warm_up(L), requests)

    def capacities(self, requests: float) -> tuple[float, float]:
        return 1, at_lifetime(self._curves.occupancy, requests) // 1

    def start_up(self, capacity: float) -> StartUp:
        L = self.lifetime(capacity)
        return L, at_lifetime(self._curves.lost, L), at_lifetime(self._curves.hit_rate, L)

    def most_held(self) -> float:
        return self._curves.occupancy[-1]
