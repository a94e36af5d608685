"""Filling an empty cache."""

from random import Random

from .arguments import Argument
from .by_hand import HIT, INSERT, gaps, numbered, requests, window_on_second
from .problem import Draw, problem, require
from .workloads import lru_figures
from .writing import listed, n


def results_of(keys: list[str], L: int) -> list[str]:
    """What each request does in an RCW cache with k = 2 and W = L, which starts with no record."""
    pairs = list(zip(keys, gaps(keys), strict=True))
    by_object = {
        key: iter(window_on_second([gap for other, gap in pairs if other == key], L, L))
        for key in set(keys)
    }
    return [next(by_object[key]) for key in keys]


@problem("A restart, request by request")
def restart_by_hand(rng: Random) -> Draw:
    keys, L, before = requests(rng, 16, objects=4), rng.randint(4, 5), rng.randint(6, 8)
    always_on = results_of(keys, L)
    restarted = [
        INSERT if result == HIT and keys[t] not in keys[before:t] else result
        for t, result in enumerate(always_on)
        if t >= before
    ]
    scored = [t for t, result in enumerate(restarted, before + 1) if result == HIT]
    require(len(scored) >= 2)
    rows = (
        ["Gap", *gaps(keys)],
        ["Always on", *always_on],
        ["Restarted", *[""] * before, *restarted],
    )
    return Draw(
        f"""An RCW cache has $k = 2$ and $W = L = {L}$. It starts with no objects and no counts, and
        gets these requests.

        {numbered(keys)}

        Between requests {before} and {before + 1} it is restarted. It loses its objects, but the
        upstream server keeps the bookkeeping. How many of the requests after the restart hit?""",
        len(scored),
        [
            (always_on[before:].count(HIT), "That is with no restart. The objects themselves go."),
            (
                results_of(keys[before:], L).count(HIT),
                "That is with the bookkeeping lost. An object that should be cached misses once.",
            ),
        ],
        f"""First run a cache that is always on. A request after the restart hits if it hits there,
        and its object has been requested since the restart.

        {numbered(keys, *rows)}

        Requests {listed(scored)} hit, which makes {len(scored)}.""",
        unit="requests",
        tolerance=0,
    )


@problem("Soon after a restart")
def warm_up_request(rng: Random) -> Draw:
    p, L = rng.randint(10, 30) / 10_000, rng.randrange(500, 1001, 50)
    r = rng.randrange(100, L // 2 + 1, 10)
    short, seen = 1 - (1 - p) ** L, 1 - (1 - p) ** (r - 1)
    answer = short**2 * seen
    return Draw(
        f"""Requests are independent, and the ant has $p = {n(p)}$. An RCW cache with $k = 3$ and
        $W = L = {n(L)}$ has run for a long time. It is restarted empty, and the upstream server
        keeps the bookkeeping. Request {r} after the restart is for the ant. What is the chance that
        it hits?""",
        answer,
        [
            (short**3, "That is the steady state. The ant must have come since the restart."),
            (seen, "The ant's last request must also have left it cached."),
            (short**3 * seen, "The request's own gap is one of the three, so $c = (1 - q)^2$."),
            (seen**3, "The counts survive, so only the last gap must lie after the restart."),
        ],
        rf"""The ant must be among the {r - 1} requests since the restart, which has probability
        $1 - {n(1 - p)}^{{{r - 1}}} = {n(seen)}$. Its last request must also have left it cached.
        With $1 - q = 1 - {n(1 - p)}^{{{n(L)}}} = {n(short)}$, that has probability
        $c = (1 - q)^2 = {n(short**2)}$. The two events concern different gaps, so the chance of a
        hit is their product, {n(answer)}.""",
    )


@problem("What a restart reveals")
def writes_from_restart(rng: Random) -> Draw:
    alpha, k = rng.choice([0.7, 0.8, 0.9, 1]), rng.randint(2, 3)
    C, L, H, _, K = lru_figures(20_000, alpha, rng.randrange(300, 3001, 50), k)
    filling = round(H - K / L, 3)
    answer = filling - H + C / L
    return Draw(
        f"""Requests are independent. An RCW cache with $k = {k}$ and $W = L = {n(L)}$ holds {n(C)}
        objects on average, and has a steady hit rate of {H:.3f}. When it is restarted, with the
        bookkeeping kept upstream, the first $L$ requests have a mean hit rate of {filling:.3f}.
        What is its insertion rate in the steady state?""",
        answer,
        [
            (C / L, "That is the insertion rate during the first $L$ requests."),
            (1 - H, "That is every miss. With this $k$, only some misses insert."),
            (H - filling, "That is $K/L$. An always-on cache would have inserted $LI = A - K$."),
        ],
        rf"""A restart only turns hits into insertions, so their sum does not change. The first $L$
        requests make $A$ insertions, at the rate ${n(C)}/{n(L)} = {n(C / L)}$. So
        $H + I = {filling:.3f} + {n(C / L)}$, and taking away $H = {H:.3f}$ leaves
        $I = {n(answer)}$.""",
    )


@problem("Find the fault: restarts every day")
def restart_argument(rng: Random) -> Draw:
    alpha = rng.choice([0.7, 0.8, 0.9])
    C, L, H, I, _ = lru_figures(20_000, alpha, rng.randrange(500, 2001, 100), 2)
    runs, R = rng.randint(3, 6), int(round(L * rng.uniform(1.2, 1.8), -2))
    argument = Argument(rng)
    start = "In the first $L$ requests of a run, the mean number of insertions is"
    filled = argument.step(
        (f"{start} $A = @$.", C),
        (f"{start} $kA = @$.", 2 * C),
        "Nothing is evicted in that time, so each of the $A$ objects is inserted just once.",
    )
    start = "A cache that was never restarted would insert too, so the hits lost are"
    K = argument.step(
        (f"{start} ${n(filled)} - LI = @$.", filled - L * I),
        (f"{start} ${n(filled)} - RI = @$.", filled - R * I),
        "The two caches differ only in the first $L$ requests, so compare them over those.",
    )
    require(K > 0)
    hits = argument.step(
        (f"The mean number of hits in a run is $RH - {n(K)} = @$.", R * H - K),
        (f"The mean number of hits in a run is $(R - {n(K)})H = @$.", (R - K) * H),
        "The loss is a number of hits, and not of requests.",
    )
    start = "So the day's hit rate is"
    argument.step(
        (rf"{start} ${runs} \times {n(hits)}/{n(runs * R)} = @$.", hits / R),
        (
            rf"{start} $({n(hits)} + {runs - 1}RH)/{n(runs * R)} = @$.",
            (hits + (runs - 1) * R * H) / (runs * R),
        ),
        "Every run starts empty, so every run pays for a restart.",
    )
    return argument.draw(
        f"""Requests are independent. An RCW cache with $k = 2$ and $W = L = {n(L)}$ has
        $A = {n(C)}$, $H = {H:.3f}$ and $I = {I:.3f}$ in the steady state. Each day it makes {runs}
        runs of $R = {n(R)}$ requests. Each run starts empty, with the bookkeeping kept upstream."""
    )
