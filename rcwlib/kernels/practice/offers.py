"""The best of a price list's offers, each with its best hours (chapter 11)."""

import math
from typing import NamedTuple

import numpy as np

from .._jit import Floats, Integers, portable
from .schedules import fewest_hours, most_worth

NO_CACHE = -1  # in place of an offer's position
LEAST_BILL = -1.0  # in place of a goal, which is a number of hits


class Scores(NamedTuple):
    """The hits of one offer, or the bytes that it hits, or the money that these save."""

    by_shift: Floats  # [first hour, hours]
    always_on: float


class Choice(NamedTuple):
    """Some hours of one offer, and what they cost and give in a period."""

    offer: int
    shifts: Integers  # rows (first hour, hours)
    rent: float
    hits: float
    saved: float


@portable
def no_cache(goal: float) -> Choice:
    """Renting nothing, the first best choice. Where that misses the goal, its rent is infinite."""
    return Choice(NO_CACHE, np.zeros((0, 2), np.int64), math.inf if goal > 0 else 0.0, 0.0, 0.0)


@portable
def savings(hits: Scores, per_miss: float, hit_bytes: Scores, per_byte: float) -> Scores:
    """What the hits would have cost as misses."""
    return Scores(
        per_miss * hits.by_shift + per_byte * hit_bytes.by_shift,
        per_miss * hits.always_on + per_byte * hit_bytes.always_on,
    )


@portable
def bill(choice: Choice, without_cache: float) -> float:
    """The rent, plus the price of the misses that are left."""
    return choice.rent + max(without_cache - choice.saved, 0.0)


@portable
def _better(best: Choice, other: Choice, goal: float) -> Choice:
    """The choice with the lower bill. With a target, a tie goes to the one with more hits."""
    cost, other_cost = best.rent - best.saved, other.rent - other.saved
    if abs(cost - other_cost) <= 1e-12 * abs(other_cost):
        return other if goal > 0 and other.hits > best.hits else best
    return other if other_cost < cost else best


@portable
def try_always_on(
    best: Choice, offer: int, price: float, hits: Scores, saved: Scores, goal: float
) -> Choice:
    """The best choice so far, or this offer if that is better when it is never switched off."""
    if hits.always_on < goal:
        return best
    period = len(hits.by_shift)
    shifts = np.array([0, period]).reshape(1, 2)
    return _better(
        best, Choice(offer, shifts, price * period, hits.always_on, saved.always_on), goal
    )


@portable
def try_offer(
    best: Choice, offer: int, price: float, hits: Scores, saved: Scores, goal: float
) -> Choice:
    """The best choice so far, or this offer in its best hours. Try cheap offers first."""
    period = len(hits.by_shift)
    if hits.always_on < goal:
        return best
    if goal == LEAST_BILL:
        shifts, _ = most_worth(saved.by_shift - price * np.arange(period))
    else:
        affordable = best.rent / price + 1e-9 if price else math.inf
        shifts, _ = fewest_hours(hits.by_shift, goal, int(min(period - 1.0, affordable)))
    if len(shifts):
        hit = gain = 0.0
        for first, hours in shifts:
            hit, gain = hit + hits.by_shift[first, hours], gain + saved.by_shift[first, hours]
        best = _better(best, Choice(offer, shifts, price * shifts[:, 1].sum(), hit, gain), goal)
    return try_always_on(best, offer, price, hits, saved, goal)
