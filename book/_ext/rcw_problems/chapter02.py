"""Request count window caches."""

import math
from itertools import accumulate
from random import Random

import rcwlib as rcw

from .by_hand import (
    HIT,
    INSERT,
    MISS,
    Step,
    gaps,
    hits,
    lru,
    numbered,
    requests,
    window_on_second,
    worked,
)
from .problem import Draw, problem, require
from .writing import listed, n, table


@problem("The shortest window that will do")
def least_lifetime(rng: Random) -> Draw:
    keys, wanted = requests(rng, 14, objects=5), rng.randint(6, 8)
    finite = sorted(int(gap) for gap in gaps(keys) if gap < math.inf)
    L = finite[wanted - 1]
    capacity = next(C for C in range(1, 6) if hits(lru(keys, C)) >= wanted)
    return Draw(
        f"""An RCW cache with $k = 1$ starts empty, and gets these requests.

        {numbered(keys)}

        What is the smallest lifetime $L$ with which at least {wanted} of them hit?""",
        L,
        [
            (L - 1, "Two neighbouring requests have a gap of 1, and not 0."),
            (L + 1, "A gap of exactly $L$ is short enough."),
            (capacity, "That is the capacity that LRU needs. A lifetime counts repeats too."),
        ],
        f"""A request hits when its gap is at most $L$.

        {numbered(keys, ["Gap", *gaps(keys)])}

        In order, the finite gaps are {listed(finite)}. To cover the first {wanted} of them takes
        $L = {L}$.""",
        unit="requests",
        tolerance=0,
    )


@problem("In and out of the cache")
def last_insertion(rng: Random) -> Draw:
    L = rng.randint(4, 9)
    W = L + rng.randint(3, 6)
    own_gaps = [math.inf, *(rng.randint(2, W + 3) for _ in range(8))]
    numbers = list(accumulate(map(int, own_gaps[1:]), initial=rng.randint(1, 9)))

    def last(results: list[str]) -> int:
        require(INSERT in results)
        return max(t for t, result in zip(numbers, results, strict=True) if result == INSERT)

    results = window_on_second(own_gaps, L, W)
    require(results.count(INSERT) >= 2 and HIT in results)
    return Draw(
        f"""An RCW cache has $k = 2$, $L = {L}$ and $W = {W}$, and starts empty. An evicted object
        is not a candidate. The ant is named in
        requests {listed(numbers)}, and in no others. Which request is the last to insert it? Give
        that request's number.""",
        last(results),
        [
            (last(window_on_second(own_gaps, L, L)), "A candidate's count lasts for $W$ requests."),
            (
                last(window_on_second(own_gaps, L, W, evicted_is_candidate=True)),
                "An evicted object is not a candidate. Its count starts again at 1.",
            ),
        ],
        f"""A cached ant hits if its gap is at most {L}. If not, it has been evicted, and its count
        starts again at 1. A candidate is inserted if its gap is at most {W}.

        {table([["Request", *numbers], ["Gap", *own_gaps], ["Result", *results]])}

        The last insertion is at request {last(results)}.""",
        tolerance=0,
    )


def lru_on_second(keys: list[str], forgets: bool = True) -> list[Step]:
    """LRU with C = 2 and k = 2. Each object carries the number of its last request."""
    cache: dict[str, int] = {}
    candidates: dict[str, int] = {}
    steps = []
    for t, key in enumerate(keys, 1):
        if key in cache or key in candidates:
            result = HIT if key in cache else INSERT
            candidates.pop(key, None)
            cache[key] = t
            cache = dict(sorted(cache.items(), key=lambda item: -item[1])[:2])
        else:
            result, candidates[key] = MISS, t
        if forgets and len(cache) == 2:
            oldest = min(cache.values())
            candidates = {other: last for other, last in candidates.items() if last > oldest}
        held, waiting = (", ".join(f"{o} {d[o]}" for o in d) for d in (cache, candidates))
        steps.append(Step(result, f"{held} ({waiting})" if waiting else held))
    return steps


@problem("LRU on the second request")
def choosy_lru(rng: Random) -> Draw:
    keys = requests(rng, 14, objects=4)

    def inserting(steps: list[Step]) -> list[int]:
        return [t for t, step in enumerate(steps, 1) if step.result == INSERT]

    steps = lru_on_second(keys)
    inserted = inserting(steps)
    require(hits(steps) >= 2 and len(inserted) >= 3)
    last_miss = max(t for t, step in enumerate(steps, 1) if step.result != HIT)
    return Draw(
        f"""An LRU cache with $C = 2$ admits an object on its second request, and starts empty.
        While the cache is full, a candidate is forgotten once its last request is older than that
        of every cached object. An evicted object is not a candidate.

        {numbered(keys)}

        Which request is the last to insert its object? Give that request's number.""",
        inserted[-1],
        [
            (
                inserting(lru_on_second(keys, forgets=False))[-1],
                "Some candidates are forgotten before their second request comes.",
            ),
            (last_miss, "That is the last miss. With $k = 2$, only some misses insert."),
        ],
        f"""Write beside each object the number of its last request.

        {worked(keys, steps, "Cache afterwards (and candidates)")}

        Requests {listed(inserted)} insert, so the last is {inserted[-1]}.""",
        tolerance=0,
    )


@problem("A timer by day and by night")
def timer_day_and_night(rng: Random) -> Draw:
    timer, night, busy_hours = rng.choice([10, 20, 30, 40]), rng.randint(2, 6), rng.randint(6, 14)
    factor, alpha = rng.choice([4, 8]), rng.choice([0.7, 0.8, 0.9, 1])
    day, quiet_hours = night * factor, 24 - busy_hours
    lifetimes = [timer * night * 2**j // 2 for j in range(6)]
    law = rcw.Zipf(10_000, alpha)
    H = {L: round(rcw.steady_state(rcw.RCW(L), law).hit_rate, 3) for L in lifetimes}
    by_day, by_night = H[timer * day], H[timer * night]
    share = day * busy_hours / (day * busy_hours + night * quiet_hours)
    answer = share * by_day + (1 - share) * by_night
    return Draw(
        rf"""A site's requests are independent, from a Zipf law with $N = 10,000$ and
        $\alpha = {alpha}$. RCW caches with $k = 1$ have these hit rates there.

        {table([["Lifetime", *H], ["Hit rate", *(f"{rate:.3f}" for rate in H.values())]])}

        The site runs a TTL cache, which evicts an object that has been idle for {timer} seconds.
        The rate is steady at {day} a second for {busy_hours} hours of the day, and at {night} a
        second for the other {quiet_hours}. What share of the day's requests hit? Ignore the moments
        just after the rate changes.""",
        answer,
        [
            (
                (busy_hours * by_day + quiet_hours * by_night) / 24,
                "That is the mean over the hours. A busy hour has more of the requests.",
            ),
            (
                by_day,
                "That is for the busy hours. In the quiet ones the timer spans fewer requests.",
            ),
            (
                by_night,
                "That is for the quiet hours. In the busy ones the timer spans more requests.",
            ),
        ],
        rf"""The timer spans ${timer} \times {day} = {n(timer * day)}$ requests in the busy hours,
        and ${timer} \times {night} = {timer * night}$ in the quiet ones. So the cache hits at the
        rates {by_day} and {by_night}. The busy hours bring a share
        ${day * busy_hours}/({day * busy_hours} + {night * quiet_hours}) = {n(share)}$ of the
        requests. Over the day,
        $H = {n(share)} \times {by_day} + {n(1 - share)} \times {by_night} = {n(answer)}$.""",
    )
