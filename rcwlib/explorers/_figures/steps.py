"""A few requests, one at a time, through an RCW cache and an LRU cache."""

from typing import NamedTuple

from ...kernels import lru_rcw, sampling
from ...kernels._jit import Keys, portable
from ...kernels.lru_rcw import ABSENT, OLDER
from ...kernels.outcomes import HIT, INSERT, MISS
from .._charts import Axis, Panel, Series, chart
from .._controls import k_slider, slider
from .._explorer import Explorer
from .._rows import SEEDS, Rows, Settings, emit, quote
from ._runs import ANIMALS, sampler

OBJECTS, REQUESTS = len(ANIMALS), 30


class Side(NamedTuple):
    """The names under which one cache's results go."""

    marks: tuple[str, str, str]  # for each outcome of a request
    held: str
    outcome: str
    size: str
    hits: str


RCW = Side(("rcw_miss", "rcw_insert", "rcw_hit"), "rcw_held", "rcw_outcome", "rcw_size", "rcw_hits")
LRU = Side(("lru_miss", "lru_insert", "lru_hit"), "lru_held", "lru_outcome", "lru_size", "lru_hits")


@portable
def _follow(cache: lru_rcw.Cache, keys: Keys, side: Side, rows: Rows) -> None:
    """Emit each request's outcome, and what the cache holds for the next one."""
    outcome = hits = size = 0
    for i in range(keys.size):
        outcome = int(lru_rcw.serve(cache, keys[i : i + 1]).outcomes[0])
        emit(rows, side.marks[outcome], i + 1, keys[i])
        hits, size = hits + (outcome == HIT), 0
        for key in range(OBJECTS):
            # The kernel evicts when the next request comes, so look ahead to that.
            fresh = cache.capacity > 0 or i + 1 - cache.state.last[key] <= cache.lifetime
            if fresh and cache.state.links[key, OLDER] != ABSENT:
                emit(rows, side.held, i + 1, key, i + 2)
                size += 1
    quote(rows, side.outcome, outcome)
    quote(rows, side.size, size)
    quote(rows, side.hits, hits)


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    now, L, k = settings.request, float(settings.lifetime), settings.k
    keys = sampling.draw(sampler(float(OBJECTS), 0.8), SEEDS[settings.seed, 0], 0, now)
    quote(rows, "object", keys[-1])
    for edge in (max(now - L, 0.0) + 0.5, now + 0.5):
        emit(rows, "window", edge, -1.0, OBJECTS)
    _follow(lru_rcw.make_cache(OBJECTS, 0, L, k, L), keys, RCW, rows)
    _follow(lru_rcw.make_cache(OBJECTS, settings.capacity, 0.0, k, 0.0), keys, LRU, rows)


def _timeline(title: str, side: Side, *background: Series) -> Panel:
    return chart(
        Axis("Request number", 0, REQUESTS + 1, step=5),
        Axis("Object", -0.6, OBJECTS - 0.4, names=ANIMALS),
        *background,
        Series(side.held, "In the cache", "bars", "blue"),
        Series(side.marks[HIT], "Hit", "points", "ink", marker="o"),
        Series(side.marks[INSERT], "Miss, inserted", "points", "ink", marker="+"),
        Series(side.marks[MISS], "Miss, only counted", "points", "orange", marker="x"),
        title=title,
        height=200,
    )


class StepExplorer(Explorer):
    """An RCW cache and an LRU cache side by side, on the same 30 requests for eight objects.

    Its controls are `request`, `lifetime`, `capacity` and `k`.
    """

    request = slider("Step to request", range(1, REQUESTS + 1), 18)
    lifetime = slider("RCW lifetime L", range(1, 13), 4, "{:g} request{:s}")
    capacity = slider("LRU capacity C", range(1, 8), 3, "{:g} object{:s}")
    k = k_slider(3, 1)

    _title = "An RCW cache and an LRU cache, request by request"
    _panels = (
        _timeline("RCW", RCW, Series("window", "The last L requests", "band", "muted")),
        _timeline("LRU", LRU),
    )
    _sentences = (
        f"Request {{request:.0f}} is for {{object:{'|'.join(ANIMALS)}}}.",
        "RCW {rcw_outcome:only counts it|inserts it|hits}, and then holds {rcw_size:.0f}.",
        "LRU {lru_outcome:only counts it|inserts it|hits}, and then holds {lru_size:.0f}.",
        "Hits so far: RCW {rcw_hits:.0f}, LRU {lru_hits:.0f}.",
    )
    _analysis, _played = analysis, "request"
