"""Predictions for independent requests, by the exact sums of `kernels/formulas.py`."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .. import _expiry
from ..kernels import formulas
from ..kernels._jit import Floats
from ..kernels.capacity_search import StartUp
from ..kernels.formulas import Rates
from ..kernels.points import Points, make_points
from ..kernels.practice import renewal
from ..popularity import Popularity
from ._weighting import Weighting


@dataclass
class IndependentModel:
    """An RCW cache that admits on the k-th request, under a popularity (chapters 3, 4 and 6).

    `GapModel` and `ClosedFormModel` answer the same questions, with methods of the same names.
    """

    popularity: Popularity
    k: int
    weighting: Weighting = Weighting()
    age: float | None = None  # E, in requests, if copies expire. Only `steady_state` reads it

    def lifetime(self, capacity: float) -> float:
        """The L whose mean occupancy A(L) is the capacity, for W = L."""
        return formulas.matching_lifetime(self._points(), capacity, self.k)

    def steady_state(self, L: float, W: float) -> Rates:
        """H, I and A in the long run."""
        points = self._points(L, W)
        H, I, A = formulas.steady_state(points, L, self.k, W)
        if self.age is None:
            return H, I, A
        fresh = min(renewal.fresh_hit_rate(points, L, self.k, W, self.age), H)
        return fresh, I + (H - fresh), A

    def transient(self, L: float, W: float, requests: float) -> Rates:
        """H, I and A averaged over the first requests after a restart."""
        return formulas.transient(self._points(L, W), L, self.k, W, requests)

    def hit_probabilities(self, L: float, W: float, requests: Floats) -> Floats:
        """The chance of a hit for each given request after a restart."""
        return formulas.hit_probabilities(self._points(L, W), L, self.k, W, requests)

    def early_hits(self, L: float, requests: Floats) -> Floats:
        """The expected hits among each given number of requests after a restart, for W = L."""
        return formulas.early_hits(_thinned(self._points()), L, self.k, requests)

    def start_up(self, capacity: float) -> StartUp:
        """Requests that fill an LRU cache, the hits lost meanwhile, and its hit rate once full."""
        return formulas.start_up(self._points(), min(capacity, self.popularity._support), self.k)

    def occupancy(self, L: float) -> float:
        """A alone, for W = L."""
        return formulas.steady_state(self._points(), L, self.k, L)[2]

    def most_held(self) -> float:
        """The largest capacity that can be matched. Under independent requests, any can."""
        return math.inf

    def capacities(self, requests: float) -> tuple[float, float]:
        """The least and greatest capacity that the model covers and that `requests` fill."""
        return 1, formulas.largest_fillable(self._points(), self.k, requests)

    def weighted(self, weighting: Weighting) -> "IndependentModel":
        """The same model, with every sum over the objects weighted."""
        return replace(self, weighting=weighting)

    def expiring(self, max_age: float, rate: float | None) -> "IndependentModel":
        """The same model, whose copies go stale after `max_age` seconds (chapter 13)."""
        return replace(self, age=_expiry.age_in_requests(max_age, rate))

    def _points(self, L: float = 1, W: float = 1) -> Points:
        if self.weighting != Weighting():
            return self._weighted_points
        return self.popularity._points(self.k, 1.0 if W == L or math.isinf(L) else L / W)

    @cached_property
    def _weighted_points(self) -> Points:
        return self.popularity._weighted_points(self.weighting.weights(self.popularity.sizes))


def _thinned(points: Points) -> Points:
    """A long list of points with those within 0.4% of each other merged, which errs by 1e-6."""
    if points.p.size < 5000:
        return points
    starts = np.flatnonzero(np.diff(np.log(points.p) // 0.004, prepend=np.inf))
    weight = np.add.reduceat(points.weight, starts)
    return make_points(np.add.reduceat(points.weight * points.p, starts) / weight, weight)
