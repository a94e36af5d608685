"""LRU's window, as it stretches and shrinks about the fixed window of the matching RCW cache."""

import numpy as np

from ...kernels import lru_rcw, sampling
from ...kernels._jit import Integers, Keys, portable
from ...kernels.outcomes import HIT
from .._charts import Axis, Series, chart
from .._controls import skew_slider, slider
from .._explorer import Explorer
from .._rows import SEEDS, Rows, Settings, emit, quote
from ._runs import lru_rates, sampler, zipf

MOMENTS = 120
OBJECTS_A_PLACE = 5  # A small catalogue, so that disagreements are common enough to see.
NEAREST, FURTHEST = 0.4, 1.8  # The charts' reach, in lifetimes.
OBJECTS_ROW, LRU_ROW, RCW_ROW = range(3)


@portable
def _gaps_and_windows(keys: Keys, n_objects: int, capacity: int) -> tuple[Integers, Integers]:
    """Each request's gap, and the length of the LRU window that it finds."""
    last = np.full(n_objects, -keys.size, np.int64)
    gaps, windows = np.empty(keys.size, np.int64), np.empty(keys.size, np.int64)
    oldest = held = 0
    for now in range(keys.size):
        gaps[now], windows[now] = now - last[keys[now]], now - oldest
        held += last[keys[now]] < oldest
        last[keys[now]] = now
        while held > capacity or last[keys[oldest]] > oldest:
            held -= last[keys[oldest]] == oldest
            oldest += 1
    return gaps, windows


@portable
def _emit_present(keys: Keys, gap: int, window: int, L: float, rows: Rows) -> None:
    """Emit both windows, and each object's last request among `keys`."""
    emit(rows, "fixed", 0.0, RCW_ROW, 1.0)
    emit(rows, "moving", 0.0, LRU_ROW, window / L)
    for edge in (1.0, window / L):
        emit(rows, "fringe", edge, -1.0, 3.0)
    seen = np.zeros(int(keys.max()) + 1, np.bool_)
    for back in range(1, int(FURTHEST * L) + 1):
        key = keys[keys.size - back]
        if not seen[key]:
            seen[key] = True
            # A request is drawn in the middle of its place, so that a window's end passes it.
            if min(L, window) < back <= max(L, window):
                emit(rows, "disputed", (back - 0.5) / L, OBJECTS_ROW)
            else:
                emit(rows, "objects", (back - 0.5) / L, OBJECTS_ROW)
    emit(rows, "next", min((gap - 0.5) / L, FURTHEST))


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    C, n_objects = settings.capacity, OBJECTS_A_PLACE * settings.capacity
    L = np.rint(lru_rates(zipf(n_objects, settings.alpha, 1), C, 1)[0])
    burn_in, stride = int(4 * L), C // 10
    table, count = sampler(n_objects, settings.alpha), burn_in + max(10_000, int(60 * L))
    keys = sampling.draw(table, SEEDS[settings.seed, 0], 0, count)
    gaps, windows = _gaps_and_windows(keys, n_objects, C)
    lru_hit = lru_rcw.serve(lru_rcw.make_cache(n_objects, C, 0.0, 1, 0.0), keys).outcomes == HIT
    rcw_hit = lru_rcw.serve(lru_rcw.make_cache(n_objects, 0, L, 1, L), keys).outcomes == HIT

    now = burn_in + settings.moment * stride
    _emit_present(keys[:now], gaps[now], windows[now], L, rows)
    for i in range(burn_in, now + 1):
        moment, back = (i - burn_in) / stride, (gaps[i] - 0.5) / L
        if (i - burn_in) % max(1, stride // 5) == 0:  # Five points a moment make a fine line.
            emit(rows, "past_fringe", moment, 1.0, windows[i] / L)
            emit(rows, "past_window", moment, windows[i] / L)
        if lru_hit[i] != rcw_hit[i]:
            emit(rows, "disagree", moment, back)
        elif NEAREST < back < FURTHEST:
            emit(rows, "agree", moment, back)
    for end in (0, MOMENTS):
        emit(rows, "lifetime", end, 1.0)
    quote(rows, "L", L)
    quote(rows, "window", windows[now])
    quote(rows, "outcome", 2 * lru_hit[now] + rcw_hit[now])
    quote(rows, "fringe_share", np.mean(np.abs(windows[burn_in:] - L)) / L)
    quote(rows, "disagreements", np.sum(lru_hit[burn_in:] != rcw_hit[burn_in:]) / (count - burn_in))


class FringeExplorer(Explorer):
    """An LRU cache and its matching RCW cache, with k = 1 and five objects for each place.

    Its controls are `moment`, `capacity` and `alpha`. A moment lasts for C/10 requests.
    """

    moment = slider("Moment", range(1, MOMENTS + 1), 79)
    capacity = slider("Capacity C", (10, 20, 50, 100, 200, 500, 1000), 10, "{:,g} objects")
    alpha = skew_slider()

    _title = "LRU's window beside a fixed one"
    _panels = (
        chart(
            Axis("Requests back ÷ L", 0, FURTHEST, step=0.5),
            Axis("", -0.6, 2.6, names=("Objects", "LRU", "RCW")),
            Series("fringe", "Fringe", "band", "gold"),
            Series("fixed", "RCW's window L", "bars", "blue"),
            Series("moving", "LRU's window T", "bars", "orange"),
            Series("objects", "They agree", "points", "muted", marker="."),
            Series("disputed", "They disagree", "points", "ink", marker="o"),
            Series("next", "Requested next", "rule", "ink"),
            title="Now",
            height=170,
        ),
        chart(
            Axis("Moment", 0, MOMENTS, step=40),
            Axis("Gap ÷ L", NEAREST, FURTHEST),
            Series("past_fringe", "Fringe", "band", "gold"),
            Series("lifetime", "RCW's window L", "line", "blue"),
            Series("past_window", "LRU's window T", "line", "orange"),
            Series("agree", "They agree", "points", "muted", marker="."),
            Series("disagree", "They disagree", "points", "ink", marker="o"),
            title="So far",
            height=200,
        ),
    )
    _sentences = (
        "L = {L:,.0f} and T = {window:,.0f}. The next request"
        " {outcome:misses in both|hits only in RCW|hits only in LRU|hits in both}.",
        "In a long run the fringe averages {fringe_share:.1%} of L,"
        " and the caches disagree on {disagreements:.1%} of requests.",
    )
    _analysis, _played = analysis, "moment"
