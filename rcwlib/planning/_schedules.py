"""A price list's offers, and a schedule that runs one of them."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import _checks
from .._record import Record
from .._units import HOURS_A_WEEK, WEEKDAYS
from ..caches import LRU
from ._plans import Decision, number_or_nan


@dataclass(frozen=True, eq=False, repr=False)
class Offer(Record):
    """A cache that can be rented by the hour.

    Parameters
    ----------
    name : str
    cache : LRU
        One cache, of objects or of bytes, with any k.
    price : float
        For an hour.

    Examples
    --------
    >>> Offer("small", LRU(8e6, unit="bytes"), price=0.016)
    Offer(name='small', cache=LRU(capacity=8000000, k=1, unit='bytes'), price=0.016)
    """

    name: str
    cache: LRU
    price: float

    def __post_init__(self) -> None:
        _checks.instance("name", self.name, str)
        _checks.instance("cache", self.cache, LRU)
        if np.ndim(self.cache.capacity):
            raise ValueError("an offer has one capacity: make an Offer for each")
        self._set(price=_checks.real("price", self.price, 0, 1e100))


@dataclass(frozen=True, eq=False, repr=False)
class Schedule(Decision):
    """An offer, and the hours of each period in which to run it. It prints as days and hours.

    To try other hours, or another offer or delay, change them with `dataclasses.replace`. The rent
    follows. A `served_fraction` or `bill` that the change outdates becomes NaN: `predict_plan`,
    `simulate_plan` and `replay_plan` say what the new schedule serves.

    Attributes
    ----------
    offer : Offer or None
        None when no cache is worth its rent.
    shifts : tuple of (int, int)
        Each shift's first hour and its hours, in order. Hour 0 of a week is Monday 00:00. The last
        shift may run on into the next period. One shift of the whole period is never restarted.
    rent : float
        For one period.
    bill : float
        The rent, plus the price of the period's misses where they were given one.
    served_fraction : float
        The expected share of all the period's requests that the cache serves.
    period : float
        In minutes, as in the profile.
    start_delay : float
        The minutes of each shift that are paid for but serve nothing.
    zone : str or None
        The time zone of the hours, from the profile. With None they are on the log's own clock.
    """

    _not_columns = ("shifts",)

    offer: Offer | None
    shifts: tuple[tuple[int, int], ...]
    rent: float
    bill: float
    served_fraction: float
    period: float
    start_delay: float = 0.0
    zone: str | None = field(default=None, kw_only=True)

    def __post_init__(self, _original: Any = None) -> None:
        period = whole_hours(self.period)
        shifts = []
        for first, hours in self.shifts:
            first = _checks.whole("a first hour", first, 0, period - 1)
            shifts.append((first, _checks.whole("hours", hours, 1, period)))
        shifts.sort()
        if self.offer is not None or shifts:
            _checks.instance("offer", self.offer, Offer)
        nexts = [first for first, _ in shifts[1:]] + [first + period for first, _ in shifts[:1]]
        for (first, hours), following in zip(shifts, nexts, strict=True):
            if first + hours >= following and (hours < period or len(shifts) > 1):
                raise ValueError(f"the shift from hour {first} needs an hour off before the next")
        self._set(
            shifts=tuple(shifts),
            rent=_checks.real("rent", self.rent),
            bill=number_or_nan("bill", self.bill),
            served_fraction=number_or_nan("served_fraction", self.served_fraction, 1),
            period=60.0 * period,
            start_delay=_checks.real("start_delay", self.start_delay),
        )
        super().__post_init__(_original)

    def _revised(self, original: "Schedule") -> dict[str, float]:
        rent = original.rent
        if self._differs(original, "offer", "shifts"):
            rent = self.offer.price * self._hours_on if self.offer else 0.0
        paid = self.rent if self._differs(original, "rent") else rent
        for_misses = original.bill - original.rent
        revised = {"rent": rent}
        changed = self._differs(original, "shifts", "period", "start_delay", "_cache")
        if changed or self._has_changed_zone(original):
            revised["served_fraction"] = math.nan
            for_misses = 0.0 if for_misses == 0 else math.nan  # 0 where misses have no price
        if "served_fraction" in revised or paid != original.rent:
            revised["bill"] = paid + for_misses
        return revised

    @property
    def _cache(self) -> LRU | None:
        return self.offer.cache if self.offer else None

    @property
    def _hours_on(self) -> int:
        return sum(hours for _, hours in self.shifts)

    @property
    def always_on(self) -> bool:
        """Whether the cache is never switched off, and so never starts empty."""
        return any(60 * hours == self.period for _, hours in self.shifts)

    def cron(self) -> list[tuple[str, str]]:
        """A five-field expression that starts each shift, and one that stops it.

        They are on the clock of `zone`, which the scheduler must be told. With nothing to switch,
        the list is empty.

        Examples
        --------
        >>> offer = Offer("small", LRU(100), price=1)
        >>> Schedule(offer, [(8, 10), (166, 3)], 13, 13, 0.4, period=10_080).cron()
        [('0 8 * * 1', '0 18 * * 1'), ('0 22 * * 0', '0 1 * * 1')]
        """
        period = whole_hours(self.period)
        if self.always_on or not self.shifts:
            return []
        if period != HOURS_A_WEEK and 24 % period:
            raise ValueError(
                f"cron repeats every week, day or even part of one, not {period} hours"
            )

        def at(hour: int) -> str:
            if period == HOURS_A_WEEK:
                return f"0 {hour % 24} * * {(hour // 24 + 1) % 7}"  # cron's day 0 is Sunday
            return f"0 {','.join(map(str, range(hour % period, 24, period)))} * * *"

        return [(at(first), at(first + hours)) for first, hours in self.shifts]

    def _shifts_in_words(self) -> list[str]:
        period = whole_hours(self.period)
        if self.always_on or not self.shifts:
            return ["always on" if self.shifts else "never on"]

        def day(hour: int) -> str:
            number = hour % period // 24
            if period == HOURS_A_WEEK:
                return f"{WEEKDAYS[number]} "
            if period % HOURS_A_WEEK == 0:
                return f"week {number // 7 + 1} {WEEKDAYS[number % 7]} "
            return f"day {number + 1} " if period > 24 else ""

        times = []
        for first, hours in self.shifts:
            last = first + hours - 1
            until = day(last) if hours > 24 - first % 24 or last >= period else ""
            times.append(f"{day(first)}{first % 24:02}:00 to {until}{last % period % 24 + 1:02}:00")
        return times

    def _rows(self) -> dict[str, str]:
        return super()._rows() | {"shifts": f"[{', '.join(self._shifts_in_words())}]"}

    def __str__(self) -> str:
        name = "No cache" if self.offer is None else self.offer.name
        hours = f"{self._hours_on} of {whole_hours(self.period)} hours"
        if self.zone is not None:
            hours += f" ({self.zone} time)"
        share = self.served_fraction
        served = f"serves {100 * share:.2g}%" if 0 < share < 0.01 else f"serves {share:.1%}"
        if math.isnan(share):
            served = "share not predicted"
        bill = "not predicted" if math.isnan(self.bill) else f"{self.bill:,.6g}"
        head = f"{name}, on for {hours}: {served}, rent {self.rent:,.6g}, bill {bill}"
        return "\n  ".join([head, *self._shifts_in_words()])


def whole_hours(period: float) -> int:
    """A period in minutes as hours."""
    hours = _checks.positive("period", period) / 60
    if abs(hours - round(hours)) > 1e-9 * hours:
        raise ValueError(f"a schedule's period is whole hours, given in minutes, not {period:g}")
    return round(hours)
