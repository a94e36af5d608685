"""The exact steady state."""

import math
from random import Random

from .arguments import Argument
from .problem import Draw, problem, require
from .workloads import Groups
from .writing import n


@problem("Popular objects and rare ones")
def two_groups(rng: Random) -> Draw:
    site, L = Groups.drawn(rng), rng.randrange(300, 901, 50)
    seen = site.seen(L)
    require(0.6 < seen[0] < 0.97)
    cached = seen[0] ** 2, seen[1] ** 2
    answer = site.hit_rate(cached)
    return Draw(
        f"""{site} What is the steady hit rate of an RCW cache with $k = 2$ and $W = L = {L}$?""",
        answer,
        [
            (site.hit_rate(seen), "That is for $k = 1$. A hit now needs two short gaps in a row."),
            (site.hit_rate(seen) ** 2, "Take the square for each object, before the sum."),
            (
                site.occupancy(cached) / (site.popular + site.rare),
                "That is the share of the objects that are cached. Weigh them by popularity.",
            ),
        ],
        rf"""{site.popularities} A gap is short with probability $1 - q = 1 - (1 - p)^{{{L}}}$,
        which is {n(seen[0])} and {n(seen[1])}. A hit needs two short gaps in a row. Weighting each
        group by its share of the requests,
        $H = {n(site.share)} \times {n(seen[0])}^2 + {n(1 - site.share)} \times {n(seen[1])}^2
        = {n(answer)}$.""",
    )


@problem("A lifetime for one object")
def lifetime_for_object(rng: Random) -> Draw:
    mean_gap, k = rng.randrange(200, 2001, 50), rng.randint(2, 4)
    share = rng.randrange(50, 91, 5) / 100

    def lifetime(short: float) -> float:
        return math.log(1 - short) / math.log(1 - 1 / mean_gap)

    short = share ** (1 / k)
    return Draw(
        f"""Requests are independent, and one in {n(mean_gap)} is for the ant. An RCW cache has
        $k = {k}$ and $W = L$. With what lifetime do {share:.0%} of the ant's requests hit, in the
        steady state?""",
        lifetime(short),
        [
            (lifetime(share ** (1 / (k - 1))), "A hit needs $k$ short gaps, its own included."),
            (lifetime(1 - short), "That gives $q$ the value that $1 - q$ should have."),
            (mean_gap * short, r"The rule $1 - q \approx pL$ holds only if $pL$ is well below 1."),
        ],
        rf"""We need $(1 - q)^{k} = {n(share)}$, so $1 - q = {n(short)}$ and $q = {n(1 - short)}$.
        Since $q = (1 - p)^L$, the lifetime is
        $L = \ln {n(1 - short)} / \ln(1 - 1/{n(mean_gap)}) = {n(lifetime(short))}$ requests.""",
        unit="requests",
    )


@problem("Hits for each insertion")
def hits_per_insertion(rng: Random) -> Draw:
    earned, k = rng.randrange(150, 601, 5) / 100, rng.randint(2, 4)
    q = 1 / (1 + earned)
    return Draw(
        f"""Requests are independent, and an RCW cache has $k = {k}$ and $W = L$. Over a long run,
        the bee scores {n(earned)} hits for each time that it is inserted. What share of the bee's
        requests hit?""",
        (1 - q) ** k,
        [
            (1 - q, "That leaves out the misses that only raise the bee's count."),
            ((1 - 1 / earned) ** k, "A stay has $1/q$ gaps, but the last of them ends in no hit."),
            (
                earned / (earned + k),
                "A cycle may have more than $k$ misses, as a count can be lost.",
            ),
        ],
        rf"""A stay ends with the first long gap, so it has $1/q - 1$ hits on average. Hence
        $q = 1/(1 + {n(earned)}) = {n(q)}$. With $W = L$ a request hits when the last $k$ gaps are
        short, which has probability $(1 - {n(q)})^{k} = {n((1 - q) ** k)}$.""",
    )


@problem("Find the fault: a cycle")
def cycle_argument(rng: Random) -> Draw:
    p, L = rng.randint(4, 12) / 1000, rng.randrange(150, 301, 10)
    W = rng.randrange(50, 121, 10)
    argument = Argument(rng)
    a = argument.step(
        (
            f"A candidate returns in time with probability $a = 1 - {n(1 - p)}^{{{W}}} = @$.",
            1 - (1 - p) ** W,
        ),
        (
            f"A candidate returns in time with probability $a = 1 - {n(1 - p)}^{{{L}}} = @$.",
            1 - (1 - p) ** L,
        ),
        "A candidate's count lasts for $W$ requests, and not for $L$.",
    )
    misses = argument.step(
        ("The mean number of misses in a cycle is $1 + 1/a + 1/a^2 = @$.", 1 + 1 / a + 1 / a**2),
        ("The mean number of misses in a cycle is $1 + 2/a = @$.", 1 + 2 / a),
        "A late request sets the count back to 1, so the work done before it is lost too.",
    )
    q = (1 - p) ** L
    start = f"With $q = {n(1 - p)}^{{{L}}}$, the mean number of hits in a cycle is"
    hits = argument.step(
        (f"{start} $1/q - 1 = @$.", 1 / q - 1),
        (f"{start} $1/q = @$.", 1 / q),
        "A stay has $1/q$ gaps, but the last is the long one, and ends in a miss.",
    )
    start = "So the share of the ant's requests that hit is"
    argument.step(
        (f"{start} ${n(hits)}/({n(hits)} + {n(misses)}) = @$.", hits / (hits + misses)),
        (f"{start} ${n(hits)}/({n(hits)} + {n(misses)} + 1) = @$.", hits / (hits + misses + 1)),
        "The request that inserts the ant is among the misses already.",
    )
    return argument.draw(
        f"""Requests are independent, and the ant has $p = {n(p)}$. An RCW cache has $k = 3$,
        $L = {L}$ and $W = {W}$. In one cycle the ant starts with no record, is inserted, and is
        evicted."""
    )
