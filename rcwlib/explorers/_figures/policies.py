"""Five policies on the same requests, from an empty cache to a settled one."""

import math

import numpy as np

from ...kernels import lru_rcw, sampling
from ...kernels._jit import Keys, portable
from ...kernels.outcomes import HIT, Served
from ...kernels.points import zipf_sum
from ...kernels.practice import belady, fifo_sieve
from .._charts import Axis, Series, chart, marked
from .._controls import capacity_slider, skew_slider, slider, steps
from .._explorer import Explorer
from .._rows import SEEDS, Rows, Settings, emit, quote
from ._runs import sampler

N, REACH, STARTS = 100_000, 20.0, 3
EDGES = (0, 500, 1000, 2000, 4000, 8000, 16_000, 32_000, 64_000, 128_000)
POLICIES = ("sieve", "lru", "second", "fifo", "belady")
LINES = tuple(f"{name}_line" for name in POLICIES)
LATE_RATES = tuple(f"{name}_late" for name in POLICIES)


@portable
def _serve(policy: int, keys: Keys, capacity: int) -> Served:
    if policy == 0 or policy == 3:
        return fifo_sieve.serve_queue(fifo_sieve.empty_queue(N), keys, capacity, policy == 0)
    if policy == 4:
        return belady.serve_belady(keys, N, capacity)
    return lru_rcw.serve(lru_rcw.make_cache(N, capacity, 0.0, policy, 0.0), keys)


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    limit = zipf_sum(float(settings.capacity), settings.alpha) / zipf_sum(float(N), settings.alpha)
    emit(rows, "best", 250, limit)
    emit(rows, "best", EDGES[-1], limit)
    quote(rows, "limit", limit)
    quote(rows, "has_locality", settings.locality > 0)


@portable
def simulation(settings: Settings, policy: int, rows: Rows) -> None:
    seeds, length = SEEDS[settings.seed], EDGES[-1]
    keys = sampling.draw(sampler(N, settings.alpha), seeds[1], 0, STARTS * length)
    sampling.add_locality(keys, settings.locality, REACH, seeds[2])
    hits = np.zeros(len(EDGES) - 1)
    for start in range(STARTS):
        served = _serve(policy, keys[start * length : (start + 1) * length], settings.capacity)
        for i in range(hits.size):
            hits[i] += (served.outcomes[EDGES[i] : EDGES[i + 1]] == HIT).sum() / STARTS
    for i in range(hits.size):
        middle, rate = EDGES[i + 1] / math.sqrt(2), hits[i] / (EDGES[i + 1] - EDGES[i])
        emit(rows, POLICIES[policy], middle, rate)
        emit(rows, LINES[policy], middle, rate)
    quote(rows, LATE_RATES[policy], hits[-1] / (EDGES[-1] - EDGES[-2]))


def _policy(name: str, label: str, color: str, marker: str) -> tuple[Series, Series]:
    line = Series(f"{name}_line", "", "line", color, dash=":")
    return line, Series(name, label, "points", color, marker=marker)


class PolicyExplorer(Explorer):
    """FIFO, LRU with k of 1 and 2, SIEVE and Belady after a start with no objects and no counts.

    Its controls are `capacity`, `alpha` and `locality`. The requests are those of `generate_trace`,
    for a Zipf law of 100,000 objects and a reach of 20. Each point is a mean over three starts.
    """

    capacity = capacity_slider(5000, 1000)
    alpha = skew_slider(0.4)
    locality = slider("Locality", steps(0, 0.6, 0.05), 0.0, "{:.0%} repeats")

    _title = "The hit rates of five policies after a start"
    _panels = (
        chart(
            Axis("Requests since the start", 250, EDGES[-1], log=True),
            Axis("Hit rate"),
            marked("best", "bound", "Best fixed content"),
            *_policy("belady", "Belady", "ink", "+"),
            *_policy("sieve", "SIEVE", "green", "s"),
            *_policy("second", "LRU, k = 2", "purple", "x"),
            *_policy("lru", "LRU", "orange", "o"),
            *_policy("fifo", "FIFO", "gold", "^"),
            height=300,
        ),
    )
    _sentences = (
        "The best fixed content hits {limit:.3f}{has_locality:, and only seeing the future can "
        "beat that on average.|, but that is a limit only for independent requests, and these "
        "have locality.}",
        "Over the last 64,000 requests SIEVE hits {sieve_late:.3f}, against {lru_late:.3f} for LRU "
        "and {fifo_late:.3f} for FIFO.",
        "LRU with k = 2 hits {second_late:.3f}.",
        "Belady, which sees the future, hits {belady_late:.3f}.",
    )
    _analysis, _simulation, _steps = analysis, simulation, len(POLICIES)
