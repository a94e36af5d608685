"""Real traces."""

import math
from random import Random

from .problem import Draw, problem, require
from .writing import n, table


@problem("A lifetime from the gaps")
def lifetime_from_gaps(rng: Random) -> Draw:
    short, middle = rng.randrange(10, 51, 10), rng.randrange(100, 301, 50)
    long, first = rng.randrange(1000, 2001, 500), rng.choice([10, 20, 25])
    near, mid = rng.randrange(20, 36, 5), rng.randrange(15, 31, 5)
    far = 100 - first - near - mid
    fixed, rest = (near * short + mid * middle) / 100, (far + first) / 100
    C = int(round(fixed + rest * rng.uniform(1.5 * middle, 0.8 * long), -1))
    L = (C - fixed) / rest
    shares = [f"{share}%" for share in (near, mid, far, first)]
    return Draw(
        f"""In a very long trace, every request has one of four gaps. An infinite gap is an object's
        first request. The distances ahead, to an object's next request, have the same shares, as
        each object has one last request for its one first.

        {table([["Gap", short, middle, long, math.inf], ["Share of the requests", *shares]])}

        In the gap model, what lifetime matches a plain LRU cache ($k = 1$) of {C} objects?""",
        L,
        [
            ((C - fixed) / (far / 100), "An object's last request keeps it cached too, for $L$."),
            (C / rest, "The requests that are soon repeated also keep their objects cached."),
            (C, "That would be so if no request in a window were a repeat."),
        ],
        rf"""A request keeps its object until the next request for it, or for $L$ requests if that
        is less, and $A$ is the mean of those stays. If $L$ lies between {middle}
        and {n(long)}, then
        $A = {n(near / 100)} \times {short} + {n(mid / 100)} \times {middle} + {n(rest)}\,L$.
        Setting that to {C} gives $L = ({C} - {n(fixed)})/{n(rest)} = {n(L)}$, which does lie
        between them.""",
        unit="requests",
    )


@problem("Bursts of every length")
def bursts(rng: Random) -> Draw:
    lengths = [1, 2, rng.randint(3, 5), rng.randint(8, 12)]
    objects = [rng.randrange(least, 2 * least + 101, 50) for least in (400, 200, 100, 50)]
    pairs = list(zip(lengths, objects, strict=True))
    total = sum(length * count for length, count in pairs)

    def hits(k: int) -> int:
        return sum(max(length - k, 0) * count for length, count in pairs)

    by_objects = sum(max(length - 2, 0) / length * count for length, count in pairs) / sum(objects)
    return Draw(
        f"""In a trace, each object gets one burst of requests in quick succession, and is never
        requested again.

        {table([["Requests in the burst", *lengths], ["Objects", *objects]])}

        An RCW cache has $k = 2$, and $W = L$ is longer than any burst lasts. What is its hit rate?
        """,
        hits(2) / total,
        [
            (hits(1) / total, "That is for $k = 1$. The request that inserts an object is a miss."),
            (1 - 2 * sum(objects) / total, "An object with one request has only one miss."),
            (
                by_objects,
                "That is the mean over the objects. A long burst has more of the requests.",
            ),
        ],
        rf"""The trace has {n(total)} requests. The first two of a burst miss, and the rest hit.
        That makes ${lengths[2] - 2} \times {objects[2]} + {lengths[3] - 2} \times {objects[3]}
        = {n(hits(2))}$ hits, so $H = {n(hits(2))}/{n(total)} = {n(hits(2) / total)}$.""",
    )


@problem("The objects that the log has not seen")
def unseen_objects(rng: Random) -> Draw:
    size, rate = rng.randrange(20_000, 90_001, 100), rng.uniform(0.3, 0.8)
    once, twice = (round(size * math.exp(-rate) * rate**j / j) for j in (1, 2))
    mean = 2 * twice / once
    answer = once * math.exp(mean) / mean
    require(twice > 1000)
    return Draw(
        f"""Requests are independent, and all of a site's objects are equally popular. In a log,
        {n(once)} objects appear exactly once, and {n(twice)} exactly twice. Others appear more
        often, but you are not told how many. Take each object's count to be Poisson, and these two
        totals to equal their expected values. How many objects does the site have, those that the
        log has not seen included?""",
        answer,
        [
            (answer * (1 - math.exp(-mean)), "That is the number that the log has seen."),
            (answer * math.exp(-mean), "That is the number that the log has not seen."),
            (
                once * math.exp(mean / 2) / (mean / 2),
                "The Poisson chance of a count of 2 has a 2 in its denominator.",
            ),
        ],
        rf"""Let each of $N$ objects expect $m$ requests. Then $Nme^{{-m}}$ objects appear once, and
        $Nm^2e^{{-m}}/2$ twice. The ratio gives $m = 2 \times {n(twice)}/{n(once)} = {n(mean)}$. So
        $N = {n(once)}\,e^{{m}}/m = {n(answer)}$.""",
        unit="objects",
    )
