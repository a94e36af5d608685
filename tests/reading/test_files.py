"""The binary format, compression, limits, arguments and mangled bytes."""

import bz2
import gc
import gzip
import io
import lzma
import os
import random
import struct
import sys
import tracemalloc
import warnings
import zipfile
from collections import OrderedDict
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from rcwlib.reading import read_trace

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

COMPRESSORS = [
    gzip.compress,
    bz2.compress,
    lambda data: lzma.compress(data, preset=0),
    zstd.compress,
]
each_compressor = pytest.mark.parametrize("compress", COMPRESSORS, ids=["gz", "bz2", "xz", "zst"])


def oracle(objects):
    return b"".join(struct.pack("<IQIq", i, key, 0, -1) for i, key in enumerate(objects))


SAMPLES = [
    oracle([5, 2**64 - 1, 5]),
    b"a\nb\na\n",
    b'Title\n\ntime,url,size\n1.5,"/a,""b",0\n2,/b,-\n3,/b,7\n',
    "Date;Key\r\n13/01/2024 1:00 PM;é\r\n2024-01-14T10:00+01:00;b\r\n".encode("utf-16"),
    b'h - - [01/Jul/1995:00:00:01 -0400] "GET /a HTTP/1.0" 200 6245\n' * 3,
]


@pytest.mark.bounds
@pytest.mark.parametrize("shift", [0, 44])
def test_oracle_numbers_objects_as_a_dict_does(read, shift):
    rng = random.Random(1)
    pool = [0, 2**64 - 1] + [rng.getrandbits(64 - shift) << shift for _ in range(60_000)]
    objects = pool[:2] + rng.choices(pool, k=70_000)
    numbers = {}
    expected = [numbers.setdefault(key, len(numbers)) for key in objects]
    for content in (oracle(objects), zstd.compress(oracle(objects))):
        trace = read(content)
        assert trace.ids.tolist() == expected
        assert trace.keys.tolist() == list(numbers)
        assert trace.times.tolist() == list(range(len(objects)))


def test_oracle_whose_first_time_looks_like_a_byte_order_mark(read):
    assert read(struct.pack("<IQIq", 0xFEFF, 9, 1, 2**63 - 1)).times.tolist() == [0xFEFF]


@each_compressor
@pytest.mark.parametrize("content", SAMPLES, ids=["oracle", "keys", "csv", "utf16", "log"])
def test_compression_is_known_by_content(keys, compress, content):
    expected = keys(content, "plain.gz")
    assert keys(compress(content), "packed.txt") == expected
    assert keys(compress(content[:7]) + compress(content[7:])) == expected


@each_compressor
def test_truncated_or_damaged_stream_is_never_skipped(read, compress):
    stream = compress(b"a\nb\n" * 100)
    for size in range(10, len(stream)):
        with pytest.raises(ValueError, match="truncated"):
            read(stream[:size], skip_bad_rows=True)
    with pytest.raises(ValueError, match="damaged"):
        read(stream + b"?" + stream[1:], skip_bad_rows=True)


