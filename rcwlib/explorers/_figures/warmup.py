"""The warm-up curve against simulated restarts of an LRU cache."""

import numpy as np

from ...kernels import formulas, lru_rcw, restarts
from ...kernels._jit import portable
from ...kernels.batch_means import BATCHES
from ...kernels.outcomes import HITS
from .._charts import Axis, Series, chart, marked
from .._controls import capacity_slider, k_slider, menu, skew_slider
from .._explorer import Explorer
from .._rows import SEEDS, Rows, Settings, emit, quote
from ._runs import estimate, lru_rates, run, sampler, zipf

N, SPAN, BUDGET = 100_000.0, 2, 2_500_000  # a period lasts SPAN lifetimes
SLICES, EVERY = 21, 3  # slices of a lifetime; the middle one of every three gets a marker


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    k = settings.k
    law = zipf(N, settings.alpha, k)
    L, H, _ = lru_rates(law, settings.capacity, k)
    requests = 1 + L * (np.arange(62) / 60) ** 3  # dense where the curve is steep
    requests[-1] = SPAN * L
    chances = formulas.hit_probabilities(law, L, k, L, requests)
    for i in range(requests.size):
        emit(rows, "curve", requests[i], chances[i])
        emit(rows, "steady", requests[i], H)
    emit(rows, "full", L)
    early = formulas.transient(law, L, k, L, L)[0]
    quote(rows, "lifetime", L)
    quote(rows, "early", early)
    quote(rows, "share", early / H)
    quote(rows, "hit_rate", H)


@portable
def simulation(settings: Settings, step: int, rows: Rows) -> None:
    capacity, alpha, k = settings.capacity, settings.alpha, settings.k
    L = int(np.rint(lru_rates(zipf(N, alpha, k), capacity, k)[0]))
    cache, table = lru_rcw.make_cache(int(N), capacity, 0.0, k, 0.0), sampler(N, alpha)
    stream, position = SEEDS[settings.seed, 0], (k + 2) * L
    run(cache, table, stream, 0, position)

    edges = np.arange(SPAN * SLICES + 1) * L // SLICES
    hits = np.zeros((SPAN * SLICES, BATCHES))
    repeats = min(max(BUDGET // (SPAN * L * BATCHES), 1), 30)
    for period in range(repeats * BATCHES):
        restarts.restart(cache, settings.bookkeeping)
        for part in range(SPAN * SLICES):
            count = edges[part + 1] - edges[part]
            hits[part, period // repeats] += run(cache, table, stream, position, count)[HITS]
            position += count

    early = np.zeros(BATCHES)
    for part in range(SPAN * SLICES):
        if part < SLICES:
            early += hits[part]
        count = edges[part + 1] - edges[part]
        if part % EVERY == 1 and count > 0:
            H, margin = estimate(hits[part], np.full(BATCHES, float(count * repeats)))
            emit(rows, "lru", (edges[part] + edges[part + 1] + 1) / 2, H, margin)
    H, margin = estimate(early, np.full(BATCHES, float(L * repeats)))
    quote(rows, "restarts", repeats * BATCHES)
    quote(rows, "simulated", H)
    quote(rows, "margin", margin)


class WarmupExplorer(Explorer):
    """The chance of a hit after a restart, under a Zipf law of 100,000 objects.

    Its controls are `capacity`, `alpha`, `k` and `bookkeeping`. The line always assumes that the
    bookkeeping is kept upstream; the simulation does what the control says.
    """

    capacity = capacity_slider(2000, 500)
    alpha = skew_slider(0.5, 1.1)
    k = k_slider(4, 2)
    bookkeeping = menu(
        "Bookkeeping in the simulation",
        {"upstream": "Kept upstream", "counts": "Counts only", "none": "Lost"},
        "upstream",
    )

    _title = "The chance of a hit after a restart"
    _panels = (
        chart(
            Axis("Requests since the restart", 0, None),
            Axis("Chance of a hit", 0, None),
            Series("full", "L", "rule", "ink"),
            marked("steady", "bound", "Steady state"),
            marked("curve", "analysis", "Analysis, bookkeeping kept upstream"),
            marked("lru", "lru"),
        ),
    )
    _sentences = (
        "Over the first L = {lifetime:,.0f} requests the analysis gives a hit rate of "
        "{early:.4f}, which is {share:.0%} of the steady {hit_rate:.4f}.",
        "{restarts:,.0f} simulated restarts give {simulated:.4f} ± {margin:.4f}.",
    )
    _analysis, _simulation, _steps = analysis, simulation, 1
