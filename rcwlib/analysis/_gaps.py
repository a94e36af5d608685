"""Predictions from the gaps between a trace's own requests."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..kernels._jit import Floats
from ..kernels.gaps import Gaps, at_lifetime, gap_lifetime
from ..kernels.search import StartUp
from ..trace import Trace
from ._model import Rates

_LONG = 0.2  # of the trace's length: from here on the error passes about a point of hit rate


@dataclass
class GapModel:
    """The `Model` of chapter 9. A restart is equally likely anywhere in the trace."""

    trace: Trace
    k: int

    def __post_init__(self) -> None:
        self._curves = self.trace._curves(self.k)

    @cached_property
    def _gaps(self) -> Gaps:
        return self.trace._gaps(self.k)

    def lifetime(self, capacity: float) -> float:
        most = self._curves.occupancy[-1]
        if capacity > most:
            raise ValueError(
                f"this trace cannot fill a capacity of {capacity:,.0f}: with k = {self.k} even a "
                f"cache that never evicts holds {most // 0.1 / 10:,.1f} objects on average. "
                "Use a smaller capacity, a longer trace, or replay"
            )
        return max(gap_lifetime(self._curves, capacity), 1.0)

    def check(self, L: float, W: float) -> None:
        if W != L and self.k > 1:
            raise ValueError("a trace is analysed with window equal to lifetime: use replay")
        if _LONG * len(self.trace) < L:
            warnings.warn(
                f"the lifetime is over {_LONG:.0%} of the trace's {len(self.trace):,} requests, so "
                "the trace's ends distort the prediction: use a longer trace, or check with replay",
                stacklevel=4,
            )

    def steady_state(self, L: float, W: float) -> Rates:
        H, I, A, _ = (at_lifetime(curve, L) for curve in self._curves)
        return H, I, A

    def _whole_lifetimes(self, L: float) -> Iterator[tuple[int, float]]:
        """The two whole lifetimes around L, and each one's weight."""
        L = min(L, len(self.trace) - 1)
        yield int(L), 1 - L % 1
        if L % 1:
            yield int(L) + 1, L % 1

    def transient(self, L: float, W: float, requests: float) -> Rates:
        H, I, A = self.steady_state(L, W)
        if math.isinf(requests):
            return H, I, A
        back, ahead, to_keep, to_hit = self._gaps
        hits = held = 0.0
        for whole, weight in self._whole_lifetimes(L):
            # A hit with gap g survives the restart at all but the first g requests.
            hits += weight * np.maximum(requests - back[to_hit <= whole].astype(float), 0).sum()
            stay = np.minimum(np.minimum(ahead[to_keep <= whole], whole).astype(float), requests)
            held += weight * (stay * (requests - (stay + 1) / 2)).sum()
        pairs = requests * len(self.trace)
        return hits / pairs, H + I - hits / pairs, held / pairs

    def hit_probabilities(self, L: float, W: float, requests: Floats) -> Floats:
        back, _, _, to_hit = self._gaps
        chances = np.zeros(requests.size)
        for whole, weight in self._whole_lifetimes(L):
            chances += weight * np.searchsorted(np.sort(back[to_hit <= whole]), requests)
        return chances / len(self.trace)

    def capacities(self, requests: float) -> tuple[float, float]:
        return 1, at_lifetime(self._curves.occupancy, requests) // 1

    def start_up(self, capacity: float) -> StartUp:
        L = self.lifetime(capacity)
        return L, at_lifetime(self._curves.lost, L), at_lifetime(self._curves.hit_rate, L)
