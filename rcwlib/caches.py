"""The caches that analysis and simulation both accept."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np

from . import _checks
from ._record import Record

_MAX_K = 10**6


def _span(name: str, value: Any) -> Any:
    spans = _checks.reals(name, value, 1, finite=False)
    return np.where(spans > _checks.MAX_SPAN, math.inf, spans)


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

    Examples
    --------
    >>> RCW(lifetime=8771, k=2)
    RCW(lifetime=8771, k=2, window=None)
    """

    lifetime: Any
    k: int = 1
    window: Any = None

    def __post_init__(self) -> None:
        self._set(lifetime=_span("lifetime", self.lifetime))
        self._set(k=_checks.whole("k", self.k, 1, _MAX_K))
        if self.window is not None:
            self._set(window=_span("window", self.window))
            try:
                self._spans()
            except ValueError:
                shapes = f"{np.shape(self.lifetime)} and {np.shape(self.window)}"
                raise ValueError(f"lifetime and window have unlike shapes {shapes}") from None

    def _spans(self) -> tuple[Any, ...]:
        """L and W as arrays of one shape."""
        window = self.lifetime if self.window is None else self.window
        return tuple(np.broadcast_arrays(self.lifetime, window))


@dataclass(frozen=True, eq=False, repr=False)
class LRU(Record):
    """A cache of fixed capacity that evicts the least recently used object.

    Parameters
    ----------
    capacity : int or array_like
        C, in objects. An array describes several caches at once.
    k : int
        An object is admitted on its k-th request. While the cache is full, a candidate expires
        once its last request is older than that of every cached object.

    Examples
    --------
    >>> LRU(capacity=[10, 100], k=2)
    LRU(capacity=[ 10, 100], k=2)
    """

    capacity: Any
    k: int = 1

    def __post_init__(self) -> None:
        check = _checks.whole if isinstance(self.capacity, int) else _checks.wholes  # the quicker
        self._set(
            capacity=check("capacity", self.capacity), k=_checks.whole("k", self.k, 1, _MAX_K)
        )


@runtime_checkable
class Policy(Protocol):
    """What a cache of your own needs in order to be simulated. It need not inherit from this.

    A request is a hit if its key is in the cache beforehand, and an insertion if the key is there
    only afterwards. The simulator works on a copy, so your object stays as you passed it.

    Examples
    --------
    >>> from collections import deque
    >>> from rcwlib import replay
    >>> class FIFO:
    ...     def __init__(self, capacity):
    ...         self.queue = deque(maxlen=capacity)
    ...     def request(self, key):
    ...         if key not in self.queue:
    ...             self.queue.append(key)
    ...     def __contains__(self, key):
    ...         return key in self.queue
    ...     def __len__(self):
    ...         return len(self.queue)
    >>> replay(FIFO(2), ["a", "b", "a", "c", "a"]).hits
    1
    """

    def request(self, key: Hashable) -> object:
        """Update the cache for one request. Anything returned is ignored."""

    def __contains__(self, key: Hashable) -> bool:
        """Whether the object is cached now."""

    def __len__(self) -> int:
        """How many objects are cached now."""
