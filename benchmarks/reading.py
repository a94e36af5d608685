"""How fast text logs are read."""

import gzip
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

import numpy as np

import rcwlib as rcw

from .tables import duration, table
from .timing import best_times, require
from .workload import OBJECTS, SEED

LINES, PER_SECOND = 1_000_000, 10
_LOG = (
    '192.0.2.1 - - [{:%d/%b/%Y:%H:%M:%S} +0000] "GET /item/{} HTTP/1.1" 200 512 "-" "Mozilla/5.0"'
)


def _files(keys: list[int]) -> Iterator[tuple[str, bytes]]:
    """Each format's name, and the requests written in it."""
    start = datetime(2024, 1, 1)
    times = [start + timedelta(seconds=i // PER_SECOND) for i in range(len(keys))]

    def lines(template: str) -> bytes:
        return "".join(map(f"{template}\n".format, times, keys)).encode()

    yield "One key a line", lines("/item/{1}")
    yield "CSV with ISO 8601 times", b"time,url\n" + lines("{},/item/{}")
    log = lines(_LOG)
    yield "Combined access log", log
    yield "The same, gzipped", gzip.compress(log, compresslevel=6)


def report(folder: Path) -> str:
    """The speed of `read_trace` on a million lines of each format."""
    keys, path, rows = rcw.Zipf(OBJECTS).sample(LINES, rng=SEED), folder / "requests", []
    for name, content in _files(keys.tolist()):
        path.write_bytes(content)
        require(np.array_equal(rcw.read_trace(path).ids, rcw.Trace(keys).ids), name)
        (seconds,) = best_times(partial(rcw.read_trace, path), rounds=3)
        size, speed = f"{len(content) / 1e6:.0f} MB", f"{LINES / seconds / 1e6:.2f} million"
        rows.append((name, size, duration(seconds), speed))
    return table(("File of a million lines", "Size", "Time", "Lines a second"), rows)
