"""Made-up logs of unlike sites, and the settings that the book's page starts from."""

import numpy as np

import rcwlib as rcw
from rcwlib._own_log import sources
from rcwlib._own_log.report import report
from rcwlib._own_log.settings import Settings

HOUR, DAY = 3600, 86_400
MONDAY = 1_704_067_200  # 1 January 2024, 00:00 UTC
NODES = {
    "t4g.micro": (0.5, 0.016),
    "t4g.small": (1.37, 0.032),
    "t4g.medium": (3.09, 0.065),
    "m7g.large": (6.38, 0.158),
    "r7g.large": (13.07, 0.219),
    "r7g.xlarge": (26.32, 0.437),
}


def offer(name, capacity, price, unit="bytes"):
    return {"name": name, "capacity": capacity, "unit": unit, "price": price}


PAGE = {
    "offers": [offer(name, round(0.75 * GiB * 2**30), rent) for name, (GiB, rent) in NODES.items()],
    "start_delay": 10,
}


def advise(log, **changes):
    """The report on a trace or a `Source`."""
    source = sources.from_trace(log) if isinstance(log, rcw.Trace) else log
    return report(source, Settings.from_json(**PAGE | changes))


def times_in(hours, days, count, rng):
    """So many moments, in order, spread evenly over some hours of some days."""
    starts = np.add.outer(DAY * np.array(days), HOUR * np.array(hours)).ravel()
    return MONDAY + np.sort(rng.choice(starts, count) + rng.uniform(0, HOUR, count)).round()


def site(count, objects, size, days, hours=range(24), alpha=0.9, seed=1):
    """Zipf requests for objects of one size, or of none."""
    rng = np.random.default_rng(seed)
    keys = rcw.Zipf(objects, alpha).sample(count, rng)
    sizes = None if size is None else np.full(count, size)
    return rcw.Trace(keys, times_in(hours, days, count, rng), sizes)


def with_crawler(size):
    """Three weeks of visitors by day, and of a crawler that asks for new keys from 02:00."""
    rng = np.random.default_rng(1)
    keys = np.r_[rcw.Zipf(3000).sample(60_000, rng), 10_000 + np.arange(30_000)]
    times = np.r_[
        times_in(range(8, 20), range(21), 60_000, rng), times_in([2, 3], range(21), 30_000, rng)
    ]
    order = np.argsort(times, kind="stable")
    return rcw.Trace(keys[order], times[order], np.full(keys.size, size))


def podcast(count, hours=range(24)):
    """Two weeks of 20 episodes of 50 MB. Each is sent whole once, and then in ranges of 1 MB."""
    trace = site(count, 20, 10**6, range(14), hours)
    sent = np.array(trace.sent)
    sent[np.unique(trace.ids, return_index=True)[1]] = 50 * 10**6
    return rcw.Trace(trace.ids, trace.times, sent)


def access_log(trace, status=200):
    """A trace as the text of a common log."""
    moments = np.asarray(trace.times).astype("datetime64[s]").tolist()
    sizes = ["-"] * len(trace) if trace.sent is None else trace.sent.tolist()
    return "".join(
        f'192.0.2.1 - - [{moment:%d/%b/%Y:%H:%M:%S} +0000] "GET /{key} HTTP/1.1" {status} {size}\n'
        for moment, key, size in zip(moments, trace.ids.tolist(), sizes, strict=True)
    )
