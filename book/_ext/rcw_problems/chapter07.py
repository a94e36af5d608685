"""Cost and lower bounds."""

from functools import cache
from random import Random

import rcwlib as rcw

from .problem import Draw, problem, require
from .workloads import DAY, Groups, minutes_on_triangle, triangle
from .writing import n, table


@problem("The busiest hours")
def busiest_hours(rng: Random) -> Draw:
    early, evening = rng.randrange(500, 901, 50), rng.randrange(1000, 1601, 50)
    morning, afternoon = rng.randrange(50, 201, 50), rng.randrange(250, 401, 50)
    H, target = rng.randrange(50, 71, 5) / 100, rng.randint(28, 45) / 100
    total = 6 * (early + morning + afternoon + evening)
    R = target * total / H
    extra = (R - 6 * evening) / early
    require(1 < extra < 5.5)
    rates = ["Requests an hour", early, morning, afternoon, evening]
    before_midnight = (R - 6 * evening) / afternoon
    require(before_midnight < 6)
    return Draw(
        f"""Every day a site has these request rates.

        {table([["Hours", "0 to 6", "6 to 12", "12 to 18", "18 to 24"], rates])}

        An ideal cache hits {H:.0%} of the requests that come while it is on, from its first moment.
        It runs one shift in every 24 hours, which may start at any time and have any length. What
        is the shortest shift that serves {target:.0%} of all the requests?""",
        6 + extra,
        [
            (6 + before_midnight, "The days repeat, so a shift may run past midnight."),
            (24 * target / H, "That would be so on a flat day."),
            (R / evening, "The busiest rate lasts for only six hours."),
        ],
        rf"""The day has {n(total)} requests, so $G = {n(target * total)}$ hits, and the cache must
        see $G/{n(H)} = {n(R)}$ requests. The hours from 18 to 24 bring {n(6 * evening)}. The
        busiest hours beside them come after midnight, and the other {n(R - 6 * evening)} requests
        take ${n(R - 6 * evening)}/{early} = {n(extra)}$ of those. That makes {n(6 + extra)} hours.
        """,
        unit="hours",
    )


@problem("The highest target")
def highest_target(rng: Random) -> Draw:
    site, R = Groups.drawn(rng), rng.randrange(2500, 6001, 250)
    seen = site.seen(R)
    distinct, N = site.occupancy(seen), site.popular + site.rare
    require(0.4 < seen[1] < 0.8 and R > N)
    return Draw(
        f"""{site} A day has exactly {n(R)} requests. A cache of unlimited size starts the day
        empty, and fetches objects only on demand. At most what share of the day's requests can it
        expect to serve?""",
        1 - distinct / R,
        [
            (distinct / R, "That is the share of first requests, which all miss."),
            (1 - N / R, "Some of the rare objects are not requested at all."),
            (
                site.hit_rate(seen),
                "That is the chance of a hit at the day's end. Earlier it is less.",
            ),
        ],
        rf"""{site.popularities} An object appears among the requests with probability
        $1 - (1 - p)^{{{n(R)}}}$, which is {n(seen[0])} and {n(seen[1])}. So the day names
        ${site.popular} \times {n(seen[0])} + {n(site.rare)} \times {n(seen[1])} = {n(distinct)}$
        objects on average, and the first request for each must miss. That leaves a share
        $1 - {n(distinct)}/{n(R)} = {n(1 - distinct / R)}$.""",
    )


@cache
def least_requests(G: int) -> int:
    """R_min for the photo site, to the nearest ten. It solves R - A(R) = G."""
    R = float(G)
    for _ in range(20):
        R = G + rcw.steady_state(rcw.RCW(R), rcw.Zipf(100_000)).occupancy
    return int(round(R, -1))


