"""Which of the three bills to take, or why the log cannot tell."""

from typing import NamedTuple

from .._time.calendar import length
from ..trace import _counted, _in_bytes
from . import long_run
from .bills import Bill, Bills
from .log import Log
from .settings import Settings
from .words import age, money, percent

# A cache, or a schedule for it, must save this much a week and this share of the simpler choice.
LEAST_SAVING, LEAST_SHARE = 1.0, 0.02
# A schedule is planned to just reach its target, so chance alone often leaves it a little short.
# This much passes: a point of hit rate, or a twentieth of a small target.
_SHORTFALL, _SHORTFALL_SHARE = 0.01, 0.05
# Many small replies, as from a database, cost cents by the GB and far more in work.
_SMALL_REPLY, _MANY_A_WEEK = 10_000, 100_000


class Verdict(NamedTuple):
    """The advice, in a headline and a sentence."""

    kind: str  # "none", "always", "schedule", "unreachable" or "unknown"
    headline: str
    reason: str
    bill: Bill | None = None  # the one that is advised
    caveat: str | None = None  # from `disagreement`


class Three(NamedTuple):
    """The bills that are compared, the simplest first."""

    no_cache: Bill
    always_on: Bill
    scheduled: Bill | None


def cannot_tell(reason: str) -> Verdict:
    return Verdict("unknown", "This log cannot tell.", reason)


def without_bills(log: Log, settings: Settings, was_cut_short: bool) -> Verdict | None:
    """The verdict, where there is too little to work out a bill from."""
    if log.trace.times is None:
        return cannot_tell(
            "It has no times, so it gives hit rates but no week and no schedule: a log with the "
            "time of each request would settle it."
        )
    if not log.covers_a_day:
        subject = "The part that the page can read covers" if was_cut_short else "It covers"
        remedy = "a day or more, and best three weeks, would settle it"
        if was_cut_short:
            remedy = "the library, which reads all of the log, would settle it"
        return cannot_tell(
            f"{subject} only {length(log.covered)}, and a bill depends on the rest of the day: "
            f"{remedy}."
        )
    unpriced = not settings.has_target and not settings.per_miss
    if not log.has_sizes and (unpriced or not settings.offers):
        wanted = [] if settings.offers else ["the offers' room in objects"]
        if unpriced:
            wanted.append("a price for a million misses")
        return cannot_tell(
            f"The log has no sizes, or too few: give {' and '.join(wanted)}, or log the bytes of "
            "each reply."
        )
    if not settings.offers:
        return Verdict("unknown", "There is no offer.", "Give one, with its room and its price.")
    return None


def three_bills(bills: Bills) -> Three:
    """No cache, the always-on offer that does best in replay, and the schedule."""
    each, settings = bills.each_always_on, bills.settings
    if not settings.has_target:
        best = min(each, key=lambda bill: bill.total)
    elif any(bill.hit_rate >= settings.target for bill in each):
        enough = [bill for bill in each if bill.hit_rate >= settings.target]
        best = min(enough, key=lambda bill: (bill.rent, -bill.hit_rate))
    else:
        best = max(each, key=lambda bill: (bill.hit_rate, -bill.rent))
    return Three(bills.no_cache, best, bills.scheduled())


def cost(bill: Bill, settings: Settings) -> float:
    """What to minimise: the rent if there is a target, and otherwise the whole bill."""
    return bill.rent if settings.has_target else bill.total


def qualifies(bill: Bill, settings: Settings) -> bool:
    """Whether it reaches the target in replay, where there is one."""
    if not settings.has_target:
        return True
    allowed = min(_SHORTFALL, _SHORTFALL_SHARE * settings.target) if bill.schedule else 0
    return bill.hit_rate >= settings.target - allowed


def cheapest_of(three: Three, settings: Settings) -> Bill | None:
    """Among those that reach the target, if there is one."""
    candidates = [bill for bill in three if bill and qualifies(bill, settings)]
    return min(candidates, key=lambda bill: cost(bill, settings), default=None)


