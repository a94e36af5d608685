"""The compiled loop for common and combined logs gives what the plain reader gives."""

import io
import warnings
from datetime import datetime

import numpy as np
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from rcwlib import read_trace
from rcwlib.reading.formats import _common_log
from rcwlib.reading.scanners.common_log import ODD, scan_lines

pytestmark = pytest.mark.bounds

USUAL = '::1 - - [29/Feb/2024:09:00:00 -0130] "GET /a HTTP/1.1" 200 5 "-" "Agent [x]"'
LINES = st.builds(
    '{} - {} [{:%d/%b/%Y:%H:%M:%S} {}] "{} {} {}" {} {}{}'.format,
    st.sampled_from(["::1", "192.0.2.1", "192.0.2.1, ::1", "[pod/a] ::1"]),
    st.sampled_from(["-", "ann"]),
    st.datetimes(datetime(1969, 12, 30), datetime(2101, 1, 1)),
    st.sampled_from(["+0000", "-0330", "+1400"]),
    st.sampled_from(["GET", "GET", "POST", "HEAD", "PUT", "READ"]),
    st.sampled_from(["/", "/a", "/b?c=[1]", "/é", "/a\xa0", "http://b/", "-", "/a b"]),
    st.sampled_from(["HTTP/1.1", "HTTP/2"]),
    st.sampled_from([200, 206, 304, 404]),
    st.sampled_from(["-", 0, 7, 1200, 10**12 - 1, 10**14]),
    st.sampled_from(["", ' "-" "Agent"', ' "http://b/" "A [b]" 12', ' "-" "A] "']),
)
PIECES = ["", *'"[] \t\n\\,|=-+/:.069\0é', '] "', "[2024-01-01 00:00:00]", "Feb", USUAL]
EDITS = st.lists(
    st.tuples(st.integers(0, 110), st.sampled_from([0, 1, 1, 3, 200]), st.sampled_from(PIECES)),
    max_size=2,
)
HOSTS = st.sampled_from(["a.example:443 ", "B.example ", "- "])


def outcome(text, block_bytes, options):
    """All that a caller could see, where a block of so many bytes counts as long."""
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        patch.setattr(_common_log, "_BLOCK_BYTES", block_bytes)
        try:
            trace = read_trace(io.StringIO(text), **options)
        except ValueError as refusal:
            return str(refusal)
    arrays = trace.ids, trace.keys, trace.times, trace.sizes, trace.sent
    lists = [None if array is None else array.tolist() for array in arrays]
    return lists, trace.skipped, trace.filtered, [str(warning.message) for warning in caught]


@settings(max_examples=150, derandomize=True, deadline=None, suppress_health_check=HealthCheck)
@given(
    lines=st.lists(st.tuples(HOSTS, LINES, EDITS), min_size=4, max_size=12),
    with_host=st.booleans(),
    options=st.fixed_dictionaries(
        {"cacheable": st.booleans(), "skip_bad_rows": st.sampled_from([True, True, False])},
        optional={"time": st.just(False), "size": st.just(False)},
    ),
)
@example([("", USUAL, [(9, 2, "30")])] * 4, False, {"skip_bad_rows": True})
def test_both_paths_agree_on_whole_and_damaged_lines(lines, with_host, options):
    texts = [f"a.example {USUAL}" if with_host else USUAL] * 26  # which settle the layout
    for host, line, edits in lines:
        line = host + line if with_host else line
        for at, cut, new in edits:
            line = line[:at] + new + line[at + cut :]
        texts.append(line)
    text = "\n".join(texts)
    assert outcome(text, 1, options) == outcome(text, 10**9, options)


def test_both_paths_agree_on_damage_at_every_place():
    line = f"b.example {USUAL}"
    damaged = [
        line[:at] + new + line[at + cut :]
        for at in range(len(line))
        for cut in (0, 1, 200)
        for new in PIECES
    ]
    for top in (USUAL, f"a.example {USUAL}"):
        text, options = "\n".join([top] * 200 + damaged), {"skip_bad_rows": True}
        assert outcome(text, 1, options) == outcome(text, 10**9, options)


def test_the_loop_itself_reads_the_usual_lines():
    lines = [USUAL, "oops", USUAL.replace("GET /a", "POST /b").replace("200 5", "404 -"), USUAL]
    data = np.frombuffer("\n".join(lines).encode(), np.uint8)
    scan = scan_lines(data, np.cumsum([len(line) + 1 for line in lines]) - 1, False)
    assert (scan.key_of.tolist(), scan.names.tobytes()) == ([0, ODD, 1, 0], b"/a\n/b\n")
    assert scan.times[0] == datetime.fromisoformat("2024-02-29T09:00-01:30").timestamp()
    assert (scan.sizes[[0, 2]].tolist(), scan.statuses[[0, 2]].tolist()) == ([5, 0], [200, 404])
