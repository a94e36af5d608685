"""What many programs share: LRU under a Zipf law, analysed and simulated as the library does it."""

import numpy as np

from ...kernels import formulas, lru_rcw, points, restarts, sampling
from ...kernels._jit import Floats, Keys, portable
from ...kernels.batch_means import BATCHES, batch_size, ratio_and_error
from ...kernels.outcomes import HITS, REQUESTS, tally
from .._rows import SEEDS, Rows, emit, quote

T_95 = 2.045229642132703  # Student's t for a 95% interval from 30 batches
BLOCK = 1 << 14
SWEEP = 11
ANIMALS = "ant", "bee", "cat", "dog", "eel", "fox", "gnu", "hen"  # the book's example objects


@portable
def log_grid(low: float, high: float, count: int) -> Floats:
    """Whole numbers from low to high, evenly spaced on a logarithmic scale."""
    return np.rint(low * (high / low) ** (np.arange(count) / (count - 1)))


@portable
def step_capacity(chosen: float, step: int, largest: float) -> float:
    """The capacity to simulate in one of SWEEP steps: the chosen one first. 0 means none."""
    if step == 0:
        return float(chosen)
    capacity = log_grid(10.0, largest, SWEEP - 1)[step - 1]
    return 0.0 if abs(capacity - chosen) < 0.1 * chosen else capacity


@portable
def zipf(n_objects: float, alpha: float, k: int) -> points.Points:
    """The points that `Zipf` uses for a cache with W = L."""
    return points.zipf_points(float(n_objects), alpha, points.sharpness(k, 1.0))


@portable
def lru_rates(law: points.Points, capacity: float, k: int) -> tuple[float, float, float]:
    """L, H and I for an LRU cache."""
    L = formulas.matching_lifetime(law, float(capacity), k)
    H, I, _ = formulas.steady_state(law, L, k, L)
    return L, H, I


@portable
def sampler(n_objects: float, alpha: float) -> Keys:
    """The alias table of a Zipf law."""
    ranks = np.arange(1.0, n_objects + 1)
    return sampling.alias_table(points.zipf_probabilities(ranks, float(n_objects), alpha))


@portable
def run(cache: lru_rcw.Cache, table: Keys, seed: np.uint64, first: int, count: int) -> Floats:
    """Serve part of a random stream, and return the totals."""
    totals = np.zeros(4)
    for done in range(0, count, BLOCK):
        keys = sampling.draw(table, seed, first + done, min(BLOCK, count - done))
        totals += tally(restarts.serve(cache, keys))
    return totals


@portable
def measure(cache: lru_rcw.Cache, table: Keys, seed: int, warmup: int, count: int) -> Floats:
    """The batch totals of `simulate(..., requests=count, warmup=warmup, rng=seed)`, by column."""
    stream = SEEDS[seed, 0]
    run(cache, table, stream, 0, warmup)
    totals = np.zeros((4, BATCHES))
    for batch in range(BATCHES):
        size = batch_size(count, batch, BATCHES)
        part = run(cache, table, stream, warmup, size)
        for column in range(4):
            totals[column, batch] = part[column]
        warmup += size
    return totals


@portable
def estimate(top: Floats, bottom: Floats) -> tuple[float, float]:
    """A ratio, and the half-length of its 95% interval."""
    ratio, error = ratio_and_error(top, bottom)
    return ratio, T_95 * min(error, 1.0)


@portable
def run_lengths(L: float, k: int) -> tuple[int, int]:
    """A burn-in that outlasts the cache's memory, and a measurement to suit, in thousands."""
    return 1000 * int((k + 2) * L / 1000 + 1), 1000 * int(max(300, L / 500))


@portable
def simulate_lru(n_objects: float, alpha: float, capacity: float, k: int, seed: int) -> Floats:
    """Batch totals for an LRU cache, smaller than N, under a Zipf law."""
    warmup, count = run_lengths(lru_rates(zipf(n_objects, alpha, k), capacity, k)[0], k)
    cache = lru_rcw.make_cache(int(n_objects), int(capacity), 0.0, k, 0.0)
    return measure(cache, sampler(n_objects, alpha), seed, warmup, count)


@portable
def emit_hit_rate(
    rows: Rows, series: str, x: float, totals: Floats, is_quoted: bool
) -> tuple[float, float]:
    """Add a simulated hit rate with its error bar. If quoted, they are `simulated` and `margin`."""
    H, margin = estimate(totals[HITS], totals[REQUESTS])
    emit(rows, series, x, H, margin)
    if is_quoted:
        quote(rows, "simulated", H)
        quote(rows, "margin", margin)
    return H, margin
