"""The Python of "Try your own log" in the site. It reads the files, and `rcwlib._own_log` reports.

The page calls `answer`, which keeps the latest trace between calls.
"""

import os
import re
from collections.abc import Callable
from typing import Any, get_args

from rcwlib._own_log import sources
from rcwlib._own_log.report import report
from rcwlib._own_log.settings import Settings
from rcwlib._own_log.sources import Source
from rcwlib._own_log.words import Warnings, collecting, sentence
from rcwlib._time.calendar import is_dated
from rcwlib.reading import _options, read_trace
from rcwlib.reading._bytes import read_chunks
from rcwlib.reading._lines import read_blocks
from rcwlib.reading._refusals import Unreadable
from rcwlib.trace import Trace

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
_LONGEST_LINE = 2**20  # characters: more than `read_trace` takes, so that such a line can be shown
_READING = 0.6  # its share of the progress bar
_latest: dict[str, Source] = {}


def answer(
    settings: dict[str, Any],
    progress: Callable[[dict[str, Any]], None],
    seed: int = 1,
    paths: list[str] | None = None,
    reading: dict[str, Any] | None = None,
) -> dict[str, Any]:
    """A `report` on the files or the example, or the reader's `refusal` of the files.

    `reading` has the `answers` and `cacheable` of `from_files`, and a `number` that is new
    for each choice of files. They are read again only when it changes.
    """

    def show_reading(share: float) -> None:
        progress({"text": "Reading", "share": share * _READING})

    key = repr((seed, reading))
    if key not in _latest:
        if paths and reading:
            answers, cacheable = reading["answers"], reading["cacheable"]
            try:
                source = from_files(paths, answers, cacheable, show_reading)
            except (ValueError, TypeError) as error:
                return {"refusal": refusal(error, paths)}
        else:
            source = sources.from_example(seed)
        _latest.clear()
        _latest[key] = source
    return {"report": report(_latest[key], Settings.from_json(**settings), progress)}


def from_files(
    paths: list[str], answers: dict[str, str], cacheable: bool, progress: Callable[[float], None]
) -> Source:
    """Read a log. `answers` has what the reader typed for any of `FIELDS`."""
    arguments = {name: _argument(name, text) for name, text in answers.items() if text}
    arguments |= {"cacheable": cacheable, "skip_bad_rows": True, "first": sources.MOST_REQUESTS}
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
    if not trace._was_cut_short:
        del arguments["first"]
    names, subject = _names(paths), f"{paths if len(paths) > 1 else paths[0]}: "
    for warning in warnings.values():
        if warning._kind not in ("no method or status", "no sizes"):  # the page has its own words
            caveats.append(sentence(_FOLDER.sub("", str(warning).removeprefix(subject))))
    written = ", ".join(f"{name}={value!r}" for name, value in arguments.items())
    code = f"trace = rcw.read_trace({names if len(names) > 1 else names[0]!r}, {written})"
    description = [_FOLDER.sub("", line) for line in sources.how_read(trace)] + description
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


def _first_rows(path: str) -> list[list[str]]:
    return [[line[:_SHOWN_CHARACTERS]] for line in first_lines(path) if "\0" not in line]


def first_lines(name: str, count: int = 5) -> list[str]:
    """A text file's first lines that are not blank, unpacked. A damaged file gives none."""
    with open(name, "rb") as file:
        try:
            chunks, _ = read_chunks(file)
            block = next(read_blocks(chunks, None, _LONGEST_LINE, lambda message: None), None)
        except Unreadable:
            return []
    return [] if block is None else block.lines()[1][:count]
