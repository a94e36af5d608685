"""The caches that analysis and simulation both accept."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any, Protocol, Self, runtime_checkable

import numpy as np

from . import _checks
from ._record import Record
from .kernels._jit import Integers

_MAX_K = 10**6


def _span(name: str, value: Any) -> Any:
    """A lifetime or a window. One that is too long to compute with counts as infinite."""
    spans = _checks.reals(name, value, 1, finite=False)
    return np.where(spans > _checks.MAX_SPAN, math.inf, spans)


def _capacity(value: Any) -> Any:
    check = _checks.whole if isinstance(value, int) else _checks.wholes  # the first is quicker
    return check("capacity", value)


def _max_age(value: Any) -> float | None:
    """Seconds, or None for copies that never expire."""
    if isinstance(value, timedelta):
        value = value.total_seconds()
    elif isinstance(value, np.timedelta64):
        value = value / np.timedelta64(1, "s")
    if value is None or (isinstance(value, float) and value == math.inf):
        return None
    return _checks.real("max_age (in seconds)", value)


@dataclass(frozen=True, eq=False, repr=False)
class RCW(Record):
    """A request count window cache: it evicts what was not requested in the last L requests.

    Parameters
    ----------
    lifetime : float or array_like
        L, in requests: at least 1, and infinite for a cache that never evicts. Analysis takes any
        real value, simulation a whole one. An array describes several caches at once.
    k : int
        An object is admitted on its k-th request.
    window : float or array_like, optional
        W: a candidate's count restarts when its requests are more than W apart. None means W = L.
    max_age : float or timedelta, optional
        As for `LRU`. It is in seconds from the fetch, while L is in requests from the last request.

    Examples
    --------
    >>> RCW(lifetime=8771, k=2)
    RCW(lifetime=8771, k=2, window=None)
    """

    lifetime: Any
    k: int = 1
    window: Any = None
    max_age: Any = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        self._set(lifetime=_span("lifetime", self.lifetime), max_age=_max_age(self.max_age))
        self._set(k=_checks.whole("k", self.k, 1, _MAX_K))
        if self.window is not None:
            self._set(window=_span("window", self.window))
            try:
                shape_of(self)
            except ValueError:
                shapes = f"{np.shape(self.lifetime)} and {np.shape(self.window)}"
                raise ValueError(f"lifetime and window have unlike shapes {shapes}") from None

    def _pairs(self) -> list[tuple[float, float]]:
        """L and W for each cache of the array."""
        window = self.lifetime if self.window is None else self.window
        return [(float(L), float(W)) for L, W in np.broadcast(self.lifetime, window)]


@dataclass(frozen=True, eq=False, repr=False)
class LRU(Record):
    """A cache of fixed capacity that evicts the least recently used object.

    Parameters
    ----------
    capacity : int or array_like
        C, in objects or bytes. An array describes several caches at once.
    k : int
        An object is admitted on its k-th request. While the cache is full, a candidate expires
        once its last request is older than that of every cached object.
    unit : {"objects", "bytes"}
        A cache of bytes needs a workload with sizes. It never admits an object larger than itself,
        evicts until a new one fits, and counts as full once it has been exactly full or evicted.
    max_age : float or timedelta, optional
        A copy is fresh while the seconds since its fetch are below this. None means for ever. A
        request for a stale copy is a miss, and an insertion whatever k. A stale copy keeps its room
        until it is evicted. It needs a trace with times, or a `Popularity` and a `rate`.

    Examples
    --------
    >>> LRU(capacity=[10, 100], k=2)
    LRU(capacity=[ 10, 100], k=2)
    >>> LRU(10e6, unit="bytes")
    LRU(capacity=10000000, k=1, unit='bytes')
    >>> from rcwlib import Trace, replay
    >>> replay(LRU(1, max_age=60), Trace(list("aaaa"), times=[0, 59, 60, 61])).hits
    2
    """

    capacity: Any
    k: int = 1
    unit: str = field(default="objects", kw_only=True)
    max_age: Any = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        self._set(capacity=_capacity(self.capacity), k=_checks.whole("k", self.k, 1, _MAX_K))
        _checks.choice("unit", self.unit, ("objects", "bytes"))
        self._set(max_age=_max_age(self.max_age))

    def _sizes_in(self, workload: Any) -> Integers | None:
        """How much of the capacity each object takes, or None if each takes one unit."""
        if self.unit == "objects":
            return None
        if workload.sizes is None:
            raise ValueError(
                f"a cache of bytes needs the objects' sizes, and {workload!r} has none: give "
                "sizes= to Popularity or Trace, or size= to read_trace"
            )
        return workload.sizes


@dataclass(frozen=True, eq=False, repr=False)
class _CapacityOnly(Record):
    """A cache that is given by its capacity in objects alone."""

    capacity: Any

    def __new__(cls, *given: Any, **named: Any) -> Self:
        # A subclass of the user's may take arguments of its own.
        is_ours = cls.__module__ == __name__
        if is_ours and (len(given) > 1 or named.keys() & {"k", "unit", "max_age"}):
            raise TypeError(
                f"{cls.__name__} takes only a capacity, in objects. For k, unit or max_age use LRU"
            )
        return super().__new__(cls)

    def __post_init__(self) -> None:
        self._set(capacity=_capacity(self.capacity))


@dataclass(frozen=True, eq=False, repr=False)
class FIFO(_CapacityOnly):
    """A cache that evicts the object that it inserted first. For simulation only.

    Its `capacity` is as for `LRU`, and counts objects.

    Examples
    --------
    >>> from rcwlib import replay
    >>> replay(FIFO(2), list("abaca")).hits
    1
    """


@dataclass(frozen=True, eq=False, repr=False)
class SIEVE(_CapacityOnly):
    """FIFO with a hand that spares objects that were hit. For simulation only.

    A hit marks the object. To evict, the hand moves from the oldest object towards the newest,
    clearing marks, until it finds one that is unmarked. It starts from there the next time.

    Its `capacity` is as for `LRU`, and counts objects.

    References
    ----------
    Zhang, Yang, Yue, Vigfusson and Rashmi (2024). SIEVE is Simpler than LRU. NSDI.

    Examples
    --------
    >>> from rcwlib import replay
    >>> replay(SIEVE(2), list("abaca")).hits
    2
    """


@dataclass(frozen=True, eq=False, repr=False)
class Belady(_CapacityOnly):
    """A cache that evicts the object whose next request is furthest ahead. For `replay` only.

    Of the caches that fetch on demand and admit every object, none scores more hits.

    Its `capacity` is as for `LRU`, and counts objects.

    Examples
    --------
    >>> from rcwlib import replay
    >>> replay(Belady(2), list("abcabc")).hits
    2
    """


@runtime_checkable
class Policy(Protocol):
    """What a cache of your own needs in order to be simulated. It need not inherit from this.

    A request is a hit if its key is in the cache beforehand, and an insertion if the key is there
    only afterwards. The simulator works on a copy, so your object stays as you passed it. A
    restart takes a new copy, but any generator in it, from `random` or NumPy, runs on.

    Examples
    --------
    >>> from collections import deque
    >>> from rcwlib import replay
    >>> class Queue:
    ...     def __init__(self, capacity):
    ...         self.queue = deque(maxlen=capacity)
    ...     def request(self, key):
    ...         if key not in self.queue:
    ...             self.queue.append(key)
    ...     def __contains__(self, key):
    ...         return key in self.queue
    ...     def __len__(self):
    ...         return len(self.queue)
    >>> replay(Queue(2), ["a", "b", "a", "c", "a"]).hits
    1
    """

    def request(self, key: Hashable) -> object:
        """Update the cache for one request. Anything returned is ignored."""

    def __contains__(self, key: Hashable) -> bool:
        """Whether the object is cached now."""

    def __len__(self) -> int:
        """How many objects are cached now."""


BuiltIn = RCW | LRU | FIFO | SIEVE | Belady
AnyCache = BuiltIn | Policy


def shape_of(cache: AnyCache) -> tuple[int, ...]:
    """The shape of an array of caches, which is () for a single one."""
    if isinstance(cache, RCW):
        return np.broadcast_shapes(np.shape(cache.lifetime), np.shape(cache.window))
    return np.shape(cache.capacity) if isinstance(cache, LRU | _CapacityOnly) else ()


def checked_policy(cache: Any) -> Policy:
    """The cache, if it has all the methods of a `Policy`. The inherited ones do nothing."""
    if isinstance(cache, type):
        raise TypeError(f"cache must be an object, not the class: write {cache.__name__}(...)")
    lacking = []
    for name in ("request", "__contains__", "__len__"):
        method = getattr(cache, name, None)
        if not callable(method) or getattr(method, "__func__", None) is vars(Policy)[name]:
            lacking.append(name)
    if lacking:
        raise TypeError(
            "cache must be one of rcwlib's, such as an LRU, or an object with a Policy's methods; "
            f"{type(cache).__name__} does not define {' or '.join(lacking)}"
        )
    return cache
