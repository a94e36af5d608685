"""RCW as a model of LRU."""

import math
import statistics
from random import Random

import rcwlib as rcw

from .arguments import Argument
from .problem import Draw, problem, require
from .workloads import Groups, lru_figures
from .writing import listed, n


@problem("Room for the rare objects")
def capacity_for_rare(rng: Random) -> Draw:
    site, share = Groups.drawn(rng), rng.randint(6, 20) / 100
    L = math.log(1 - share) / math.log(1 - site.p[1])
    cached = site.seen(L)
    require(0.5 < cached[0] < 0.85)
    C = site.count(cached)
    return Draw(
        f"""{site} A plain LRU cache ($k = 1$) must hit {share:.0%} of the requests for rare
        objects. What capacity does the matching RCW cache say that it needs?""",
        C,
        [
            (L, "That is the lifetime. Some of those requests name the same object."),
            (site.rare * share, "The popular objects take room too."),
            (site.popular + site.rare * share, "Not every popular object is cached."),
        ],
        rf"""{site.popularities} A rare object is cached with probability $1 - (1 - p)^L$. For that
        to be {n(share)}, we need $L = \ln {n(1 - share)} / \ln(1 - {n(site.p[1])}) = {n(L)}$.

        One lifetime serves all objects, so a popular one is cached with probability
        $1 - (1 - {n(site.p[0])})^{{{n(L)}}} = {n(cached[0])}$. The capacity is the mean size,
        ${site.popular} \times {n(cached[0])} + {n(site.rare)} \times {n(share)} = {n(C)}$.""",
        unit="objects",
    )


@problem("What one window proves")
def proved_bound(rng: Random) -> Draw:
    alpha, C = rng.choice([0.8, 0.9, 1]), rng.randrange(1000, 3001, 100)
    side, law = rng.choice([-1, 1]), rcw.Zipf(20_000, alpha)
    stretch = 1 + side * rng.uniform(0.08, 0.16)
    length = int(round(lru_figures(20_000, alpha, C, 1).L * stretch, -1))
    window, choosy = (rcw.steady_state(rcw.RCW(length, k), law) for k in (1, 2))
    A, H = round(window.occupancy), round(window.hit_rate, 3)
    V = round(window.occupancy - choosy.occupancy)  # the sum of (1 - q) - (1 - q)², or q(1 - q)
    t = abs(C - A) + 1
    tail = V / (V + t**2)
    require(0.03 < tail < 0.12)
    answer = H + side * tail
    if side < 0:
        reason = f"""The window usually holds fewer than $C$ objects. LRU holds all that the window
            holds, unless the window has {n(C + 1)} objects or more."""
    else:
        reason = f"""The window usually holds more than $C$ objects. It holds all that LRU holds,
            unless it has {n(C - 1)} objects or fewer."""
    return Draw(
        f"""Requests are independent. An RCW cache with $k = 1$ and a lifetime of {n(length)} has a
        hit rate of {H:.3f}. The number of objects in it has a mean of {n(A)}, and a variance of at
        most $V = {n(V)}$. By the one-sided Chebyshev inequality, the chance that this number is $t$
        or more above its mean is at most $V/(V + t^2)$, and likewise below.

        These facts prove either a lower or an upper bound on the hit rate of a plain LRU cache with
        $C = {n(C)}$, on the same requests. Decide which, and give the bound.""",
        answer,
        [
            (H - side * tail, "Which cache usually holds all that the other holds?"),
            (
                H,
                "That would be a bound only if the window's size never crossed $C$.",
            ),
            (tail, "That limits the chance that the window's size crosses $C$. Now use it."),
        ],
        rf"""{reason} That is $t = {t}$ from the mean, and so has a chance of at most
        ${n(V)}/({n(V)} + {t}^2) = {n(tail)}$. So LRU's hit rate is at
        {"least" if side < 0 else "most"} ${H:.3f} {"-" if side < 0 else "+"} {n(tail)}
        = {n(answer)}$.""",
    )


@problem("An honest error bar")
def batch_means(rng: Random) -> Draw:
    centre, length = rng.randint(300, 700), rng.randrange(20_000, 50_001, 10_000)
    rates = [(centre + rng.randint(-12, 12)) / 1000 for _ in range(5)]
    mean, spread, t = statistics.mean(rates), statistics.stdev(rates), 2.776
    require(len(set(rates)) == 5 and round(1000 * sum(rates)) % 5 == 0)
    answer = t * spread / math.sqrt(5)
    return Draw(
        rf"""After its burn-in, a simulation runs for five batches of {n(length)} requests. Each is
        far longer than the cache remembers. Their hit rates are
        {listed(f"{rate:.3f}" for rate in rates)}. The 95% confidence interval for the hit rate is
        their mean, plus or minus how much? Student's $t$ is {t} here. In the sample's variance,
        divide by one less than the number of batches.""",
        answer,
        [
            (t * spread, "That is the scatter of one batch. The mean of five scatters less."),
            (answer / t, "That is the standard error. The interval reaches $t$ times as far."),
            (answer * math.sqrt(4 / 5), "In the variance, divide by 4 and not by 5."),
            (
                1.96 * math.sqrt(mean * (1 - mean) / (5 * length)),
                "That takes the hits for tosses of a coin. They share a cache, so use the batches.",
            ),
        ],
        rf"""The mean is {mean:.3f}. The squared distances from it add up to {n(4 * spread**2)}, so
        $\hat\sigma = \sqrt{{{n(4 * spread**2)}/4}} = {n(spread)}$. The interval reaches
        ${t} \times {n(spread)}/\sqrt{{5}} = {n(answer)}$ to either side. The length of a batch is
        not needed.""",
        tolerance=0.02,
    )


@problem("Find the fault: matching LRU")
def matching_argument(rng: Random) -> Draw:
    N, f = rng.randrange(2000, 9001, 500), rng.randint(8, 20) / 100
    C = round(N * f)
    argument = Argument(rng)
    start = "The matching RCW cache holds $C$ objects on average, so"
    short = argument.step(
        (rf"{start} $1 - q = \sqrt{{C/N}} = @$.", math.sqrt(f)),
        (f"{start} $1 - q = C/N = @$.", f),
        "With $k = 2$ an object is cached with probability $(1 - q)^2$.",
    )
    q = 1 - short
    argument.step(
        (rf"Its lifetime is $L = \ln {n(q)} / \ln(1 - 1/N) = @$.", math.log(q, 1 - 1 / N)),
        (rf"Its lifetime is $L = \ln {n(q)} / \ln(1 - 1/C) = @$.", math.log(q, 1 - 1 / C)),
        "In $q = (1 - p)^L$ the popularity is $1/N$, whatever the capacity.",
    )
    I = argument.step(
        ("Its insertion rate is $I = q(1 - q) = @$.", q * short),
        ("Its insertion rate is $I = 1 - (1 - q)^2 = @$.", 1 - short**2),
        "That counts every miss. A request inserts only after a long gap and then a short one.",
    )
    start = "Its hit rate is $H = C/N$, so LRU's insertion fraction is about"
    argument.step(
        (f"{start} ${n(I)}/({n(I)} + {n(f)}) = @$.", I / (I + f)),
        (f"{start} ${n(I)}/(1 - {n(f)}) = @$.", I / (1 - f)),
        "The insertion fraction is a share of the insertions and hits, and not of the misses.",
    )
    return argument.draw(
        f"""Requests are independent, for $N = {n(N)}$ equally popular objects. An LRU cache has
        $C = {n(C)}$ and $k = 2$."""
    )
