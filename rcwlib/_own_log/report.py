"""Everything that the page shows, as JSON. JavaScript only draws it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from .._time import calendar
from .._time.coverage import longest_of
from .._units import WEEKDAYS
from ..kernels.practice.schedules import hours_on
from ..planning._schedules import Offer
from ..trace import _counted, _in_bytes
from . import long_run, takeaway
from .bills import Bill, Bills
from .curves import curves
from .disagreement import checked_by_week
from .log import Log
from .notes import notes
from .settings import Settings
from .sources import Source
from .verdict import Three, Verdict, cheapest_of, judge, three_bills, without_bills
from .words import money, percent

Report = dict[str, Any]
_MANY_UNSIZED = 0.2  # of the requests. Objects that only ever get status 304 stay below this
_WEEKDAYS = "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"


def report(
    source: Source, asked: Settings, progress: Callable[[dict[str, Any]], None] = lambda step: None
) -> Report:
    """The verdict and all that follows it. `progress` is told as each long step starts."""
    log = source.log(asked.zone, asked.idle)
    settings = _suited(asked, log)
    is_cut = source.trace._was_cut_short
    shown: Report = {
        "bills": [],
        "notes": [],
        "offers": [_offer_note(offer, log) for offer in asked.offers],
        "week": None,
        "scheduler": [],
        "has_plan": False,
        "warnings": [],
    }
    progress({"text": "Replaying the offers, and planning", "share": 0.6})
    verdict = without_bills(log, settings, is_cut)
    if log.covers_a_day:
        shown["week"] = _week(log)
    if verdict is None:
        bills = Bills(log, settings)
        three = three_bills(bills)
        verdict = checked_by_week(judge(bills, three, source.has_ranges), bills, three)
        shown |= _priced(bills, three, verdict)
        notes_by_offer = iter(_replayed_note(bills, bill, verdict) for bill in bills.each_always_on)
        shown["offers"] = [note or next(notes_by_offer) for note in shown["offers"]]
    progress({"text": "Drawing hit rates", "share": 0.8})
    shown["curves"] = curves(log, settings)
    shown["read"] = _read(source, log)
    shown["verdict"] = {
        "kind": verdict.kind,
        "headline": verdict.headline,
        "reason": verdict.reason,
        "caveats": _caveats(source, log, verdict),
        "needs_counts": log.trace.times is not None and (is_cut or not log.covers_a_day),
    }
    shown["summary"] = summary(shown)
    shown["python"] = takeaway.python(source, log, settings, shown)
    shown["download"] = takeaway.download(shown)
    return shown


def summary(shown: Report) -> str:
    """The verdict and the main sentences under it."""
    verdict, week = shown["verdict"], shown["week"]
    sentences = [verdict["headline"], verdict["reason"], *verdict["caveats"], *shown["notes"]]
    sentences += [shown["read"]["text"][0], shown["curves"]["text"]]
    if week:
        sentences.append(week["text"])
    return " ".join(sentences + shown["warnings"])


def _suited(settings: Settings, log: Log) -> Settings:
    """The settings, less offers in bytes if the log has no sizes, and expiry if it has no times."""
    offers = [offer for offer in settings.offers if _offer_note(offer, log) is None]
    if log.trace.times is not None:
        return replace(settings, offers=tuple(offers))
    lasting = [replace(offer, cache=replace(offer.cache, max_age=None)) for offer in offers]
    return replace(settings, offers=tuple(lasting), max_age=None)


def _offer_note(offer: Offer, log: Log) -> dict[str, Any] | None:
    if offer.cache.unit == "bytes" and not log.has_sizes:
        return {"text": "left out: with no sizes, give its room in objects", "chosen": False}
    return None


def _replayed_note(bills: Bills, bill: Bill, verdict: Verdict) -> dict[str, Any]:
    assert bill.offer is not None
    text = f"always on: {money(bill.total)}, serves {percent(bill.hit_rate)}"
    if not long_run.can_fill(bills.log, bill.offer.cache):
        text += ", never full"
    return {"text": text, "chosen": verdict.bill is not None and verdict.bill.offer is bill.offer}


def _priced(bills: Bills, three: Three, verdict: Verdict) -> Report:
    """The parts of the report that come from the bills."""
    shown: Report = {
        "bills": [
            _card("No cache", three.no_cache, verdict),
            _card("Always on", three.always_on, verdict),
            _schedule_card(bills, three, verdict),
        ],
        "notes": notes(bills, three, verdict),
        "has_plan": bills.plan is not None,
        "warnings": list(bills.warnings),
    }
    if three.scheduled and cheapest_of(three, bills.settings) is three.scheduled:
        assert bills.plan is not None
        shown["week"] = _week(bills.log) | {
            "on": hours_on(bills.plan.shifts, 24 * bills.log.days_a_period).tolist(),
            "shifts": bills.plan._shifts_in_words(),
        }
        shown["scheduler"] = takeaway.scheduler_lines(bills.plan, bills.log.trace.zone)
    return shown


def _card(title: str, bill: Bill, verdict: Verdict) -> dict[str, Any]:
    lines = [f"{bill.offer.name}, {bill.hours} hours" if bill.offer else "Every request misses"]
    lines += [f"Rent {money(bill.rent)}", f"Misses {money(bill.misses)}"]
    lines.append(f"Hit rate {percent(bill.hit_rate)}")
    if bill.byte_hit_rate is not None:
        lines.append(f"Of bytes {percent(bill.byte_hit_rate)}")
    chosen = bill is verdict.bill
    return {"title": title, "total": money(bill.total), "lines": lines, "chosen": chosen}


def _schedule_card(bills: Bills, three: Three, verdict: Verdict) -> dict[str, Any]:
    if three.scheduled:
        return _card("Schedule", three.scheduled, verdict)
    if bills.plan is None:
        total, why = "None", "No hours are predicted to reach the target"
    elif bills.plan.offer is None:
        total, why = money(three.no_cache.total), "Never on: no hour is predicted to pay its rent"
    else:
        total = money(bills.always_on(bills.plan.offer).total)
        why = f"{bills.plan.offer.name}, never off: no hour off is predicted to pay"
    return {"title": "Schedule", "total": total, "lines": [why], "chosen": False}


def _caveats(source: Source, log: Log, verdict: Verdict) -> list[str]:
    """Whatever could reverse the verdict. The page shows it directly below."""
    caveats = [*source.caveats, *log.warnings, *filter(None, [verdict.caveat])]
    if log.has_sizes and log.unsized_share > _MANY_UNSIZED:
        caveats.append(f"{_unsized(log)} If they are really larger, the bills are wrong.")
    if source.trace._was_cut_short:
        caveats.insert(0, f"The log goes on: only its first {len(source.trace):,} requests count.")
    return caveats


def _unsized(log: Log) -> str:
    share = percent(log.unsized_share)
    return f"{share} of the requests are for objects with no logged size, which count as 1 byte."


def _week(log: Log) -> dict[str, Any]:
    requests = log.hourly_requests
    day, hour = divmod(int(requests.argmax()), 24)
    when = f"at {hour:02}:00"
    period, days = "day", ["Day"]
    if log.days_a_period == 7:
        period, days, when = "week", list(WEEKDAYS), f"on {_WEEKDAYS[day]} {when}"
    if log.trace.zone:
        when += f" ({log.trace.zone})"
    peak = f"{requests.max():,.0f}" if requests.max() >= 10 else f"{requests.max():.2g}"
    text = (
        f"A typical {period} has {_counted(round(requests.sum()), 'request')}. Its busiest hour, "
        f"with {peak}, starts {when}."
    )
    if not log.is_dated:
        text += " These times have no dates, so there is no time zone to choose."
    return {
        "title": f"A typical {period}",
        "days": days,
        "requests": requests.tolist(),
        "text": text,
    }


def _read(source: Source, log: Log) -> dict[str, Any]:
    trace = log.trace
    counted = f"{_counted(len(trace), 'request')} for {_counted(trace.n_objects, 'object')}"
    text = [f"The log has {counted}."]
    tiles = {"Requests": f"{len(trace):,}", "Objects": f"{trace.n_objects:,}"}
    if trace._mean_size is not None:
        tiles["Sent"] = _in_bytes(len(trace) * trace._mean_size)
    if trace.times is not None:
        tiles["Covers"] = calendar.length(log.covered)
    if trace.times is not None and log.is_dated:
        first, last = (calendar.moment(time) for time in (trace.times.min(), trace.times.max()))
        text.append(f"It runs from {first} to {last} ({trace.zone or 'UTC'}).")
    if trace.filtered:
        text.append(f"Left out as not cacheable: {_counted(trace.filtered, 'request')}.")
    if trace.skipped:
        text.append(f"Left out as unreadable or no request: {_counted(trace.skipped, 'line')}.")
    if log.has_sizes and log.unsized_share:
        text.append(_unsized(log))
    return {
        "name": source.name,
        "tiles": tiles,
        "text": text + source.description,
        "rows": source.first_rows,
        "has_sizes": log.has_sizes,
        "has_times": trace.times is not None,
        "is_dated": log.is_dated,
        "silences": _silences(log),
    }


def _silences(log: Log) -> str | None:
    """The label of the checkbox with which a reader says that the holes were idle time."""
    if not len(log.silences):
        return None
    longest = longest_of(log.silences, log.is_dated)
    if len(log.silences) == 1:
        return f"The silence of {longest} was idle time, and not a hole in the log"
    return f"The {len(log.silences):,} silences, of up to {longest}, were idle time and not holes"
