"""Which column holds what, in a table, a W3C log, JSON or Parquet."""

import re

from . import _names as names
from ._column_times import find_time
from ._grid import Choice, Grid
from ._http import CACHEABLE_STATUSES, METHOD, STATUS_CODES, are_operations, status_code
from ._lines import mostly
from ._numbers import NUMBER, counts, mark_of_counts
from ._options import Options
from ._rows import Fields
from ._times import looks_like_time

_URL = re.compile(r"([A-Z]+ )?(/|https?:).*|-")
_PATH = re.compile(r"([A-Z]+ )?/.*")
_URL_INSIDE = re.compile(r'.+(GET |(ur[il]|path)"?[:=] ?"?)/.*|ur[il]:/.*')
_REQUEST_LINE = re.compile(r"[A-Z]+ \S+ HTTP/[\d.]+")
_STATUS = re.compile(rf"(\S+[/ ])?({STATUS_CODES})(\.0| [A-Za-z].*)?")
_DOMAIN = re.compile(r".*\.[A-Za-z]+(:\d+)?")
_LARGE_KEY_SHARE = 0.1  # of all bytes. Leaving out keys that take more is worth a warning


def find_columns(grid: Grid, options: Options) -> Fields:
    """Give each role the columns that the caller named, or else those that the grid suggests."""
    chosen: dict[str, Choice] = {}
    finders = {"key": _find_key, "time": find_time, "size": _find_size, "repeat": _find_repeat}
    for role, find in finders.items():  # in this order, as each takes its columns from the rest
        if getattr(options, role) is None:
            chosen[role] = find(grid)
        else:
            chosen[role] = Choice(tuple(grid.find(role, name) for name in options.columns(role)))
        grid = grid.without(chosen[role].at)

    key = chosen["key"].at[0]
    method = chosen["method"] = _find_method(grid)
    of_urls = grid.holds(key, _URL)
    operations = any(are_operations(grid.values[i], grid.names[i], of_urls) for i in method.at)
    chosen["status"] = _find_status(grid.without(method.at), operations, options.cacheable)
    key_value = operations and not chosen["status"].at
    if not options.cacheable and not key_value:
        chosen["method"] = Choice()  # nothing would use it

    # A named key= is that column alone.
    is_path = grid.holds(key, _PATH) or names.named("req(uest)?_?path", grid.names[key])
    is_path = is_path and options.key is None
    chosen["host"] = _find_host(grid, key) if is_path else Choice()
    chosen["query"] = Choice(grid.best_named(names.QUERIES)[:1]) if is_path else Choice()

    found = [f"{role} {grid.labels(choice.at)}" for role, choice in chosen.items() if choice.at]
    found += [f"no {role}s" for role in ("time", "size") if not chosen[role].at]
    units = tuple(names.size_unit(grid.names[i]) for i in chosen["size"].at)
    guesses = [choice.guess for choice in chosen.values() if choice.guess]
    for position, unit in zip(chosen["size"].at, units, strict=True):
        if unit > 1:
            guesses.append(f"By its name, {grid.label(position)} counts units of {unit:,} bytes.")
    return Fields(
        at={role: choice.at for role, choice in chosen.items()},
        key_is_request_line=options.key is None and grid.holds(key, _REQUEST_LINE),
        found=tuple(found),
        guesses=tuple(guesses),
        doubts=tuple(choice.doubt for choice in chosen.values() if choice.doubt),
        time_name="".join(names.plain(grid.names[i]) for i in chosen["time"].at),
        usual_decimal="," if grid.delimiter == ";" else ".",
        size_units=units,
        repeat_may_be_flag=options.repeat is None
        and bool(_possible_flags(grid, chosen["repeat"].at)),
        key_value=key_value,
    )


def _find_key(grid: Grid) -> Choice:
    """The one column with a key's name, or else the one with a URL's."""
    if not any(grid.names):
        found = tuple(i for i in grid.free if grid.values[i])
    else:
        # A weak name such as "id" counts only beside a key's name, or with no rival at all.
        others = set(grid.named(".+")) - set(grid.named(f"{names.SIZES}|{names.TIMES}"))
        found = ()
        if grid.named(names.KEYS) or len(others) < 2:
            found = grid.named(f"{names.KEYS}|{names.WEAK_KEYS}")
        if len(found) != 1 and not grid.named(names.OBJECT_KEYS):
            found = (
                grid.best_named(["cachekey"])
                or grid.best_named(names.URLS, grid.holding(_URL))
                or grid.best_named(["(cs|req(uest)?)(ur[il]|path)"])  # even with no first slash
            )
    if len(found) == 1:
        return Choice(found)

    fault = f"the key column is ambiguous in {grid.shown}"
    if grid.holding(_URL_INSIDE) and not grid.holding(_URL):
        advice = "The URL is inside a cell: pass pattern= with (?P<key>...) around it"
        raise grid.refusal(f"{fault}. {advice}", "pattern")
    advice = "Pass key= with a name or a position from 0"
    arguments, kind = ["key"], ""
    if _counts_requests(grid):
        kind = "counts"
        advice += (
            ". If each row counts the requests of an interval, this is no log of requests: "
            "use read_counts"
        )
    elif len(grid.names) < 3:
        advice += " (or format='keys' for a key list)"
        arguments.append("format")
    raise grid.refusal(f"{fault}. {advice}", *arguments, kind=kind)


def _counts_requests(grid: Grid) -> bool:
    """Whether this may be an export of metrics: only times and numbers, or a column of counts."""
    numeric = [i for i in grid.free if grid.values[i] and all(map(looks_like_time, grid.values[i]))]
    counted = grid.named(r"(.*_)?(count|requests|requestcount|hits|value|sum|total|rps)(_.*)?")
    if len(numeric) < 2:
        return False
    return bool(set(counted) & set(numeric)) or len(numeric) == len(grid.names) == 2


