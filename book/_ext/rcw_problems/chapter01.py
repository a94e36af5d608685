"""Requests, popularity and LRU."""

import math
from random import Random

from .by_hand import ANIMALS, hits, lru, numbered, requests, worked
from .problem import Draw, problem, require
from .writing import n, table


@problem("How long do the visitors wait?")
def lru_waiting(rng: Random) -> Draw:
    held, keys = rng.sample(ANIMALS[:5], 3), requests(rng, 10, objects=5)
    fast, slow = rng.randrange(10, 31, 5), rng.randrange(100, 201, 10)
    steps = lru(keys, 3, held)
    count = hits(steps)
    require(3 <= count <= 7)

    def latency(count: int) -> float:
        return (count * fast + (10 - count) * slow) / 10

    return Draw(
        f"""An LRU cache with $C = 3$ holds the {held[0]}, the {held[1]} and the {held[2]}, from
        newest to oldest. It then gets these requests.

        {numbered(keys)}

        A hit takes {fast} ms, and a miss takes {slow} ms in all. What is the mean latency of the
        ten requests?""",
        latency(count),
        [
            (
                latency(hits(lru(keys, 3, held, hits_move=False))),
                "A hit moves its object to the front too.",
            ),
            (latency(hits(lru(keys, 3))), "The cache does not start empty."),
        ],
        rf"""Move each requested object to the front, and keep the first three.

        {worked(keys, steps, "Cache afterwards, newest first")}

        So {count} requests hit, and the mean is
        $({count} \times {fast} + {10 - count} \times {slow})/10 = {n(latency(count))}$ ms.""",
        unit="ms",
    )


@problem("A Zipf law from two ranks")
def zipf_from_two_ranks(rng: Random) -> Draw:
    near = rng.randint(2, 9)
    middle, far = near * rng.choice([4, 5, 6, 8]), rng.randrange(200, 901, 50)
    most = rng.randrange(20_000, 90_001, 1000)
    fewer = round(most * (near / middle) ** rng.uniform(0.55, 0.85), -1)
    alpha = math.log(most / fewer) / math.log(middle / near)
    answer = fewer * (middle / far) ** alpha
    return Draw(
        f"""A site's popularities follow a Zipf law. On average the object of rank {near} gets
        {n(most)} requests a day, and that of rank {middle} gets {n(fewer)}. How many does the
        object of rank {far} get?""",
        answer,
        [
            (fewer * middle / far, r"That takes $\alpha = 1$. The two counts give the skew."),
            (most * far**-alpha, f"The first count is that of rank {near}, and not of rank 1."),
        ],
        rf"""In a ratio of two popularities $\Omega$ cancels, so
        ${n(most)}/{n(fewer)} = ({middle}/{near})^\alpha$. Taking logarithms,
        $\alpha = \ln {n(most / fewer)} / \ln {n(middle / near)} = {n(alpha)}$. Rank {far} then gets
        ${n(fewer)} \times ({middle}/{far})^{{{n(alpha)}}} = {n(answer)}$ requests a day.""",
        unit="requests a day",
        tolerance=0.02,
    )


@problem("The most that a cache can promise")
def best_fixed_groups(rng: Random) -> Draw:
    logos, maps = rng.randrange(20, 81, 10), rng.randrange(300, 801, 50)
    photos = rng.randrange(4000, 9001, 500)
    logo_share, map_share = rng.randint(10, 20), rng.randint(22, 32)
    photo_share = 100 - logo_share - map_share
    C = logos + rng.randrange(100, maps - 99, 10)
    rows = [["Logos", logos, f"{logo_share}%"], ["Maps", maps, f"{map_share}%"]]
    rows.append(["Photos", photos, f"{photo_share}%"])
    rng.shuffle(rows)
    answer = (logo_share + map_share * (C - logos) / maps) / 100
    return Draw(
        f"""A site has three kinds of object, all of one size. Requests are independent, and the
        objects of a kind are equally popular.

        {table([["Kind", "Objects", "Share of the requests"], *rows])}

        What is the highest hit rate that a cache of {C} objects can have, if it cannot see the
        future?""",
        answer,
        [
            (photo_share / 100 * C / photos, "Rank single objects by popularity, and not kinds."),
            (C / (logos + maps + photos), "That is for a cache of objects taken at random."),
            (logo_share / 100, "That leaves part of the cache empty."),
            ((logo_share + map_share) / 100, "Not all of the maps fit."),
        ],
        rf"""No such cache beats the best fixed content, the {C} most popular objects. One logo has
        $p = {n(logo_share / 100 / logos)}$, one map {n(map_share / 100 / maps)}, and one photo
        {n(photo_share / 100 / photos)}. So take all {logos} logos, and {C - logos} maps. They draw
        ${n(logo_share / 100)} + {n(map_share / 100)} \times {C - logos}/{maps} = {n(answer)}$ of
        the requests.""",
    )


@problem("One favourite, and room for two")
def lru_of_two(rng: Random) -> Draw:
    p, others = rng.randint(30, 65) / 100, rng.randint(3, 9)
    rest = (1 - p) / others
    cached = p + (1 - p) * p / (1 - rest)
    answer = cached * (p + rest) + (1 - cached) * 2 * rest
    return Draw(
        f"""Requests are independent. The ant has a popularity of {n(p)}, and {others} other objects
        share the rest equally. What is the exact hit rate of an LRU cache with $C = 2$, once it has
        filled?""",
        answer,
        [
            (p + rest, "That is the best fixed content. LRU sometimes evicts the ant."),
            (cached, "That is the chance that the ant is cached. Now find the chance of a hit."),
            (p * (p + rest) + (1 - p) * 2 * rest, "The ant may also be the older of the two."),
        ],
        rf"""Each other object has a popularity of {n(rest)}. Read the requests backwards. The ant
        is the newest object with probability {n(p)}. If another is the newest, the ant is the next
        distinct one with probability ${n(p)}/(1 - {n(rest)}) = {n(p / (1 - rest))}$. So the ant is
        cached with probability ${n(p)} + {n(1 - p)} \times {n(p / (1 - rest))} = {n(cached)}$.

        A cache with the ant in it hits with probability {n(p + rest)}, and one without it with
        probability {n(2 * rest)}. So
        $H = {n(cached)} \times {n(p + rest)} + {n(1 - cached)} \times {n(2 * rest)} = {n(answer)}$.
        """,
    )
