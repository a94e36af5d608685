"""The hit rate and the byte hit rate of a cache of bytes: the analysis beside simulated LRU."""

import math

import numpy as np

from ...analysis._doubts import FEW_OBJECTS
from ...kernels import formulas, lru_rcw, points, sampling
from ...kernels._jit import Floats, Integers, dot, portable
from ...kernels.batch_means import BATCHES
from ...kernels.outcomes import BYTES, HIT_BYTES, tally, tally_bytes
from .._charts import Axis, Series, chart, marked
from .._controls import decades, slider, steps
from .._explorer import Explorer
from .._rows import SEEDS, Rows, Settings, emit, quote
from ._runs import emit_hit_rate, estimate, sampler

N, MEAN_SIZE, MB = 10_000, 30_000, 1_000_000
BURN_IN, BATCH = 100_000, 10_000
CAPACITIES = np.array(decades(1, 100))
SIMULATED = np.array([1, 2, 4, 8, 15, 30, 60, 100])


@portable
def draw_sizes(settings: Settings) -> Integers:
    """Log-normal sizes, from the most popular object to the least."""
    link, seeds = settings.correlation, SEEDS[settings.seed]
    by_rank, by_chance = np.sort(sampling.normals(seeds[1], N)), sampling.normals(seeds[2], N)
    score = link * by_rank + math.sqrt(1 - link**2) * by_chance
    sizes = np.exp(settings.spread * score)
    return np.maximum(np.rint(sizes * (MEAN_SIZE / sizes.mean())), 1.0).astype(np.int64)


@portable
def _weighted(law: points.Points, weight: Floats) -> points.Points:
    return points.Points(law.p, law.decay, weight)


@portable
def _predict(law: points.Points, sizes: Integers, C: int) -> tuple[float, float, float]:
    """L and the two hit rates."""
    fits = np.where(sizes <= C, 1.0, 0.0)
    by_bytes = _weighted(law, fits * sizes)
    L = formulas.matching_lifetime(by_bytes, float(C), 1)
    cached = formulas.per_object(law, L, 1, L)[0]
    traffic = law.p * sizes
    return L, dot(law.p * fits, cached), dot(fits * traffic, cached) / traffic.sum()


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    p = points.zipf_probabilities(np.arange(1.0, N + 1), float(N), 1.0)
    law, sizes, C = points.make_points(p, np.ones(N)), draw_sizes(settings), settings.capacity * MB
    for megabytes in CAPACITIES:
        _, H, by_bytes = _predict(law, sizes, megabytes * MB)
        emit(rows, "requests", megabytes, H)
        emit(rows, "bytes", megabytes, by_bytes)
    emit(rows, "chosen", settings.capacity)
    L, H, by_bytes = _predict(law, sizes, C)
    quote(rows, "hit_rate", H)
    quote(rows, "byte_hit_rate", by_bytes)
    squares = _weighted(law, np.where(sizes <= C, (sizes / C) ** 2, 0.0))
    _, _, share = formulas.steady_state(squares, L, 1, L)
    if share * FEW_OBJECTS > 1:  # where `steady_state` warns
        quote(rows, "in_effect", 1 / share)


@portable
def simulation(settings: Settings, step: int, rows: Rows) -> None:
    megabytes = settings.capacity if step == 0 else SIMULATED[step - 1]
    if step > 0 and megabytes == settings.capacity:
        return
    sizes, table, stream = draw_sizes(settings), sampler(float(N), 1.0), SEEDS[settings.seed, 0]
    cache = lru_rcw.make_cache(N, megabytes * MB, 0.0, 1, 0.0, sizes)
    totals = np.zeros((HIT_BYTES + 1, BATCHES))
    for batch in range(-BURN_IN // BATCH, BATCHES):
        keys = sampling.draw(table, stream, BURN_IN + batch * BATCH, BATCH)
        served = lru_rcw.serve_lru(cache.state, keys, cache.capacity, 1, sizes, False)
        if batch >= 0:
            part = np.append(tally(served), tally_bytes(served, keys, sizes))
            for column, total in enumerate(part):
                totals[column, batch] = total
    emit_hit_rate(rows, "lru_requests", megabytes, totals, step == 0)
    by_bytes, byte_margin = estimate(totals[HIT_BYTES], totals[BYTES])
    emit(rows, "lru_bytes", megabytes, by_bytes, byte_margin)
    if step == 0:
        quote(rows, "simulated_bytes", by_bytes)
        quote(rows, "byte_margin", byte_margin)


class SizeExplorer(Explorer):
    """An LRU cache of bytes, for 10,000 objects with a skew of 1 and a mean size of 30 kB.

    Its controls are `capacity` in megabytes, `spread` (the standard deviation of the logarithm of
    a size) and `correlation`, which is above zero if popular objects are small. The seed draws the
    sizes as well as the requests.
    """

    capacity = slider("Capacity C", CAPACITIES, 10, "{:,g} MB")
    spread = slider("Spread of sizes σ", steps(0, 2.5, 0.25), 1.5, "{:.2f}")
    correlation = slider("Popular means small", steps(-0.5, 0.5, 0.1), 0.2, "{:+.1f}")

    _title = "Hit rate and byte hit rate against capacity, predicted and simulated"
    _panels = (
        chart(
            Axis("Capacity C (MB)", 1, 100, log=True),
            Axis("Share served", 0, 1),
            Series("chosen", "", "rule", "ink"),
            marked("requests", "analysis", "Hit rate"),
            marked("lru_requests", "lru", "LRU, by requests"),
            Series("bytes", "Byte hit rate", "line", "blue", dash=":"),
            Series("lru_bytes", "LRU, by bytes", "points", "orange", marker="s"),
        ),
    )
    _sentences = (
        "With {capacity:,.0f} MB the analysis gives a hit rate of {hit_rate:.3f}, and a byte hit "
        "rate of {byte_hit_rate:.3f}.",
        "That is rough: the cache holds in effect only {in_effect:.1f} objects.",
        "Simulated LRU scored {simulated:.3f} ± {margin:.3f} and {simulated_bytes:.3f} ± "
        "{byte_margin:.3f}.",
    )
    _analysis, _simulation, _steps = analysis, simulation, 1 + SIMULATED.size
