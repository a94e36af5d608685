"""Workloads of independent requests: each object has a fixed chance of being asked for."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks
from ._record import frozen
from ._runtime.threads import shielded
from .kernels import points, sampling
from .kernels._jit import Floats, Integers, Keys

_MAX_SIMULATED = 2**31 - 2  # objects are numbered in 32 bits


class Popularity:
    """Independent requests for objects with the given weights.

    Parameters
    ----------
    weights : array_like, shape (N,)
        Counts or probabilities, in any order. Zeros are allowed. Object i keeps position i.
    sizes : array_like of int, shape (N,), optional
        Each object's size in bytes. A size of 0 counts as 1.

    Examples
    --------
    >>> Popularity([1, 6, 3]).probabilities
    array([0.1, 0.6, 0.3])
    """

    _sizes: Integers | None = None  # also for a Zipf law, and for what was pickled without sizes

    def __init__(self, weights: ArrayLike, sizes: ArrayLike | None = None) -> None:
        values = _checks.counts("weights", weights)
        values = np.ldexp(values, -np.frexp(values.max())[1])  # so that the sum cannot overflow
        self._p = values / values.sum()
        self._p[self._p < points.NEGLIGIBLE] = 0
        if sizes is not None:
            self._sizes = np.maximum(_checks.sizes(sizes, values.size, "weights"), 1)

    @property
    def n_objects(self) -> int:
        """N, the number of objects."""
        return self._p.size

    @property
    def probabilities(self) -> Floats:
        """Each object's chance of being the next one requested."""
        return frozen(self._p)

    @property
    def sizes(self) -> Integers | None:
        """Each object's size in bytes, or None."""
        return frozen(self._sizes)

    def sample(self, requests: int, rng: Any = None) -> NDArray[np.int32]:
        """Draw requests, as object numbers from 0 to N - 1.

        `simulate` with the same `rng` sees these same requests.

        Examples
        --------
        >>> Popularity([0, 1]).sample(3, rng=1).tolist()
        [1, 1, 1]
        """
        requests = _checks.whole("requests", requests, 0)
        _checks.memory(4 * requests, f"a sample of {requests:,} requests")
        keys = shielded(sampling.draw, self._alias_table(), _checks.seed(rng), 0, requests)
        return keys.view(np.int32)

    def __repr__(self) -> str:
        sized = "" if self._sizes is None else ", with sizes"
        return f"Popularity({self.n_objects:,} objects{sized})"

    def __getstate__(self) -> dict[str, Any]:
        """What a pickle holds: none of the tables that are made on first use."""
        tables = "_distinct", "_point_of", "_cumulative", "_last_points"
        return {name: value for name, value in vars(self).items() if name not in tables}

    @cached_property
    def _distinct(self) -> points.Points:
        """A point for each distinct probability, weighted by the number of objects that have it."""
        p, repeats = np.unique(self._p[self._p > 0], return_counts=True)
        return points.make_points(p[::-1].copy(), repeats[::-1].astype(float))

    def _points(self, k: int = 1, lifetime_to_window: float = 1.0) -> points.Points:
        """Points for the formulas' sums. `Zipf._points` has fewer, placed to suit the cache."""
        return self._distinct

    @cached_property
    def _point_of(self) -> Integers:
        """Each object's position among the points. Those never requested come after the last."""
        return np.searchsorted(-self._distinct.p, -self._p)

    def _weighted_points(self, weights: Floats | None) -> points.Points:
        """The points with a weight for each object, such as its size."""
        p, decay, _ = self._distinct
        weight = np.bincount(self._point_of, weights, p.size)[: p.size].astype(float)
        return points.Points(p[weight > 0], decay[weight > 0], weight[weight > 0])

    def _probabilities_of(self, objects: NDArray[np.int64]) -> Floats:
        return self._p[objects]

    @cached_property
    def _cumulative(self) -> tuple[Floats, Floats]:
        """The objects up to each point, most popular first, and their share of the requests."""
        p, _, weight = self._distinct
        return np.append(0, np.cumsum(weight)), np.append(0, np.cumsum(weight * p))

    def _top_share(self, count: float) -> float:
        """The share of requests that go to the `count` most popular objects."""
        objects, share = self._cumulative
        return float(np.interp(count, objects, share) / share[-1])

    @cached_property
    def _support(self) -> int:
        """How many objects can be requested."""
        return round(self._points().weight.sum())

    @cached_property
    def _mean_size(self) -> float | None:
        """The bytes of an average request, or None without sizes."""
        return None if self.sizes is None else float(self.probabilities @ self.sizes)

    def _alias_table(self, extra_bytes: int = 0) -> Keys:
        """The sampler's table, if it fits in memory beside `extra_bytes` more for each object."""
        purpose = f"simulating {self.n_objects:,} objects"
        _checks.memory(self.n_objects * (32 + extra_bytes), purpose)
        if self.n_objects > _MAX_SIMULATED:
            raise ValueError(f"{purpose} is not possible: the limit is {_MAX_SIMULATED:,}")
        return shielded(sampling.alias_table, self.probabilities)


