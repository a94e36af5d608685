"""The RCW cache that stands for a given cache, and the model that predicts it (chapter 4)."""

import math
from typing import NamedTuple

from .. import _checks
from ..caches import LRU
from ..kernels.formulas import Rates
from ..popularity import Popularity
from ..trace import Trace
from ._closed_form import ClosedFormModel
from ._gaps import GapModel
from ._independent import IndependentModel
from ._weighting import BYTES, REQUESTS, Weighting, largest_that_fits

METHODS = ("exact", "closed_form")
Model = IndependentModel | GapModel | ClosedFormModel
RatesAndBytes = tuple[float, float, float, float]  # H, I, A, and the bytes hit by a mean request


def make_model(workload: Popularity | Trace, k: int, method: str = "exact") -> Model:
    """The model that a workload and a method call for."""
    advice = "make one with Trace(keys), read_trace(path) or Popularity(weights)"
    _checks.instance("workload", workload, Popularity, Trace, advice=advice)
    if _checks.choice("method", method, METHODS) == "closed_form":
        return ClosedFormModel(workload, k)
    return GapModel(workload, k) if isinstance(workload, Trace) else IndependentModel(workload, k)


class Window(NamedTuple):
    """One RCW cache, with lifetime L and window W, under one workload."""

    L: float
    W: float
    by_requests: Model
    by_bytes: Model | None = None  # the same model weighted by size, if the workload has sizes
    holds_bytes: bool = False  # whether its occupancy is given in bytes

    def steady_state(self) -> RatesAndBytes:
        """The averages in the long run."""
        rates = self.by_requests.steady_state(self.L, self.W)
        if self.by_bytes is None:
            return *rates, 0.0
        return self._joined(rates, self.by_bytes.steady_state(self.L, self.W))

    def transient(self, requests: float) -> RatesAndBytes:
        """The averages over the first requests after a restart."""
        rates = self.by_requests.transient(self.L, self.W, requests)
        if self.by_bytes is None:
            return *rates, 0.0
        return self._joined(rates, self.by_bytes.transient(self.L, self.W, requests))

    def _joined(self, by_requests: Rates, by_bytes: Rates) -> RatesAndBytes:
        (H, I, objects_held), (bytes_hit, _, bytes_held) = by_requests, by_bytes
        return H, I, bytes_held if self.holds_bytes else objects_held, bytes_hit


def match(
    cache: LRU, capacity: int, workload: Popularity | Trace, model: Model, never_full: bool = False
) -> Window:
    """The window with W = L and A(L) = C, for one of an LRU cache's capacities.

    With `never_full`, a capacity above a trace's mean occupancy gets a cache that never evicts.
    """
    sizes = cache._sizes_in(workload)
    largest = largest_that_fits(sizes, capacity)
    by_requests = model if largest == math.inf else model.weighted(Weighting(REQUESTS, largest))
    by_bytes = None if workload.sizes is None else model.weighted(Weighting(BYTES, largest))
    by_capacity_unit = by_requests if sizes is None or by_bytes is None else by_bytes
    if largest == 0:  # nothing fits, so every lifetime is alike
        L = 1.0
    elif never_full and capacity > by_capacity_unit.most_held():
        L = math.inf
    else:
        L = by_capacity_unit.lifetime(capacity)  # for a Zipf law, `IndependentModel.lifetime`
    return Window(L, L, by_requests, by_bytes, holds_bytes=sizes is not None)
