"""The public function."""

import gc
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import IO, Any, Literal

from .._checks import warn
from .._runtime.progress import progress_bar
from ..trace import Trace
from ._files import Source, list_sources, name_of
from ._options import Column, DateOrder, DecimalMark, Format, Options, TimeUnit
from ._reading import Reading
from ._refusals import Doubt, Unreadable

Path = str | os.PathLike[str] | IO[Any]
Progress = bool | Callable[[float], object]


def read_trace(
    path: Path | Sequence[Path],
    *,
    key: Column | list[Column] | None = None,
    time: Column | list[Column] | Literal[False] | None = None,
    size: Column | list[Column] | Literal[False] | None = None,
    repeat: Column | Literal[False] | None = None,
    cacheable: bool = False,
    first: int | None = None,
    sort: bool = False,
    pattern: str | None = None,
    format: Format | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
    date_order: DateOrder | None = None,
    time_unit: TimeUnit | None = None,
    skip_bad_rows: bool = False,
    max_requests: int = 100_000_000,
    max_line_length: int = 65_536,
    max_key_bytes: int = 750_000_000,
    progress: Progress = True,
) -> Trace:
    """Read an access log, a table, JSON lines, Parquet, a list of keys or oracleGeneral.

    It may be compressed with gzip, bzip2, xz or zstd. Arguments left as None are worked out from
    the file. A ValueError gives the line of a fault, or the argument that settles a doubt.
    ``print(trace)`` says how the file was read, and what was guessed.

    Parameters
    ----------
    path : str, path-like, open file or list
        A file, glob or folder, or a list of them. Several files are joined by their times.
    key, time, size, repeat : str, int or False, optional
        The columns of the object, its time, its bytes, and the number of requests that a row
        stands for: a name (dotted in JSON) or a position from 0. False leaves one out. A list is
        joined for `key` and `time`, and added up for `size`. Times are seconds in UTC. An object's
        size is its largest reply, and ``trace.sent`` has each reply's own bytes.
    cacheable : bool, default False
        Keep only GET with status 200, 206 or 304, or a key-value trace's reads.
    first : int, optional
        Read only so many requests, from the oldest file on, and stop there.
    sort : bool, default False
        Put the requests that were read in order of time. Equal times keep their order.
    pattern : str, optional
        A regular expression for any other lines, with the group ``(?P<key>...)`` and perhaps
        ``time``, ``size``, ``repeat``, ``method``, ``status``, ``host`` and ``query``.
    format : {"keys", "csv", "tsv", "log", "oracleGeneral"}, optional
        With "keys", each whole line is a key, whatever commas, spaces or quotes it holds.
    header : bool, optional
        Whether a row names the columns. A title above that row is passed over.
    delimiter, encoding : str, optional
        The character between columns (a space is any run of spaces), and the text's encoding.
    decimal, date_order, time_unit : str, optional
        The decimal mark of numbers, the order in dates such as 01/02/2024, and a time's unit.
    skip_bad_rows : bool, default False
        Count unreadable rows in ``trace.skipped``, instead of raising.
    max_requests, max_line_length, max_key_bytes : int
        Refuse more requests, a line of more characters, or distinct keys of more bytes.
    progress : bool or callable, default True
        Show a progress bar if reading takes a while. A function is called in its place, with the
        share of the bytes that has been read. That stays 0 for an open file.

    Examples
    --------
    >>> import io
    >>> trace = read_trace(io.StringIO("Time;Product;Bytes\\n0,5;007;90\\n2;7;4\\n"), key="product")
    >>> trace.keys.tolist(), trace.times.tolist(), trace.sizes.tolist()
    (['007', '7'], [0.5, 2.0], [90, 4])
    """
    arguments = dict(locals())
    del arguments["path"], arguments["progress"]
    options = Options(**arguments)
    sources = list_sources(path)
    if not sources:
        raise ValueError(f"{path}: this folder or list holds no files.")
    try:
        trace, warnings = _read(sources, options, progress)
    except Unreadable as refusal:
        # A late date can show that the earlier ones were misread. An open file cannot be reread.
        if refusal.kind != "month first" or not all(isinstance(name, str) for name in sources):
            raise
        trace, warnings = _read(sources, replace(options, date_order="mdy"), progress)
    subject = path if len(sources) > 1 else name_of(sources[0])
    for message, kind, files in warnings:
        warn(f"{subject}: {message}.", kind or None, files)
    return trace


def _read(sources: list[Source], options: Options, progress: Progress) -> tuple[Trace, list[Doubt]]:
    """The trace and its warnings. Any refusal starts with the name of the file at fault."""
    done, total = 0, sum(os.path.getsize(name) for name in sources if isinstance(name, str))
    with progress_bar(total or None, "B", bool(progress) and not callable(progress)) as bar:

        def advance(count: int) -> None:
            nonlocal done
            done += count
            bar.update(count)
            if callable(progress):
                progress(min(done / total, 1.0) if total else 0.0)

        reading = Reading(options, advance)
        try:
            with _no_cycle_search():
                return reading.read(sources), sorted(reading.warnings)
        except Unreadable as refusal:
            refusal.file = reading.file_name
            refusal.args = (f"{reading.file_name}: {refusal}.",)
            raise refusal.with_traceback(None) from None
        except UnicodeError as error:
            advice = "Pass its name, or open it as 'rb'"
            raise ValueError(f"{reading.file_name}: {error}. {advice}.") from None
        except MemoryError:
            fault = "memory ran out below the limits max_requests= and max_key_bytes="
            advice = "Read the log's start with first="
            raise ValueError(f"{reading.file_name}: {fault}. {advice}.") from None


@contextmanager
def _no_cycle_search() -> Iterator[None]:
    """Pause Python's search for reference cycles. Rows make none, but set it off all the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
