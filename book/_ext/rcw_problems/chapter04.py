"""RCW as a model of LRU."""

import math
import statistics
from random import Random

import rcwlib as rcw

from .arguments import Argument
from .problem import Draw, problem, require
from .workloads import Groups
from .writing import listed, n


@problem("Room for the rare objects")
def capacity_for_rare(rng: Random) -> Draw:
    site, share = Groups.drawn(rng), rng.randint(6, 20) / 100
    L = math.log(1 - share) / math.log(1 - site.p[1])
    cached = site.seen(L)
    require(0.5 < cached[0] < 0.85)
    C = site.occupancy(cached)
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


@problem("A capacity with a proof")
def proved_capacity(rng: Random) -> Draw:
    alpha, length = rng.choice([0.7, 0.8, 0.9, 1]), rng.randrange(500, 2001, 50)
    window, choosy = (rcw.steady_state(rcw.RCW(length, k), rcw.Zipf(20_000, alpha)) for k in (1, 2))
    A, H = round(window.occupancy), round(window.hit_rate, 3)
    V = round(window.occupancy - choosy.occupancy)  # the sum of (1 - q) - (1 - q)², or q(1 - q)
    slack = rng.randint(10, 30) / 1000
    d = math.sqrt(V * (1 - slack) / slack)
    C = math.ceil(A + d - 1)
    return Draw(
        rf"""Requests are independent. An RCW cache with $k = 1$ and a lifetime of {n(length)} has a
        hit rate of {H:.3f}. The number $D$ of objects in it has a mean of {n(A)}, and a variance of
        at most $V = {n(V)}$. So the chance that $D$ is $d$ or more above its mean is at most
        $V/(V + d^2)$, and likewise below.

        You must promise that a plain LRU cache has a hit rate of at least {H - slack:.3f} on these
        requests. What is the smallest capacity for which these facts prove it?""",
        C,
        [
            (A, "At that capacity, the window often holds objects that LRU does not."),
            (A - d, "For a lower bound, LRU must usually hold all that the window holds."),
            (A + math.sqrt(V), "One standard deviation leaves a chance of up to a half."),
        ],
        rf"""If $D \le C$, then LRU holds all that the window holds. So its hit rate is at least
        ${H:.3f} - \Pr(D > C)$, and that chance may be up to {n(slack)}. Solving
        ${n(V)}/({n(V)} + d^2) = {n(slack)}$ gives $d = {n(d)}$. Since $D$ is whole, $D > C$ means
        that $D$ is at least $C + 1 - {n(A)}$ above its mean. So we need
        $C \ge {n(A)} + {n(d)} - 1$, and {n(C)} objects will do.""",
        unit="objects",
    )


@problem("An honest error bar")
def error_bar(rng: Random) -> Draw:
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
