"""A recorded or generated sequence of requests."""

import re
from collections.abc import Iterable, Mapping, Set
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks
from ._record import frozen
from ._time import calendar
from ._time.coverage import coverage
from ._units import DAY, HOURS_A_WEEK
from .kernels._jit import Floats, Integers, Keys
from .popularity import Popularity, Zipf
from .profile import RateProfile

_LOG_LINE = re.compile(r'"[A-Z]{3,7} \S+ HTTP/|^\{".*\}\s*$')


class Trace:
    """Requests in the order in which they were made.

    Parameters
    ----------
    keys : iterable
        What each request asked for: a list, an array or a pandas column of hashable values.
    times : array_like, optional
        When each was made: seconds since some midnight, or datetimes. Those with a time zone are
        converted to UTC. Times may step backwards: the keys' order is what counts.
    sizes : array_like of int, optional
        The bytes of each request's reply, which are kept as `sent`. An object's size is the largest
        of its replies, and at least 1.

    Examples
    --------
    >>> trace = Trace(["a", "b", "a"], times=[0, 5, 7], sizes=[900, 100, 0])
    >>> trace
    Trace(3 requests for 2 objects, 1 kB requested, over 7 seconds)
    >>> trace.ids.tolist(), trace.sizes.tolist(), trace.sent.tolist()
    ([0, 1, 0], [900, 100], [900, 100, 0])
    >>> trace[:2]
    Trace(2 requests for 2 objects, 1 kB requested, over 5 seconds)
    """

    _ids: NDArray[np.int32]
    _keys: NDArray[Any]
    _times: Floats | None

    def __init__(
        self, keys: Iterable[Any], times: ArrayLike | None = None, sizes: ArrayLike | None = None
    ) -> None:
        ids, distinct = _number_keys(keys)
        seconds = None if times is None else calendar.seconds(times)
        if seconds is not None and seconds.size != ids.size:
            raise ValueError(f"there are {ids.size:,} keys but {seconds.size:,} times")
        largest = sent = None
        if sizes is not None:
            replies = _checks.sizes(sizes, ids.size, "keys")
            largest = np.ones(len(distinct), np.int64)
            np.maximum.at(largest, ids, replies)
            sent = None if np.array_equal(replies, largest[ids]) else replies
        self._adopt(ids, distinct, seconds, sizes=largest, sent=sent)

    @classmethod
    def _from_ids(cls, *parts: Any, **named: Any) -> "Trace":
        """A trace from the arguments of `_adopt`. Pickles rely on this name and on their order."""
        trace = cls.__new__(cls)
        trace._adopt(*parts, **named)
        return trace

    def _adopt(
        self,
        ids: NDArray[np.int32],
        keys: Any,
        times: Floats | None = None,
        skipped: int = 0,
        sizes: Integers | None = None,
        filtered: int = 0,
        zone: str | None = None,
        sent: Integers | None = None,
        layout: str | None = None,
        marks: tuple[str, ...] = (),
    ) -> None:
        """Take requests that are already numbered. With a zone, the times given are in UTC.

        `sent` may be None where every reply is its whole object. `layout` says in words how the
        log was read. `marks` has "cut short" if ``first=`` stopped that, and "no sizes" if the log
        gave none above 0.
        """
        self._sent, self._layout, self._marks = sent, layout, marks
        self._ids, self._utc, self._sizes = ids, times, sizes
        self._keys = keys if isinstance(keys, np.ndarray) else np.fromiter(keys, object, len(keys))
        self._times = times if times is None or zone is None else calendar.shown_in(zone, times)
        self._skipped, self._filtered, self._zone = skipped, filtered, zone
        self._memo: dict[Any, Any] = {}  # the gap model's latest tables

    def _parts(self, **changes: Any) -> tuple[Any, ...]:
        """The arguments of `_adopt`, some of them changed."""
        names = ("ids", "keys", "utc", "skipped", "sizes", "filtered", "zone", "sent", "layout")
        return tuple(changes.get(name, getattr(self, f"_{name}")) for name in (*names, "marks"))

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
    def zone(self) -> str | None:
        """The time zone that `in_timezone` gave, or None. Profiles and plans inherit it."""
        return self._zone

    @property
    def n_objects(self) -> int:
        """The number of distinct keys."""
        return len(self._keys)

    @property
    def sizes(self) -> Integers | None:
        """The room in bytes that each of `keys` takes, which is its largest reply, or None."""
        return frozen(self._sizes)

    @property
    def sent(self) -> Integers | None:
        """The bytes of each request's reply, or None. Byte hit rates and bills count these."""
        if self._sent is None and self._sizes is not None:
            return frozen(self._sizes[self._ids])
        return frozen(self._sent)

    @property
    def skipped(self) -> int:
        """How many rows `read_trace` passed over: no request, or unreadable and allowed to be."""
        return self._skipped

    @property
    def filtered(self) -> int:
        """How many requests `read_trace` left out because of ``cacheable=True``."""
        return self._filtered

    def counts(self) -> NDArray[np.int64]:
        """The number of requests for each of `keys`."""
        return np.bincount(self._ids, minlength=self.n_objects).astype(np.int64, copy=False)

    def popularity(self) -> Popularity:
        """Independent requests with this trace's frequencies and sizes, but not its order.

        It assumes that every reply is its whole object, whatever `sent` says.
        """
        return Popularity(self.counts(), self._sizes)

    def fit_zipf(self, *, unseen: bool = False) -> Zipf:
        """The maximum-likelihood Zipf law for this trace's counts, as from `Zipf.fit`.

        Give ``unseen=True`` to allow for the objects that a short trace never asks for.
        """
        return Zipf.fit(self.counts(), unseen=unseen)

    def shuffled(self, rng: Any = None) -> "Trace":
        """The same requests in random order, at the same times."""
        order = _checks.generator(rng).permutation(len(self))
        sent = None if self._sent is None else self._sent[order]
        return Trace._from_ids(*self._parts(ids=self._ids[order], sent=sent))

    def select(self, mask: ArrayLike) -> "Trace":
        """Some of the requests, with their keys, times and bytes. Objects keep their sizes.

        For a stretch of the trace, slice it: ``trace[:1000]``.

        Parameters
        ----------
        mask : array_like of bool, shape (requests,)
            True for each request to keep. For a mask over `keys`, give ``mask[trace.ids]``.

        Examples
        --------
        >>> trace = Trace(["a", "b", "c", "b"], times=[0, 5, 7, 9])
        >>> trace.select(trace.times > 6).keys.tolist()
        ['c', 'b']
        """
        chosen = np.asarray(_checks.unmasked("mask", mask))
        if chosen.dtype != bool:
            raise TypeError(f"mask must hold True or False for each request, not {chosen.dtype}")
        if chosen.shape != self._ids.shape:
            over_keys = chosen.size == self.n_objects
            hint = ": for a mask over keys, give mask[trace.ids]" if over_keys else ""
            raise ValueError(
                f"there are {len(self):,} requests but mask has shape {chosen.shape}{hint}"
            )
        if not chosen.any():
            raise ValueError("mask selects no request")
        return self._subset(chosen)

    def __getitem__(self, requests: slice) -> "Trace":
        if not isinstance(requests, slice):
            raise TypeError(
                "a trace takes only a slice, as in trace[:1000]. Request i asked for "
                "trace.keys[trace.ids[i]], and trace.select takes a mask"
            )
        if self._ids[requests].size == 0:
            raise ValueError(f"the slice selects none of the trace's {len(self):,} requests")
        return self._subset(requests)

    __iter__ = None  # or Python would try to iterate through __getitem__

    def _subset(self, chosen: slice | NDArray[np.bool_]) -> "Trace":
        ids, kept = _number_keys(self._ids[chosen])
        utc = None if self._utc is None else self._utc[chosen]
        sent = None if self._sent is None else self._sent[chosen]
        sizes = None if self._sizes is None else self._sizes[kept]
        parts = self._parts(ids=ids, keys=self._keys[kept], utc=utc, sizes=sizes, sent=sent)
        return Trace._from_ids(*parts)

    def in_timezone(self, zone: str) -> "Trace":
        """The same requests, with their times as the clock of a place showed them.

        Profiles, plans and schedules made from the result are in local time. Times that were given
        with no zone are taken as UTC.

        Parameters
        ----------
        zone : str
            A name from the IANA database, such as "America/Edmonton".

        Examples
        --------
        >>> noon = np.array(["2024-01-15T12:00", "2024-07-15T12:00"], "datetime64[s]")
        >>> (Trace(["a", "a"], noon).in_timezone("Europe/Stockholm").times / 3600 % 24).tolist()
        [13.0, 14.0]
        """
        zone = calendar.zone_name(zone)
        self._clock("in_timezone")
        return Trace._from_ids(*self._parts(zone=zone))

    def rate_profile(self, slots: int = 24, period: float = 1440) -> RateProfile:
        """The average day of this trace, with all its days folded into one.

        Holes and stray times are left out, with a warning that names them. A hole is a silence of
        over a day, or a shorter one in hours that hold much of the traffic on other days.

        Parameters
        ----------
        slots : int
            How many equal parts the day is divided into.
        period : float
            The length of a day in the profile's unit of time: 1440 for minutes, 24 for hours.
            It is one day whatever the number. For a week, see `weekly_profile`.

        Examples
        --------
        >>> hourly = Trace(["a"] * 48, times=3600 * np.arange(48))
        >>> round(hourly.rate_profile().total_requests)
        24
        """
        slots = _checks.whole("slots", slots, 1, DAY)
        period = _checks.positive("period", period)
        cover = coverage(self._clock("rate_profile"), DAY / slots)
        if calendar.likely_days(period) > 1 or slots == HOURS_A_WEEK:
            _checks.warn(
                f"rate_profile gives one average day, here in {slots:,} slots and a period of "
                f"{period:g}. For a week, use weekly_profile",
                kind="period may be a week",
            )
        cover.warn_of_holes(cover.silences)
        counts, days = cover.fold(slots, DAY)
        return RateProfile._average_day(counts, days, period, self._zone, "trace")

    def weekly_profile(self) -> RateProfile:
        """The typical week of this trace: 10,080 minutes from Monday 00:00, in hourly steps.

        An hour's requests are its weekday's volume times the hour's share of all days. The 168
        raw counts would be mostly noise. But a weekday whose own shape repeats from week to week
        keeps its mean counts. A day far busier than in the other weeks is named in a warning.

        Holes are left out as in `rate_profile`, and a weekday that the trace lacks gets the mean
        of the others, with a warning. Time 0 is a Thursday, as in 1970. For local days and hours,
        use `in_timezone` first.

        Examples
        --------
        >>> hourly = Trace(["a"] * 336, times=3600 * np.arange(336))
        >>> hourly.weekly_profile()
        RateProfile(168 requests in a period of 10080, a week from Monday)
        """
        from ._time.weeks import week_of_log  # here, so that `import rcwlib` stays small

        hourly = week_of_log(coverage(self._clock("weekly_profile")))
        return RateProfile._week(hourly, self._zone)

    def __len__(self) -> int:
        return self._ids.size

    def __repr__(self) -> str:
        facts = [f"{_counted(len(self), 'request')} for {_counted(self.n_objects, 'object')}"]
        if self._mean_size is not None:
            facts.append(f"{_in_bytes(len(self) * self._mean_size)} requested")
        if self._times is not None:
            first, last = self._times.min(), self._times.max()
            facts.append(f"over {calendar.length(last - first)}")
            if calendar.is_dated(self._times):
                facts[-1] += f" from {calendar.moment(first)} to {calendar.moment(last)}"
            facts[-1] += f" in {self._zone}" if self._zone else ""
        if self._skipped:
            facts.append(f"rows skipped: {self._skipped:,}")
        if self._filtered:
            facts.append(f"not cacheable and filtered out: {self._filtered:,}")
        return f"Trace({', '.join(facts)})"

    def __str__(self) -> str:
        return repr(self) if self._layout is None else f"{self!r}\n{self._layout}"

    def __reduce__(self) -> tuple[Any, ...]:
        return Trace._from_ids, self._parts()

    @property
    def _support(self) -> int:
        return self.n_objects

    @property
    def _was_cut_short(self) -> bool:
        return "cut short" in self._marks

    @cached_property
    def _mean_size(self) -> float | None:
        """The bytes of an average reply, or None without sizes."""
        if self._sent is not None:
            return float(self._sent.mean(dtype=np.float64))
        return None if self._sizes is None else float(self.counts() / len(self) @ self._sizes)

    def _clock(self, caller: str) -> Floats:
        """The times, or an error that names the function that needs them."""
        if self._times is None:
            raise ValueError(f"{caller} needs a trace with times, and this one has none")
        return self._times

    def _times_in(self, zone: str | None, requests: slice = slice(None)) -> Floats:
        """Some requests' times as `in_timezone` would give them. None keeps the trace's clock."""
        assert self._times is not None and self._utc is not None
        if zone is None or zone == self._zone:
            return self._times[requests]
        return calendar.shown_in(zone, self._utc[requests])

    def _unsigned_ids(self) -> Keys:
        """`ids` in the form that kernels take."""
        return np.require(self._ids, requirements=["C", "W"]).view(np.uint32)


