"""A second route to each problem's answer: the simulator, brute force, or rcwlib's analysis.

A referee reads its numbers from the problem's text, as a student must, and shares no code with the
bank. It has the problem's name, and asserts that the answer is right.
"""

import itertools
import math
import re

import numpy as np
from pytest import approx
from scipy import optimize, stats

import rcwlib as rcw

NUMBER = r"(\d+(?:,\d{3})*(?:\.\d+)?)"
ANIMAL = r"ant|bee|cat|dog|eel|fox"
EXACT = 1e-3  # An answer is kept to four digits.


def _number(text):
    value = float(text.replace(",", ""))
    return int(value) if value.is_integer() else value


class Text:
    """A problem's text. `text("has # objects")` is the number at the #, and `text.L` is L's."""

    def __init__(self, markdown):
        self.lines = markdown.replace("{,}", ",").splitlines()
        self.words = " ".join(" ".join(self.lines).split())

    def __call__(self, pattern):
        found = re.search(NUMBER.join(map(re.escape, pattern.split("#"))), self.words)
        numbers = [_number(group) for group in found.groups()]
        return numbers if len(numbers) > 1 else numbers[0]

    def __getattr__(self, symbol):
        return self(f"{symbol} = #")

    @property
    def table(self):
        rows = [line.strip("| ").split(" | ") for line in self.lines if line.startswith("|")]
        return [rows[0], *rows[2:]]

    def row(self, name):
        cells = next(row[1:] for row in self.table if row[0].startswith(name))
        return [math.inf if cell == "∞" else _number(cell.rstrip("%")) for cell in cells]

    @property
    def keys(self):
        return next(row[1:] for row in self.table if row[0] == "Object")

    @property
    def groups(self):
        """The popularity of each object of two groups, and how many are in the first."""
        popular, share, rare = self("has # popular"), self("draw #%"), self("and # rare")
        p = np.repeat([share / 100 / popular, (1 - share / 100) / rare], [popular, rare])
        return p, popular

    @property
    def triangle(self):
        return rcw.RateProfile([0, 720, 1440], [0, self("to # requests a minute"), 0])

    def first_step_unlike(self, *true_values):
        """The first step of an argument that does not end in its true value, or 0."""
        stated = [
            _number(number)
            for number in re.findall(rf"= {NUMBER}\$\.(?= \d\. | The ar)", self.words)
        ]
        pairs = zip(stated[-4:], true_values, strict=True)
        return next(
            (i for i, (said, true) in enumerate(pairs, 1) if said != approx(true, rel=0.02)), 0
        )


def is_hit(cache, keys):
    return rcw.replay(cache, keys, outcomes=True).is_hit


def inserting(cache, keys):
    """The numbers of the requests that insert."""
    so_far = [0] + [rcw.replay(cache, keys[:t]).insertions for t in range(1, len(keys) + 1)]
    return np.flatnonzero(np.diff(so_far)) + 1


def simulated(cache, popularity, requests=1_000_000):
    """A simulated hit rate, which equals whatever is within five standard errors."""
    run = rcw.simulate(cache, popularity, requests, rng=1)
    return approx(run.hit_rate, abs=5 * run.standard_error())


def alike(objects):
    return rcw.Zipf(objects, alpha=0)


def by_markov_chain(p, L, W, k):
    """The shares of an object's requests that hit and that insert. State k - 1 is "cached"."""
    within_L, within_W = stats.geom.cdf([L, W], p)
    moves = np.zeros((k, k))
    for state in range(k):
        chance = within_L if state == k - 1 else within_W
        moves[state, min(state + 1, k - 1)] += chance
        moves[state, 0] += 1 - chance
    steady = np.linalg.matrix_power(moves, 2**16)[0]
    return steady[-1] * within_L, steady[-2] * within_W


# Chapter 1


def lru_waiting(text, answer):
    held = re.findall(rf"the ({ANIMAL})", text.words)[:3]
    hit = is_hit(rcw.LRU(text.C), held[::-1] + text.keys)[3:]
    assert answer == approx(np.where(hit, text("hit takes #"), text("miss takes #")).mean(), EXACT)


def zipf_from_two_ranks(text, answer):
    near, most, middle, fewer = text("rank # gets # requests a day, and that of rank # gets #")

    def counts(alpha):
        p = rcw.Zipf(1000, alpha).probabilities
        return p * most / p[near - 1]

    alpha = optimize.brentq(lambda alpha: counts(alpha)[middle - 1] - fewer, 0, 2)
    assert answer == approx(counts(alpha)[text("rank # get?") - 1], EXACT)


