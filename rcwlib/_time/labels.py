"""Whether the labels of a pandas series agree with how `RateProfile.from_counts` reads it."""

import itertools
import numbers
from datetime import datetime, time
from typing import Any

import numpy as np

from .. import _checks
from .._units import DAY, WEEKDAYS
from . import calendar


def warn_of_labels(counts: Any, period: float) -> None:
    """Warn if a pandas series is labelled otherwise than `from_counts` will read it."""
    index = getattr(counts, "index", None)
    if index is None or callable(index):
        return
    labels = list(index)
    dates = _as_dates(labels)
    if _fills_period(dates, period) if dates else _in_order(labels):
        return
    start = "Monday 00:00" if calendar.likely_days(period) % 7 == 0 else "midnight"
    _checks.warn(
        f"from_counts ignores the index of counts, which runs from {labels[0]} to {labels[-1]}. "
        f"It takes the values in their order, as equal slots of one period from {start}. "
        "Put them in that order, or use RateProfile.from_series for counts with their times"
    )


def _as_dates(labels: list[Any]) -> list[datetime]:
    """The labels as the local clock shows them, or nothing if they are not dates."""
    dates = []
    for label in labels:
        if isinstance(label, numbers.Real):
            return []
        try:
            dates.append(datetime.fromisoformat(str(label)).replace(tzinfo=None))
        except ValueError:
            return []
    return dates


def _fills_period(dates: list[datetime], period: float) -> bool:
    """Whether some dates are the starts of a period's equal slots."""
    days, first = calendar.likely_days(period), dates[0]
    if first.time() != time(0) or (days % 7 == 0 and first.weekday() != 0):
        return False
    since = np.array([(date - first).total_seconds() for date in dates])
    slots = np.arange(len(dates)) / len(dates)
    return any(np.allclose(since, slots * length) for length in (days * DAY, 60 * period))


def _in_order(labels: list[Any]) -> bool:
    """Whether labels such as hours, or (weekday, hour), rise evenly with none left out."""
    rows = [label if isinstance(label, tuple) else (label,) for label in labels]
    rows = [tuple(_rank(part) for part in row) for row in rows]
    try:
        levels = [sorted(set(level)) for level in zip(*rows, strict=True)]
    except TypeError:  # labels of mixed kinds have no order
        return False
    for level in levels:
        if isinstance(level[0], numbers.Real) and not np.allclose(np.diff(level, 2), 0):
            return False
    return rows == list(itertools.islice(itertools.product(*levels), len(rows) + 1))


def _rank(label: Any) -> Any:
    """A weekday's name as its number from Monday, and any other label as it is."""
    name = str(label)[:3].title()
    return WEEKDAYS.index(name) if name in WEEKDAYS else label
