"""What analysis and simulation return. Fields are arrays when the cache was given as one."""

import dataclasses
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import numpy as np

from . import _checks
from ._record import Record, frozen, show
from .caches import FIFO, LRU, RCW, SIEVE, Belady
from .kernels import batch_means, student
from .kernels._jit import Floats
from .kernels.outcomes import BYTES, HELD, HIT_BYTES, HITS, INSERTIONS, REQUESTS

if TYPE_CHECKING:
    import pandas


class Interval(NamedTuple):
    """A confidence interval."""

    low: Any
    high: Any


@dataclass(frozen=True, eq=False, repr=False)
class Result(Record):
    """Base of the results, which can be turned into tables."""

    _not_columns: ClassVar[tuple[str, ...]] = ()  # fields that are sequences of their own
    # What tells the caches of a sweep apart, for `to_frame`. It is no part of the result's value,
    # so it is no field, and a slot keeps it out of `vars`.
    __slots__ = ("_labels",)

    def _labelled(self, cache: Any, further_axes: int = 0) -> Self:
        """Note which cache each row is for. The fields have `further_axes` after the cache's."""
        labels = {}
        if isinstance(cache, RCW):
            labels = {"lifetime": cache.lifetime, "window": cache.window}
        elif isinstance(cache, LRU | FIFO | SIEVE | Belady):
            labels = {"capacity": cache.capacity}
        arrays = {
            name: value.reshape(value.shape + (1,) * further_axes)
            for name, value in labels.items()
            if np.ndim(value)
        }
        self._set(_labels=arrays)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        kind, values, state = super().__reduce__()
        if labels := getattr(self, "_labels", None):
            state = (state or {}) | {"_labels": labels}
        return kind, values, state

    def to_frame(self) -> "pandas.DataFrame":
        """The fields as a pandas table, with a row for each cache of an array, in its order.

        The first columns give the capacity, lifetime or window, where that was an array. The
        index is the position in the array, with a level for each of its axes.

        Examples
        --------
        >>> from rcwlib import LRU, replay
        >>> replay(LRU([1, 2]), list("abab")).to_frame()[["capacity", "hits", "hit_rate"]]
           capacity  hits  hit_rate
        0         1     0       0.0
        1         2     2       0.5
        """
        try:
            import pandas
        except ImportError:
            raise ImportError("to_frame needs pandas, which is not installed") from None

        columns = dict(getattr(self, "_labels", {}))
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            hidden = field.name.startswith("_") or field.name in self._not_columns
            if value is not None and not hidden:
                columns[field.name] = value
        arrays = np.broadcast_arrays(*columns.values())
        frame = pandas.DataFrame(dict(zip(columns, map(np.ravel, arrays), strict=True)))
        if arrays[0].ndim > 1:
            frame.index = pandas.MultiIndex.from_product([range(n) for n in arrays[0].shape])
        return frame


@dataclass(frozen=True, eq=False, repr=False)
class Performance(Result):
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
        A, the mean number of objects that a request finds in the cache, or of bytes in a cache
        of bytes.
    byte_hit_rate : float, ndarray or None
        The share of the bytes sent that is served from the cache. None without sizes.
    """

    hit_rate: Any
    insertion_rate: Any
    insertion_fraction: Any
    occupancy: Any
    byte_hit_rate: Any = dataclasses.field(default=None, kw_only=True)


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
class PerObject(Result):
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


# Each field of a `Performance` is one column of the totals over the sum of some others.
_RATIOS = {
    "hit_rate": (HITS, [REQUESTS]),
    "insertion_rate": (INSERTIONS, [REQUESTS]),
    "insertion_fraction": (INSERTIONS, [HITS, INSERTIONS]),
    "occupancy": (HELD, [REQUESTS]),
    "byte_hit_rate": (HIT_BYTES, [BYTES]),
}


def _fields_of(totals: Floats) -> list[str]:
    """The fields that these totals give. Only a workload with sizes has the columns of bytes."""
    return [field for field, (column, _) in _RATIOS.items() if column < totals.shape[-1]]


def _estimates(totals: Floats, field: str) -> tuple[Floats, Floats]:
    """A field's value and standard error, from batch totals of shape (..., batches, columns)."""
    top, bottom = _RATIOS[field]
    return np.vectorize(batch_means.ratio_and_error, signature="(n),(n)->(),()")(
        totals[..., top], totals[..., bottom].sum(-1)
    )


