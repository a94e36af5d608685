"""Where a trace came from: the reader's files, a notebook, or the example."""

import inspect
import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, get_args

from .._time.calendar import is_dated
from ..reading import _asking, _options, read_trace
from ..reading._refusals import Unreadable
from ..trace import Trace
from . import example as made_up
from .log import Log
from .words import Warnings, collecting, sentence

MOST_REQUESTS = 4_000_000  # with the gap model's tables, these fit the 2 GB of the page's Python

# The arguments of `read_trace` that the page can ask for: a label, and any choices.
FIELDS: dict[str, tuple[str, tuple[str, ...]]] = {
    "key": ("Column of the key", ()),
    "time": ("Column of the time", ()),
    "size": ("Column of the size", ()),
    "repeat": ("Column of a repeat count", ()),
    "time_unit": ("Unit of the times", get_args(_options.TimeUnit)),
    "date_order": ("Order in dates", get_args(_options.DateOrder)),
    "header": ("A row names the columns", ("yes", "no")),
    "format": ("Format", get_args(_options.Format)),
    "delimiter": ("Delimiter", ()),
    "decimal": ("Decimal mark", get_args(_options.DecimalMark)),
    "encoding": ("Encoding", ()),
    "pattern": ("Regular expression", ()),
}
_COLUMNS = ("key", "time", "size", "repeat")
_FOLDER = re.compile(r"/files/\d+/")  # where the page mounts each file
_SHOWN_CHARACTERS = 300  # of a line


@dataclass
class Source:
    """A trace, with the Python that makes it and what was noticed on the way."""

    trace: Trace
    name: str
    code: str
    description: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    first_rows: list[list[str]] = field(default_factory=list)
    has_ranges: bool = False  # whether many replies have status 206
    _latest: tuple[tuple[str | None, bool], Log] | None = None

    def log(self, zone: str | None, idle: bool) -> Log:
        """The `Log` for these settings. It is kept until `zone` or `idle` changes."""
        if self._latest is None or self._latest[0] != (zone, idle):
            self._latest = (zone, idle), Log(self.trace, zone, idle)
        return self._latest[1]


def from_example(seed: int) -> Source:
    code = f"{inspect.getsource(made_up.example)}\n\ntrace = example({seed})"
    return Source(made_up.example(seed), "The generated example", code, [made_up.DESCRIPTION])


def from_trace(trace: Trace) -> Source:
    code = "# `trace` is the one that you gave to LogExplorer."
    return Source(trace, "Your trace", code, _layout(trace))


def from_files(
    paths: list[str], answers: dict[str, str], cacheable: bool, progress: Callable[[float], None]
) -> Source:
    """Read a log. `answers` has what the reader typed for any of `FIELDS`."""
    arguments = {name: _argument(name, text) for name, text in answers.items() if text}
    arguments |= {"cacheable": cacheable, "skip_bad_rows": True, "first": MOST_REQUESTS}
    trace, warnings = _read(paths, arguments, progress)
    description, caveats = [], []
    odd_files = [name for warning in warnings.values() for name in warning._files]
    if 0 < len(odd_files) < len(paths):
        paths = [path for path in paths if path not in odd_files]
        trace, warnings = _read(paths, arguments, progress)
        caveats.append(f"Left out, as unlike the other files: {', '.join(_names(odd_files))}.")
    if "out of order" in _kinds(warnings):
        arguments["sort"] = True
        trace, warnings = _read(paths, arguments, progress)
        description.append("The requests were not in order of time, so they were sorted.")
    if "no method or status" in _kinds(warnings):
        arguments["cacheable"] = False
        description.append("It has no methods or statuses, so every request counts.")
    if trace.times is not None and not is_dated(trace.times):
        description.append("Its times have no date, so time 0 is taken as 00:00 on a Thursday.")
    if not _asking.was_cut_short(trace):
        del arguments["first"]
    names, subject = _names(paths), f"{paths if len(paths) > 1 else paths[0]}: "
    for warning in warnings.values():
        if warning._kind not in ("no method or status", "no sizes"):  # the page has its own words
            caveats.append(sentence(_FOLDER.sub("", str(warning).removeprefix(subject))))
    written = ", ".join(f"{name}={value!r}" for name, value in arguments.items())
    code = f"trace = rcw.read_trace({names if len(names) > 1 else names[0]!r}, {written})"
    description = _layout(trace) + description
    rows, has_ranges = _first_rows(paths[0]), "ranges" in _kinds(warnings)
    return Source(trace, ", ".join(names), code, description, caveats, rows, has_ranges)


def refusal(error: Exception, paths: list[str]) -> dict[str, Any]:
    """Why the files were not read, with the arguments that may help and the rows to go by."""
    message = _FOLDER.sub("", str(error))
    fault = error if isinstance(error, Unreadable) else Unreadable(message)
    wanted = [name for name in fault.arguments if name in FIELDS]
    at_fault = fault.file or paths[0]
    rows, names = [list(row) for row in fault.rows] or _first_rows(at_fault), list(fault.names)
    if wanted:
        message += " You can answer in the form below."
    elif fault.kind == "nothing cacheable":
        message += " Untick the box below to count those too."
    if not any(os.path.getsize(path) for path in paths):
        message, wanted = f"{os.path.basename(at_fault)} is empty.", []
    return {"message": message, "wanted": wanted, "rows": rows, "names": names}


def _read(
    paths: list[str], arguments: dict[str, Any], progress: Callable[[float], None]
) -> tuple[Trace, Warnings]:
    warnings: Warnings = {}
    with collecting(warnings):
        trace = read_trace(paths, **arguments, progress=progress)
    return trace, warnings


def _kinds(warnings: Warnings) -> set[str | None]:
    return {warning._kind for warning in warnings.values()}


def _names(paths: list[str]) -> list[str]:
    return [os.path.basename(path) for path in paths]


def _argument(name: str, text: str) -> Any:
    """What a reader typed in a field, as `read_trace` takes it."""
    if name == "header":
        return text == "yes"
    if name == "delimiter":
        return "\t" if text in ("tab", "\\t") else text
    if name not in _COLUMNS:
        return text
    if text.strip().lower() in ("none", "false"):
        return False
    parts = [part.strip() for part in text.split(",")]
    columns = [int(part) if part.isdecimal() else part for part in parts]
    return columns if len(columns) > 1 else columns[0]


def _layout(trace: Trace) -> list[str]:
    return [sentence(_FOLDER.sub("", line)) for line in str(trace).splitlines()[1:]]


def _first_rows(path: str) -> list[list[str]]:
    lines = _asking.first_lines(path)
    return [[line[:_SHOWN_CHARACTERS]] for line in lines if "\0" not in line]