def best_fixed_groups(text, answer):
    counts, shares = np.transpose([text.row(kind) for kind in ("Logos", "Maps", "Photos")])
    assert shares.sum() == 100
    popularity = rcw.Popularity(np.repeat(shares / counts, counts))
    assert answer == approx(rcw.best_fixed_hit_rate(text("cache of #"), popularity), EXACT)


def lru_of_two(text, answer):
    p, others = text("popularity of #, and # other")
    assert answer == simulated(rcw.LRU(text.C), rcw.Popularity([p, *[(1 - p) / others] * others]))


# Chapter 2


def least_lifetime(text, answer):
    enough = (L for L in range(1, 15) if rcw.replay(rcw.RCW(L), text.keys).hits >= text("least #"))
    assert answer == next(enough)


def last_insertion(text, answer):
    ants = [int(t) for t in re.findall(r"\d+", text.words.partition("in requests")[2])]
    keys = [0 if t in ants else t for t in range(1, ants[-1] + 1)]
    assert answer == inserting(rcw.RCW(text.L, text.k, text.W), keys)[-1]


def choosy_lru(text, answer):
    assert answer == inserting(rcw.LRU(text.C, k=2), text.keys)[-1]


def timer_day_and_night(text, answer):
    day, busy_hours = text("at # a second for # hours")
    night, quiet_hours = text("at # a second for the other #")
    law, timer = rcw.Zipf(text.N, text.alpha), text("idle for #")
    runs = [rcw.simulate(rcw.RCW(rate * timer), law, 500_000, rng=rate) for rate in (day, night)]
    mean = np.average(
        [run.hit_rate for run in runs], weights=[day * busy_hours, night * quiet_hours]
    )
    assert answer == approx(mean, abs=0.0005 + 5 * max(run.standard_error() for run in runs))


# Chapter 3


def two_groups(text, answer):
    assert answer == simulated(rcw.RCW(text.L, text.k), rcw.Popularity(text.groups[0]))


def lifetime_for_object(text, answer):
    cache = rcw.RCW(round(answer), text.k)
    assert text("do #%") / 100 == simulated(cache, alike(text("one in #")))


def hits_per_insertion(text, answer):
    def excess(p):
        hit, insert = by_markov_chain(p, 100, 100, text.k)
        return hit / insert - text("scores #")

    p = optimize.brentq(excess, 0.001, 0.05)
    assert answer == approx(by_markov_chain(p, 100, 100, text.k)[0], EXACT)


def cycle_argument(text, answer):
    hit, insert = by_markov_chain(text.p, text.L, text.W, text.k)
    in_time = stats.geom.cdf(text.W, text.p)
    assert answer == text.first_step_unlike(in_time, (1 - hit) / insert, hit / insert, hit)


# Chapter 4


def capacity_for_rare(text, answer):
    p, popular = text.groups
    keys = rcw.Popularity(p).sample(400_000, rng=1)
    hit = is_hit(rcw.LRU(round(answer)), keys)[keys >= popular][5000:]
    # The capacity is rounded, and the hits are correlated: allow twice the error of coin tosses.
    assert text("hit #%") / 100 == approx(hit.mean(), abs=10 * hit.std() / math.sqrt(hit.size))


def proved_capacity(text, answer):
    H, A, V, promise = text("rate of #"), text("mean of #"), text.V, text("rate of at least #")
    # The worst case is a law on two points, one of them C + 1, with this mean and variance.
    capacities = np.arange(A, 3 * A)
    far, near = capacities + 1, A - V / (capacities + 1 - A)
    assert answer == approx(capacities[H - (A - near) / (far - near) >= promise][0], abs=1)

    def excess(alpha):
        window = rcw.RCW(text("lifetime of #"))
        return rcw.steady_state(window, rcw.Zipf(20_000, alpha)).hit_rate - H

    law = rcw.Zipf(20_000, optimize.brentq(excess, 0.5, 1.5))
    assert rcw.simulate(rcw.LRU(round(answer)), law, 200_000, rng=1).hit_rate > promise


def error_bar(text, answer):
    rates = text("are #, #, #, # and #")
    low, high = stats.ttest_1samp(rates, 0).confidence_interval(0.95)
    assert answer == approx((high - low) / 2, EXACT)


