"""An LRU cache whose requests the reader chooses."""

from collections.abc import Mapping
from typing import Any

from ...kernels._jit import portable
from ...kernels.lru_rcw import NEWER, OLDER, make_cache, serve
from ...kernels.outcomes import HIT
from .._charts import Axis, Series, chart
from .._controls import free_text, slider
from .._explorer import Explorer
from .._rows import Rows, Settings, emit, quote
from ._runs import ANIMALS

NAMES = ANIMALS[:6]
OBJECTS, MOST_REQUESTS, CHARTED = len(NAMES), 200, 20
RING = OBJECTS  # the row of the links that joins the front to the back
_ANY = "|".join(NAMES)


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    keys, capacity = settings.keys, settings.capacity
    cache = make_cache(OBJECTS, capacity, 0.0, 1, 0.0)
    links, first, hits = cache.state.links, max(keys.size - CHARTED, 0), 0
    for i in range(keys.size):
        back = links[RING, NEWER]
        served = serve(cache, keys[i : i + 1])
        hit, last = served.outcomes[0] == HIT, i == keys.size - 1
        hits += hit
        if i >= first:
            emit(rows, "hit" if hit else "miss", i + 1, keys[i])
            key = links[RING, OLDER]
            while key != RING:
                emit(rows, "held", i + 1, key, i + 2)
                if last:
                    emit(rows, "order", key)
                key = links[key, OLDER]
        if last:
            quote(rows, "object", keys[i])
            quote(rows, "outcome", hit)
            quote(rows, "count", keys.size)
            quote(rows, "hits", hits)
            quote(rows, "hit_rate", hits / keys.size)
            if not hit and served.held[0] == capacity:
                quote(rows, "evicted", back)
    quote(rows, "slots", capacity)
    for edge in (first, first + CHARTED + 1):
        emit(rows, "span", edge, -1.0, -1.0)  # unseen, but it holds the axis open
    if keys.size == 0 or keys.size == MOST_REQUESTS:
        quote(rows, "end", keys.size > 0)


class PlayExplorer(Explorer):
    """An LRU cache to play by hand: click an object to request it.

    Its control is `capacity`. The trait `requests` has the objects requested so far, with spaces
    between them: up to 200 of ant, bee, cat, dog, eel and fox.

    Examples
    --------
    >>> PlayExplorer(capacity=2, requests="ant bee ant cat").summary()[:80]
    'Request 4, for cat, is a miss: it is fetched and goes to the front. That evicts '
    """

    capacity = slider("Capacity C", range(1, OBJECTS), 3, "{:g} object{:s}")
    requests = free_text(
        f"(({_ANY})( ({_ANY})){{0,{MOST_REQUESTS - 1}}})?",
        f"up to {MOST_REQUESTS} of {', '.join(NAMES)}, with a space between each two",
        "ant bee ant cat dog",
    )

    _title = "An LRU cache to play by hand"
    _panels = (
        chart(
            Axis("Request number", step=5),
            Axis("Object", -0.6, OBJECTS - 0.4, names=NAMES),
            Series("span", "", "band", "ink"),
            Series("held", "In the cache", "bars", "blue"),
            Series("hit", "Hit", "points", "green", marker="o"),
            Series("miss", "Miss", "points", "orange", marker="x"),
            height=165,
        ),
    )
    _sentences = (
        f"Request {{count:.0f}}, for {{object:{_ANY}}}, is a "
        "{outcome:miss: it is fetched and goes to|hit: it is now at} the front.",
        f"That evicts {{evicted:{_ANY}}}, the least recently used.",
        "So far: {hits:.0f} hit{hits:s} in {count:.0f} request{count:s}, "
        "a hit rate of {hit_rate:.0%}.",
        "{end:The cache is empty, so the first request will miss.|"
        "There is no room for more requests: empty the cache to start again.}",
    )
    _analysis, _random = analysis, False
    _view, _array_types = "play", {"keys": "uint32"}

    def _arrays(self) -> Mapping[str, Any]:
        return {"keys": [NAMES.index(name) for name in self.requests.split()]}
