"""The one rule for a log whose weeks disagree. It is a heuristic.

Each week gets bills of its own. A week dissents if the verdict is clearly wrong for it. If half of
the weeks or more dissent there is no verdict, and if fewer do, a caveat names one of them.
"""

from dataclasses import replace

import numpy as np

from .._time.calendar import date, length
from .bills import Bill, Bills
from .settings import Settings
from .verdict import LEAST_SAVING, Three, Verdict, cannot_tell, cost, in_short
from .words import money, percent

# Clearly wrong: another choice saves this share, or a hit rate is this far on the wrong side of the
# target. Smaller margins are often passed by chance.
CLEAR_SAVING, CLEAR_MISS = 0.15, 0.05


def checked_by_week(verdict: Verdict, bills: Bills, three: Three) -> Verdict:
    """The verdict as it is, with a caveat, or withdrawn."""
    log = bills.log
    if verdict.kind == "unknown":
        return verdict
    if len(log.weeks) < 2:
        caveat = f"With only {length(log.covered)}, the log cannot show whether weeks differ."
        return verdict._replace(caveat=caveat)

    choices = [three.no_cache, *bills.each_always_on, *filter(None, [three.scheduled])]
    advised = verdict.bill or three.no_cache  # where no offer reaches the target
    by_week = zip(*(_week_by_week(bills, bill) for bill in [advised, *choices]), strict=True)
    dissents = []
    for week, (advised_then, *choices_then) in zip(log.weeks, by_week, strict=True):
        objection = _objection(advised_then, choices_then, bills.settings)
        if objection:
            dissents.append(f"in the week from {date(week.start, log.is_dated)}, {objection}")
    if not dissents:
        return verdict
    evidence = f"{len(dissents)} of the log's {len(log.weeks)} weeks: {dissents[0]}"
    if 2 * len(dissents) < len(log.weeks):
        return verdict._replace(caveat=f"The verdict does not hold in {evidence}.")
    return cannot_tell(
        f"Its weeks disagree. The bills below would lead you wrong in {evidence}. A log of "
        "weeks that are like those to come would settle it."
    )


def _week_by_week(bills: Bills, bill: Bill) -> list[Bill]:
    """A bill, moved up or down by how each week differs from the weeks that it was made for.

    Every week is replayed from an empty cache. In one long replay the early weeks would look worse
    than the late ones, merely because the cache was still filling.
    """
    alone = bills.each_week_alone(bill)
    figures = np.array([(each.misses, each.hit_rate) for each in alone])
    changes = figures - figures[: bills.log.later_weeks or None].mean(axis=0)
    return [
        replace(bill, misses=max(bill.misses + misses, 0), hit_rate=min(bill.hit_rate + rate, 1))
        for misses, rate in changes
    ]


def _objection(advised: Bill, choices: list[Bill], settings: Settings) -> str | None:
    """Why the advised bill is clearly wrong among one week's, or None."""
    if settings.has_target:
        margin = min(CLEAR_MISS, settings.target / 4)
        choices = [bill for bill in choices if bill.hit_rate >= settings.target + margin]
        if advised.offer is None:
            return _serves(choices[0]) if choices else None
        if advised.hit_rate < settings.target - margin:
            return _serves(advised)
    best = min(choices, key=lambda bill: cost(bill, settings), default=advised)
    present, least = cost(advised, settings), cost(best, settings)
    if present - least < max(LEAST_SAVING, CLEAR_SAVING * present):
        return None
    if settings.has_target:
        return f"{_serves(best)}, for a rent of only {money(least)}"
    return (
        f"the bill is about {money(present)} with {in_short(advised)}, and {money(least)} with "
        f"{in_short(best)}"
    )


def _serves(bill: Bill) -> str:
    return f"{in_short(bill)} serves about {percent(max(bill.hit_rate, 0))} of the requests"