def matching_argument(text, answer):
    cache, law = rcw.LRU(text.C, text.k), alike(text.N)
    L, steady = rcw.matching_rcw(cache, law).lifetime, rcw.steady_state(cache, law)
    short = rcw.steady_state(rcw.RCW(L), law).hit_rate
    true_values = short, L, steady.insertion_rate, steady.insertion_fraction
    assert answer == text.first_step_unlike(*true_values)


# Chapter 5. The closed forms are approximations, so the exact sums are allowed a few per cent.


def insertions_from_m(text, answer):
    steady = rcw.steady_state(rcw.RCW(text.L, text.k), rcw.Zipf(text.N, text.alpha))
    assert answer == approx(steady.insertion_rate, abs=2e-4)  # four roundings of 0.00005


def high_skew_memory(text, answer):
    caches = rcw.LRU([text.C, round(answer)], text.k)
    before, after = rcw.steady_state(caches, rcw.Zipf(text.N, text.alpha)).hit_rate
    assert before == approx(text("about #%") / 100, abs=0.0055)
    assert after - before == approx(text("hit # percentage") / 100, rel=0.01)


def low_skew_growth(text, answer):
    cache = rcw.LRU(round(text.C * text("cache to # times")), text.k)
    law = rcw.Zipf(text.N * text("grows to # times"), text.alpha)
    assert answer == approx(rcw.steady_state(cache, law).hit_rate, rel=0.02)


def which_skew(text, answer):
    def hit_rates(capacities, law):
        return rcw.steady_state(rcw.LRU(capacities, text.k), law).hit_rate

    told = text.row("Capacity")
    laws = [rcw.Zipf(N * 10**8, alpha) for N in range(3, 7) for alpha in (0.5, 1)]
    (law,) = [
        law for law in laws if hit_rates(told[0], law) == approx(text.row("Hit")[0], abs=6e-5)
    ]
    assert answer == approx(hit_rates(text("capacity of #"), law), rel=0.02)


# Chapter 6


def restart_by_hand(text, answer):
    minutes = np.arange(len(text.keys))
    trace, start = rcw.Trace(text.keys, times=60 * minutes), text("Between requests #")
    plan = rcw.Plan(1, start=start - 0.5, duration=60, k=text.k)
    assert answer == rcw.replay_plan(plan, trace, cache=rcw.RCW(text.L, text.k)).hits


def warm_up_request(text, answer):
    curve = rcw.warmup_curve(rcw.RCW(text.L, text.k), alike(round(1 / text.p)), text("Request #"))
    assert answer == approx(curve, rel=0.005)  # 1/p was rounded


def writes_from_restart(text, answer):
    cache = rcw.RCW(text.L, text.k)

    def excess(alpha):
        return rcw.steady_state(cache, rcw.Zipf(20_000, alpha)).occupancy - text("holds #")

    laws = [rcw.Zipf(20_000, alpha) for alpha in (0.7, 0.8, 0.9, 1) if abs(excess(alpha)) < 1]
    (law,) = [
        law
        for law in laws
        if abs(rcw.steady_state(cache, law).hit_rate - text("steady hit rate of #")) < 0.001
    ]
    run = rcw.simulate(cache, law, rng=1)
    slack = 0.001 + 5 * run.standard_error("insertion_rate")  # Two rates were rounded.
    assert answer == approx(run.insertion_rate, abs=slack)


def restart_argument(text, answer):
    cache, R = rcw.RCW(text.L, text.k), text.R
    laws = [rcw.Zipf(20_000, alpha) for alpha in (0.7, 0.8, 0.9)]
    law = min(laws, key=lambda law: abs(rcw.steady_state(cache, law).hit_rate - text.H))
    filling, run = rcw.transient(cache, law), rcw.transient(cache, law, R)
    lost = R * (rcw.steady_state(cache, law).hit_rate - run.hit_rate)
    true_values = text.L * filling.insertion_rate, lost, R * run.hit_rate, run.hit_rate
    assert answer == text.first_step_unlike(*true_values)


# Chapter 7


def busiest_hours(text, answer):
    day = rcw.RateProfile.from_counts(np.repeat(text.row("Requests"), 6))
    needed = day.total_requests * text("serves #%") / text("hits #%")
    assert answer == approx(day.busiest_interval(needed)[1] / 60, EXACT)