def _find_size(grid: Grid) -> Choice:
    found = grid.best_named(names.REPLY_SIZES)
    if len(found) > 1:
        advice = f"Pass {grid.either('size', found)}"
        return Choice(doubt=f"sizes were left out, as the column is unclear. {advice}")
    if found:
        return _mention_key_sizes(grid, found[0])
    of_requests = grid.named(r"(.*_)?(key|req(uest)?|cs|header).*|.*_(received|read|in)")
    likely = set(grid.named(r".*(size|bytes|octets).*|(.*_)?(len|length|[kmg]i?b(_sent)?)"))
    rivals = [i for i in grid.holding(NUMBER) if i in likely and i not in of_requests]
    if rivals:
        units_are_known = all(names.size_unit(grid.names[i]) > 1 for i in rivals)
        condition = "holds them" if units_are_known else "counts bytes"
        advice = f"Pass {grid.either('size', rivals)} if that {condition}, or size=False"
        return Choice(doubt=f"sizes were left out, as no column has a known name. {advice}")
    return Choice()


def _mention_key_sizes(grid: Grid, size: int) -> Choice:
    """Choose a column of sizes, and say so if another gives the bytes of the keys themselves."""
    for key_size in grid.best_named(names.KEY_SIZES)[:1]:
        both = [grid.names[key_size], grid.names[size]]
        remark = f"The keys' own bytes were left out. Pass size={both} to add them"
        of_keys = counts(grid.values[key_size], 0).sum(dtype=float)
        of_values = counts(grid.values[size], 0).sum(dtype=float)
        if of_keys > _LARGE_KEY_SHARE * (of_keys + of_values):
            return Choice((size,), doubt=f"{remark}, or size={both[1]!r} to go without")
        return Choice((size,), guess=f"{remark}.")
    return Choice((size,))


def _find_repeat(grid: Grid) -> Choice:
    found = grid.best_named(names.REPEATS)[:1]
    for i in _possible_flags(grid, found):
        if (counts(grid.values[i], 1, 1, mark_of_counts(grid.values[i]) or ".") < 1).any():
            guess = f"Each row is one request: {grid.label(i)} was taken for a flag, not a count."
            return Choice(guess=guess)
    for i in grid.best_named(names.COUNTS) if not found else ():
        advice = f"Pass repeat={grid.label(i)} if that counts its requests, or repeat=False"
        return Choice(doubt=f"each row was read as one request. {advice}")
    return Choice(found)


def _possible_flags(grid: Grid, positions: tuple[int, ...]) -> list[int]:
    """The columns called just "repeat", which may hold yes or no, and not a count."""
    return [i for i in positions if not names.named(".*count", grid.names[i])]


def _find_method(grid: Grid) -> Choice:
    holding = grid.holding(METHOD)
    found = grid.best_named(names.METHODS, holding)
    if found:
        return Choice(found[:1])
    if len(holding) == 1 or (holding and any(grid.names)):
        guess = f"The method was guessed from the values in {grid.labels(holding[:1])}."
        return Choice(holding[:1], guess=f"{guess} {_advice_on_naming('method')}")
    return Choice()


def _find_status(grid: Grid, beside_operations: bool, cacheable: bool) -> Choice:
    holding = grid.holding(_STATUS)
    found = grid.best_named(names.STATUSES, holding)
    if found:
        return Choice(found[:1])
    # Sizes and lifetimes can look like statuses, so with no known name the values must fit well.
    if beside_operations:
        return Choice()
    found = tuple(i for i in holding if _could_be_statuses(grid.names[i], grid.values[i]))
    if not found or (len(found) > 1 and not any(grid.names)):
        return Choice()
    best = min(found, key=lambda i: names.named(names.OF_UPSTREAM, grid.names[i]))
    guess = f"The status was guessed from the values in {grid.labels([best])}"
    if cacheable and not grid.names[best] and not _mostly_succeed(grid.values[best]):
        advice = "If that holds something else, leave cacheable= out"
        return Choice((best,), doubt=f"{guess}, by which most rows are errors. {advice}")
    return Choice((best,), guess=f"{guess}. {_advice_on_naming('status')}")


def _advice_on_naming(role: str) -> str:
    return f"To be certain, name that column {role!r}, or pass pattern= with a group {role}."


def _mostly_succeed(statuses: list[str]) -> bool:
    return mostly(lambda text: status_code(text) in CACHEABLE_STATUSES, statuses)


def _could_be_statuses(name: str, values: list[str]) -> bool:
    codes = [status_code(value) for value in values if value not in ("-", "0", "000")]
    in_range = all(100 <= code <= 599 for code in codes)
    some_succeed = any(code in CACHEABLE_STATUSES for code in codes)
    few_are_interim = 2 * sum(code < 200 for code in codes) < len(codes)
    says_otherwise = names.named(".*(size|bytes|len|length|ttl|ms|time)", name)
    if name and not names.named(names.STATUS_HINTS, name) and not _mostly_succeed(values):
        return False
    return in_range and some_succeed and few_are_interim and not says_otherwise


def _find_host(grid: Grid, key: int) -> Choice:
    for i in grid.best_named(names.HOSTS)[:1]:
        # "host" is also the usual word for a client, and for the machine that wrote the log.
        most = names.MOST_SITES if grid.holds(i, _DOMAIN) else 1
        if len(set(grid.values[i])) <= most or not names.named("host(name)?", grid.names[i]):
            return Choice((i,))
        both = [grid.names[i], grid.names[key]]
        advice = f"Pass key={both} if it names the site, or else key={both[1]!r}"
        return Choice(doubt=f"{both[0]!r} was left out of the key. {advice}")
    return Choice()