def _is_worth_it(bill: Bill, in_place_of: Bill, settings: Settings) -> bool:
    present = cost(in_place_of, settings)
    return present - cost(bill, settings) >= max(LEAST_SAVING, LEAST_SHARE * present)


def judge(bills: Bills, three: Three, has_ranges: bool) -> Verdict:
    """Take the simplest of the three, unless another is worth the trouble."""
    settings = bills.settings
    candidates = [bill for bill in three if bill and qualifies(bill, settings)]
    if not candidates:
        return _out_of_reach(bills, three.always_on)
    chosen = candidates[0]
    for bill in candidates[1:]:
        if _is_worth_it(bill, chosen, settings):
            chosen = bill

    # If an always-on cache pays in held-back weeks, it is advised even though a larger might win.
    is_proven = bool(bills.log.later_weeks and chosen.offer and not chosen.schedule)
    rival = _rival(bills, chosen)
    if rival and not is_proven:
        return cannot_tell(_might_win(bills, chosen, rival))
    doubt = _doubt_about_fetching(bills, chosen, has_ranges)
    if doubt:
        return cannot_tell(doubt)
    cheapest = cheapest_of(three, settings) or chosen
    if chosen.offer is None:
        headline = "At these prices, use no cache." if _is_underpriced(bills) else "Use no cache."
        return Verdict("none", headline, _why_none(bills, three, cheapest), chosen)
    reason = _why_a_cache(bills, three, chosen, cheapest)
    if rival:
        reason = f"{reason[:-1]}; look again later, as {in_short(rival)} might win once it is warm."
    if chosen.schedule is None:
        return Verdict("always", f"Run {chosen.offer.name} all week.", reason, chosen)
    hours = f"{chosen.hours} of the week's 168 hours"
    if bills.log.days_a_period == 1:
        hours = f"{_counted(chosen.hours // 7, 'hour')} a day"
    shifts = _counted(len(chosen.schedule.shifts), "shift")
    return Verdict("schedule", f"Run {chosen.offer.name} for {hours}, in {shifts}.", reason, chosen)


def in_short(bill: Bill) -> str:
    if bill.offer is None:
        return "no cache"
    return f"{bill.offer.name} {'on a schedule' if bill.schedule else 'always on'}"


def _too_little(cheapest: Bill, chosen: Bill, settings: Settings) -> str:
    saving = money(cost(chosen, settings) - cost(cheapest, settings))
    return f"{in_short(cheapest)} would save {saving} a week, too little to be worth the trouble"


def _is_underpriced(bills: Bills) -> bool:
    """Whether many small replies are priced by their bytes alone."""
    is_busy = bills.requests / bills.log.billed_weeks > _MANY_A_WEEK
    return is_busy and bills.volume < _SMALL_REPLY * bills.requests and not bills.settings.per_miss


def _why_none(bills: Bills, three: Three, cheapest: Bill) -> str:
    settings, alone = bills.settings, three.no_cache
    price = f"With none, the misses cost {money(alone.total)} a week"
    lowest_rent = min(bill.rent for bill in bills.each_always_on)
    if cheapest is not alone:
        return f"{price}, and {_too_little(cheapest, alone, settings)}."
    if not any(bill.hit_rate for bill in bills.each_always_on):
        return f"{price}, and no offer would have had a single hit."
    if _is_underpriced(bills):
        mean_reply = bills.volume / bills.requests
        return (
            f"{price}, but that prices only their bytes, {_in_bytes(mean_reply)} each: if a miss "
            "also costs a query or a computation, give a price for a million misses."
        )
    if lowest_rent >= alone.total:
        return f"{price}, while the cheapest offer's rent is {money(lowest_rent)}."
    return f"{price}, and no offer saves its rent, whether always on or on a schedule."


