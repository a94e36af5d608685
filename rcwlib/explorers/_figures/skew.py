"""How skew shapes the requests, and what a cache can gain from it."""

import numpy as np

from ...kernels._jit import portable
from ...kernels.points import zipf_probabilities, zipf_sum
from .._charts import Axis, Series, chart, marked
from .._controls import capacity_slider, skew_slider
from .._explorer import Explorer
from .._rows import Rows, Settings, emit, quote
from ._runs import SWEEP, emit_hit_rate, log_grid, simulate_lru, step_capacity

N, LARGEST = 100_000.0, 10_000.0


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    alpha, capacity = settings.alpha, float(settings.capacity)
    ranks = np.array([1.0, capacity, N])
    p, total = zipf_probabilities(ranks, N, alpha), zipf_sum(N, alpha)
    for i in range(3):
        emit(rows, "law", ranks[i], p[i])
        if i < 2:
            emit(rows, "kept", ranks[i], p[i], 1e-7)
    for C in log_grid(10.0, LARGEST, 37):
        emit(rows, "best", C, zipf_sum(C, alpha) / total)
    emit(rows, "chosen", capacity)
    quote(rows, "object_share", capacity / N)
    quote(rows, "request_share", zipf_sum(capacity, alpha) / total)


@portable
def simulation(settings: Settings, step: int, rows: Rows) -> None:
    C = step_capacity(settings.capacity, step, LARGEST)
    if C > 0:
        totals = simulate_lru(N, settings.alpha, C, 1, settings.seed)
        emit_hit_rate(rows, "lru", C, totals, step == 0)


class SkewExplorer(Explorer):
    """A Zipf law of 100,000 objects, the best fixed content for it, and simulated LRU.

    Its controls are `alpha` and `capacity`.
    """

    alpha = skew_slider()
    capacity = capacity_slider(LARGEST, 1000)

    _title = "Popularity, the best fixed content and LRU"
    _panels = (
        chart(
            Axis("Rank", 1, N, log=True),
            Axis("Probability", 1e-7, 1, log=True),
            Series("kept", "The C most popular", "band", "blue"),
            Series("law", "Zipf law", "line", "ink"),
        ),
        chart(
            Axis("Capacity C (objects)", 10, LARGEST, log=True),
            Axis("Hit rate", 0, 1),
            Series("chosen", "", "rule", "ink"),
            marked("best", "bound", "Best fixed content"),
            marked("lru", "lru"),
        ),
    )
    _sentences = (
        "The top {capacity:,.0f} objects are {object_share:.2%} of the catalogue and draw "
        "{request_share:.2%} of the requests.",
        "An LRU cache of that size hits {simulated:.2%} ± {margin:.2%}.",
    )
    _analysis, _simulation, _steps = analysis, simulation, SWEEP
