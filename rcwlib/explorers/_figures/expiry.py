"""Copies that expire: the hit rate against the capacity, and against the request rate."""

import math

import numpy as np

from ...kernels import lru_rcw, points, sampling
from ...kernels._jit import Floats, portable
from ...kernels.batch_means import BATCHES, batch_size
from ...kernels.outcomes import tally
from ...kernels.practice import renewal
from ...kernels.practice.expiry import expire
from .._charts import Axis, Panel, Series, chart, marked
from .._controls import capacity_slider, decades, k_slider, slider
from .._explorer import Explorer
from .._rows import SEEDS, Rows, Settings, emit, quote
from ._runs import (
    SWEEP,
    emit_hit_rate,
    log_grid,
    lru_rates,
    run_lengths,
    sampler,
    step_capacity,
    zipf,
)

N, ALPHA, LARGEST, FASTEST = 100_000.0, 1.0, 10_000.0, 1000.0
RATES = 7  # that are simulated, beside the chosen one


@portable
def _ceiling(law: points.Points, E: float) -> float:
    """The hit rate of a cache that evicts nothing, as no copy lives to be idle for E requests."""
    return renewal.fresh_hit_rate(law, np.ceil(E), 1, np.ceil(E), E)


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    k, E = settings.k, settings.rate * settings.max_age
    law = zipf(N, ALPHA, k)
    ceiling = _ceiling(law, E)
    for C in log_grid(10.0, LARGEST, 49):
        L, lasting, _ = lru_rates(law, C, k)
        emit(rows, "by_capacity", C, renewal.fresh_hit_rate(law, L, k, L, E))
        emit(rows, "lasting_by_capacity", C, lasting)
        emit(rows, "ceiling_by_capacity", C, ceiling)

    L, lasting, _ = lru_rates(law, settings.capacity, k)
    for step in range(37):
        rate = FASTEST ** (step / 36)
        requests = rate * settings.max_age
        emit(rows, "by_rate", rate, renewal.fresh_hit_rate(law, L, k, L, requests))
        emit(rows, "lasting_by_rate", rate, lasting)
        emit(rows, "ceiling_by_rate", rate, _ceiling(law, requests))

    emit(rows, "chosen_capacity", settings.capacity)
    emit(rows, "chosen_rate", settings.rate)
    quote(rows, "E", E)
    quote(rows, "L", L)
    quote(rows, "hit_rate", renewal.fresh_hit_rate(law, L, k, L, E))
    quote(rows, "lasting", lasting)
    quote(rows, "ceiling", ceiling)


@portable
def run_spans(L: float, k: int, E: float) -> tuple[float, float]:
    """How long to burn in and to measure, in mean gaps between requests.

    The first copies are all fetched together, and so expire in waves. The measurement starts
    between two waves, and covers a whole number of them.
    """
    burn_in, measured = run_lengths(L, k)
    return (math.ceil(burn_in / E) + 0.5) * E, math.ceil(measured / E) * E


@portable
def _simulate(capacity: float, k: int, E: float, seed: int) -> Floats:
    """Batch totals, by column, for an LRU cache under Poisson arrivals."""
    burn_in, measured = run_spans(lru_rates(zipf(N, ALPHA, k), capacity, k)[0], k, E)
    times = sampling.poisson_arrivals(burn_in + measured, SEEDS[seed, 1])
    table, fetched = sampler(N, ALPHA), np.zeros(int(N))
    cache = lru_rcw.make_cache(int(N), int(capacity), 0.0, k, 0.0)
    totals, first = np.zeros((4, BATCHES)), 0
    for batch in range(-1, BATCHES):  # the burn-in comes first, and is not counted
        size = int(burn_in) if batch < 0 else batch_size(times.size - int(burn_in), batch, BATCHES)
        keys = sampling.draw(table, SEEDS[seed, 0], first, size)
        served = lru_rcw.serve(cache, keys)
        expire(served.outcomes, keys, times[first : first + size], E, fetched)
        first += size
        if batch >= 0:
            part = tally(served)
            for column in range(4):
                totals[column, batch] = part[column]
    return totals


@portable
def simulation(settings: Settings, step: int, rows: Rows) -> None:
    capacity, rate = float(settings.capacity), settings.rate
    if step < SWEEP:
        capacity = step_capacity(capacity, step, LARGEST)
        if capacity == 0:
            return
    else:
        rate = log_grid(1.0, FASTEST, RATES)[step - SWEEP]
        if abs(rate - settings.rate) < 0.1 * settings.rate:
            return
    totals = _simulate(capacity, settings.k, rate * settings.max_age, settings.seed)
    if step < SWEEP:
        emit_hit_rate(rows, "lru_by_capacity", capacity, totals, False)
    if step == 0 or step >= SWEEP:
        emit_hit_rate(rows, "lru_by_rate", rate, totals, step == 0)


def _panel(x: Axis, control: str) -> Panel:
    return chart(
        x,
        Axis("Hit rate", 0, 1),
        Series(f"chosen_{control}", "", "rule", "ink"),
        marked(f"by_{control}", "analysis"),
        marked(f"lru_by_{control}", "lru"),
        Series(f"lasting_by_{control}", "No expiry", "line", "green", dash=":"),
        marked(f"ceiling_by_{control}", "bound", "Unlimited cache"),
    )


class ExpiryExplorer(Explorer):
    """An LRU cache whose copies expire, under a Zipf law of 100,000 objects with α = 1.

    Its controls are `max_age`, in seconds, `rate`, in requests a second, `capacity` and `k`.
    """

    max_age = slider("Maximum age τ", decades(2, 300), 60.0, "{:,g} s")
    rate = slider("Rate λ", decades(1, FASTEST), 100.0, "{:,g} a second")
    capacity = capacity_slider(LARGEST, 1000)
    k = k_slider(3, 1)

    _title = "The hit rate when copies expire, predicted and simulated"
    _panels = (
        _panel(Axis("Capacity C (objects)", 10, LARGEST, log=True), "capacity"),
        _panel(Axis("Request rate λ (a second)", 1, FASTEST, log=True), "rate"),
    )
    _sentences = (
        "With E = {E:,.0f} and L = {L:,.0f} requests, the analysis gives {hit_rate:.3f}.",
        "The simulation gives {simulated:.3f} ± {margin:.3f}.",
        "No expiry would give {lasting:.3f}, and an unlimited cache {ceiling:.3f}.",
    )
    _analysis, _simulation, _steps = analysis, simulation, SWEEP + RATES
