"""Where a prediction is not to be trusted. `docs/warnings.md` gives the reason for each rule."""

import math

import numpy as np

from .. import _checks
from .._runtime.threads import shielded
from ..kernels import phases
from ..popularity import Popularity
from ..trace import Trace
from ._closed_form import ClosedFormModel
from ._gaps import GapModel
from ._weighting import BYTES, REQUESTS, SQUARED_BYTES, Weighting
from ._windows import Model, Window

FEW_OBJECTS = 4  # a cache of bytes is rough if it holds, in effect, fewer objects than this
_LONG = 0.2  # of the trace's length: from here on the error passes about a point of hit rate
_LARGEST_ERROR = 0.03  # in hit rate, between one lifetime and one that follows the trace
_SQUEEZED = 0.2  # of L. On a steady trace, however short, LRU's own window stays longer than this


def check_lifetime(model: Model, L: float, W: float) -> None:
    """Refuse, or warn of, an RCW cache that the model does not describe well."""
    if isinstance(model, ClosedFormModel):
        model.check(L, W)
    elif isinstance(model, GapModel):
        if W != L and model.k > 1:
            raise ValueError("a trace is analysed with window equal to lifetime: use replay")
        if is_trace_too_short(model, L):
            _warn_of_length(model.trace)


def is_trace_too_short(model: Model, L: float) -> bool:
    """Whether a cache would still hold much of what came before its trace began."""
    if not isinstance(model, GapModel) or L <= _LONG * len(model.trace):
        return False
    return model.expiry is None or model.expiry.max_age >= _LONG * float(np.ptp(model.expiry.times))


def check_match(
    window: Window, capacity: int, workload: Popularity | Trace, bytes_too: bool = False
) -> None:
    """Warn if a window predicts its LRU cache badly: its hit rate, or perhaps its byte hit rate."""
    L = window.L
    model = window.by_bytes if window.holds_bytes and window.by_bytes else window.by_requests
    typical_size = _typical_size(window, capacity, workload)
    if typical_size * FEW_OBJECTS > capacity:
        check_lifetime(model, L, L)
        # Copies may expire too soon for the swings in LRU's window to cost many hits.
        error = math.inf
        if isinstance(model, GapModel) and model.expiry is not None:
            _, error, _ = _lru_error(model, capacity, L, bytes_too)
        if abs(error) > _LARGEST_ERROR:
            _checks.warn(
                f"a few large objects fill much of a cache of {capacity:,} bytes (a typical byte "
                f"in it belongs to an object of {typical_size / capacity:.0%} of that), so the "
                "prediction is rough: check it with simulate or replay",
                kind="few large objects",
            )
    elif isinstance(model, GapModel) and not math.isinf(L):
        _check_phases(model, capacity, L, bytes_too)
    else:
        check_lifetime(model, L, L)


def _typical_size(window: Window, capacity: int, workload: Popularity | Trace) -> float:
    """The size of the object that a cached byte belongs to, on average. 0 if that is no matter."""
    sizes = workload.sizes
    if not window.holds_bytes or sizes is None or math.isinf(window.L):
        return 0.0
    if not np.ptp(sizes) and capacity % sizes[0] == 0:  # in effect, a cache of objects
        return 0.0
    squares = window.by_requests.weighted(Weighting(SQUARED_BYTES, capacity))
    return squares.occupancy(window.L) / capacity


def _check_phases(model: GapModel, capacity: int, L: float, bytes_too: bool) -> None:
    """Warn if LRU's window changes so much along a trace that no one lifetime stands for it."""
    name, error, shortest_window = _lru_error(model, capacity, L, bytes_too)
    if abs(error) <= _LARGEST_ERROR:
        check_lifetime(model, L, L)
    elif _LONG * len(model.trace) < L and shortest_window > _SQUEEZED * L:
        _warn_of_length(model.trace)
    else:
        _checks.warn(
            f"one lifetime does not suit this trace at a capacity of {capacity:,.0f}: how long "
            f"LRU keeps an object changes from one stretch to another, so its {name} may be "
            f"about {abs(error):.2f} {'higher' if error > 0 else 'lower'} than predicted. "
            "Check with replay, or analyse its parts with Trace.select",
            kind="phases",
        )


def _lru_error(model: GapModel, capacity: int, L: float, bytes_too: bool) -> tuple[str, float, int]:
    """The hit rate under a lifetime that follows the trace, as LRU's does, minus the predicted one.

    Where the two agree, and with `bytes_too`, the same for the byte hit rate. It comes after the
    name of the rate, and before the shortest lifetime that the capacity forced.
    """
    trace, outcomes = model.trace, np.empty(len(model.trace), np.uint8)
    arguments = model.measured_gaps.back, model.k, float(capacity), model.stay_weights(), outcomes
    shortest = shielded(phases.serve_with_moving_lifetime, *arguments)
    hits, largest = model.fresh_hits(outcomes), model.weighting.largest
    error = hits.mean() - model.weighted(Weighting(REQUESTS, largest)).steady_state(L, L)[0]
    if abs(error) > _LARGEST_ERROR or not bytes_too or not trace._mean_size:
        return "hit rate", error, shortest
    predicted = model.weighted(Weighting(BYTES, largest)).steady_state(L, L)[0]
    bytes_hit = (hits * np.asarray(trace.sent)).sum(dtype=np.float64) / hits.size
    return "byte hit rate", (bytes_hit - predicted) / trace._mean_size, shortest


def _warn_of_length(trace: Trace) -> None:
    _checks.warn(
        f"the lifetime is over {_LONG:.0%} of the trace's {len(trace):,} requests, so the trace's "
        "ends distort the prediction: use a longer trace, or check with replay",
        kind="short trace",
    )
