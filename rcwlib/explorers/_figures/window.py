"""The exact formulas for any L, W and k, against a simulated RCW cache."""

import numpy as np

from ...kernels import formulas, lru_rcw, points, sampling
from ...kernels._jit import portable
from ...kernels.batch_means import BATCHES
from ...kernels.outcomes import HIT, INSERTIONS, REQUESTS
from .._charts import Axis, Series, chart, marked
from .._controls import decades, k_slider, skew_slider, slider
from .._explorer import Explorer
from .._rows import SEEDS, Rows, Settings, emit, quote
from ._runs import emit_hit_rate, estimate, log_grid, measure, run, sampler

N, WIDEST, BURN_IN, COUNT, POINTS = 1000.0, 10_000.0, 100_000, 600_000, 7


@portable
def _law(alpha: float) -> points.Points:
    """A point for every object."""
    p = points.zipf_probabilities(np.arange(1, N + 1), N, alpha)
    return points.make_points(p, np.ones(int(N)))


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    L, W, k = float(settings.lifetime), float(settings.window), settings.k
    law = _law(settings.alpha)
    for window in log_grid(10.0, WIDEST, 49):
        H, I, _ = formulas.steady_state(law, L, k, window)
        emit(rows, "hits", window, H)
        emit(rows, "insertions", window, I)
    cached = formulas.per_object(law, L, k, W)[0]
    for rank in log_grid(1.0, N, 120):
        emit(rows, "objects", rank, cached[int(rank) - 1])
    emit(rows, "chosen", W)
    H, I, A = formulas.steady_state(law, L, k, W)
    quote(rows, "H", H)
    quote(rows, "I", I)
    quote(rows, "held", A)


@portable
def _objects(L: float, W: float, k: int, alpha: float, seed: int, rows: Rows) -> None:
    """The share of each object's own requests that hit."""
    cache, table = lru_rcw.make_cache(int(N), 0, L, k, W), sampler(N, alpha)
    stream, size = SEEDS[seed, 0], COUNT // BATCHES
    run(cache, table, stream, 0, BURN_IN)
    asked, hit = np.zeros((int(N), BATCHES)), np.zeros((int(N), BATCHES))
    for batch in range(BATCHES):
        keys = sampling.draw(table, stream, BURN_IN + batch * size, size)
        outcomes = lru_rcw.serve(cache, keys).outcomes
        for i in range(size):
            asked[keys[i], batch] += 1
            hit[keys[i], batch] += outcomes[i] == HIT
    for rank in log_grid(1.0, N, 13):
        share, margin = estimate(hit[int(rank) - 1], asked[int(rank) - 1])
        emit(rows, "rcw_objects", rank, share, margin)


@portable
def simulation(settings: Settings, step: int, rows: Rows) -> None:
    L, W, k = float(settings.lifetime), float(settings.window), settings.k
    alpha, seed = settings.alpha, settings.seed
    if step == 1:
        _objects(L, W, k, alpha, seed, rows)
        return
    window = W if step == 0 else log_grid(10.0, WIDEST, POINTS)[step - 2]
    if step > 0 and abs(window - W) < 0.1 * W:
        return
    cache = lru_rcw.make_cache(int(N), 0, L, k, window)
    totals = measure(cache, sampler(N, alpha), seed, BURN_IN, COUNT)
    H, margin = emit_hit_rate(rows, "rcw_hits", window, totals, False)
    I, insertion_margin = estimate(totals[INSERTIONS], totals[REQUESTS])
    emit(rows, "rcw_insertions", window, I, insertion_margin)
    if step == 0 and H + I == 0:
        quote(rows, "all_missed", COUNT)
    elif step == 0:
        quote(rows, "simulated_H", H)
        quote(rows, "H_margin", margin)
        quote(rows, "simulated_I", I)
        quote(rows, "I_margin", insertion_margin)
    # With W far below L, an object can wait longer than the whole run to be admitted.
    exact = formulas.steady_state(_law(alpha), L, k, window)[0]
    if k > 1 and 4 * window < L and abs(H - exact) > 2.5 * margin + 1e-3:
        if step == 0:
            quote(rows, "too_few", BURN_IN + COUNT)
        else:
            quote(rows, "other_window", window)


class WindowExplorer(Explorer):
    """An RCW cache under a Zipf law of 1,000 objects, in total and object by object.

    Its controls are `lifetime`, `window`, `k` and `alpha`.
    """

    lifetime = slider("Lifetime L", decades(10, 2000), 300, "{:,g} requests")
    window = slider("Window W", decades(10, WIDEST), 300, "{:,g} requests")
    k = k_slider(5, 2)
    alpha = skew_slider()

    _title = "The exact formulas against a simulated RCW cache"
    _panels = (
        chart(
            Axis("Window W (requests)", 10, WIDEST, log=True),
            Axis("Share of requests", 0, None),
            Series("chosen", "", "rule", "ink"),
            marked("hits", "analysis", "Hits, analysis"),
            Series("insertions", "Insertions, analysis", "line", "blue", dash=":"),
            marked("rcw_hits", "rcw"),
            marked("rcw_insertions", "rcw"),
            title="All requests",
        ),
        chart(
            Axis("Rank", 1, N, log=True),
            Axis("Chance of being cached", 0, 1),
            marked("objects", "analysis", "Hits, analysis"),
            marked("rcw_objects", "rcw"),
            title="Object by object",
        ),
    )
    _sentences = (
        "The formulas give H = {H:.4f} and I = {I:.4f}, with {held:,.1f} objects held on average.",
        "The simulation gives H = {simulated_H:.4f} ± {H_margin:.4f} and I = {simulated_I:.4f} ± "
        "{I_margin:.4f}.",
        "The simulation saw no hit and no insertion in {all_missed:,.0f} requests.",
        "Admissions are so rare here that {too_few:,.0f} requests are too few for it to settle.",
        "The cross at W = {other_window:,.0f} is off the line: that run was too short to settle.",
    )
    _analysis, _simulation, _steps = analysis, simulation, 2 + POINTS
