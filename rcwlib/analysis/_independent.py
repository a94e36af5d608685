"""Exact sums for independent requests."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .. import _expiry
from ..kernels import formulas
from ..kernels._jit import Floats
from ..kernels.capacity_search import StartUp
from ..kernels.points import Points, make_points
from ..kernels.practice import renewal
from ..popularity import Popularity
from ._model import Rates, Scale


@dataclass
class IndependentModel:
    """The `Model` of chapters 3, 4 and 6. Only `steady_state` knows of expiry (chapter 13)."""

    popularity: Popularity
    k: int
    scale: Scale = Scale()
    age: float | None = None  # E, in requests

    def weighted(self, scale: Scale) -> "IndependentModel":
        return replace(self, scale=scale)

    def expiring(self, max_age: float, rate: float | None) -> "IndependentModel":
        return replace(self, age=_expiry.age_in_requests(max_age, rate))

    @cached_property
    def _weighted_points(self) -> Points:
        return self.popularity._weighted_points(self.scale.weights(self.popularity.sizes))

    def _points(self, L: float = 1, W: float = 1) -> Points:
        if self.scale.power or self.scale.largest < math.inf:
            return self._weighted_points
        return self.popularity._points(self.k, 1.0 if W == L or math.isinf(L) else L / W)

    def lifetime(self, capacity: float) -> float:
        return formulas.matching_lifetime(self._points(), capacity, self.k)

    def check(self, L: float, W: float) -> None:
        """The sums hold for every cache."""

    def check_match(self, capacity: float, L: float, bytes_too: bool = False) -> None:
        """Independent requests have no phases."""

    def occupancy(self, L: float) -> float:
        return formulas.steady_state(self._points(), L, self.k, L)[2]

    def steady_state(self, L: float, W: float) -> Rates:
        points = self._points(L, W)
        H, I, A = formulas.steady_state(points, L, self.k, W)
        if self.age is None:
            return H, I, A
        fresh = min(renewal.fresh_hit_rate(points, L, self.k, W, self.age), H)
        return fresh, I + (H - fresh), A

    def transient(self, L: float, W: float, requests: float) -> Rates:
        return formulas.transient(self._points(L, W), L, self.k, W, requests)

    def hit_probabilities(self, L: float, W: float, requests: Floats) -> Floats:
        return formulas.hit_probabilities(self._points(L, W), L, self.k, W, requests)

    def early_hits(self, L: float, requests: Floats) -> Floats:
        return formulas.early_hits(_thinned(self._points()), L, self.k, requests)

    def most_held(self) -> float:
        return math.inf

    def capacities(self, requests: float) -> tuple[float, float]:
        return 1, formulas.largest_fillable(self._points(), self.k, requests)

    def start_up(self, capacity: float) -> StartUp:
        capacity = min(capacity, self.popularity._support)
        return formulas.start_up(self._points(), capacity, self.k)


def _thinned(points: Points) -> Points:
    """A long list of points with those within 0.4% of each other merged, which errs by 1e-6."""
    if points.p.size < 5000:
        return points
    starts = np.flatnonzero(np.diff(np.log(points.p) // 0.004, prepend=np.inf))
    weight = np.add.reduceat(points.weight, starts)
    return make_points(np.add.reduceat(points.weight * points.p, starts) / weight, weight)
