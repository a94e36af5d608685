"""What a reader takes away: lines for a scheduler, and a file of the results with their Python."""

import textwrap
from typing import Any

from .._units import WEEKDAYS
from ..planning._schedules import Schedule
from .bills import planning_arguments
from .log import Log
from .settings import Settings
from .sources import Source

_COMMANDS = "start-cache", "stop-cache"
_DAYLIGHT_SAVING = (
    "Daylight saving skips one hour of a night each year, and repeats another. A start or a stop "
    "in the skipped hour does not happen, so keep them out of those hours."
)

_BILLS = '''
def show(name, rent, hits, bytes_hit):
    """Print a week's bill."""
    volume = 0 if billed.sent is None else int(billed.sent.sum())
    misses = per_miss * (len(billed) - hits) + per_gb * (volume - (bytes_hit or 0)) / 1e9
    print(f"{name}: ${rent + misses / weeks:,.2f} a week, hit rate {hits / len(billed):.1%}")


show("No cache", 0, 0, 0)
for offer in offers:
    result = rcw.replay(offer.cache, trace, warmup)
    show(f"{offer.name} always on", 168 * offer.price, result.hits, result.bytes_hit)
'''
_SCHEDULE = """\
print(schedule)
if schedule.cron():
    result = rcw.replay_plan(schedule, billed)
    rent = schedule.rent * 10_080 / schedule.period
    show("The schedule", rent, result.hits, result.bytes_hit)"""


def scheduler_lines(plan: Schedule, zone: str | None) -> list[dict[str, str]]:
    """The schedule for cron and for AWS, each with a title and a note on its clock."""
    cron, guarded, aws = [], [], []
    for pair in plan.cron():
        for expression, command in zip(pair, _COMMANDS, strict=True):
            _, hour, _, _, day = expression.split()
            cron.append(f"{expression:<12} {command}")
            if day == "*":
                clock, moment, fields = r"\%H\%M", f"{int(hour):02}00", "* * ?"
            else:
                clock, moment = r"\%w-\%H\%M", f"{day}-{int(hour):02}00"
                fields = f"? * {WEEKDAYS[int(day) - 1].upper()}"  # cron's day 0 is Sunday
            guarded.append(f'*/15 * * * * [ "$(TZ={zone} date +{clock})" = {moment} ] && {command}')
            aws.append(f"{f'cron(0 {hour} {fields} *)':<21} {command}")
    place = zone or "the log's zone"
    listings = [
        (
            "Lines for cron",
            f"Cron follows its machine's clock, which must be set to {place}. Put your own "
            "commands in place of start-cache and stop-cache.",
            cron,
        ),
        (
            "Lines for cron on a machine in another zone",
            "Debian's cron has no setting for a zone, so each line asks the time there every "
            f"quarter of an hour. {_DAYLIGHT_SAVING}",
            guarded if zone else [],
        ),
        (
            "Expressions for Amazon EventBridge Scheduler",
            f"Make a schedule for each, and set it to {place}. {_DAYLIGHT_SAVING}",
            aws,
        ),
    ]
    return [
        {"title": title, "note": note, "text": "\n".join(lines)}
        for title, note, lines in listings
        if lines
    ]


def python(source: Source, log: Log, settings: Settings, shown: dict[str, Any]) -> str:
    """A program that works out the page's hit rates and bills with the public library."""
    lines = ["import numpy as np", "", "import rcwlib as rcw", "", source.code]
    if log.trace.zone != source.trace.zone:
        lines.append(f"trace = trace.in_timezone({log.trace.zone!r})")
    if source.trace.sizes is not None and not log.has_sizes:
        lines.append("trace = rcw.Trace(trace.keys[trace.ids], trace.times)  # it has no sizes")
    chart = shown["curves"]
    lines += [
        "print(trace)",
        f"capacities = {chart['capacities']}",
        f"caches = rcw.LRU(capacities, {_cache_arguments(settings, chart['unit'])})",
        'print("Hit rates:", np.round(rcw.replay(caches, trace).hit_rate, 3))',
    ]
    if shown["bills"]:
        lines += ["", *_planning(log, settings), "", _BILLS]
        arguments = planning_arguments(log, settings)
        written = ", ".join(f"{name}={value!r}" for name, value in arguments.items())
        if shown["has_plan"]:
            lines.append(f"schedule = rcw.optimize_schedule(planned, profile, offers, {written})")
            lines.append(_SCHEDULE)
    return "\n".join(lines).rstrip() + "\n"


def _cache_arguments(settings: Settings, unit: str) -> str:
    return f"k={settings.k}, unit={unit!r}, max_age={settings.max_age!r}"


def _planning(log: Log, settings: Settings) -> list[str]:
    lines = ["offers = ["]
    for offer in settings.offers:
        cache = f"rcw.LRU({offer.cache.capacity}, {_cache_arguments(settings, offer.cache.unit)})"
        lines.append(f"    rcw.Offer({offer.name!r}, {cache}, {offer.price!r}),")
    lines += ["]", f"per_gb, per_miss = {settings.per_gb!r}, {settings.per_miss!r}"]
    lines.append(f"warmup = {log.warmup}  # the requests before those that are billed")
    parts = "trace[:warmup], trace[warmup:]" if log.warmup else "trace, trace"
    lines.append(f"planned, billed = {parts}")
    lines.append(f"weeks = {log.billed_weeks!r}  # of traffic in `billed`")
    if log.idle:
        first, last = log.hour_edges
        period = 1440 * log.days_a_period
        lines.append(f"edges = np.arange({first}, {last} + 1, 3600.0)  # silent hours were idle")
        lines.append("counts = np.histogram(planned.times, edges)[0]")
        lines.append(f"profile = rcw.RateProfile.from_series(counts, edges[:-1], {period})")
    elif log.days_a_period == 7:
        lines.append("profile = planned.weekly_profile()")
    else:
        lines.append("profile = planned.rate_profile()")
    return lines


def download(shown: dict[str, Any]) -> str:
    """One Python file: the page's results as comments, and then the program."""
    read, verdict = shown["read"], shown["verdict"]
    paragraphs = [f"Log: {read['name']}", f"{verdict['headline']} {verdict['reason']}"]
    paragraphs += verdict["caveats"]
    for bill in shown["bills"]:
        paragraphs.append(f"{bill['title']}: {bill['total']}. {'; '.join(bill['lines'])}.")
    paragraphs += [*shown["notes"], *read["text"], *shown["warnings"]]
    paragraphs += [shown["curves"]["text"], *shown["curves"]["warnings"]]
    blocks = [textwrap.wrap(" ".join(text.split()), 96) for text in paragraphs]
    blocks.append([_table_row(row) for row in shown["curves"]["table"]])
    for listing in shown["scheduler"]:
        note = textwrap.wrap(f"{listing['title']}. {listing['note']}", 96)
        blocks.append(note + listing["text"].splitlines())
    comments = ['# Results from "Try your own log", and the Python that reproduces them.']
    for block in blocks:
        comments += ["#", *(f"# {line}" for line in block)]
    return "\n".join(comments).replace("\0", "") + "\n\n" + shown["python"]


def _table_row(cells: list[str]) -> str:
    name = " ".join(cells[0].split())
    return f"{name:<28}" + "".join(f"{cell:>15}" for cell in cells[1:])