def zipped():
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("trace.txt", "a\nb\n")
    return out.getvalue()


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"", {}, "empty"),
        (b"\xef\xbb\xbf \r\n\r\n", {}, "empty"),
        (gzip.compress(b""), {}, "empty"),
        (oracle([1, 2, 3])[:-5], {}, "truncated.*record 3 has 19 of"),
        (b"a\n" * 12, {"format": "oracleGeneral"}, "is text"),
        (b"a\nb\n", {"format": "log"}, "line 1: expected a log line"),
        (b"a\nb\n", {"format": "log", "skip_bad_rows": True}, "no row is readable"),
        (random.Random(1).randbytes(2400), {}, "binary"),
        (bytes(2400), {}, "binary"),
        (np.arange(600, dtype=">i4").tobytes(), {}, "binary"),
        (zipped(), {}, "zip"),
        (b"<!DOCTYPE html>\n<html>\n", {}, "HTML"),
        (b'[\n  "a",\n  "b"\n]\n', {}, "JSON"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_wrong_files(read, content, options, message):
    with pytest.raises(ValueError, match=f"trace: .*{message}"):
        read(content, **options)


def test_paths(tmp_path):
    with pytest.raises(FileNotFoundError):
        read_trace(tmp_path / "absent")
    with pytest.raises(ValueError, match="folder"):
        read_trace(tmp_path)
    with pytest.raises(TypeError, match="path"):
        read_trace(0)


@pytest.mark.parametrize(
    "options",
    [
        {"key": 1.5},
        {"time": True},
        {"format": "json"},
        {"header": 0},
        {"delimiter": "::"},
        {"encoding": "hex"},
        {"decimal": ";"},
        {"date_order": "us"},
        {"time_unit": "h"},
        {"max_requests": 2**31},
        {"max_line_length": 0},
    ],
)
def test_bad_arguments_are_named(read, options):
    with pytest.raises((TypeError, ValueError), match=f"^{next(iter(options))} must"):
        read("a\n", **options)


@pytest.mark.parametrize("content", SAMPLES[:3], ids=["oracle", "keys", "csv"])
def test_request_limit_is_exact(read, content):
    assert len(read(content, max_requests=3)) == 3
    with pytest.raises(ValueError, match="more than 2 requests.*max_requests="):
        read(content, max_requests=2)


def test_line_limit_is_exact(read):
    assert len(read("a\nbcde\r\n", max_line_length=4)) == 2
    with pytest.raises(ValueError, match="line 2 is longer than 3 .*max_line_length="):
        read("a\nbcde\r\n", max_line_length=3)


@pytest.mark.parametrize(
    ("unit", "message"),
    [(b"a", "max_line_length="), (b"a\n", "max_requests="), (b"\n", "blank lines")],
)
def test_bombs_stop_early(read, unit, message):
    bomb = zstd.compress(unit * 10**7) * 1000  # 10 GB or more once unpacked
    with pytest.raises(ValueError, match=message):
        read(bomb, max_requests=1e5)


@pytest.mark.slow
def test_memory_grows_by_about_12_bytes_a_request(read):
    def kept_and_peak(n):
        content = gzip.compress(b"time,key\n" + b"1700000000,/some/rather/long/url\n" * n, 1)
        tracemalloc.start()
        try:
            trace = read(content)
            assert len(trace) == n
            gc.collect()
            return np.array(tracemalloc.get_traced_memory())
        finally:
            tracemalloc.stop()

    # All three files are long enough for the scanner, which the first read loads.
    kept_and_peak(130_000)
    kept, peak = (kept_and_peak(230_000) - kept_and_peak(130_000)) / 100_000
    assert 11 < kept < 13
    assert peak < 12 * 9 / 8 + 8  # an eighth of spare room, and the times twice while they move


PIECES = [b'"', b",", b";", b"\t", b"\n", b"\r", b" ", b"\0", b"-", b"9" * 20, b"e999", b"key", b""]
EDITS = st.lists(
    st.tuples(st.integers(0, 200), st.integers(0, 30), st.sampled_from(PIECES) | st.binary()),
    max_size=4,
)
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "key": st.sampled_from([0, 1, -1, "url"]),
        "time": st.sampled_from([0, False]),
        "format": st.sampled_from(["keys", "csv", "tsv", "log", "oracleGeneral"]),
        "header": st.booleans(),
        "skip_bad_rows": st.just(True),
    },
)


def mangle(content, edits):
    for at, cut, new in edits:
        at %= len(content) + 1
        content = content[:at] + new + content[at + cut :]
    return content


@pytest.mark.bounds
@settings(
    max_examples=250,
    derandomize=True,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
@given(
    sample=st.sampled_from(SAMPLES) | st.binary(),
    inner=EDITS,
    compress=st.just(bytes) | st.sampled_from(COMPRESSORS),
    outer=st.just([]) | EDITS,
    options=st.just({}) | OPTIONS,
)
def test_mangled_bytes_give_a_trace_or_a_clear_error(
    read, tmp_path, sample, inner, compress, outer, options
):
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            trace = read(mangle(compress(mangle(sample, inner)), outer), **options)
    except ValueError as error:
        # Only the reader's own messages start with the file's name.
        assert str(error).startswith(str(tmp_path))
    else:
        assert list(dict.fromkeys(trace.ids.tolist())) == list(range(len(set(trace.keys))))
        assert trace.times is None or np.isfinite(trace.times).sum() == len(trace) > 0


@pytest.mark.parametrize(
    ("name", "requests", "objects", "hits"),
    [
        ("epa-http.csv", 47_748, 6_561, 22_512),
        ("web07.txt.gz", 76_118, 20_484, 25_427),
        ("cloudphysics-20k.oracleGeneral.bin", 20_000, 13_778, 3_401),
    ],
)
def test_public_traces(name, requests, objects, hits):
    folder = os.environ.get("RCW_TRACES")
    if not folder or not Path(folder, name).is_file():
        pytest.skip(f"set RCW_TRACES to a folder that holds {name}")
    trace = read_trace(Path(folder, name))
    cache, counted = OrderedDict(), 0  # an LRU cache of 100 objects checks the order
    for key in trace.ids.tolist():
        counted += cache.pop(key, 0)
        cache[key] = 1
        if len(cache) > 100:
            cache.popitem(last=False)
    assert (len(trace), trace.n_objects, counted) == (requests, objects, hits)
