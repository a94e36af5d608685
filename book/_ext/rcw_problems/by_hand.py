"""Short sequences of requests, and caches to run on them as a reader would, mistakes included.

These say what a cache holds after each request, for the worked solutions. The tests check their
answers with rcwlib's simulator, which shares no code with them.
"""

import math
from collections.abc import Iterable, Sequence
from random import Random
from typing import NamedTuple

from .problem import require
from .writing import table

ANIMALS = ["ant", "bee", "cat", "dog", "eel", "fox"]
HIT, MISS, INSERT = "**hit**", "miss", "insert"


class Step(NamedTuple):
    """What a request did, and what the cache holds after it."""

    result: str
    held: str


def requests(rng: Random, length: int, objects: int) -> list[str]:
    """Requests that name every object, and none twice in a row."""
    keys = [rng.choice(ANIMALS[:objects])]
    while len(keys) < length:
        keys.append(rng.choice([key for key in ANIMALS[:objects] if key != keys[-1]]))
    require(len(set(keys)) == objects)
    return keys


def numbered(keys: Sequence[str], *rows: Iterable[object]) -> str:
    """A table with a column for each request. Any further rows start with their names."""
    return table([["Request", *range(1, len(keys) + 1)], ["Object", *keys], *rows])


def worked(keys: Sequence[str], steps: Sequence[Step], heading: str) -> str:
    """A table with a row for each request."""
    rows = [[f"{t + 1} {keys[t]}", *step] for t, step in enumerate(steps)]
    return table([["Request", "Result", heading], *rows])


def hits(steps: Iterable[Step]) -> int:
    """How many of the requests hit."""
    return sum(step.result == HIT for step in steps)


def gaps(keys: Sequence[str]) -> list[float]:
    """Each request's gap."""
    last: dict[str, float] = {}
    found = []
    for t, key in enumerate(keys):
        found.append(t - last.get(key, -math.inf))
        last[key] = t
    return found


def lru(
    keys: Sequence[str],
    C: int,
    held: Sequence[str] = (),
    sizes: dict[str, int] | None = None,
    hits_move: bool = True,
) -> list[Step]:
    """Plain LRU, which starts with `held`, newest first. If hits do not move an object, FIFO."""
    size = sizes or dict.fromkeys(ANIMALS, 1)
    cache, steps = list(held), []
    for key in keys:
        result = HIT if key in cache else MISS
        if size[key] <= C and (result == MISS or hits_move):
            cache = [key, *(other for other in cache if other != key)]
        while sum(size[other] for other in cache) > C:
            cache.pop()
        steps.append(Step(result, ", ".join(cache)))
    return steps


def window_on_second(
    own_gaps: Iterable[float], L: int, W: int, evicted_is_candidate: bool = False
) -> list[str]:
    """The results of one object's requests in an RCW cache with k = 2."""
    results: list[str] = []
    for gap in own_gaps:
        was_cached = bool(results) and results[-1] != MISS
        if was_cached and gap <= L:
            results.append(HIT)
        elif gap <= W and (evicted_is_candidate or not was_cached):
            results.append(INSERT)
        else:
            results.append(MISS)
    return results
