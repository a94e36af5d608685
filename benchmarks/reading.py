"""How fast text logs are read, and in how much memory, beside GoAccess."""

import gzip
import json
import shutil
import subprocess
import time
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

import numpy as np

import rcwlib as rcw

from .scaling import COMBINED, peak_memory
from .tables import duration, table
from .timing import best_times, in_new_process, require
from .workload import OBJECTS, SEED

LINES, PER_SECOND, ROUNDS = 1_000_000, 10, 3
_JSON = '{{"time":"{0}","request":{{"method":"GET","uri":"/item/{1}"}},"status":200,"size":1{1}}}'
_W3C = b"#Fields: date time s-ip cs-method cs-uri-stem cs-uri-query sc-status sc-bytes\n"
_REORDERED = '{0:%Y-%m-%dT%H:%M:%S}+00:00 200 1{1} 0.01 "GET /item/{1} HTTP/1.1" "Agent/1.0"'
_HAPROXY = (
    "192.0.2.1:40 [{0:%d/%b/%Y:%H:%M:%S}.000] in b/s1 0/0/1/2/3 200 1{1} - - ---- 1/1/0/0/0 0/0 "
    '"GET /item/{1} HTTP/1.1"'
)


def _files(keys: list[int]) -> Iterator[tuple[str, bytes]]:
    """Each format's name, and the requests written in it."""
    start = datetime(2024, 1, 1)
    times = [start + timedelta(seconds=i // PER_SECOND) for i in range(len(keys))]

    def lines(template: str) -> bytes:
        return "".join(map(f"{template}\n".format, times, keys)).encode()

    yield "One key a line", lines("/item/{1}")
    yield "CSV with ISO 8601 times", b"time,url,size\n" + lines("{0},/item/{1},1{1}")
    yield "JSON lines", lines(_JSON)
    yield "W3C log", _W3C + lines("{0} ::1 GET /item/{1} - 200 1{1}")
    yield "HAProxy", lines(_HAPROXY)
    yield "Access log in another order", lines(_REORDERED)
    log = lines(COMBINED)
    records = ({"log": line, "stream": "stdout"} for line in log.decode().splitlines(keepends=True))
    yield "Combined log from Docker", "\n".join(map(json.dumps, records)).encode()
    yield "Combined log, gzipped", gzip.compress(log, compresslevel=6)
    yield "Combined log", log


def measure(path: str) -> None:
    """Print a log's requests, the bytes of their arrays, and the peak memory of reading it."""
    trace = rcw.read_trace(path)
    arrays = sum(
        array.nbytes for array in (trace.ids, trace.times, trace._sent) if array is not None
    )
    print(f"{len(trace):,}", f"{arrays / 2**20:.0f} MiB", peak_memory(), sep="\n")


def _memory(path: Path, log: bytes) -> str:
    """The same lines, once and ten times over. One reply in each is short, so all are stored."""
    packed, rows = gzip.compress(log.replace(b'" 200 1', b'" 200 ', 1), 1), []
    for copies in (1, 10):
        path.write_bytes(packed * copies)
        code = f"from benchmarks.reading import measure; measure({str(path)!r})"
        rows.append(in_new_process(code, PYTHONWARNINGS="ignore").splitlines())
    return table(("Lines of a combined log", "The trace's ids, times and sent", "Peak"), rows)


def _goaccess(path: Path) -> str:
    if not shutil.which("goaccess"):
        return "GoAccess is not installed."
    command = ["goaccess", path, "--log-format=COMBINED", "--no-progress", "-o", f"{path}.json"]
    job = partial(subprocess.run, command, check=True, capture_output=True)
    ours, theirs = best_times(partial(rcw.read_trace, path), job, rounds=1)
    return (
        f"GoAccess, which computes much more, takes {duration(theirs)} on the combined log: "
        f"{theirs / ours:.3g} times as long."
    )


def report(folder: Path) -> str:
    """The speed of `read_trace` on a million lines of each format."""
    keys, path, rows = rcw.Zipf(OBJECTS).sample(LINES, rng=SEED), folder / "requests", []
    for name, content in _files(keys.tolist()):
        path.write_bytes(content)
        require(np.array_equal(rcw.read_trace(path).ids, rcw.Trace(keys).ids), name)
        (seconds,) = best_times(
            partial(rcw.read_trace, path), rounds=ROUNDS, clock=time.process_time
        )
        rows.append((name, f"{len(content) / 1e6:.0f} MB", duration(seconds)))
    header = f"File of {LINES:,} lines", "Size", "CPU time"
    return "\n\n".join([table(header, rows), _goaccess(path), _memory(path, content)])
