"""Hit rate against capacity: the analysis beside simulated LRU."""

from ...kernels._jit import portable
from ...kernels.outcomes import REQUESTS
from ...kernels.points import zipf_sum
from .._charts import Axis, Series, chart, marked
from .._controls import capacity_slider, k_slider, skew_slider
from .._explorer import Explorer
from .._rows import Rows, Settings, emit, quote
from ._runs import SWEEP, emit_hit_rate, log_grid, lru_rates, simulate_lru, step_capacity, zipf

N, SMALLEST, LARGEST = 100_000.0, 10.0, 10_000.0


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    capacity, alpha, k = settings.capacity, settings.alpha, settings.k
    law, total = zipf(N, alpha, k), zipf_sum(N, alpha)
    for C in log_grid(SMALLEST, LARGEST, 37):
        emit(rows, "analysis", C, lru_rates(law, C, k)[1])
        emit(rows, "best", C, zipf_sum(C, alpha) / total)
    emit(rows, "chosen", capacity)
    L, H, _ = lru_rates(law, capacity, k)
    quote(rows, "hit_rate", H)
    quote(rows, "lifetime", L)


@portable
def simulation(settings: Settings, step: int, rows: Rows) -> None:
    C = step_capacity(settings.capacity, step, LARGEST)
    if C == 0:
        return
    totals = simulate_lru(N, settings.alpha, C, settings.k, settings.seed)
    emit_hit_rate(rows, "lru", C, totals, step == 0)
    if step == 0:
        quote(rows, "requests", totals[REQUESTS].sum())


class HitRateExplorer(Explorer):
    """The predicted and simulated hit rate of an LRU cache, under a Zipf law of 100,000 objects.

    Its controls are `capacity`, `alpha` and `k`.

    Examples
    --------
    >>> HitRateExplorer(capacity=1000, alpha=1.0, k=2).summary()[:73]
    'For 1,000 objects the analysis gives a hit rate of 0.5830, from a window '
    """

    capacity = capacity_slider(LARGEST, 1000)
    alpha = skew_slider()
    k = k_slider(5, 1)

    _title = "Hit rate against capacity, predicted and simulated"
    _panels = (
        chart(
            Axis("Capacity C (objects)", SMALLEST, LARGEST, log=True),
            Axis("Hit rate", 0, None),
            Series("chosen", "", "rule", "ink"),
            marked("analysis", "analysis"),
            marked("lru", "lru"),
            marked("best", "bound", "Best fixed content"),
        ),
    )
    _sentences = (
        "For {capacity:,.0f} objects the analysis gives a hit rate of {hit_rate:.4f}, from a "
        "window of L = {lifetime:,.0f} requests.",
        "An LRU cache, run just now on {requests:,.0f} requests, scored {simulated:.4f} ± "
        "{margin:.4f}.",
    )
    _analysis, _simulation, _steps = analysis, simulation, SWEEP
