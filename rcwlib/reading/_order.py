"""Put several files in order, oldest first, and notice the copies among them."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._doubts import SLOW_REPLY
from ._files import Source, digest
from ._opening import Opener
from ._options import Options
from ._refusals import Unreadable

_OPENING_BYTES = 2000  # two logs that agree on a dozen lines and their times are one log
_FIRST_BATCHES = 3  # in which to look for a file's first time
_NEW_CLOCK = 60  # seconds: a clock that shows less was started with its file
_MOST_TRIES = 1000  # places at which a file's first request is also in an earlier file
_MOST_COMPARED = 1000  # requests. So many in a row do not agree by chance
_FEWEST_ALIKE = 3  # distinct requests in a row. Two servers' logs may share one or two by chance


class Start(NamedTuple):
    """How a file starts."""

    source: Source
    time: float = math.inf  # of its first request, if that is known
    opening: bytes = b""
    lacks_times: bool = False


def oldest_first(
    sources: list[Source], opener: Opener, options: Options, warn: Callable[[str], None]
) -> list[Start]:
    """The files by their first times. Open files cannot be read twice, so they come last."""
    if len(sources) == 1:
        return [Start(sources[0])]
    # Even with time=False, the times order the files. With `first`, no more is read than needed.
    trial = replace(options, time=None if options.time is False else options.time, first=1)
    starts = [_read_start(source, opener, trial, options.time is False) for source in sources]
    starts.sort(key=lambda start: start.time)
    if any(start.lacks_times for start in starts):
        warn("the files have no times, so they were joined as listed, or by name")

    kept, earlier = [], dict[tuple[float, bytes], Start]()
    for start in starts:
        twin = earlier.setdefault((start.time, start.opening), start)
        if twin is not start and start.opening:
            pair = f"{twin.source} and {start.source}"
            # Two runs of a program may well list the same keys, but not at the same times.
            if not start.lacks_times and _same_content(str(twin.source), str(start.source)):
                warn(f"{pair} hold the same log, so only the first was read")
                continue
            warn(f"{pair} start alike. If one is a copy, its requests count twice: leave it out")
        kept.append(start)
    return kept


def repeated_opening(ids: NDArray[np.int32], times: NDArray[np.float64], start: int) -> int:
    """How many requests of a new file, which begins at `start`, repeat earlier requests."""
    if not 0 < start < len(ids):
        return 0
    low, high = times[:start].searchsorted(times[start] + 2 * SLOW_REPLY * np.array([-1, 1]))
    is_alike = (times[low:high] == times[start]) & (ids[low:high] == ids[start])
    for place in (low + np.flatnonzero(is_alike)[:_MOST_TRIES]).tolist():
        length = min(start - place, len(ids) - start)  # to the end of either
        compared = min(length, _MOST_COMPARED)
        old, new = slice(place, place + compared), slice(start, start + compared)
        if np.array_equal(ids[old], ids[new]) and np.array_equal(times[old], times[new]):
            distinct = set(zip(ids[new].tolist(), times[new].tolist(), strict=True))
            # A monitor asks every server for one page at the same times.
            if len(distinct) >= _FEWEST_ALIKE and len(np.unique(ids[new])) > 1:
                return length
    return 0


def _read_start(source: Source, opener: Opener, options: Options, drops_times: bool) -> Start:
    """A file's first time and bytes. Any fault is left for the full reading to report."""
    if not isinstance(source, str):
        return Start(source)
    with suppress(Unreadable), opener.open(source, options, lambda message: None) as log:
        if log is None:
            return Start(source)
        opening = log.start[:_OPENING_BYTES]
        for batch in filter(len, islice(log.batches, _FIRST_BATCHES)):
            if batch.times is None:
                return Start(source, math.inf, opening, lacks_times=True)
            time = float(batch.times[0])
            if drops_times and log.has_own_clock() and time < _NEW_CLOCK:
                time = 0.0  # such clocks say nothing of the files' order
            return Start(source, time, opening)
    return Start(source)


def _same_content(name: str, other: str) -> bool:
    try:
        return digest(name) == digest(other)
    except Unreadable:
        return False