def _why_a_cache(bills: Bills, three: Three, chosen: Bill, cheapest: Bill) -> str:
    settings, alone = bills.settings, money(three.no_cache.total)
    if settings.has_target:
        reason = (
            f"In replay it serves {percent(chosen.hit_rate)} of the requests, for a rent of "
            f"{money(chosen.rent)} a week"
        )
        if chosen.hit_rate < settings.target - 0.0005:
            reason += ", which leaves it just short of the target"
        if 0 < three.no_cache.total < chosen.total:
            return (
                f"{reason}, but only the target calls for a cache: with none the bill is {alone}."
            )
    else:
        reason = f"The bill is {money(chosen.total)} a week, against {alone} with no cache"
        if chosen.schedule:
            reason += f" and {money(three.always_on.total)} with {in_short(three.always_on)}"
    if cheapest is not chosen:
        reason += f"; {_too_little(cheapest, chosen, settings)}"
    return f"{reason}."


def _rival(bills: Bills, chosen: Bill) -> Bill | None:
    """The lowest bill that an offer might reach in the long run, if that would beat `chosen`."""
    settings = bills.settings
    if chosen.offer and not chosen.schedule:
        chosen = long_run.at_best(bills, chosen)  # it warms up further too
    hopes = [long_run.at_best(bills, bill) for bill in bills.each_always_on]
    rivals = [b for b in hopes if qualifies(b, settings) and _is_worth_it(b, chosen, settings)]
    return min(rivals, key=lambda bill: cost(bill, settings), default=None)


def _might_win(bills: Bills, chosen: Bill, rival: Bill) -> str:
    assert rival.offer is not None
    hope = f"might cost as little as {money(rival.total)}"
    if bills.settings.has_target:
        hope = f"might reach the target for {money(rival.rent)}"
    filling = "never fills"
    if long_run.can_fill(bills.log, rival.offer.cache):
        filling = "is slow to fill"
    return (
        f"In replay the best is {in_short(chosen)}, at {money(cost(chosen, bills.settings))} a "
        f"week. But the log {filling} {rival.offer.name}, which once warm {hope}: a longer log "
        "would settle it."
    )


def _doubt_about_fetching(bills: Bills, chosen: Bill, has_ranges: bool) -> str | None:
    if chosen.offer is None:
        return None
    if has_ranges:
        return (
            f"The best seems to be {in_short(chosen)}, but many replies are ranges, whose hits "
            "need whole objects of a size that the log does not show: a log with each range in "
            "its key would settle it."
        )
    whole, alone = bills.fetching_whole_objects(chosen), bills.no_cache.total
    if bills.settings.has_target or whole.total <= alone:
        return None
    return (
        f"Against {money(alone)} a week with no cache, {in_short(chosen)} costs "
        f"{money(chosen.total)} if a miss fetches only the bytes that were sent, but "
        f"{money(whole.total)} if it fetches the whole object: find out which your cache does."
    )


def _out_of_reach(bills: Bills, best: Bill) -> Verdict:
    """Name the first of room, k and expiry whose removal would reach the target."""
    assert best.offer is not None
    settings = bills.settings
    k, max_age, target = settings.k, settings.max_age, settings.target

    def most(k: int, max_age: float | None) -> float:
        return bills.with_room_for_all(k, max_age).hits / bills.requests

    ceiling = f"even with room for everything it is {percent(most(k, max_age))}"
    if most(k, max_age) >= target:
        cause = f"a larger offer could serve up to {percent(most(k, max_age))}"
    elif most(1, max_age) >= target:
        cause = f"{ceiling}, because k is {k}: k = 1 would allow {percent(most(1, max_age))}"
    elif max_age is not None and most(1, None) >= target:
        cause = f"{ceiling}, because copies stay fresh for only {age(max_age)}"
    else:
        cause = f"{ceiling}, as an object's first request in the log always misses"
    reason = f"The most is {percent(best.hit_rate)}, with {best.offer.name} always on, and {cause}."
    return Verdict("unreachable", f"No offer can serve {target:.0%} of the requests.", reason)
