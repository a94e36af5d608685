"""Closed forms for Zipf laws."""

import math
from random import Random

import rcwlib as rcw

from .problem import Draw, problem
from .workloads import lru_figures
from .writing import n, table

GAMMA = 0.5772


@problem("Insertions from one sum")
def insertions_from_m(rng: Random) -> Draw:
    N, alpha = rng.choice([5000, 10_000, 20_000]), rng.choice([0.6, 0.7, 0.8, 0.9])
    L, law = rng.randrange(500, 3001, 100), rcw.Zipf(N, alpha)
    lifetimes = [j * L for j in (1, 2, 3, 4)]
    M = [round(1 - rcw.steady_state(rcw.RCW(t), law).hit_rate, 4) for t in lifetimes]
    second, third = 1 - 2 * M[0] + M[1], 1 - 3 * M[0] + 3 * M[1] - M[2]
    return Draw(
        rf"""Requests are independent, from a Zipf law with $N = {n(N)}$ and $\alpha = {alpha}$.
        Here is the sum $M(L) = \sum_i p_i (1 - p_i)^L$ at four lifetimes.

        {table([["$L$", *lifetimes], ["$M(L)$", *(f"{value:.4f}" for value in M)]])}

        What is the insertion rate of an RCW cache with $k = 3$ and $W = L = {n(L)}$?""",
        second - third,
        [
            (M[0] - M[1], "That is for $k = 2$."),
            (third, "That is the hit rate."),
            (1 - third, "That is every miss. With $k = 3$, only some misses insert."),
            (M[0] * (1 - M[0]) ** 2, "Multiply out $q(1 - q)^2$ for each object, before the sum."),
        ],
        rf"""A request inserts with probability $q(1 - q)^2 = q - 2q^2 + q^3$, and $q^j$ is just $q$
        for $j$ times the lifetime. So $I = M(L) - 2M(2L) + M(3L)$, which is
        ${M[0]:.4f} - 2 \times {M[1]:.4f} + {M[2]:.4f} = {n(second - third)}$.""",
    )


@problem("The memory for a few more hits")
def high_skew_memory(rng: Random) -> Draw:
    N, C = rng.choice([5, 10, 20, 30, 50, 100]) * 10**6, rng.randrange(1000, 5001, 500)
    now, gain = round(lru_figures(N, 1, C, 2).H, 2), rng.randint(10, 18) / 100
    omega = math.log(N) + GAMMA
    factor = math.exp(omega * gain)
    return Draw(
        rf"""Requests are independent, from a Zipf law with $N = {n(N)}$ and $\alpha = 1$. An LRU
        cache with $k = 2$ and $C = {n(C)}$ hits about {now:.0%} of them. By the closed forms, what
        capacity would hit {round(100 * gain)} percentage points more? Take
        $\Omega = \ln N + {GAMMA}$, and both caches to be tiny beside the catalogue.""",
        C * factor,
        [
            (C * (now + gain) / now, "The hit rate is far from proportional to the capacity."),
            (C * ((now + gain) / now) ** 2, "The square-root rule is for low skew."),
            (C * N**gain, r"That is the rule of thumb, which has $\ln N$ in place of $\Omega$."),
            (C * 2 ** (omega * gain), r"A doubling adds $\ln 2/\Omega$, and not $1/\Omega$."),
        ],
        rf"""With high skew and $k = 2$, $x$ is proportional to $C$, so
        $H \approx (\ln C + \text{{constant}})/\Omega$. Here $\Omega = {n(omega)}$. To add {n(gain)}
        to $H$, we must add ${n(gain)} \times {n(omega)} = {n(omega * gain)}$ to $\ln C$. That
        multiplies the capacity by {n(factor)}, and makes it {n(round(C * factor, -1))}.""",
        unit="objects",
        tolerance=0.02,
    )


@problem("A catalogue that outgrows its cache")
def low_skew_growth(rng: Random) -> Draw:
    N, C = rng.choice([10, 15, 20, 25]) * 10**6, rng.randrange(100_000, 250_001, 25_000)
    growth, more = rng.randint(4, 9), rng.choice([1.5, 2, 2.5, 3])
    now = round(rcw.steady_state(rcw.LRU(C, 4), rcw.Zipf(N, 0.5)).hit_rate, 4)
    answer = now * math.sqrt(more / growth)
    return Draw(
        rf"""Requests are independent, from a Zipf law with $N = {n(N)}$ and $\alpha = 0.5$. An LRU
        cache with $k = 4$ and $C = {n(C)}$ has a hit rate of {now:.4f}. The catalogue grows to
        {growth} times its size, with the same skew, and the cache to {more} times its size. What
        hit rate do the closed forms now predict?""",
        answer,
        [
            (
                now * more / growth,
                "The hit rate is not proportional to $C/N$, but to a power of it.",
            ),
            (now * math.sqrt(more), "The catalogue has grown too."),
            (math.sqrt(C * more / (N * growth)), "That is the best fixed content. LRU lies below."),
        ],
        rf"""With low skew and $k \ge 4$, $H$ is proportional to $z$, and $C$ to $Nz^2$. So $H$ is a
        constant times $\sqrt{{C/N}}$. The new hit rate is
        ${now:.4f} \times \sqrt{{{more}/{growth}}} = {n(answer)}$.""",
        tolerance=0.02,
    )


@problem("Which skew is it?")
def which_skew(rng: Random) -> Draw:
    alpha, N = rng.choice([0.5, 1]), rng.randint(3, 6) * 10**8
    C, factor = rng.randrange(50_000, 150_001, 10_000), rng.choice([2.5, 3, 5])
    capacities = [C, 4 * C, 16 * C]
    H = [round(rcw.steady_state(rcw.LRU(c, 4), rcw.Zipf(N, alpha)).hit_rate, 4) for c in capacities]
    step = (H[2] - H[0]) / 2
    added, multiplied = H[2] + step * math.log(factor, 4), H[2] * math.sqrt(factor)
    if alpha == 1:
        answer, other = added, multiplied
        solution = rf"""Each fourfold growth adds about {n(step)}. So the hit rate grows like
            $\ln C$, and the skew is high. A factor of {factor} gives
            ${H[2]:.4f} + {n(step)} \times \ln {factor} / \ln 4 = {n(answer)}$."""
    else:
        answer, other = multiplied, added
        solution = rf"""Each fourfold growth about doubles the hit rate. So it grows like
            $\sqrt{{C}}$, and the skew is low. A factor of {factor} gives
            ${H[2]:.4f} \times \sqrt{{{factor}}} = {n(answer)}$."""
    return Draw(
        rf"""Requests are independent, from a Zipf law with hundreds of millions of objects. Its
        skew is either 1 or 0.5. LRU caches with $k = 4$ have these hit rates.

        {table([["Capacity", *capacities], ["Hit rate", *(f"{rate:.4f}" for rate in H)]])}

        What hit rate do the closed forms predict for a capacity of {n(16 * C * factor)}?""",
        answer,
        [
            (other, "Does a fourfold capacity add to the hit rate here, or multiply it?"),
            (H[2] * factor, "With neither skew is the hit rate proportional to the capacity."),
        ],
        solution,
        tolerance=0.02,
    )