class Zipf(Popularity):
    """Independent requests in which the object of rank i has a weight of ``i ** -alpha``.

    Analysis needs no array of N entries, so N may be huge. Object 0 is the most popular.

    Parameters
    ----------
    n_objects : int
        N, from 1 to 1e15.
    alpha : float
        The skew, 0 or more. At 0 all objects are equally popular.

    Examples
    --------
    >>> Zipf(3, alpha=1).probabilities * 11
    array([6., 3., 2.])
    """

    _last_points: tuple[float, points.Points] | None = None  # with the sharpness they were made for

    def __init__(self, n_objects: int, alpha: float = 1.0) -> None:
        self._n = _checks.whole("n_objects", n_objects)
        self._alpha = _checks.real("alpha", alpha)

    @classmethod
    def fit(cls, counts: ArrayLike, *, unseen: bool = False) -> "Zipf":
        """The maximum-likelihood Zipf law for request counts.

        By default the objects counted are taken for all there are, and ranked by their counts. A
        short sample misses most of the rare objects, so N and the skew then come out too low, and
        a cache looks better than it is. A warning says so where many objects were seen only once.

        Parameters
        ----------
        counts : array_like, shape (N,)
            Requests for each object, in any order.
        unseen : bool
            Allow for objects that the sample missed: fit N as well, to how many objects were seen
            once, twice and so on. It needs whole counts, and ignores zeros. It assumes independent
            requests, so a log's locality passes for skew. It warns where the sample cannot settle
            N, as is usual for a skew well above 1.

        Examples
        --------
        >>> round(Zipf.fit([300, 600, 200]).alpha, 6)
        1.0
        >>> counts = np.bincount(Zipf(100_000, alpha=0.8).sample(10_000, rng=1))
        >>> round(Zipf.fit(counts, unseen=True).alpha, 1)
        0.8
        """
        from . import _zipf_fit  # here, so that `import rcwlib` stays small

        values = _checks.counts("counts", counts)
        if _checks.flag("unseen", unseen):
            return cls(*_zipf_fit.with_unseen(values))
        _zipf_fit.warn_of_unseen(values)
        return cls(values.size, _zipf_fit.alpha_by_rank(values))

    @property
    def n_objects(self) -> int:
        """N, the number of objects."""
        return self._n

    @property
    def alpha(self) -> float:
        """The exponent."""
        return self._alpha

    @property
    def probabilities(self) -> Floats:
        """Each object's chance of being the next one requested, most popular first."""
        _checks.memory(24 * self._n, f"listing {self._n:,} probabilities")
        return frozen(self._probabilities_of(np.arange(self._n)))

    def __repr__(self) -> str:
        return f"Zipf({self._n}, alpha={self._alpha:g})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Zipf) and (self._n, self._alpha) == (other._n, other._alpha)

    def __hash__(self) -> int:
        return hash((self._n, self._alpha))

    def _points(self, k: int = 1, lifetime_to_window: float = 1.0) -> points.Points:
        sharpness = points.sharpness(k, lifetime_to_window)
        last = self._last_points
        if last is None or last[0] != sharpness:
            last = sharpness, points.zipf_points(float(self._n), self._alpha, sharpness)
            self._last_points = last
        return last[1]

    def _probabilities_of(self, objects: NDArray[np.int64]) -> Floats:
        return points.zipf_probabilities((objects + 1).astype(float), float(self._n), self._alpha)

    @cached_property
    def _total(self) -> float:
        return points.zipf_sum(float(self._n), self._alpha)

    def _top_share(self, count: float) -> float:
        if count == 0:
            return 0.0
        return min(points.zipf_sum(float(min(count, self._n)), self._alpha) / self._total, 1.0)