@problem("A bound for two sizes")
def basic_bound(rng: Random) -> Draw:
    peak, target = rng.randrange(15, 41, 5), rng.choice([0.3, 0.35, 0.4])
    b, total = rng.randrange(1000, 3001, 250), peak * DAY // 2
    G = round(target * total)
    least = least_requests(G)
    capacities = rng.randrange(60, 121, 10), rng.randrange(700, 1201, 50)
    top = {C: round(rcw.best_fixed_hit_rate(C, rcw.Zipf(100_000)), 3) for C in capacities}
    small, large = capacities
    require(G / top[large] < least < G / top[small] < 0.97 * total)
    needed = {C: max(least, G / top[C]) for C in capacities}
    D = {C: minutes_on_triangle(needed[C] / total) for C in capacities}
    cost = {C: D[C] * (C + b) for C in capacities}
    answer = min(cost.values())
    heading = ["$C$", r"$G/H_{\text{top}}$", "$R$", "$D$", "Cost"]
    rows = [[C, G / top[C], needed[C], D[C], cost[C]] for C in capacities]
    return Draw(
        rf"""{triangle(peak)} Requests are independent, and the target is {target:.0%}. An unlimited
        cache that starts empty needs $R_{{\min}} = {n(least)}$ requests to score the hits that this
        asks for. Only two capacities can be rented, {small} and {n(large)}, with $b = {n(b)}$.
        Their best fixed contents have hit rates of {top[small]:.3f} and {top[large]:.3f}.

        What is the basic lower bound on the daily cost of one shift, with these capacities?""",
        answer,
        [
            (
                minutes_on_triangle(G / top[large] / total) * (large + b),
                "First requests miss, however large the cache is.",
            ),
            (max(cost.values()), "That is the dearer of the two capacities."),
            (
                min(DAY * needed[C] / total * (C + b) for C in capacities),
                "That would be so on a flat day. The busiest hours bring more than their share.",
            ),
        ],
        rf"""The day has {n(total)} requests, so $G = {n(G)}$. A cache needs $R_{{\min}}$ requests
        or $G/H_{{\text{{top}}}}$, whichever is more. On this day $R$ requests take
        $D = 1,440\,(1 - \sqrt{{1 - R/{n(total)}}})$ minutes, and cost $D(C + b)$.

        {table([heading, *rows])}

        The bound is the lower cost, {n(answer)} object-minutes.""",
        unit="object-minutes",
    )


# Caches that the bounds cover, however clever they sound.
COVERED = [
    "is told the exact popularities, and evicts the least popular object",
    "admits an object on its fourth request, with the bookkeeping kept upstream",
    "chooses its evictions with a model trained on all earlier days",
    "refuses every object outside the most popular ones, which it knows",
    "evicts at random, with chances tuned on a year of logs",
    "keeps the count of every object's requests from all earlier days, and evicts the lowest",
]
# Caches that they do not cover, each with the condition that it breaks.
NOT_COVERED = {
    "is loaded with the most popular objects as it starts": "does not fetch on demand",
    "fetches some objects before anybody has asked for them": "does not fetch on demand",
    "is given the day's requests in advance, to choose its evictions": "sees the future",
    "is on twice a day, once for each peak": "runs two shifts",
    "is never switched off, and so keeps its objects": "does not start empty",
    "starts with the objects that it held the day before": "does not start empty",
}


@problem("Which report cannot be true?")
def impossible_report(rng: Random) -> Draw:
    bound = rng.randrange(400_000, 900_001, 1000)
    caches = rng.sample(list(NOT_COVERED), 3) + rng.sample(COVERED, 2)
    below = [round(bound * rng.uniform(0.9, 0.99), -3) for _ in range(4)]
    reports = list(zip(caches, [*below, round(bound * rng.uniform(1.01, 1.05), -3)], strict=True))
    rng.shuffle(reports)
    lines, replies, answer = [], [], 0
    for number, (policy, cost) in enumerate(reports, 1):
        lines.append(f"{number}. A cache that {policy}: {n(cost)}.")
        if policy in NOT_COVERED:
            replies.append((number, f"Cache {number} {NOT_COVERED[policy]}, so no bound applies."))
        elif cost > bound:
            replies.append((number, f"Cache {number} costs more than the bound."))
        else:
            answer = number
    listing = "\n".join(lines)
    return Draw(
        f"""A site has independent requests, and two peaks a day. For its target, the tighter lower
        bound is {n(bound)} object-minutes a day. Five teams each report a cache that meets the
        target on average, and its daily cost. Unless a report says otherwise, its cache runs one
        shift a day, starts it empty, fetches on demand and cannot see the future.

        {listing}

        Which report does the bound rule out? Give its number.""",
        answer,
        list(replies),
        f"""Report {answer}. Its cache keeps to all the bound's conditions, and yet costs less. What
        a cache knows of the popularities or of the past does not matter.
        {" ".join(reply for _, reply in replies)}""",
        tolerance=0,
    )
