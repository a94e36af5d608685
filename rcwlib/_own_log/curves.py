"""Hit rate against capacity, replayed and predicted, and how far the two differ."""

from typing import Any, NamedTuple

import numpy as np

from ..analysis._predict import steady_state
from ..caches import LRU
from ..trace import _counted
from .log import Log
from .long_run import can_fill
from .settings import Settings
from .words import Warnings, collecting, percent, room

_MOST_POINTS = 8  # round capacities on the charts, each of which takes several passes over the log
_MOST_OF_THE_HITS = 0.9


class Point(NamedTuple):
    """One cache over the whole log. Each pair of rates is by requests and by bytes."""

    cache: LRU
    replayed: tuple[float, float | None]
    predicted: tuple[float, float | None] | None  # None if the log cannot keep the cache full
    warnings: Warnings


def curves(log: Log, settings: Settings) -> dict[str, Any]:
    """The rows of the charts, a table of the same, and their sentences."""
    unit, whole = "objects", float(log.trace.n_objects)
    if settings.unit == "bytes" and log.trace.sizes is not None:
        unit, whole = "bytes", float(log.trace.sizes.sum(dtype=np.float64))
    caches = [
        LRU(capacity, settings.k, unit=unit, max_age=settings.max_age)
        for capacity in _round_capacities(whole)
    ]
    charted = [_point(log, cache) for cache in caches]
    offered = [_point(log, offer.cache) for offer in settings.offers]
    if log.planned is not log.trace:
        log.trace._memo.clear()  # these tables are large, and the planner has its own

    scale, across = 1.0, "objects"
    if unit == "bytes":
        scale, across = (1e9, "GB") if whole > 1e10 else (1e6, "MB")
    rows: dict[str, list[list[float]]] = {}
    for point in charted:
        for name, rates in (("replay", point.replayed), ("model", point.predicted or ())):
            for prefix, rate in zip(("", "byte_"), rates, strict=False):
                if rate is not None:
                    row = [point.cache.capacity / scale, rate, 0]
                    rows.setdefault(prefix + name, []).append(row)
    named = [(room(point.cache.capacity, unit), point) for point in charted]
    for offer, point in zip(settings.offers, offered, strict=True):
        named.append((f"{offer.name}, {room(offer.cache.capacity, offer.cache.unit)}", point))
    return {
        "across": f"Capacity ({across})",
        "unit": unit,
        "capacities": [cache.capacity for cache in caches],
        "rows": rows,
        "table": _table(named, log.has_sizes),
        "text": " ".join(_ceiling(log, charted) + _errors(charted, offered)),
        "warnings": list(dict.fromkeys(text for point in offered for text in point.warnings)),
    }


def _round_capacities(whole: float) -> list[int]:
    """Of the series 2, 5, 10, 20, ..., the largest few up to one that holds everything."""
    series = [factor * 10**power for power in range(15) for factor in (2, 5, 10)]
    end = max(sum(capacity < whole for capacity in series) + 1, 3)
    if end <= _MOST_POINTS:
        return series[:end]
    return series[:end][::-2][:_MOST_POINTS][::-1]  # every other one, to reach further down


def _point(log: Log, cache: LRU) -> Point:
    def measure() -> Point:
        found: Warnings = {}
        with collecting(found):
            replayed = log.replayed(cache)
            predicted = _predict(log, cache) if can_fill(log, cache) else None
        return Point(cache, (replayed.hit_rate, replayed.byte_hit_rate), predicted, found)

    return log.remembered(("point", cache), measure)


def _predict(log: Log, cache: LRU) -> tuple[float, float | None] | None:
    try:
        predicted = steady_state(cache, log.trace)
    except MemoryError:
        raise
    except ValueError:  # no lifetime matches the capacity
        return None
    return predicted.hit_rate, predicted.byte_hit_rate


def _ceiling(log: Log, charted: list[Point]) -> list[str]:
    """Sentences on the most that any cache could serve."""
    largest = charted[-1]
    most, most_bytes = largest.replayed
    sentences = []
    if most == 0 and log.trace.counts().max() <= largest.cache.k:
        times = _counted(largest.cache.k, "time")
        sentences.append(f"No cache would have a hit, as no object is requested more than {times}.")
    elif most == 0:
        sentences.append("No cache would have a hit, as every copy goes stale before it is used.")
    else:
        enough = next(p.cache for p in charted if p.replayed[0] >= _MOST_OF_THE_HITS * most)
        of_bytes = "" if most_bytes is None else f"{percent(most_bytes)} of the bytes and "
        sentences.append(
            f"Over the whole log, a cache with room for everything would serve {of_bytes}"
            f"{percent(most)} of the requests. Room for {room(enough.capacity, enough.unit)} "
            "serves at least nine-tenths as many requests."
        )
    if not log.has_sizes:
        sentences.append(
            "The log has no sizes, so there is no byte hit rate, and capacities count objects."
        )
    return sentences


def _errors(charted: list[Point], offered: list[Point]) -> list[str]:
    """Sentences on how far the predictions are from the replays."""
    if charted[-1].replayed[0] == 0:
        return []
    sentences = []
    for where, points in (("At the capacities on offer", offered), ("On the charts", charted)):
        predicted = [point for point in points if point.predicted]
        if predicted:
            error = _largest_error(predicted)
            sentences.append(f"{where}, the prediction is off by up to {error}.")
    unfilled = [point.cache for point in offered + charted if point.predicted is None]
    if offered and not any(point.predicted for point in offered):
        sentences.append(
            "The log has too few objects to keep any offer full, so the planner takes each as a "
            "cache that never evicts."
        )
    elif unfilled:
        sentences.append("A cache that the log has too few objects to keep full is only replayed.")
    return sentences


def _largest_error(points: list[Point]) -> str:
    replayed = np.array([point.replayed for point in points], np.float64)
    predicted = np.array([point.predicted for point in points], np.float64)
    by_requests, by_bytes = 100 * np.abs(predicted - replayed).max(axis=0)
    if np.isnan(by_bytes):
        return f"{by_requests:.1f} points"
    return f"{by_requests:.1f} points by requests and {by_bytes:.1f} by bytes"


def _table(named: list[tuple[str, Point]], has_sizes: bool) -> list[list[str]]:
    """The charts' numbers as text, under a row of headings."""
    table = [["Cache", "Hit rate", "Predicted", "Byte hit rate", "Predicted"]]
    for name, point in named:
        predicted = point.predicted or (None, None)
        rates = point.replayed[0], predicted[0], point.replayed[1], predicted[1]
        table.append([name, *("–" if rate is None else percent(rate) for rate in rates)])
    return table if has_sizes else [row[:3] for row in table]
