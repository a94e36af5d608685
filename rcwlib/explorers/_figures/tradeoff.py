"""Hits against writes."""

from ...kernels._jit import portable
from ...kernels.formulas import insertion_fraction
from ...kernels.outcomes import HITS, INSERTIONS, REQUESTS
from ...kernels.points import Points
from .._charts import Axis, Series, chart, marked
from .._controls import capacity_slider, k_slider, skew_slider
from .._explorer import Explorer
from .._rows import Rows, Settings, emit, quote
from ._runs import SWEEP, estimate, log_grid, lru_rates, simulate_lru, step_capacity, zipf

N, LARGEST = 100_000.0, 10_000.0


@portable
def _point(law: Points, capacity: float, k: int, series: str, rows: Rows) -> tuple[float, float]:
    _, H, I = lru_rates(law, capacity, k)
    fraction = float(insertion_fraction(H, I))
    emit(rows, series, H, fraction)
    return H, fraction


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    capacity, k = float(settings.capacity), settings.k
    law = zipf(N, settings.alpha, k)
    for C in log_grid(10.0, LARGEST, 31):
        _point(law, C, 1, "plain", rows)
        _point(law, C, k, "analysis", rows)
    plain_H, plain_fraction = _point(law, capacity, 1, "chosen", rows)
    H, fraction = _point(law, capacity, k, "chosen", rows)
    quote(rows, "hit_rate", H)
    quote(rows, "writes", fraction)
    if k > 1:
        quote(rows, "plain_hit_rate", plain_H)
        quote(rows, "plain_writes", plain_fraction)


@portable
def simulation(settings: Settings, step: int, rows: Rows) -> None:
    C = step_capacity(settings.capacity, step, LARGEST)
    if C > 0:
        totals = simulate_lru(N, settings.alpha, C, settings.k, settings.seed)
        fraction, margin = estimate(totals[INSERTIONS], totals[INSERTIONS] + totals[HITS])
        emit(rows, "lru", estimate(totals[HITS], totals[REQUESTS])[0], fraction, margin)
        if step == 0:
            quote(rows, "simulated", fraction)
            quote(rows, "margin", margin)


class TradeoffExplorer(Explorer):
    """Insertion fraction against hit rate, as the capacity runs from 10 to 10,000 of 100,000.

    Its controls are `capacity`, `alpha` and `k`.
    """

    capacity = capacity_slider(LARGEST, 1000)
    alpha = skew_slider(0.4)
    k = k_slider(5, 2)

    _title = "Insertion fraction against hit rate"
    _panels = (
        chart(
            Axis("Hit rate", 0, None),
            Axis("Insertion fraction", 0, 1),
            Series("plain", "Analysis, k = 1", "line", "blue", dash=":"),
            marked("analysis", "analysis", "Analysis, chosen k"),
            marked("lru", "lru"),
            Series("chosen", "Chosen capacity", "points", "ink", marker="D"),
        ),
    )
    _sentences = (
        "With {capacity:,.0f} objects and k = {k:.0f} the hit rate is {hit_rate:.3f}, and "
        "{writes:.1%} of the work is writing.",
        "With k = 1 it is {plain_hit_rate:.3f}, and {plain_writes:.1%}.",
        "Simulated LRU writes {simulated:.1%} ± {margin:.1%}.",
    )
    _analysis, _simulation, _steps = analysis, simulation, SWEEP
