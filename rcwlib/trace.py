"""A recorded or generated sequence of requests."""

import warnings
from collections.abc import Iterable, Mapping, Set
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks
from ._record import frozen
from ._threads import shielded
from .kernels import gaps, rates, sampling
from .kernels._jit import Floats, Keys
from .popularity import Popularity, Zipf
from .profile import RateProfile

_DAY = 86_400.0  # seconds


class Trace:
    """Requests in the order in which they were made. All objects count as one size.

    Parameters
    ----------
    keys : iterable
        What each request asked for: a list, an array or a pandas column of hashable values.
    times : array_like, optional
        When each was made: seconds since some midnight, or datetimes. Those with a time zone are
        converted to UTC. Times may step backwards: the keys' order is what counts.

    Examples
    --------
    >>> trace = Trace(["a", "b", "a"], times=[0, 5, 7])
    >>> len(trace), trace.n_objects, trace.ids.tolist()
    (3, 2, [0, 1, 0])
    """

    def __init__(self, keys: Iterable[Any], times: ArrayLike | None = None) -> None:
        ids, distinct = _number(keys)
        seconds = None if times is None else _seconds(times)
        if seconds is not None and seconds.size != ids.size:
            raise ValueError(f"there are {ids.size:,} keys but {seconds.size:,} times")
        self._adopt(ids, distinct, seconds, 0)

    @classmethod
    def _from_ids(
        cls, ids: NDArray[np.int32], keys: Any, times: Floats | None = None, skipped: int = 0
    ) -> "Trace":
        """A trace from requests that are already numbered. Nothing is copied or checked."""
        trace = cls.__new__(cls)
        trace._adopt(ids, keys, times, skipped)
        return trace

    def _adopt(self, ids: NDArray[np.int32], keys: Any, times: Floats | None, skipped: int) -> None:
        self._ids, self._times, self._skipped = ids, times, skipped
        self._keys = keys if isinstance(keys, np.ndarray) else np.fromiter(keys, object, len(keys))
        self._last_curves: tuple[int, gaps.Curves] | None = None

    @property
    def ids(self) -> NDArray[np.int32]:
        """Each request's object, as a position in `keys`."""
        return frozen(self._ids)

    @property
    def keys(self) -> NDArray[Any]:
        """The distinct keys. Request i asked for ``keys[ids[i]]``."""
        return frozen(self._keys)

    @property
    def times(self) -> Floats | None:
        """Each request's time in seconds, or None."""
        return frozen(self._times)

    @property
    def n_objects(self) -> int:
        """The number of distinct keys."""
        return len(self._keys)

    @property
    def skipped(self) -> int:
        """How many unreadable rows `read_trace` was allowed to skip, and did."""
        return self._skipped

    def counts(self) -> NDArray[np.int64]:
        """The number of requests for each of `keys`."""
        return np.bincount(self._ids, minlength=self.n_objects)

    def popularity(self) -> Popularity:
        """Independent requests with this trace's frequencies: all of the trace but its order."""
        return Popularity(self.counts())

    def fit_zipf(self) -> Zipf:
        """The maximum-likelihood Zipf law for this trace. See `Zipf.fit`."""
        return Zipf.fit(self.counts())

    def shuffled(self, rng: Any = None) -> "Trace":
        """The same requests in random order, at the same times."""
        ids = _checks.generator(rng).permutation(self._ids)
        return Trace._from_ids(ids, self._keys, self._times, self._skipped)

    def rate_profile(self, slots: int = 24, period: float = 1440) -> RateProfile:
        """The average day of this trace, with all its days folded into one.

        Parameters
        ----------
        slots : int
            How many equal parts the day is divided into.
        period : float
            The length of a day in the profile's unit of time: 1440 for minutes, 24 for hours.

        Examples
        --------
        >>> hourly = Trace(["a"] * 48, times=3600 * np.arange(48))
        >>> round(hourly.rate_profile().total_requests)
        24
        """
        slots = _checks.whole("slots", slots, 1, _DAY)
        position = self._clock("rate_profile") / _DAY * slots
        slot = np.floor(position + 1e-9).astype(np.int64)
        counts = np.bincount(slot % slots, minlength=slots)
        # A trace may cover a slot on more days than its neighbour, and the two end slots in part.
        spacing = np.ptp(position) / max(len(self) - 1, 1)
        first = float(max(position.min() - spacing / 2, slot.min()))
        last = float(min(position.max() + spacing, slot.max() + 1))
        if last - first < 0.9 * slots:
            hours = 24 * (last - first) / slots
            message = f"the trace covers {hours:.1f} hours; the rest of the day is taken as idle"
            warnings.warn(message, stacklevel=2)

        def covered(until: float) -> Floats:
            return until // slots + np.clip(until % slots - np.arange(slots), 0, 1)

        days = np.maximum(covered(last) - covered(first), 1)
        return RateProfile.from_counts(counts / days, period)

    def __len__(self) -> int:
        return self._ids.size

    def __repr__(self) -> str:
        timed = "" if self._times is None else ", with times"
        skipped = f", rows skipped: {self._skipped:,}" if self._skipped else ""
        return f"Trace({len(self):,} requests for {self.n_objects:,} objects{timed}{skipped})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Trace._from_ids, (self._ids, self._keys, self._times, self._skipped)

    def _clock(self, caller: str) -> Floats:
        """Each request's time in seconds, counted from the midnight before the first."""
        if self._times is None:
            raise ValueError(f"{caller} needs a trace with times, and this one has none")
        return self._times - self._times.min() // _DAY * _DAY

    def _unsigned(self) -> Keys:
        return np.require(self._ids, requirements=["C", "W"]).view(np.uint32)

    def _gaps(self, k: int) -> gaps.Gaps:
        _checks.memory(56 * len(self), f"the gap model of {len(self):,} requests")
        most = int(self.counts().max()) + 1  # any larger k admits nothing either
        return shielded(gaps.measure_gaps, self._unsigned(), self.n_objects, min(k, most))

    def _curves(self, k: int) -> gaps.Curves:
        last = self._last_curves
        if last is None or last[0] != k:
            last = self._last_curves = k, shielded(gaps.tabulate, self._gaps(k))
        return last[1]


