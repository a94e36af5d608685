"""libCacheSim's oracleGeneral: 24-byte records of seconds, object id, size and next access."""

from collections.abc import Iterator

import numpy as np

from .._bytes import RECORD
from .._layout import Layout
from .._lines import SAMPLE
from .._options import Options
from .._refusals import Unreadable
from .._rows import Batch, Fields

_RECORD = np.dtype([("time", "<u4"), ("id", "<u8"), ("size", "<u4"), ("next", "<i8")])
_NEVER = (-2, -1, 2**63 - 1)  # what writers put for an object's last request
_MAX_INDEX = 2**35  # more requests than any published trace has
# No record is ever named as a line. These zeros take no memory, and outnumber any chunk's records.
_NO_LINES = np.broadcast_to(np.int64(0), 2**24)


def batches(chunks: Iterator[bytes], options: Options) -> Iterator[Batch]:
    """The records as batches. They are numbers already, and need no `Converter`."""
    first = 1
    for chunk in chunks:
        count, spare = divmod(len(chunk), RECORD)
        records = np.frombuffer(chunk, _RECORD, count)
        yield Batch(
            _NO_LINES[:count],
            records["id"],
            times=None if options.time is False else records["time"],
            sizes=None if options.size is False else records["size"],
        )
        first += count
        if spare:
            fault = f"record {first:,} has {spare} of its {RECORD} bytes"
            raise Unreadable(f"the file is truncated: oracleGeneral {fault}")


def detect(start: bytes, options: Options) -> Layout | None:
    """The layout, if a file's first bytes are in this format or the caller says so."""
    is_text = b"\0" not in start and start.isascii()
    plausible = not is_text and _is_plausible(start)
    if options.format != "oracleGeneral" and (options.format or not plausible):
        return None
    if is_text:
        raise Unreadable("the file is text, and not oracleGeneral. Leave format= out", "format")
    options.refuse_columns("oracleGeneral, whose key is the object id", key="obj_id")
    doubt = (
        "these records do not look like oracleGeneral's. If the file is an array of keys, use "
        "Trace(np.fromfile(path, dtype)) with their type"
    )
    fields = Fields(found=("key", "time", "size"), doubts=() if plausible else (doubt,))
    return Layout(kind="oracleGeneral", fields=fields)


def _is_plausible(start: bytes) -> bool:
    """The format has no signature, but its last field is a request's index or "never"."""
    records = np.frombuffer(start, _RECORD, min(len(start) // RECORD, SAMPLE))
    is_last = np.isin(records["next"], np.array(_NEVER, np.int64))
    is_index = (records["next"] >= 0) & (records["next"] < _MAX_INDEX)
    is_hole = records == np.zeros(1, _RECORD)
    if len(records) == 0 or is_hole.any() or not (is_last | is_index).all():
        return False
    # An array of 64-bit integers passes that test. Their upper halves, which hardly vary, then
    # stand where the sizes and the lower halves of the ids would.
    lower_halves = np.unique(records["id"].astype(np.uint32))
    return bool(is_last.any() or records["size"].any() or len(lower_halves) > 2)
