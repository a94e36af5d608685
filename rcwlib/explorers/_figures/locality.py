"""The independent model and the gap model, against LRU on a trace with locality."""

import numpy as np

from ...kernels import gaps, lru_rcw, points, sampling
from ...kernels._jit import Keys, portable
from ...kernels.outcomes import HIT
from .._charts import Axis, Series, chart, marked
from .._controls import capacity_slider, decades, k_slider, skew_slider, slider, steps
from .._explorer import Explorer
from .._rows import SEEDS, Rows, Settings, emit, quote
from ._runs import SWEEP, log_grid, lru_rates, sampler, step_capacity

N, REQUESTS, LARGEST = 20_000.0, 100_000.0, 1000.0


@portable
def _trace(settings: Settings) -> Keys:
    """The keys of `generate_trace` for these settings."""
    seeds = SEEDS[settings.seed]
    count = sampling.poisson_arrivals(REQUESTS, seeds[0]).size
    keys = sampling.draw(sampler(N, settings.alpha), seeds[1], 0, count)
    sampling.add_locality(keys, settings.locality, float(settings.reach), seeds[2])
    return keys


@portable
def _frequencies(keys: Keys) -> points.Points:
    """The trace's own popularity."""
    counts = np.bincount(keys.astype(np.int64))
    objects = np.bincount(counts)
    present = np.nonzero(objects[1:])[0][::-1] + 1
    return points.make_points(present / keys.size, objects[present].astype(np.float64))


@portable
def _predict(law: points.Points, curves: gaps.Curves, C: float, k: int) -> tuple[float, float]:
    return lru_rates(law, C, k)[1], gaps.at_lifetime(curves.hit_rate, gaps.gap_lifetime(curves, C))


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    k, capacity, keys = settings.k, float(settings.capacity), _trace(settings)
    law, curves = _frequencies(keys), gaps.tabulate(gaps.measure_gaps(keys, int(N), k))
    for C in log_grid(10.0, LARGEST, 31):
        independent, from_gaps = _predict(law, curves, C, k)
        emit(rows, "independent", C, independent)
        emit(rows, "gaps", C, from_gaps)
    emit(rows, "chosen", capacity)
    independent, from_gaps = _predict(law, curves, capacity, k)
    quote(rows, "if_independent", independent)
    quote(rows, "from_gaps", from_gaps)


@portable
def simulation(settings: Settings, step: int, rows: Rows) -> None:
    C = step_capacity(settings.capacity, step, LARGEST)
    if C > 0:
        keys = _trace(settings)
        cache = lru_rcw.make_cache(int(N), int(C), 0.0, settings.k, 0.0)
        H = (lru_rcw.serve(cache, keys).outcomes == HIT).sum() / keys.size
        emit(rows, "lru", C, H)  # a replay is exact for its trace, so it has no error bar
        if step == 0:
            quote(rows, "replayed", H)


class LocalityExplorer(Explorer):
    """Two predictions and a replay, on a generated trace of about 100,000 requests.

    Its controls are `locality`, `reach`, `alpha`, `k` and `capacity`: see `generate_trace`.
    """

    locality = slider("Locality", steps(0, 0.7, 0.05), 0.3, "{:.0%} repeats")
    reach = slider("Reach", decades(2, 2000), 50, "{:,g} requests")
    alpha = skew_slider(0.4, 1.0, 0.8)
    k = k_slider(3, 1)
    capacity = capacity_slider(LARGEST, 100)

    _title = "Two models against LRU on a trace with locality"
    _panels = (
        chart(
            Axis("Capacity C (objects)", 10, LARGEST, log=True),
            Axis("Hit rate", 0, None),
            Series("chosen", "", "rule", "ink"),
            Series("independent", "Independent model", "line", "blue", dash=":"),
            marked("gaps", "analysis", "Gap model"),
            marked("lru", "lru", "LRU replay"),
        ),
    )
    _sentences = (
        "For {capacity:,.0f} objects the independent model says {if_independent:.3f}, and the "
        "gaps say {from_gaps:.3f}.",
        "LRU, replayed on the trace, scores {replayed:.3f}.",
    )
    _analysis, _simulation, _steps = analysis, simulation, SWEEP
