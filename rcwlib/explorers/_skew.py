"""How skew shapes the requests, and what a cache can gain from it."""

import numpy as np

from ..kernels._jit import Floats, portable
from ..kernels.points import zipf_probabilities, zipf_sum
from ._explorer import Explorer
from ._rows import SWEEP, Rows, emit, emit_hit_rate, log_grid, quote, simulate_lru, step_capacity
from ._spec import Axis, Panel, Series, capacity_slider, marked, skew_slider

N, LARGEST = 100_000.0, 10_000.0
LAW, KEPT, BEST, LRU, CHOSEN = range(5)


@portable
def analysis(settings: Floats, rows: Rows) -> None:
    alpha, capacity = settings[0], settings[1]
    ranks = np.array([1.0, capacity, N])
    p, total = zipf_probabilities(ranks, N, alpha), zipf_sum(N, alpha)
    for i in range(3):
        emit(rows, LAW, ranks[i], p[i], 0.0)
        if i < 2:
            emit(rows, KEPT, ranks[i], p[i], 1e-7)
    for C in log_grid(10.0, LARGEST, 37):
        emit(rows, BEST, C, zipf_sum(C, alpha) / total, 0.0)
    emit(rows, CHOSEN, capacity, 0.0, 0.0)
    quote(rows, 0, capacity)
    quote(rows, 1, capacity / N)
    quote(rows, 2, zipf_sum(capacity, alpha) / total)


@portable
def simulation(settings: Floats, step: int, rows: Rows) -> None:
    alpha, C, seed = settings[0], step_capacity(settings[1], step, LARGEST), settings[2]
    if C > 0:
        H, margin = emit_hit_rate(rows, LRU, C, simulate_lru(N, alpha, C, 1, seed))
        if step == 0:
            quote(rows, 3, H)
            quote(rows, 4, margin)


class SkewExplorer(Explorer):
    """A Zipf law of 100,000 objects, the best fixed content for it, and simulated LRU.

    Its controls are `alpha` and `capacity`.
    """

    alpha = skew_slider()
    capacity = capacity_slider(LARGEST, 1000)

    _title = "Popularity, the best fixed content and LRU"
    _panels = (
        Panel(
            Axis("Rank", 1, N, log=True),
            Axis("Probability", 1e-7, 1, log=True),
            (
                Series(KEPT, "The C most popular", "band", "blue"),
                Series(LAW, "Zipf law", "line", "ink"),
            ),
        ),
        Panel(
            Axis("Capacity C (objects)", 10, LARGEST, log=True),
            Axis("Hit rate", 0, 1),
            (
                Series(CHOSEN, "", "rule", "ink"),
                marked(BEST, "bound", "Best fixed content"),
                marked(LRU, "lru"),
            ),
        ),
    )
    _sentences = (
        "The top {0:,.0f} objects are {1:.2%} of the catalogue and draw {2:.2%} of the requests.",
        "An LRU cache of that size hits {3:.2%} ± {4:.2%}.",
    )
    _analysis, _simulation, _steps = analysis, simulation, SWEEP