def highest_target(text, answer):
    R = text("exactly #")
    days = rcw.Popularity(text.groups[0]).sample(200 * R, rng=1).reshape(200, R)
    served = [1 - np.unique(day).size / R for day in days]
    assert answer == approx(np.mean(served), abs=5 * stats.sem(served))


def basic_bound(text, answer):
    capacities, day = text("rented, # and #"), text.triangle
    G = text("target is #%") / 100 * day.total_requests
    minutes = np.arange(0, 720, 0.01)
    seen = 2 * 0.01 * np.cumsum(day.rate(720 + minutes))  # on both sides of noon
    costs = [
        2 * minutes[(seen >= text("min} = #")) & (seen * top >= G)][0] * (C + text.b)
        for C, top in zip(capacities, text("rates of # and #"), strict=True)
    ]
    assert answer == approx(min(costs), EXACT)
    unlimited = rcw.transient(rcw.RCW(10**6), rcw.Zipf(100_000), text("min} = #"))
    assert unlimited.hit_rate * text("min} = #") == approx(G, abs=5)


def impossible_report(text, answer):
    breaks_a_condition = "loaded|anybody has asked|in advance|twice a day|never switched|day before"
    ruled_out = [
        int(number)
        for number, policy, cost in re.findall(rf"(\d)\. A cache that (.*?): {NUMBER}", text.words)
        if _number(cost) < text("bound is #") and not re.search(breaks_a_condition, policy)
    ]
    assert [answer] == ruled_out


# Chapter 8


def fewest_requests(L, H, K, G):
    """Count up to the target, with the restart's loss spread over the L requests that fill."""
    hits = np.cumsum(np.where(np.arange(100_000) < L, H - K / L, H))
    return max(L, np.interp(G, hits, np.arange(1, hits.size + 1)))


def share_served(text, answer):
    start, stop = (60 * int(hour) for hour in re.findall(r"(\d\d):00", text.words))
    plan = rcw.Plan(text("cache of #"), start=start, duration=stop - start, k=2)
    days = rcw.simulate_plan(plan, rcw.Zipf(100_000), text.triangle, days=60, rng=1)
    # H was rounded, and the matching RCW cache is good to about 0.001.
    assert answer == approx(days.served_fraction, abs=0.0015 + 5 * stats.sem(days.daily))


def cheapest_of_three(text, answer):
    rate = text("gets #")
    day, target = rcw.RateProfile.from_counts([1440 * rate]), text("wants #%") / 100
    sizes = [_number(row[0]) for row in text.table[1:]]
    plan = rcw.optimize(rcw.Zipf(100_000), day, target, text.b, k=2, capacities=sizes)
    assert answer == approx(plan.cost, rel=0.002)  # H was rounded


def saving_by_switching_off(text, answer):
    busy, hours, quiet = text("gets # requests an hour for # hours in a row each day, and #")
    day = rcw.RateProfile.from_counts([busy] * hours + [quiet] * (24 - hours))
    R = fewest_requests(text.L, text.H, text.K, text("target is #%") / 100 * day.total_requests)
    cost = day.busiest_interval(R)[1] * (text("LRU cache of #") + text.b)
    assert answer == approx(1 - cost / (1440 * (text("always-on cache of #") + text.b)), EXACT)


def break_even_fixed_cost(text, answer):
    small, large, hours = text("cache of # objects, or with a cache of # objects that is on for #")
    assert hours * (large + 0.999 * answer) > 24 * (small + 0.999 * answer)
    assert hours * (large + 1.001 * answer) < 24 * (small + 1.001 * answer)


def plan_argument(text, answer):
    day, target = text.triangle, text("serve #%") / 100
    plan = rcw.optimize(
        rcw.Zipf(100_000), day, target, text.b, k=2, capacities=[text("cache of #")]
    )
    R = day.requests_between(plan.start, plan.start + plan.duration)
    assert answer == text.first_step_unlike(
        target * day.total_requests, R, plan.duration, plan.cost
    )


# Chapter 9


def lifetime_from_gaps(text, answer):
    *gaps, _ = text.row("Gap")
    *shares, first = text.row("Share")
    # Going round g new objects m times makes one first request, and m - 1 gaps of g, for each.
    rounds, keys, unused = 100 // first, [], 0
    for gap, share in zip(gaps, shares, strict=True):
        for _ in range(round(1_000_000 * share / (100 - first) / (rounds * gap))):
            keys.append(np.tile(np.arange(unused, unused + gap), rounds))
            unused += gap
    run = rcw.replay(rcw.RCW(round(answer)), np.concatenate(keys))
    assert run.occupancy == approx(text("of # objects"), rel=0.02)  # Only whole rounds are made.


