"""The best hours of a day with three peaks, at every price of a miss."""

import math

import numpy as np

from ...kernels import formulas
from ...kernels._jit import Floats, portable
from ...kernels.practice import offers, schedules
from ...kernels.practice.offers import LEAST_BILL, NO_CACHE, Choice, Scores
from .._charts import Axis, Series, chart
from .._controls import slider, steps
from .._explorer import Explorer
from .._rows import Rows, Settings, emit, quote
from ._planning import N
from ._runs import lru_rates, zipf

HOURS = 24
PEAKS = 100.0 * np.array(
    [0, 0, 0, 0, 0, 0, 2, 12, 35, 30, 6, 3, 20, 24, 5, 1, 1, 7, 18, 32, 28, 11, 3, 0]
)
CAPACITIES, RENTS = (400.0, 4000.0), (0.02, 0.05)  # the two offers of chapter 11
PRICES = np.array([10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 700, 1000])
SHADES, BARS = ("small_on", "large_on"), ("small_shifts", "large_shifts")


@portable
def _hits(capacity: float, counts: Floats, delay: float) -> Scores:
    """An offer's hits in every possible shift. The delay is in minutes, and at most an hour."""
    by_hour = np.zeros(HOURS + 1)
    for hour in range(HOURS):
        by_hour[hour + 1] = by_hour[hour] + counts[hour]
    requests = schedules.shift_requests(by_hour, by_hour[:-1] + counts * delay / 60)
    law = zipf(N, 1.0, 1)
    L, H, _ = lru_rates(law, capacity, 1)
    by_shift = formulas.early_hits(law, L, 1, requests.ravel())
    return Scores(by_shift.reshape(HOURS, HOURS), H * by_hour[-1])


@portable
def _least_bill(hits: tuple[Scores, Scores], price: float) -> Choice:
    """The best offer and hours, at `price` dollars for a million misses."""
    best = offers.no_cache(LEAST_BILL)
    for i in range(len(RENTS)):
        saved = offers.savings(hits[i], price / 1e6, hits[i], 0.0)
        best = offers.try_offer(best, i, RENTS[i], hits[i], saved, LEAST_BILL)
    return best


@portable
def _row(price: float) -> float:
    """Where a price lies among the rows of the map."""
    row = 0
    while PRICES[row + 1] < price:
        row += 1
    return row + math.log(price / PRICES[row]) / math.log(PRICES[row + 1] / PRICES[row])


@portable
def _draw_day(counts: Floats, best: Choice, rows: Rows) -> None:
    on = schedules.hours_on(best.shifts, HOURS)
    for hour in range(HOURS):
        for edge in (hour, hour + 1):
            emit(rows, "rate", edge, counts[hour])
            if best.offer != NO_CACHE:
                emit(rows, SHADES[best.offer], edge, on[hour] * counts[hour], 0.0)


@portable
def _draw_map(hits: tuple[Scores, Scores], price: float, rows: Rows) -> None:
    for row in range(PRICES.size):
        best = _least_bill(hits, float(PRICES[row]))
        on, first = schedules.hours_on(best.shifts, HOURS), 0
        for hour in range(HOURS + 1):
            if hour == HOURS or not on[hour]:
                if hour > first:
                    emit(rows, BARS[best.offer], first, row, hour)
                first = hour + 1
    for edge in (0, HOURS):
        emit(rows, "chosen", edge, _row(price))


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    counts = PEAKS + settings.background
    hits = (
        _hits(CAPACITIES[0], counts, settings.delay),
        _hits(CAPACITIES[1], counts, settings.delay),
    )
    best = _least_bill(hits, settings.price)
    _draw_day(counts, best, rows)
    _draw_map(hits, settings.price, rows)

    per_miss, total = settings.price / 1e6, counts.sum()
    always_on = math.inf
    for i in range(len(RENTS)):
        always_on = min(always_on, HOURS * RENTS[i] + per_miss * (total - hits[i].always_on))
    hours = best.shifts[:, 1].sum()
    quote(rows, "bill", 100 * offers.bill(best, per_miss * total))
    quote(rows, "no_cache", 100 * per_miss * total)
    quote(rows, "always_on", 100 * always_on)
    if best.offer == NO_CACHE:
        quote(rows, "least_rent", 100 * RENTS[0])
        return
    quote(rows, "served", best.hits / total)
    if hours == HOURS:
        quote(rows, "kept_on", best.offer)
    else:
        quote(rows, "offer", best.offer)
        quote(rows, "hours", int(hours))
        quote(rows, "shifts", len(best.shifts))


class ScheduleExplorer(Explorer):
    """The schedule with the least bill on a day with three peaks, and a map of it by price.

    Its controls are `price` (dollars for a million misses), `delay` (minutes) and `background`
    (requests an hour, beside the peaks). The offers are LRU caches of 400 and 4,000 objects, at 2
    and 5 cents an hour, and the catalogue is `Zipf(100_000)`.
    """

    price = slider("A million misses cost", PRICES, 50.0, "${:,g}")
    delay = slider("Start-up delay", steps(0, 60, 5), 0.0, "{:g} minutes")
    background = slider("Background traffic", (10, 20, 50, 100, 200, 400, 800), 10, "{:g} an hour")

    _title = "The best schedule for each price"
    _panels = (
        chart(
            Axis("Hour of the day", 0, HOURS, step=3),
            Axis("Requests an hour", 0, None),
            Series(SHADES[0], "", "band", "blue"),
            Series(SHADES[1], "", "band", "gold"),
            Series("rate", "", "line", "ink"),
            height=160,
            wide=True,
        ),
        chart(
            Axis("Hour of the day", 0, HOURS, step=3),
            Axis(
                "$ a million misses",
                -0.5,
                PRICES.size - 0.5,
                names=tuple(f"{price:>5,}" * (i % 3 == 0) for i, price in enumerate(PRICES)),
            ),
            Series(BARS[0], "Small on", "bars", "blue"),
            Series(BARS[1], "Large on", "bars", "gold"),
            Series("chosen", "Your price", "line", "ink", dash=":"),
            wide=True,
        ),
    )
    _sentences = (
        "Run the {offer:small|large} cache for {hours:.0f} hour{hours:s} in {shifts:.0f} "
        "shift{shifts:s}, and serve {served:.1%}. The bill is {bill:,.1f} cents a day, against "
        "{no_cache:,.1f} with no cache and {always_on:,.1f} always on.",
        "Leave the {kept_on:small|large} cache always on, and serve {served:.1%}. The bill is "
        "{bill:,.1f} cents a day, against {no_cache:,.1f} with no cache.",
        "Rent nothing: even at {least_rent:.0f} cents an hour, no shift earns its rent. The bill "
        "is {bill:,.1f} cents a day, against {always_on:,.1f} with a cache always on.",
    )
    _analysis, _random = analysis, False
