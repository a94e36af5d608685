"""What analysis and simulation return. Fields are arrays when the cache was given as one."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from . import _checks
from ._record import Record, frozen, show
from .kernels import batches
from .kernels._jit import Floats


class Interval(NamedTuple):
    """A confidence interval."""

    low: Any
    high: Any


@dataclass(frozen=True, eq=False, repr=False)
class Performance(Record):
    """How well a cache does.

    Attributes
    ----------
    hit_rate : float or ndarray
        H, the share of requests served from the cache.
    insertion_rate : float or ndarray
        I, the share of requests that bring an object into the cache.
    insertion_fraction : float or ndarray
        I / (I + H), the share of the cache's work that is writing. It is 0 if there is no work.
    occupancy : float or ndarray
        A, the mean number of objects that a request finds in the cache.
    """

    hit_rate: Any
    insertion_rate: Any
    insertion_fraction: Any
    occupancy: Any


@dataclass(frozen=True, eq=False, repr=False)
class Transient(Performance):
    """A `Performance` averaged over the first requests after a restart.

    Attributes
    ----------
    requests : float or ndarray
        How many requests the averages cover.
    """

    requests: Any


@dataclass(frozen=True, eq=False, repr=False)
class PerObject(Record):
    """An RCW cache's steady state, object by object. The objects are on the last axis.

    Attributes
    ----------
    popularity : ndarray
        The chance that a request is for the object.
    cached : ndarray
        The chance that it is in the cache, which is also the hit rate of its own requests.
    inserted : ndarray
        The chance that a request for it inserts it.
    """

    popularity: Any
    cached: Any
    inserted: Any


def _estimates(totals: Floats, field: str) -> tuple[Floats, Floats]:
    """A field's value and standard error, from batch totals of shape (..., batches, 4)."""
    requests, hits, insertions, held = np.moveaxis(totals, -1, 0)
    top, bottom = {
        "hit_rate": (hits, requests),
        "insertion_rate": (insertions, requests),
        "insertion_fraction": (insertions, hits + insertions),
        "occupancy": (held, requests),
    }[field]
    return np.vectorize(batches.ratio_and_error, signature="(n),(n)->(),()")(top, bottom)


def _interval(totals: Floats, field: str, level: float) -> Interval:
    from scipy.special import stdtrit

    if not 0 < _checks.real("level", level, 0, 1) < 1:
        raise ValueError(f"level must be above 0 and below 1, not {level}")
    value, error = _estimates(totals, field)
    margin = stdtrit(max(totals.shape[-2] - 1, 1), (1 + level) / 2) * error
    ceiling = np.inf if field == "occupancy" else 1
    return Interval(*(frozen(np.clip(end, 0, ceiling)) for end in (value - margin, value + margin)))


def _with_margin(value: Any, interval: Interval) -> str:
    """A single estimate with the longer arm of its interval; an array as it is."""
    if np.ndim(value):
        return show(value)
    return f"{show(value)} ± {show(float(f'{np.abs(np.subtract(interval, value)).max():.2g}'))}"


_RATES = ("hit_rate", "insertion_rate", "insertion_fraction", "occupancy")


@dataclass(frozen=True, eq=False, repr=False)
class Simulated(Performance):
    """A measured `Performance`. It prints with its 95% confidence intervals.

    The intervals come from 30 batches of consecutive requests, or of consecutive restarts. They
    allow for correlation as long as a batch is much longer than the cache's memory, about k L.

    Attributes
    ----------
    hits, insertions, requests : int or ndarray
        The counts behind the rates. Warm-up requests are not among them.
    """

    hits: Any
    insertions: Any
    requests: Any
    _totals: Any

    @classmethod
    def _from_totals(cls, totals: Floats, **more: Any) -> Any:
        rates = [_estimates(totals, field)[0] for field in _RATES]
        requests, hits, insertions = np.moveaxis(totals.sum(-2)[..., :3].astype(np.int64), -1, 0)
        return cls(*rates, hits, insertions, requests, totals, **more)  # type: ignore[call-arg]

    def confidence_interval(self, field: str = "hit_rate", level: float = 0.95) -> Interval:
        """The interval for one of the four fields of `Performance`."""
        return _interval(self._totals, _checks.choice("field", field, _RATES), level)

    def standard_error(self, field: str = "hit_rate") -> Any:
        """The standard error of one of the four fields of `Performance`."""
        return frozen(_estimates(self._totals, _checks.choice("field", field, _RATES))[1])

    def _rows(self) -> dict[str, str]:
        rates = {f: _with_margin(getattr(self, f), self.confidence_interval(f)) for f in _RATES}
        return super()._rows() | rates


@dataclass(frozen=True, eq=False, repr=False)
class SimulatedTransient(Simulated):
    """A `Simulated` result over many restarts.

    Attributes
    ----------
    periods : int
        The number of restarts.
    period_length : float or ndarray
        The mean number of requests measured after each.
    hit_curve : ndarray or None
        For each request after a restart, the share of periods in which it hit. It is kept for a
        single cache whose periods have a fixed length of at most ten million requests.
    """

    periods: int
    period_length: Any
    hit_curve: Any
