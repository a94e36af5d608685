"""What the reader should know beside the three bills."""

from dataclasses import replace

from ..trace import _counted
from .bills import Bill, Bills
from .verdict import LEAST_SHARE, Three, Verdict, in_short, qualifies
from .words import age, money, percent

_COMMON_AGE = 3600  # seconds: the expiry to show to a reader who has chosen none


def notes(bills: Bills, three: Three, verdict: Verdict) -> list[str]:
    found = [
        _method(bills),
        _predicted_and_replayed(bills, three.scheduled),
        _freshness(bills, three.always_on),
        _whole_objects(bills, verdict.bill),
        _break_even(bills, verdict),
        "A bill is rent and misses. It leaves out latency and the load on the origin, and either "
        "may be reason enough for a cache.",
    ]
    return [note for note in found if note]


def _method(bills: Bills) -> str:
    log = bills.log
    if log.later_weeks:
        later = "week" if log.later_weeks == 1 else _counted(log.later_weeks, "week")
        return (
            f"The bills come from replaying the log's last {later}. The schedule was planned on "
            "the weeks before, in which the always-on cache warmed up."
        )
    return (
        "The bills come from replaying the whole log, with caches that start empty. The schedule "
        "was planned on the same requests: with three weeks, it is tested on one it has not seen."
    )


def _predicted_and_replayed(bills: Bills, scheduled: Bill | None) -> str | None:
    if scheduled is None or scheduled.schedule is None:
        return None
    note = (
        f"The schedule was predicted to serve {percent(scheduled.schedule.served_fraction)} of the "
        f"requests, and in replay it served {percent(scheduled.hit_rate)}."
    )
    if not qualifies(scheduled, bills.settings):
        note += " That misses the target, so it is not advised. A higher target leaves a margin."
    return note


def _freshness(bills: Bills, always_on: Bill) -> str:
    """What expiry costs the best offer that is always on."""
    offer, max_age = always_on.offer, bills.settings.max_age
    assert offer is not None
    other_cache = replace(offer.cache, max_age=None if max_age else _COMMON_AGE)
    other = bills.always_on(replace(offer, cache=other_cache))
    lasting, expiring = (other, always_on) if max_age else (always_on, other)
    change = f"from {percent(lasting.hit_rate)} to {percent(expiring.hit_rate)}"
    extra = money(max(expiring.misses - lasting.misses, 0))
    if max_age:
        return (
            f"Copies stay fresh for {age(max_age)}. That takes the hit rate of "
            f"{in_short(always_on)} {change}, and adds {extra} a week to its bill."
        )
    return (
        f"Copies are taken to stay fresh for ever. An expiry of {age(_COMMON_AGE)} would take the "
        f"hit rate of {in_short(always_on)} {change}, and add {extra} a week to its bill."
    )


def _whole_objects(bills: Bills, chosen: Bill | None) -> str | None:
    """The advised bill if a miss fetches its whole object, where that is notably higher."""
    if chosen is None:
        return None
    whole = bills.fetching_whole_objects(chosen)
    if whole.total <= (1 + LEAST_SHARE) * chosen.total:
        return None
    return (
        "A miss is billed for the bytes of its reply. If the cache fetches the whole object, the "
        f"bill of {in_short(chosen)} is {money(whole.total)}."
    )


def _break_even(bills: Bills, verdict: Verdict) -> str | None:
    """The price on each miss at which a cache that is always on would start to pay."""
    losing = [bill for bill in bills.each_always_on if bill.hit_rate > 0]
    if verdict.kind != "none" or not losing:
        return None
    weekly_requests = bills.requests / bills.log.billed_weeks

    def loss_a_hit(bill: Bill) -> float:
        return (bill.total - bills.no_cache.total) / (bill.hit_rate * weekly_requests)

    best = min(losing, key=loss_a_hit)
    if loss_a_hit(best) <= 0:
        return None
    price = money(1e6 * (bills.settings.per_miss + loss_a_hit(best)))
    return f"At {price} for a million misses, {in_short(best)} would break even."
