"""When to run a cache, and how big."""

from random import Random

from .arguments import Argument
from .problem import Draw, problem, require
from .workloads import DAY, Figures, lru_figures, minutes_on_triangle, triangle
from .writing import n, table


def photo_cache(C: int) -> Figures:
    """An LRU cache with k = 2 at the photo site."""
    return lru_figures(100_000, 1, C, 2)


def described(cache: Figures) -> str:
    """The words for a cache that is restarted for each shift."""
    return f"""An LRU cache of {n(cache.C)} objects fills in $L = {n(cache.L)}$ requests, and then
        has $H = {cache.H:.3f}$. Each restart costs it $K = {n(cache.K)}$ hits."""


@problem("Office hours")
def share_served(rng: Random) -> Draw:
    peak, start, stop = rng.randint(10, 24), rng.randint(7, 10), rng.randint(18, 22)
    cache, total = photo_cache(rng.randrange(300, 801, 50)), peak * DAY // 2
    before, after = (start / 12) ** 2 / 2, ((24 - stop) / 12) ** 2 / 2
    R = total * (1 - before - after)
    require(R > cache.L)

    def served(requests: float) -> float:
        return (requests * cache.H - cache.K) / total

    return Draw(
        f"""{triangle(peak)} {described(cache)} It is on from {start:02}:00 to {stop}:00 each day,
        and starts empty. What share of all the day's requests does it serve?""",
        served(R),
        [
            (R * cache.H / total, "That leaves out the hits that the restart loses."),
            (cache.H - cache.K / R, "That is the hit rate while on. The other requests count too."),
            (served(total * (stop - start) / 24), "That would be so on a flat day."),
        ],
        rf"""The day has {n(total)} requests, half of them before noon. The small triangle before
        {start:02}:00 has a share $({start}/12)^2/2 = {n(before)}$ of them, and the one after
        {stop}:00 has $({24 - stop}/12)^2/2 = {n(after)}$. So the cache sees $R = {n(R)}$ requests,
        which is more than $L$. It scores $RH - K = {n(R * cache.H - cache.K)}$ hits, a share
        {n(served(R))} of the day's requests.""",
    )


@problem("The cheapest of three")
def cheapest_of_three(rng: Random) -> Draw:
    rate, target = rng.randint(14, 24), rng.choice([0.2, 0.25, 0.3])
    b = rng.randrange(20_000, 40_001, 1000)
    sizes = rng.randrange(100, 201, 20), rng.randrange(500, 901, 50), rng.randrange(1500, 2001, 100)
    caches, G = [photo_cache(C) for C in sizes], target * rate * DAY
    needed = [max(c.L, (G + c.K) / c.H) for c in caches]
    require(max(needed) < rate * DAY and needed[2] == caches[2].L and needed[1] > caches[1].L)

    def costs(requests: list[float], fixed: int = b) -> list[float]:
        return [R / rate * (C + fixed) for C, R in zip(sizes, requests, strict=True)]

    answer, unfilled = min(costs(needed)), costs([(G + c.K) / c.H for c in caches])[2]
    require(unfilled < answer)  # So that the rule about filling decides.
    rows = zip(sizes, needed, [R / rate for R in needed], costs(needed), strict=True)
    return Draw(
        f"""A site gets {rate} requests a minute, day and night, and wants {target:.0%} of them
        served by one shift a day. It can rent these LRU caches, with a fixed cost of $b = {n(b)}$.
        Each fills in $L$ requests, then has the hit rate $H$, and loses $K$ hits to a restart.

        {table([["$C$", "$L$", "$H$", "$K$"], *([c.C, c.L, f"{c.H:.3f}", c.K] for c in caches)])}

        A shift starts empty, and must last at least until its cache has filled. What does the
        cheapest plan cost each day?""",
        answer,
        [
            (unfilled, "That cache would not yet have filled."),
            (min(costs([max(c.L, G / c.H) for c in caches])), "A restart loses $K$ hits."),
            (min(costs(needed, fixed=0)), "That leaves out the fixed cost."),
        ],
        rf"""The target is $G = {n(target)} \times {rate} \times 1,440 = {n(G)}$ hits. A cache needs
        $R = \max(L, (G + K)/H)$ requests. Those take $D = R/{rate}$ minutes, and cost $D(C + b)$.

        {table([["$C$", "$R$", "$D$", "Cost"], *rows])}

        The least cost is {n(answer)} object-minutes.""",
        unit="object-minutes",
    )


