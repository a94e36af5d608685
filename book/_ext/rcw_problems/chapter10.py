"""Objects of different sizes."""

from random import Random

from .by_hand import ANIMALS, HIT, Step, lru, numbered, requests, worked
from .problem import Draw, problem, require
from .workloads import Groups
from .writing import listed, n


@problem("The traffic that goes upstream")
def bytes_upstream(rng: Random) -> Draw:
    C, keys = rng.randint(8, 11), requests(rng, 11, objects=5)
    drawn = [*rng.sample(range(1, 7), 4), C + rng.randint(1, 4)]
    sizes = dict(zip(ANIMALS[:5], rng.sample(drawn, 5), strict=True))
    giant = max(sizes, key=sizes.__getitem__)

    def missed(steps: list[Step]) -> list[int]:
        return [sizes[key] for key, step in zip(keys, steps, strict=True) if step.result != HIT]

    steps = lru(keys, C, sizes=sizes)
    answer = sum(missed(steps))
    require(6 <= len(missed(steps)) <= 8)
    return Draw(
        f"""An LRU cache of {C} kB starts empty, and never admits an object larger than itself.
        The objects' sizes are
        {listed(f"{size} kB for the {key}" for key, size in sizes.items())}.

        {numbered(keys)}

        A miss fetches its whole object from the upstream server. How much does that server send for
        these requests?""",
        answer,
        [
            (
                sum(missed(lru(keys, C, sizes=sizes | {giant: C}))),
                "An object that is larger than the cache is never admitted, and evicts nothing.",
            ),
            (
                sum(missed(lru(keys, C, sizes=sizes, hits_move=False))),
                "A hit moves its object to the front too.",
            ),
            (sum(sizes[key] for key in keys) - answer, "That is what the cache itself serves."),
        ],
        f"""The {giant} never fits, so its requests miss and change nothing. For any other miss,
        evict from the old end until the object fits.

        {worked(keys, steps, "Cache afterwards, newest first")}

        The misses add up to {" + ".join(map(str, missed(steps)))} = {answer} kB.""",
        unit="kB",
        tolerance=0,
    )


@problem("Small favourites, large rarities")
def byte_hit_rate(rng: Random) -> Draw:
    site, L = Groups.drawn(rng), rng.randrange(400, 1201, 50)
    small, large = rng.randrange(10, 41, 5), rng.randrange(100, 301, 20)
    y = site.seen(L)
    require(0.7 < y[0] < 0.99)
    asked = site.share * small, (1 - site.share) * large
    answer = (asked[0] * y[0] + asked[1] * y[1]) / sum(asked)
    stored = site.popular * small, site.rare * large
    return Draw(
        f"""{site} A popular object has {small} kB, and a rare one {large} kB. What is the steady
        byte hit rate of an RCW cache with $k = 1$ and $L = {n(L)}$?""",
        answer,
        [
            (site.hit_rate(y), "That is the hit rate. Weigh each request by its size."),
            (
                (stored[0] * y[0] + stored[1] * y[1]) / sum(stored),
                "That is the share of all bytes that are cached. Weigh by popularity too.",
            ),
        ],
        rf"""{site.popularities} They are cached with probability $y = 1 - (1 - p)^{{{n(L)}}}$,
        which is {n(y[0])} and {n(y[1])}. The mean request asks for
        ${n(site.share)} \times {small} = {n(asked[0])}$ kB of popular objects, and
        ${n(1 - site.share)} \times {large} = {n(asked[1])}$ kB of rare ones. So
        $H_B = ({n(asked[0])} \times {n(y[0])} + {n(asked[1])} \times {n(y[1])})/{n(sum(asked))}
        = {n(answer)}$.""",
    )