def bursts(text, answer):
    lengths = np.repeat(text.row("Requests"), text.row("Objects"))
    keys = np.repeat(np.arange(lengths.size), lengths)
    assert answer == approx(rcw.replay(rcw.RCW(20, text.k), keys).hit_rate, EXACT)


def unseen_objects(text, answer):
    once, twice = text("# objects appear exactly once, and #")
    means = np.linspace(0.1, 1.5, 10_000)
    expected = answer * stats.poisson.pmf([[1], [2]], means)
    assert np.abs(expected.T / [once, twice] - 1).max(axis=1).min() < EXACT


# Chapter 10


def bytes_upstream(text, answer):
    size = {key: int(kB) for kB, key in re.findall(rf"(\d+) kB for the ({ANIMAL})", text.words)}
    sizes = np.array([size[key] for key in text.keys])
    cache = rcw.LRU(text("cache of #"), unit="bytes")
    assert answer == sizes[~is_hit(cache, rcw.Trace(text.keys, sizes=sizes))].sum()


def byte_hit_rate(text, answer):
    p, popular = text.groups
    sizes = np.where(np.arange(p.size) < popular, *text("has # kB, and a rare one #"))
    run = rcw.simulate(rcw.RCW(text.L), rcw.Popularity(p, sizes), rng=1)
    assert answer == approx(run.byte_hit_rate, abs=5 * run.standard_error("byte_hit_rate"))


# Chapter 11


def price_to_upgrade(text, answer):
    def bill(node, dollars_a_million):
        cents, H = text(f"{node} rents for # cents an hour, and has a hit rate of #")
        return cents / 100 + dollars_a_million / 1e6 * 3600 * text("gets #") * (1 - H)

    assert bill("small node", 0.999 * answer) < bill("large one", 0.999 * answer)
    assert bill("small node", 1.001 * answer) > bill("large one", 1.001 * answer)


def best_hours(text, answer):
    requests, price = 1000 * np.array(text.row("Requests")), text("misses cost #") / 1000
    H, K, rent = text.H, text.K, text("rents for #")

    def saving(on):
        starts = np.sum(np.diff(on, prepend=0) == 1)
        return price * (H * requests @ on - K * starts) - rent * sum(on)

    assert answer == approx(max(map(saving, itertools.product([0, 1], repeat=len(requests)))))


# Chapter 12


def sieve_eviction(text, answer):
    (key,), keys = re.findall(rf"evict the ({ANIMAL})", text.words), text.keys
    gone = (
        t for t in range(1, len(keys) + 1) if not is_hit(rcw.SIEVE(text.C), [*keys[:t], key])[-1]
    )
    assert answer == next(gone)


def fifo_prediction(text, answer):
    # A hundred ants among 5,000 bees, in a cache that holds the stated share of the bees.
    share, factor = text("hits #%") / 100, text("ant is # times")
    keys = rcw.Popularity([factor] * 100 + [1] * 5000).sample(600_000, rng=1)
    hit = is_hit(rcw.FIFO(round(100 * answer + 5000 * share)), keys)[10_000:]
    for expected, ours in [(answer, keys[10_000:] < 100), (share, keys[10_000:] >= 100)]:
        batches = [batch.mean() for batch in np.array_split(hit[ours], 30)]
        assert expected == approx(np.mean(batches), abs=5 * stats.sem(batches))


# Chapter 13


def expiry_by_hand(text, answer):
    cache = rcw.LRU(text.C, max_age=text("age of #"))
    assert answer == rcw.replay(cache, rcw.Trace(text.keys, times=text.row("Time"))).hits


def outdated_hits(text, answer):
    """Follow 200,000 copies from their fetch. The unit of time is an object's mean gap."""
    rng, target = np.random.default_rng(1), text("hit rate of #")
    max_age = optimize.brentq(lambda age: 1 - 1 / (1 + age) - target, 0, 100)
    mean_life = 60 * text("once in #") * text("gets #") / text("has #")
    hits = rng.poisson(max_age, 200_000)
    changed = np.repeat(rng.exponential(mean_life, hits.size), hits)
    outdated = rng.uniform(0, max_age, changed.size) > changed
    batches = [batch.mean() for batch in np.array_split(outdated, 30)]
    assert answer == approx(outdated.mean(), abs=5 * stats.sem(batches))
