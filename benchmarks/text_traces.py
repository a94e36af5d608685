"""From a text file to LRU's hit rate, beside libCacheSim, and what harder files cost."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import rcwlib as rcw

from .tables import duration, table
from .timing import best_times, require
from .workload import CAPACITY, OBJECTS, SEED

LINES, ROUNDS, PER_SECOND = 3_000_000, 7, 100
_ROW = "{epoch},{url},{size}\n"
# Each file's header and row. libCacheSim reads these too.
_RACES = {
    "One number a line": ("", "{number}\n"),
    "One URL a line": ("", "{url}\n"),
    "CSV of time, URL and size": ("time,url,size\n", _ROW),
    "TSV of the same": ("time\turl\tsize\n", _ROW.replace(",", "\t")),
}
_HARDER = {
    "ISO 8601 times": ("time,url,size\n", "{iso}Z,{url},{size}\n"),
    "Times with decimals": ("time,url,size\n", "{epoch}.250,{url},{size}\n"),
    "CRLF": ("time,url,size\r\n", _ROW.replace("\n", "\r\n")),
    "A quoted key": ("time,url,size\n", '{epoch},"{url}",{size}\n'),
    "Four columns that are not used": (
        "time,client,url,region,size,took,agent\n",
        "{epoch},192.0.2.17,{url},eu-north,{size},0.042,Mozilla/5.0 (X11; Linux x86_64)\n",
    ),
}


def write(path: Path, header: str, row: str, lines: int = LINES) -> Path:
    """A file of Zipf(1) requests, in which each object keeps its log-normal size."""
    keys = rcw.Zipf(OBJECTS).sample(lines, rng=SEED).tolist()
    sizes = np.random.default_rng(SEED).lognormal(np.log(5000), 1.2, OBJECTS).astype(int) + 1
    objects = [
        row.format(number=key + 1, url=f"/media/item/{key}.jpg", size=size, epoch="{0}", iso="{1}")
        for key, size in enumerate(sizes.tolist())
    ]
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(header)
        for first in range(0, lines, PER_SECOND):
            epoch = 1_700_000_000 + first // PER_SECOND
            rows = "".join([objects[key] for key in keys[first : first + PER_SECOND]])
            file.write(rows.format(epoch, np.datetime64(epoch, "s")))
    return path


def _hits(path: Path) -> int:
    return rcw.replay(rcw.LRU(CAPACITY), rcw.read_trace(path)).hits


def _peer_hits(path: Path, header: str, row: str) -> int:
    import libcachesim as peer

    options = peer.ReaderInitParam(ignore_obj_size=True)
    options.obj_id_is_num, options.obj_id_is_num_set = "{number}" in row, True
    kind = peer.TraceType.PLAIN_TXT_TRACE
    if header:
        kind, options.delimiter = peer.TraceType.CSV_TRACE, header[len("time")]
        options.has_header = options.has_header_set = True
        options.time_field, options.obj_id_field, options.obj_size_field = 1, 2, 3
    reader = peer.TraceReader(str(path), kind, options)
    miss_ratio, _ = peer.LRU(CAPACITY, hashpower=15).process_trace(reader)
    return round((1 - miss_ratio) * LINES)


def _cpu_times(*jobs: Callable[[], object], rounds: int = ROUNDS) -> list[float]:
    return best_times(*jobs, rounds=rounds, clock=time.process_time)


def report(folder: Path) -> str:
    """Each ratio's two sides take turns, and their hit counts must be equal."""
    races, harder, path = [], [], folder / "requests"
    for name, (header, row) in _RACES.items():
        jobs = partial(_hits, write(path, header, row)), partial(_peer_hits, path, header, row)
        require(jobs[0]() == jobs[1](), name)
        ours, theirs = _cpu_times(*jobs)
        races.append((name, duration(ours), duration(theirs), f"{theirs / ours:.2f}× faster"))
    csv = _RACES["CSV of time, URL and size"]
    usual = partial(_hits, write(folder / "usual", *csv))
    for name, (header, row) in _HARDER.items():
        require(_hits(write(path, header, row)) == usual(), name)
        longer, shorter = _cpu_times(partial(_hits, path), usual)
        harder.append((name, duration(longer), duration(shorter), f"{longer / shorter:.2f}"))
    longer, shorter = _cpu_times(partial(_hits, write(path, *csv, 10 * LINES)), usual, rounds=3)
    harder.append(
        ("Ten times the lines", duration(longer), duration(shorter), f"{longer / shorter:.1f}")
    )
    return "\n\n".join(
        [
            table(
                (f"{LINES:,} requests", "`read_trace` and `replay`", "libcachesim", "Ratio"), races
            ),
            table(("The CSV file, with", "Time", "Without", "Ratio"), harder),
        ]
    )