def __getattr__(name: str) -> Any:
    """Keep `rcwlib.trace.generate_trace` working. It is imported late, as it imports this file."""
    if name == "generate_trace":
        from ._generate import generate_trace

        return generate_trace
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def _counted(count: int, thing: str) -> str:
    return f"1 {thing}" if count == 1 else f"{count:,} {thing}s"


def _in_bytes(count: float) -> str:
    power = min(int(np.log10(max(count, 1) * 1.0005)) // 3, 5)
    return f"{count / 1000**power:.3g} {('bytes', 'kB', 'MB', 'GB', 'TB', 'PB')[power]}"


def _number_keys(keys: Iterable[Any]) -> tuple[NDArray[np.int32], NDArray[Any]]:
    """Each request's object number, in order of first appearance, and the distinct keys."""
    if isinstance(keys, str | bytes | Mapping | Set) or not isinstance(keys, Iterable):
        is_name = isinstance(keys, str | PathLike)
        hint = ": use read_trace for a file, or list() for letters" if is_name else ""
        raise TypeError(f"keys must be a sequence of keys, not {type(keys).__name__}{hint}")
    _checks.unmasked("keys", keys)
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
            if isinstance(key, Trace):
                raise TypeError(
                    "keys holds whole traces, not keys: take them one at a time, or give "
                    "read_trace a list of files to join them"
                )
            if _checks.missing(key):
                raise ValueError(f"keys has a missing value at position {np.argmax(ids == number)}")
    if ids.size == 0:
        raise ValueError("keys must not be empty")
    line = distinct[0].decode("latin-1") if isinstance(distinct[0], bytes) else distinct[0]
    if hasattr(keys, "readline") or (isinstance(line, str) and _LOG_LINE.search(line)):
        _checks.warn(
            "each whole line is taken as a key: to read a log, use read_trace", "whole lines"
        )
    return ids, distinct
