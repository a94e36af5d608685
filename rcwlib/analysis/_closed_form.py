"""Predictions by the closed forms of chapter 5, within the ranges in which they were measured."""

from bisect import bisect_right
from typing import NoReturn

import numpy as np

from ..kernels import closed_forms as forms
from ..kernels._jit import Floats
from ..kernels.capacity_search import StartUp
from ..kernels.formulas import Rates
from ..popularity import Zipf
from ._weighting import Weighting

MAX_K = 16  # the alternating sums lose about one bit for each step of k
MIN_OBJECTS = 1000


def refuse(reason: str) -> NoReturn:
    """Raise a ValueError that gives the reason, and advises the exact sums."""
    raise ValueError(f'{reason}; use the default method, "exact"')


def law(workload: object) -> tuple[float, float]:
    """N and alpha, if there are closed forms for this workload."""
    if not isinstance(workload, Zipf) or workload.alpha not in (1, 0.5):
        refuse(f"closed forms exist for Zipf with alpha 1 or 0.5, not for {workload!r}")
    if workload.n_objects < MIN_OBJECTS:
        refuse(f"closed forms need at least {MIN_OBJECTS:,} objects, not {workload.n_objects}")
    return float(workload.n_objects), workload.alpha


class ClosedFormModel:
    """An RCW cache under a Zipf law. `IndependentModel` describes the methods that both have."""

    def __init__(self, workload: object, k: int) -> None:
        self.N, self.alpha = law(workload)
        self.k = k
        if k > MAX_K:
            refuse(f"closed forms take k up to {MAX_K}, not {k}")
        self.smallest, self.largest = forms.capacity_range(self.N, self.alpha, k)

    def weighted(self, weighting: Weighting) -> NoReturn:
        refuse("closed forms know no sizes")

    def expiring(self, max_age: float, rate: float | None) -> NoReturn:
        refuse("closed forms know no max_age")

    def lifetime(self, capacity: float) -> float:
        if not self.smallest <= capacity <= self.largest:
            refuse(
                f"these closed forms hold for a capacity from {self.smallest:,.0f} "
                f"to {self.largest:,.0f}, not {capacity:,.0f}"
            )
        return forms.lifetime(self.N, self.alpha, capacity, self.k)

    def lifetimes(self) -> tuple[float, float]:
        """The lifetimes of the smallest and largest capacities."""
        return self.lifetime(self.smallest), self.lifetime(self.largest)

    def check(self, L: float, W: float) -> None:
        """Refuse an RCW cache for which the closed forms do not hold."""
        if W != L and self.k > 1:
            refuse("closed forms need window equal to lifetime")
        low, high = self.lifetimes()
        if not low <= L <= high:
            refuse(
                f"these closed forms hold for a lifetime from {low:.6g} to {high:.6g}, not {L:g}"
            )

    def steady_state(self, L: float, W: float) -> Rates:
        return forms.steady_state(self.N, self.alpha, L, self.k)

    def transient(self, L: float, W: float, requests: float) -> Rates:
        if requests < L:
            refuse(f"closed forms need at least L = {L:.6g} requests, not {requests:g}")
        shortest = forms.shortest_transient(self.N, self.alpha, self.k)
        if shortest > L:
            refuse(f"this transient closed form needs L of {shortest:.4g} or more, not {L:.4g}")
        H, I, A = self.steady_state(L, W)
        nodes, weights = np.polynomial.legendre.leggauss(16)
        held = [forms.filled(self.N, self.alpha, L, self.k, L * (1 + x) / 2) for x in nodes]
        share, lost = L / requests, (A - L * I) / requests
        return H - lost, I + lost, share * float(weights @ held) / 2 + (1 - share) * A

    def hit_probabilities(self, L: float, W: float, requests: Floats) -> Floats:
        refuse("there is no closed form for single requests")

    def early_hits(self, L: float, requests: Floats) -> Floats:
        refuse("there is no closed form for a cache that has not filled")

    def most_held(self) -> float:
        return self.largest

    def capacities(self, requests: float) -> tuple[float, float]:
        covered = range(int(self.smallest), int(self.largest) + 1)
        fillable = bisect_right(covered, requests, key=self.lifetime)
        return self.smallest, self.smallest + fillable - 1

    def start_up(self, capacity: float) -> StartUp:
        L = self.lifetime(capacity)
        H, I, _ = self.steady_state(L, L)
        return L, capacity - L * I, H