@problem("Into the quiet hours")
def saving_by_switching_off(rng: Random) -> Draw:
    hours = rng.randint(6, 10)
    busy, quiet = rng.randrange(900, 1501, 100), rng.randrange(150, 301, 50)
    cache, small = photo_cache(rng.randrange(300, 601, 50)), photo_cache(rng.randrange(60, 151, 10))
    b, target = rng.randrange(1000, 2001, 250), int(100 * small.H) / 100
    total = hours * busy + (24 - hours) * quiet

    def duration(requests: float) -> float:
        return hours + (requests - hours * busy) / quiet

    def saving(hours_on: float) -> float:
        return 1 - hours_on * (cache.C + b) / (24 * (small.C + b))

    R = (target * total + cache.K) / cache.H
    D = duration(R)
    require(duration(target * total / cache.H) > hours and 0.2 < saving(D) < 0.6)
    return Draw(
        f"""A site gets {n(busy)} requests an hour for {hours} hours in a row each day, and {quiet}
        an hour for the rest. Its target is {target:.0%}, and the fixed cost is $b = {n(b)}$. At
        present it meets the target with an always-on cache of {small.C} objects.

        {described(cache)} It runs the shortest daily shift that meets the target, which need not be
        a whole number of hours. What share of the present cost does that save?""",
        saving(D),
        [
            (saving(duration(target * total / cache.H)), "The restart's $K$ hits must be made up."),
            (saving(R / busy), "The busy hours do not bring enough requests."),
            (1 - D / 24, "That is the share of the hours saved. Each hour now costs more."),
            (1 - saving(D), "That is the share that must still be paid."),
        ],
        rf"""The day has {n(total)} requests, so $G = {n(target * total)}$, and the cache needs
        $R = (G + K)/H = {n(R)}$, which is more than $L$. The busy hours bring {n(hours * busy)}.
        The rest take {n(D - hours)} quiet hours, so the shift lasts {n(D)} hours. The saving is
        $1 - ({n(D)} \times {n(cache.C + b)})/(24 \times {n(small.C + b)}) = {n(saving(D))}$.""",
        tolerance=0.02,
    )


@problem("When the machine is dear enough")
def break_even_fixed_cost(rng: Random) -> Draw:
    small, hours = rng.randrange(100, 401, 10), rng.randint(13, 19)
    large = int(round(small * rng.uniform(2.2, 3.5), -1))
    excess = hours * large - 24 * small
    answer = excess / (24 - hours)
    return Draw(
        f"""A site can meet its target with an always-on cache of {small} objects, or with a cache
        of {n(large)} objects that is on for {hours} hours a day. Above what fixed cost $b$ is the
        second plan the cheaper?""",
        answer,
        [
            (excess / 24, "The second plan pays the fixed cost too, for the hours that it is on."),
            (excess / hours, "The fixed cost is saved in the hours off, and not in the hours on."),
            (hours * large / (24 - hours), "The always-on cache pays for its objects too."),
        ],
        rf"""In object-hours, the plans cost $24\,({small} + b)$ and ${hours}\,({n(large)} + b)$.
        The second pays ${n(hours * large)} - {n(24 * small)} = {n(excess)}$ more for memory, and
        saves the fixed cost for {24 - hours} hours. So it is the cheaper above
        $b = {n(excess)}/{24 - hours} = {n(answer)}$.""",
        unit="objects",
    )


@problem("Find the fault: a plan")
def plan_argument(rng: Random) -> Draw:
    peak, target = rng.randint(8, 16), rng.choice([0.3, 0.35, 0.4])
    cache, b = photo_cache(rng.randrange(250, 501, 25)), rng.randrange(300, 901, 100)
    total, H, K = peak * DAY // 2, cache.H, cache.K
    require(cache.L < target * total)
    argument = Argument(rng)
    start = f"The day has {n(total)} requests, so the hits needed are"
    G = argument.step(
        (rf"{start} $G = {target} \times {n(total)} = @$.", target * total),
        (rf"{start} $G = {target} \times {n(total)} \times H = @$.", target * total * H),
        "The target is a share of all the requests, and not of those that could hit.",
    )
    start = "To score them, the requests that the cache must see are"
    R = argument.step(
        (f"{start} $R = (G + K)/H = @$.", (G + K) / H),
        (f"{start} $R = L + G/H = @$.", cache.L + G / H),
        "The cache scores hits while it fills, and loses only $K$ of them.",
    )
    require(cache.L < R < total)
    start = "The shortest shift with so many, in minutes, is"
    D = argument.step(
        (
            rf"{start} $D = 1,440\,(1 - \sqrt{{1 - R/{n(total)}}}) = @$.",
            minutes_on_triangle(R / total),
        ),
        (rf"{start} $D = 1,440\,\sqrt{{R/{n(total)}}} = @$.", DAY * (R / total) ** 0.5),
        "The shift is centred on noon. It is the requests left out that make a small triangle.",
    )
    start = "So the daily cost, in object-minutes, is"
    argument.step(
        (rf"{start} $D\,({cache.C} + {b}) = @$.", D * (cache.C + b)),
        (rf"{start} ${cache.C}\,D + 1,440 \times {b} = @$.", D * cache.C + DAY * b),
        "The fixed cost is paid only while the cache is on.",
    )
    return argument.draw(
        f"""{triangle(peak)} {described(cache)} It is to serve {target:.0%} of the requests with one
        shift a day, and the fixed cost is $b = {b}$."""
    )