def _interval(totals: Floats, field: str, level: float) -> Interval:
    """A field's value ± t standard errors, with Student's t for the number of batches."""
    if not 0 < _checks.real("level", level, 0, 1) < 1:
        raise ValueError(f"level must be above 0 and below 1, not {level}")
    value, error = _estimates(totals, field)
    margin = student.critical_value(max(totals.shape[-2] - 1, 1), float(level)) * error
    ceiling = np.inf if field == "occupancy" else 1
    return Interval(*(frozen(np.clip(end, 0, ceiling)) for end in (value - margin, value + margin)))


def _with_margin(value: Any, interval: Interval) -> str:
    """An estimate as "value ± margin", with the wider side of its interval. Arrays get none."""
    if np.ndim(value):
        return show(value)
    return f"{show(value)} ± {show(float(f'{np.abs(np.subtract(interval, value)).max():.2g}'))}"


@dataclass(frozen=True, eq=False, repr=False)
class Simulated(Performance):
    """A measured `Performance`. It prints with its 95% confidence intervals.

    The intervals come from 30 batches of consecutive requests, or of consecutive restarts. They
    allow for correlation as long as a batch is much longer than the cache's memory, about k L.

    Attributes
    ----------
    hits, insertions, requests : int or ndarray
        The counts behind the rates. Warm-up requests are not among them.
    bytes_hit, bytes_requested : int, ndarray or None
        Those behind `byte_hit_rate`, exact up to 9e15.
    is_hit : ndarray of bool, or None
        From ``replay(..., outcomes=True)``: whether each request hit, those of the warm-up
        included. For an array of caches, the requests are on the last axis.
    """

    _not_columns: ClassVar[tuple[str, ...]] = ("is_hit", "hit_curve")

    hits: Any
    insertions: Any
    requests: Any
    _totals: Any
    bytes_hit: Any = dataclasses.field(default=None, kw_only=True)
    bytes_requested: Any = dataclasses.field(default=None, kw_only=True)
    is_hit: Any = dataclasses.field(default=None, kw_only=True)

    @classmethod
    def _from_totals(cls, totals: Floats, **more: Any) -> Any:
        more |= {field: _estimates(totals, field)[0] for field in _fields_of(totals)}
        counts = {"requests": REQUESTS, "hits": HITS, "insertions": INSERTIONS}
        if "byte_hit_rate" in more:
            counts |= {"bytes_requested": BYTES, "bytes_hit": HIT_BYTES}
        for name, column in counts.items():
            total = totals[..., column].sum(-1)
            more[name] = total.astype(np.int64) if total.max() < 2**63 else total
        return cls(_totals=totals, **more)

    def _field(self, field: str) -> str:
        if field == "byte_hit_rate" and self.byte_hit_rate is None:
            raise ValueError("there is no byte_hit_rate, because the workload has no sizes")
        return _checks.choice("field", field, _RATIOS)

    def confidence_interval(self, field: str = "hit_rate", level: float = 0.95) -> Interval:
        """The interval for one of the fields of `Performance`."""
        return _interval(self._totals, self._field(field), level)

    def standard_error(self, field: str = "hit_rate") -> Any:
        """The standard error of one of the fields of `Performance`."""
        return frozen(_estimates(self._totals, self._field(field))[1])

    def _rows(self) -> dict[str, str]:
        fields = _fields_of(self._totals)
        rates = {f: _with_margin(getattr(self, f), self.confidence_interval(f)) for f in fields}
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
