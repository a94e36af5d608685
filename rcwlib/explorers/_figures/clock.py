"""A TTL cache against RCW and LRU, over a day whose request rate varies."""

import numpy as np

from ...kernels import formulas, lru_rcw, rates, sampling
from ...kernels._jit import portable
from ...kernels.batch_means import BATCHES, batch_size
from ...kernels.lru_rcw import serve_window
from ...kernels.outcomes import HELD, HITS, REQUESTS, Served, tally
from .._charts import Axis, Panel, Series, chart, marked
from .._controls import capacity_slider, decades, skew_slider, slider
from .._explorer import Explorer
from .._rows import SEEDS, Rows, Settings, emit, quote
from ._runs import estimate, lru_rates, sampler, zipf

N, MEAN_RATE, SLOTS = 10_000.0, 20_000.0, 12  # the rate is for an hour
TTL, RCW, LRU = range(3)  # the simulation's steps
SIZES, HIT_RATES = ("ttl_sizes", "rcw_sizes", "lru_sizes"), ("ttl_hits", "rcw_hits", "lru_hits")


@portable
def _rates(swing: float) -> tuple[float, float]:
    """The lowest and highest rates."""
    low = 2 * MEAN_RATE / (1 + swing)
    return low, low * swing


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    (low, peak), capacity = _rates(settings.swing), settings.capacity
    law = zipf(N, settings.alpha, 1)
    L, H, _ = lru_rates(law, capacity, 1)
    for step in range(49):
        hour = step / 2
        # The rate changes slowly, so a TTL cache is an RCW cache whose lifetime follows it.
        lifetime = max(L * (peak - (peak - low) * abs(hour - 12) / 12) / MEAN_RATE, 1.0)
        ttl_H, _, ttl_A = formulas.steady_state(law, lifetime, 1, lifetime)
        emit(rows, "ttl_size_line", hour, ttl_A)
        emit(rows, "rcw_size_line", hour, capacity)
        emit(rows, "ttl_hit_line", hour, ttl_H)
        emit(rows, "rcw_hit_line", hour, H)
        if hour == 0:
            quote(rows, "night_size", ttl_A)
            quote(rows, "night_hit_rate", ttl_H)
        if hour == 12:
            quote(rows, "noon_size", ttl_A)
            quote(rows, "noon_hit_rate", ttl_H)
    quote(rows, "minutes", 60 * L / MEAN_RATE)
    quote(rows, "hit_rate", H)


@portable
def simulation(settings: Settings, policy: int, rows: Rows) -> None:
    (low, peak), capacity, alpha = _rates(settings.swing), settings.capacity, settings.alpha
    seeds, L = SEEDS[settings.seed], lru_rates(zipf(N, alpha, 1), capacity, 1)[0]
    day = rates.make_segments(*rates.peaked_shape(peak, low, 0.0, 24.0))
    lead = 2 * L + 100  # the evening before warms the cache up
    arrivals = sampling.poisson_arrivals(lead + day.before[-1], seeds[0])
    times = rates.times_of(day, arrivals + (day.before[-1] - lead)) - 24
    keys = sampling.draw(sampler(N, alpha), seeds[1], 0, times.size)
    cache = lru_rcw.make_cache(int(N), capacity * (policy == LRU), np.rint(L), 1, L)
    if policy == TTL:
        served = serve_window(cache.state, keys, times + 24, L / MEAN_RATE, 1, 0.0)
    else:
        served = lru_rcw.serve(cache, keys)

    for slot in range(SLOTS):
        # The three policies take turns at the slot's thirds, so that their markers stay apart.
        middle = (slot + (policy + 0.5) / 3) * 24 / SLOTS
        start = int(np.searchsorted(times, middle - 1 / 3))
        count = int(np.searchsorted(times, middle + 1 / 3)) - start
        totals = np.zeros((4, BATCHES))
        for batch in range(BATCHES):
            end = start + batch_size(count, batch, BATCHES)
            part = tally(Served(served.outcomes[start:end], served.held[start:end]))
            for column in range(4):
                totals[column, batch] = part[column]
            start = end
        emit(rows, SIZES[policy], middle, estimate(totals[HELD], totals[REQUESTS])[0])
        H, margin = estimate(totals[HITS], totals[REQUESTS])
        emit(rows, HIT_RATES[policy], middle, H, margin)


def _over_the_day(label: str, ttl_line: str, rcw_line: str, points: tuple[str, ...]) -> Panel:
    return chart(
        Axis("Hour of the day", 0, 24, step=6),
        Axis(label, 0, None),
        Series(ttl_line, "TTL analysis", "line", "gold"),
        marked(rcw_line, "analysis", "RCW analysis"),
        marked(points[TTL], "other", "TTL simulation"),
        marked(points[RCW], "rcw"),
        marked(points[LRU], "lru"),
    )


class ClockExplorer(Explorer):
    """TTL, RCW and LRU caches over a day of 480,000 requests for 10,000 objects.

    The three have one size at the mean request rate. Its controls are `swing`, `capacity` and
    `alpha`.
    """

    swing = slider("Noon rate ÷ midnight rate", decades(1, 20), 10, "{:g}×")
    capacity = capacity_slider(2000, 500)
    alpha = skew_slider()

    _title = "Size and hit rate of three caches over a day"
    _panels = (
        _over_the_day("Objects held", "ttl_size_line", "rcw_size_line", SIZES),
        _over_the_day("Hit rate", "ttl_hit_line", "rcw_hit_line", HIT_RATES),
    )
    _sentences = (
        "With a timer of {minutes:.2f} minutes, TTL holds {night_size:,.0f} "
        "object{night_size:s} at midnight and {noon_size:,.0f} at noon, with hit rates of "
        "{night_hit_rate:.3f} and {noon_hit_rate:.3f}.",
        "RCW stays at {capacity:,.0f} objects and {hit_rate:.3f} all day.",
    )
    _analysis, _simulation, _steps = analysis, simulation, 3
