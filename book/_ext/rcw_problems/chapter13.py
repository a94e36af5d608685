"""Objects that expire."""

import math
from itertools import accumulate
from random import Random

from .by_hand import HIT, MISS, lru, numbered, requests
from .problem import Draw, problem, require
from .writing import listed, n, table

STALE = "stale"


@problem("Evicted, stale or fresh?")
def expiry_by_hand(rng: Random) -> Draw:
    keys, max_age = requests(rng, 12, objects=3), rng.randrange(45, 76, 10)
    times = list(accumulate((rng.choice([10, 10, 20]) for _ in range(11)), initial=0))

    def run(C: int, hits_renew: bool = False) -> list[tuple[str, object]]:
        """Each request's result, and the age of the copy that it finds."""
        fetched: dict[str, int] = {}
        found: list[tuple[str, object]] = []
        for key, time, step in zip(keys, times, lru(keys, C), strict=True):
            if step.result == MISS:
                found.append((MISS, "none"))
            else:
                age = time - fetched[key]
                found.append((HIT if age < max_age else STALE, age))
            if found[-1][0] != HIT or hits_renew:
                fetched[key] = time
        return found

    def hits(found: list[tuple[str, object]]) -> list[int]:
        return [t for t, (result, _) in enumerate(found, 1) if result == HIT]

    found, clock = run(2), ["Time, in seconds", *times]
    require(len(hits(found)) >= 2)
    results, ages = zip(*found, strict=True)
    columns = ["Request", *(f"{t} {key}" for t, key in enumerate(keys, 1))], ["Time", *times]
    rows = zip(*columns, ["Age of the copy", *ages], ["Result", *results], strict=True)
    return Draw(
        f"""An LRU cache with $C = 2$ starts empty, and its copies have a maximum age of {max_age}
        seconds. A stale copy keeps its place until it is evicted. A request for one fetches it
        again, and moves it to the front.

        {numbered(keys, clock)}

        How many of these requests hit?""",
        len(hits(found)),
        [
            (len(hits(run(2, hits_renew=True))), "Only a fetch restarts the age. A hit does not."),
            (
                len(hits(run(3))),
                "The cache holds only two objects, so some fresh copies are evicted.",
            ),
        ],
        f"""Expiry does not change what the cache holds, so run plain LRU, and note when each copy
        was fetched.

        {table(rows)}

        Requests {listed(hits(found))} hit, which makes {len(hits(found))}.""",
        unit="requests",
        tolerance=0,
    )


@problem("What a hit rate costs in outdated hits")
def outdated_hits(rng: Random) -> Draw:
    N, rate = rng.randrange(2000, 9001, 1000), rng.choice([20, 25, 40, 50])
    target, minutes = rng.randrange(70, 91, 5) / 100, rng.randrange(10, 41, 5)
    earned, changes = target / (1 - target), 1 / (60 * minutes)
    max_age = earned * N / rate
    x = changes * max_age
    require(0.3 < x < 1.5)

    def outdated(age: float) -> float:
        return 1 - (1 - math.exp(-changes * age)) / (changes * age)

    return Draw(
        f"""A site has {n(N)} equally popular objects, and gets {rate} independent requests a second
        in all, as a Poisson process. Its cache has room for everything. The maximum age is just
        long enough for a hit rate of {n(target)}. Each object changes at random moments, once in
        {minutes} minutes on average. What share of the hits are outdated?""",
        outdated(max_age),
        [
            (1 - math.exp(-x), "That is for a copy at the maximum age. Average over the ages."),
            (x / 2, r"The rule $\nu\tau/2$ holds only when changes are rare."),
            (
                outdated(-math.log(1 - target) * N / rate),
                "A hit does not restart the age. To find the maximum age, count a cycle's hits.",
            ),
        ],
        rf"""A cycle has one miss and $pE$ hits, so
        $pE = {n(target)}/{n(1 - target)} = {n(earned)}$. With $p = 1/{n(N)}$ that is
        $E = {n(earned * N)}$ requests, and so $\tau = E/{rate} = {n(max_age)}$ seconds. Then
        $\nu\tau = {n(max_age)}/{n(60 * minutes)} = {n(x)}$. A copy's hits are spread evenly over
        its ages, so the share that is outdated is $1 - (1 - e^{{-{n(x)}}})/{n(x)}
        = {n(outdated(max_age))}$.""",
    )