def _number(keys: Iterable[Any]) -> tuple[NDArray[np.int32], NDArray[Any]]:
    """Number the keys in order of first appearance."""
    if isinstance(keys, str | bytes | Mapping | Set) or not isinstance(keys, Iterable):
        hint = ": use read_trace for a file, or list() for letters" if isinstance(keys, str) else ""
        raise TypeError(f"keys must be a sequence of keys, not {type(keys).__name__}{hint}")
    array = _checks.flat("keys", np.asarray(keys)) if hasattr(keys, "__array__") else None
    if array is not None and array.dtype.kind in "iu":
        values, first, inverse = np.unique(array, return_index=True, return_inverse=True)
        order = np.argsort(first)
        ids, distinct = np.argsort(order).astype(np.int32)[inverse], values[order]
    else:
        numbers: dict[Any, int] = {}
        items = keys if array is None else array.tolist()
        try:
            ids = np.fromiter((numbers.setdefault(key, len(numbers)) for key in items), np.int32)
        except TypeError as error:
            raise TypeError(f"keys must be hashable: {error}") from None
        distinct = np.fromiter(numbers, object, len(numbers))
        for key, number in numbers.items():
            if _is_missing(key):
                raise ValueError(f"keys has a missing value at position {np.argmax(ids == number)}")
    if ids.size == 0:
        raise ValueError("keys must not be empty")
    return ids, distinct


def _is_missing(key: Any) -> bool:
    try:
        return key is None or bool(key != key)
    except TypeError:  # pandas.NA refuses to be true or false
        return True


def _in_utc(time: datetime) -> datetime:
    return time.replace(tzinfo=None) - (time.utcoffset() or timedelta())


def _seconds(times: Any) -> Floats:
    """Times as seconds."""
    array = np.asarray(times)
    if array.dtype == object and all(isinstance(time, datetime) for time in array.flat):
        if any(map(_is_missing, array.flat)):
            raise ValueError("times has a missing value")
        array = np.array([_in_utc(time) for time in array.flat], "datetime64[us]")
    if array.dtype.kind == "M":
        array = array - np.datetime64(0, "s")
    if array.dtype.kind == "m":
        array = array / np.timedelta64(1, "s")
    if array.dtype.kind == "f" and np.isnan(array).any():
        raise ValueError("times has a missing value")
    return _checks.flat("times", _checks.reals("times (in seconds)", array, -1e11, 1e11))


def generate_trace(
    popularity: Popularity,
    profile: RateProfile,
    *,
    days: int = 1,
    locality: float = 0.0,
    reach: float = 100,
    rng: Any = None,
) -> Trace:
    """Make up a log with Poisson arrivals and as much locality as you like.

    Parameters
    ----------
    popularity : Popularity
        Where new requests are drawn from. The keys are its object numbers.
    profile : RateProfile
        The request rate. Its period is taken as one day.
    days : int
        The length of the log.
    locality : float
        The chance, from 0 to 1, that a request repeats a recent one instead of being drawn anew.
    reach : float
        How many requests back the repeated one lies, on average. The distance is geometric.
    rng : optional
        Anything that `numpy.random.default_rng` accepts.

    Examples
    --------
    >>> trace = generate_trace(Zipf(1000), RateProfile.triangle(), locality=0.3, rng=1)
    >>> abs(len(trace) - 14_400) < 500
    True
    """
    _checks.instance("popularity", popularity, Popularity)
    _checks.instance("profile", profile, RateProfile)
    volume = _checks.whole("days", days, 1, 10**5) * profile.total_requests
    locality, reach = _checks.real("locality", locality, 0, 1), _checks.real("reach", reach, 1, 1e9)
    _checks.memory(64 * volume, f"a trace of {volume:,.0f} requests")
    generator = _checks.generator(rng)
    arrivals = shielded(sampling.poisson_arrivals, volume, _checks.seed(generator))
    if arrivals.size == 0:
        raise ValueError("no request arrived: raise the profile's rate, or days")
    keys = popularity.sample(arrivals.size, generator)
    sampling.add_locality(keys.view(np.uint32), locality, reach, _checks.seed(generator))
    return Trace(
        keys, shielded(rates.times_of, profile._segments, arrivals) * (_DAY / profile.period)
    )
