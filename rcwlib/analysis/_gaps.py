"""Predictions from the gaps between a trace's own requests (chapter 9).

A request's gap is the number of requests since the last one for the same object. With W = L, a
request hits if its object's last k gaps are all at most L. It leaves the object cached if the last
k - 1 are, and the object then stays for min(next gap, L) requests. So over a trace of n requests

    H(L) = (requests whose last k gaps are at most L) / n
    A(L) = (sum of min(next gap, L), over the requests that leave their object cached) / n

`kernels/gaps.py` tabulates these for every L. `_doubts.py` warns where they are not to be trusted.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from .. import _checks, _expiry
from .._runtime.threads import shielded
from ..kernels import gaps
from ..kernels._jit import Floats
from ..kernels.capacity_search import StartUp
from ..kernels.formulas import Rates
from ..kernels.gaps import at_lifetime
from ..kernels.outcomes import HIT, INSERT, MISS
from ..kernels.practice.expiry import expire
from ..trace import Trace
from ._weighting import BYTES, REQUESTS, Weighting

_REMEMBERED = 4  # sets of curves that a trace keeps for the next call
_HUGE = 10**7  # requests. Such a trace keeps two sets, one by requests and one by bytes


@dataclass
class GapModel:
    """An RCW cache on a trace. A method without a docstring is described in `IndependentModel`.

    A restart is taken to be equally likely anywhere in the trace.
    """

    trace: Trace
    k: int
    weighting: Weighting = Weighting()
    expiry: _expiry.Expiry | None = None
    # The trace's gaps, once measured. In a list, so that `weighted` and `expiring` share them.
    _measured: list[gaps.Gaps] = field(default_factory=list)

    def steady_state(self, L: float, W: float) -> Rates:
        H, I, A, _ = (at_lifetime(curve, L) for curve in self._curves)
        if self.expiry is None:
            return H, I, A
        fresh = float(self.hits_by_request(L).mean())
        return fresh, I + (H - fresh), A

    def lifetime(self, capacity: float) -> float:
        most = self.most_held()
        if capacity <= most:
            return max(gaps.gap_lifetime(self._curves, capacity), 1.0)
        in_bytes = self.weighting.power == BYTES
        held = f"{most // 1:,.0f} bytes" if in_bytes else f"{most // 0.1 / 10:,.1f} objects"
        largest = self.largest_matched()
        advice = f"Use a capacity of at most {largest:,}, a" if largest else "Use a"
        raise ValueError(
            f"no lifetime matches a capacity of {capacity:,.0f}, as the mean occupancy stays "
            f"lower: over this trace, from empty and with k = {self.k}, even a cache that never "
            f"evicts holds {held} on average. {advice} longer trace, or replay"
        )

    def transient(self, L: float, W: float, requests: float) -> Rates:
        H, I, A = self.steady_state(L, W)
        if math.isinf(requests):
            return H, I, A
        _, ahead, to_keep, _ = self.measured_gaps
        held, weights = 0.0, self.stay_weights()
        for whole, share in self._whole_lifetimes(L):
            kept = to_keep <= whole
            stay = np.minimum(np.minimum(ahead[kept], whole).astype(float), requests)
            after_restart = stay * (1 - (stay + 1) / (2 * requests))
            total = after_restart.sum() if weights is None else weights[kept] @ after_restart
            held += share * total / len(self.trace)
        early = self.early_hits(L, np.array([requests]))[0] / requests
        return early, H + I - early, held

    def hit_probabilities(self, L: float, W: float, requests: Floats) -> Floats:
        curve = self._warm_up(L)
        return curve[np.minimum(np.ceil(requests) - 1, curve.size - 1).astype(np.int64)]

    def early_hits(self, L: float, requests: Floats) -> Floats:
        return gaps.early_hits(self._warm_up(L), requests)

    def start_up(self, capacity: float) -> StartUp:
        L = self.lifetime(capacity)
        return L, at_lifetime(self._curves.lost, L), at_lifetime(self._curves.hit_rate, L)

    def occupancy(self, L: float) -> float:
        weights = self.stay_weights()
        return sum(
            share * shielded(gaps.mean_held, self.measured_gaps, whole, weights)
            for whole, share in self._whole_lifetimes(L)
        )

    def most_held(self) -> float:
        return self._curves.occupancy[-1]

    def largest_matched(self) -> int:
        """The largest whole capacity that has a lifetime, or 0.

        In bytes it can be below `most_held`, as a smaller cache admits fewer of the objects.
        """
        capacity = int(self.most_held())
        while self.weighting.power == BYTES:
            most = int(self.weighted(Weighting(BYTES, capacity)).occupancy(math.inf))
            if most >= capacity:
                break
            capacity = most
        return capacity

    def capacities(self, requests: float) -> tuple[float, float]:
        return 1, at_lifetime(self._curves.occupancy, requests) // 1

    def weighted(self, weighting: Weighting) -> "GapModel":
        return replace(self, weighting=weighting)

    def expiring(self, max_age: float, rate: float | None) -> "GapModel":
        return replace(self, expiry=_expiry.on_trace(self.trace, max_age))

    def hits_by_request(self, L: float) -> Floats:
        """Each request's chance of a fresh hit in a cache that is always on, times its weight."""
        _, _, to_keep, to_hit = self.measured_gaps
        chances = np.zeros(len(self.trace))
        for whole, share in self._whole_lifetimes(L):
            outcomes = np.full(len(self.trace), MISS, np.uint8)
            outcomes[to_keep <= whole] = INSERT
            outcomes[to_hit <= whole] = HIT
            chances += share * self.fresh_hits(outcomes)
        weights = self._hit_weights(self.stay_weights())
        return chances if weights is None else chances * weights

    def fresh_hits(self, outcomes: NDArray[np.uint8]) -> NDArray[np.bool_]:
        """Which requests are still hits once stale copies are fetched again."""
        if self.expiry is not None:
            keys, fetched = self.trace._unsigned_ids(), np.zeros(self.trace.n_objects)
            shielded(expire, outcomes, keys, self.expiry.times, self.expiry.max_age, fetched)
        return outcomes == HIT

    @property
    def measured_gaps(self) -> gaps.Gaps:
        """The gaps around each request."""
        if not self._measured:
            trace = self.trace
            _checks.memory(60 * len(trace), f"the gap model of {len(trace):,} requests")
            k = min(self.k, int(trace.counts().max()) + 1)  # any larger k admits nothing either
            measured = shielded(gaps.measure_gaps, trace._unsigned_ids(), trace.n_objects, k)
            self._measured.append(measured)
        return self._measured[0]

    @property
    def _curves(self) -> gaps.Curves:
        """H, I and A for every lifetime, without expiry. The trace keeps the last few sets."""
        memo, key = self.trace._memo, (self.k, self.weighting)
        curves = memo.pop(key, None)
        if curves is None:
            kept = _REMEMBERED if len(self.trace) < _HUGE else 2
            for old in list(memo)[: 1 - kept]:
                memo.pop(old, None)
            _checks.memory(56 * len(self.trace), f"the gap model of {len(self.trace):,} requests")
            stays = self.stay_weights()
            curves = shielded(gaps.tabulate, self.measured_gaps, stays, self._hit_weights(stays))
        memo[key] = curves
        return curves

    def _warm_up(self, L: float) -> Floats:
        """The chance of a hit with 0, 1, 2, ... requests between it and a restart."""
        if self.expiry is None:
            weights = self._hit_weights(self.stay_weights())
        else:  # a heuristic: a restart loses only fresh hits, and leaves the ages as they were
            L, weights = float(np.ceil(L)), self.hits_by_request(L)
        return shielded(gaps.warm_up, self.measured_gaps, L, weights)

    def stay_weights(self) -> Floats | None:
        """Each request's weight in A, which is that of its object. None if all count as one."""
        weights = self.weighting.weights(self.trace.sizes)
        return None if weights is None else weights[self.trace.ids]

    def _hit_weights(self, stay_weights: Floats | None) -> Floats | None:
        """Each request's weight in H. In bytes that is its own reply, if its object fits."""
        if stay_weights is None or self.weighting.power == REQUESTS or self.trace._sent is None:
            return stay_weights
        return np.where(stay_weights > 0, self.trace._sent, 0.0)

    def _whole_lifetimes(self, L: float) -> Iterator[tuple[int, float]]:
        """The two whole lifetimes around L, and the share of each in the mean over both."""
        L = min(L, len(self.trace) - 1)
        yield int(L), 1 - L % 1
        if L % 1:
            yield int(L) + 1, L % 1
