"""Money, and a whole week."""

from itertools import groupby
from random import Random

from .problem import Draw, problem, require
from .writing import listed, n, table


@problem("When the larger node pays")
def price_to_upgrade(rng: Random) -> Draw:
    rate, cheap = rng.randrange(20, 91, 5), rng.randint(3, 8)
    dear, low = cheap * rng.randint(3, 4) + rng.randint(0, 2), rng.randint(35, 55) / 100
    high = low + rng.randint(8, 16) / 100
    millions = rate * 3600 / 1e6

    def price(cents: float, hit_rate: float) -> float:
        return cents / 100 / (millions * hit_rate)

    answer = price(dear - cheap, high - low)
    return Draw(
        f"""A site gets {rate} requests a second, day and night, and keeps its cache always on. A
        small node rents for {cheap} cents an hour, and has a hit rate of {n(low)}. A large one
        rents for {dear} cents an hour, and has a hit rate of {n(high)}. Above what price for a
        million misses, in dollars, does the large node give a lower bill than the small one?""",
        answer,
        [
            (
                price(dear, high),
                "There the large node beats no cache. Its rival is the small node.",
            ),
            (price(dear, high - low), "The small node has a rent too. Only the difference counts."),
            (100 * answer, "That is in cents."),
        ],
        rf"""An hour has {n(millions)} million requests. The large node stops
        ${n(high - low)} \times {n(millions)} = {n((high - low) * millions)}$ million more misses,
        for {n((dear - cheap) / 100)} dollars more. So it wins when a million misses cost more than
        ${n((dear - cheap) / 100)}/{n((high - low) * millions)} = {n(answer)}$ dollars.""",
        unit="dollars",
    )


@problem("The best hours")
def best_hours(rng: Random) -> Draw:
    thousands = [rng.randint(2, 16) for _ in range(7)]
    per_thousand, H = rng.choice([(4, 0.5), (5, 0.4), (5, 0.6), (6, 0.5)])
    earned, K = round(per_thousand * H), rng.choice([1000, 2000])
    rent, restart = earned * rng.randint(6, 9) + 1, K * per_thousand // 1000
    require(K < 1000 * min(thousands) * H)
    gains = [earned * count - rent for count in thousands]

    # F[t] is the greatest worth of the first t hours if the last is off, so add an hour to end on.
    F: list[tuple[int, list[str]]] = [(0, [])]
    for t in range(1, 9):
        shifts = [
            (F[j][0] + sum(gains[j : t - 1]) - restart, [*F[j][1], _hours(j + 1, t - 1)])
            for j in range(t - 1)
        ]
        F.append(max([F[t - 1], *shifts], key=lambda option: option[0]))
    answer, best = F[-1]
    require(len(best) == 2 and answer >= 10)
    runs = [sum(run) for pays, run in groupby(gains, key=lambda gain: gain > 0) if pays]
    rows = [["Hour", *range(1, 8)], ["Requests, in thousands", *thousands]]
    return Draw(
        f"""A site is open for seven hours a day. Outside them its cache must be off.

        {table(rows)}

        The cache rents for {rent} cents an hour, and a thousand misses cost {per_thousand} cents.
        It may run any shifts of whole hours. Each starts at once, fills within its first hour, and
        loses $K = {n(K)}$ hits to the restart. A full cache has $H = {H}$. How much does the best
        schedule save in a day, against running no cache?""",
        answer,
        [
            (sum(runs), "Each shift also pays for a restart."),
            (
                sum(runs) - restart * len(runs),
                "That runs just the hours that gain. Is each shift worth its restart?",
            ),
            (sum(gains) - restart, "That is on for all seven hours."),
        ],
        f"""A thousand requests earn {earned} cents, so an hour gains that for each thousand, less
        its rent. A restart costs {restart} cents.

        {table([rows[0], ["Gain, in cents", *gains]])}

        A shift is worth its hours' gains, less one restart. Going from left to right, the best
        schedule for the first 1, 2, …, 7 hours is worth {listed(worth for worth, _ in F[2:])}. The
        last of those is on for {listed(best)}, and saves {answer} cents.""",
        unit="cents",
        tolerance=0,
    )


def _hours(first: int, last: int) -> str:
    return f"hour {first}" if first == last else f"hours {first} to {last}"
