"""A few requests, one at a time, through a SIEVE cache."""

import numpy as np

from ...kernels import sampling
from ...kernels._jit import portable
from ...kernels.outcomes import HIT
from ...kernels.practice import fifo_sieve
from ...kernels.practice.fifo_sieve import ABSENT, BEHIND_HAND, VISITED
from .._charts import Axis, Series, chart
from .._controls import slider
from .._explorer import Explorer
from .._rows import SEEDS, Rows, Settings, emit, quote
from ._runs import ANIMALS, sampler

OBJECTS, REQUESTS, MOST_PLACES = len(ANIMALS), 40, 6
END = OBJECTS  # the entry of the queue that follows the newest object
_ANY = "|".join(ANIMALS)


@portable
def _walk(queue: fifo_sieve.Queue, rows: Rows, shown: bool) -> int:
    """The place of the hand, from 1 for the oldest object. If `shown`, emit the queue too."""
    key, place, hand = queue.newer[END], 1, 1
    while key != END:
        if shown and queue.mark[key] == VISITED:
            emit(rows, "marked", place, key)
        elif shown:
            emit(rows, "unmarked", place, key)
        if key == queue.newer[queue.status[BEHIND_HAND]]:
            hand = place
        key, place = queue.newer[key], place + 1
    return hand


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    keys = sampling.draw(sampler(float(OBJECTS), 0.8), SEEDS[settings.seed, 0], 0, settings.request)
    queue = fifo_sieve.empty_queue(OBJECTS)
    before, hit, hand = queue.mark.copy(), False, 1
    for i in range(keys.size):
        before = queue.mark.copy()
        served = fifo_sieve.serve_queue(queue, keys[i : i + 1], settings.capacity, True)
        hit = served.outcomes[0] == HIT
        hand = _walk(queue, rows, i == keys.size - 1)
        emit(rows, "path", i + 1, hand)
    emit(rows, "hand", hand, -1.0)
    emit(rows, "now", keys.size, hand)
    quote(rows, "object", keys[-1])
    quote(rows, "hit", hit)
    quote(rows, "place", hand)
    for key in range(OBJECTS):
        if before[key] != ABSENT and queue.mark[key] == ABSENT:
            quote(rows, "evicted", key)
            quote(rows, "cleared", np.sum(before == VISITED) - np.sum(queue.mark == VISITED))


class HandExplorer(Explorer):
    """A SIEVE cache's queue, marks and hand, on 40 requests for eight objects.

    Its controls are `request` and `capacity`.
    """

    request = slider("Step to request", range(1, REQUESTS + 1), 16)
    capacity = slider("Capacity C", range(2, MOST_PLACES + 1), 4, "{:g} objects")

    _title = "SIEVE's hand, request by request"
    _panels = (
        chart(
            Axis("Place in the queue, oldest first", 0.5, MOST_PLACES + 0.5, step=1),
            Axis("Object", -0.6, OBJECTS - 0.4, names=ANIMALS),
            Series("hand", "The hand", "rule", "orange"),
            Series("unmarked", "Unmarked", "points", "ink", marker="o"),
            Series("marked", "Marked", "points", "green", marker="D"),
            height=200,
        ),
        chart(
            Axis("Request number", 0, REQUESTS + 1, step=10),
            Axis("The hand's place", 0.5, MOST_PLACES + 0.5, step=1),
            Series("path", "So far", "line", "orange"),
            Series("now", "Now", "points", "orange", marker="^"),
            height=200,
        ),
    )
    _sentences = (
        f"Request {{request:.0f}} is for {{object:{_ANY}}}, and "
        "{hit:misses: it joins the newest end|hits: it is marked, and nothing moves}.",
        f"The hand clears {{cleared:.0f}} mark{{cleared:s}}, and evicts {{evicted:{_ANY}}}.",
        "The hand waits at place {place:.0f}.",
    )
    _analysis, _played = analysis, "request"
