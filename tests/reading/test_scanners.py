"""The compiled scanners give what the plain reader gives, on whole and on damaged files."""

import io
import math
import random
import warnings
from datetime import UTC, datetime, timedelta

import pytest

from rcwlib import _runtime, read_trace
from rcwlib.reading import _opening
from rcwlib.reading._lines import Block, read_blocks
from rcwlib.reading._spans import Spans
from rcwlib.reading.formats._scan import Scan

pytestmark = pytest.mark.bounds

KEYS = ["/a", "/b", "/item/12345", "/item/123456789012345678", "/é", "/日本", "/a?b=1", "#x", "007"]
PIECES = [
    *["", *'"[] \t\n\\,;|=-+/:.#%?069TZ\0\x1f\x7f\x85\xa0é\u2003\u3000'],
    *['] "', '""', '","', "  ", "\r\n", "# ", "// ", "[2024-01-01 00:00:00]", "Feb", ".000", "url"],
]
COMBINED = '::1 - - [{log}] "{method} {key} HTTP/1.1" {status} {size} "-" "Agent [x]"'
W3C = "date time cs-method cs-host cs-uri-stem cs-uri-query sc-status sc-bytes cs(User-Agent)"
# For each layout: the lines above the data, a line of data, and the arguments that it needs.
LAYOUTS = {
    "keys": ("", "{key}", {}),
    "keys under a name": ("url", "{key}", {}),
    "quoted keys": ("", '"{key}"', {}),
    "whole lines": ("", "{key}, {size}", {"format": "keys"}),
    "csv": ("time,url,size", "{epoch},{key},{size}", {}),
    "quoted csv": ("time,url,note,size", '{iso},"{key}","a ""b"", c",{size}', {}),
    "padded csv": ("url , size", "{key} , {size} ", {}),
    "no header": ("", "{epoch},{key},{size}", {"key": 1, "time": 0, "size": 2}),
    "two keys": ("a,b,c", "{host},{key},{size}", {"key": ["a", "b"], "size": "c"}),
    "tsv": ("ts\thost\tpath\tstatus\tsize_kb", "{ms}\t{host}\t{key}\t{status}\t{size}", {}),
    "semicolons": ("Export\n\ndate;time;url", "{time:%d.%m.%Y;%H:%M:%S};{key}", {}),
    "spaces": ("", " {epoch}  {key} {size} ", {"delimiter": " ", "key": 1, "time": 0}),
    "store": ("key,op,size,op_count", "{key},{operation},{size},2", {}),
    "request lines": ("time,request", "{iso},{method} {key} HTTP/1.1", {}),
    "w3c": (
        f"#Version: 1.0\n#Fields: {W3C}",
        '{time:%Y-%m-%d %H:%M:%S} {method} {host} {key} {query} {status} {size} "A b"',
        {},
    ),
    "w3c with tabs": (
        f"#Fields: {W3C}",
        "{time:%Y-%m-%d\t%H:%M:%S}\t{method}\t{host}\t{key}\t{query}\t{status}\t{size}\tA b",
        {},
    ),
    "combined": ("", COMBINED, {}),
    "combined with hosts": ("", "{host} " + COMBINED, {}),
}
TOP = 24  # whole lines, which settle the layout


def made_up_line(template, rng, i):
    time = datetime(2024, 2, 28, 23) + timedelta(
        seconds=5000 * i, microseconds=rng.randrange(10**6)
    )
    seconds = time.replace(tzinfo=UTC).timestamp()
    return template.format(
        time=time,
        log=f"{time:%d/%b/%Y:%H:%M:%S} {rng.choice(['+0000', '-0330', '+1400'])}",
        iso=time.isoformat(rng.choice("T "), rng.choice(["seconds", "milliseconds", "auto"]))
        + rng.choice(["", "Z", "+01:00", "-0330"]),
        epoch=rng.choice([int(seconds), seconds, f"{seconds:.9f}"]),
        ms=int(1000 * seconds),
        key=rng.choice(KEYS[:7] if i < TOP else KEYS),
        size=rng.choice([1, 7, 1200, 10**12] if i < TOP else ["-", 0, 7, 1200, 10**14]),
        method=rng.choice(["GET", "GET", "POST", "PURGE"]),
        operation=rng.choice(["get", "set"]),
        status=rng.choice([200, 200, 206, 304, 404]),
        host=rng.choice(["a.example", "A.example:443", "b.example"]),
        query=rng.choice(["-", "-", "c=2", "?d"]),
    )


def outcome(lines, cuts, options, scanning):
    """All that a caller could see, if new blocks start at the lines in `cuts`."""

    def blocks(*arguments):
        texts = [line for block in read_blocks(*arguments) for line in block.every_line()]
        for start, stop in zip([0, *cuts], [*cuts, len(texts)], strict=True):
            if texts[start:stop]:
                yield Block(start + 1, "\n".join(texts[start:stop]).encode())

    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        patch.setattr(_opening, "FEW_LINES", 0 if scanning else math.inf)
        patch.setattr(_opening, "_SCANNED_LINES", 0)
        patch.setattr(_opening, "COMPILES", True)
        patch.setattr(_opening, "read_blocks", blocks)
        try:
            trace = read_trace(io.BytesIO("\n".join(lines).encode()), **options, progress=False)
        except ValueError as refusal:
            return str(refusal)
    arrays = trace.ids, trace.keys, trace.times, trace.sizes, trace.sent
    lists = [None if array is None else array.tolist() for array in arrays]
    return lists, str(trace), [str(warning.message) for warning in caught]


def whole_file(layout, rng, count):
    top, template, _ = LAYOUTS[layout]
    return top.splitlines() + [made_up_line(template, rng, i) for i in range(count)]


def check_a_damaged_file(layout, seed, count=6):
    """Up to about `count` edits hit the last `count` lines. Few lines get every block boundary."""
    rng = random.Random(f"{layout} {seed}")
    lines = whole_file(layout, rng, TOP + count)
    for _ in range(rng.randrange(count)):
        i = rng.randrange(-count, 0)
        at = rng.randrange(len(lines[i]) + 1)
        new = rng.choice([*PIECES, lines[0], "\n" + "\n".join(lines[:2]) + "\n"])
        lines[i] = lines[i][:at] + new + lines[i][at + rng.choice([0, 1, 1, 3, 200]) :]
    options = {"cacheable": rng.random() < 0.3, "skip_bad_rows": rng.random() < 0.8}
    options |= rng.choice([{}, {}, {}, {"time": False}, {"size": False}, {"first": TOP + 3}])
    options |= LAYOUTS[layout][2]
    top = len(lines) - count
    places = range(top + 1, len(lines))
    some = [[top, *sorted(rng.sample(places, count // 40))]]
    for cuts in [[], *([top, cut] for cut in places)] if count < 40 else some:
        plain = outcome(lines, cuts, options, scanning=False)
        assert outcome(lines, cuts, options, scanning=True) == plain, (seed, cuts, lines[top:])


@pytest.mark.not_in_browser
@pytest.mark.parametrize("layout", LAYOUTS)
def test_damaged_files_with_a_block_boundary_at_every_line(layout):
    for seed in range(3):
        check_a_damaged_file(layout, seed)


@pytest.mark.slow
@pytest.mark.sweep
@pytest.mark.parametrize("layout", LAYOUTS)
def test_many_more_damaged_files(layout):
    for seed in range(3, 20):
        check_a_damaged_file(layout, seed)
        check_a_damaged_file(layout, seed, count=2000)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_kind_of_damage_at_every_place(layout):
    rng = random.Random(1)
    lines = whole_file(layout, rng, TOP)
    top, line = len(lines), lines[-1]
    # A stray quote sends a table's whole block to the plain reader, so those lines come last.
    damaged = [
        line[:at] + new + line[at + cut :]
        for at in range(len(line) + 1)
        for cut in (0, 1)
        for new in PIECES
    ]
    damaged.sort(key=lambda text: text.count('"') != line.count('"') or "\n" in text)
    lines += [text for each in damaged for text in (each, line)]
    cuts = list(range(top, len(lines), 300))
    options = LAYOUTS[layout][2] | {"skip_bad_rows": True, "date_order": "dmy"}
    scanned = outcome(lines, cuts, options, scanning=True)
    assert not isinstance(scanned, str) and scanned == outcome(lines, cuts, options, scanning=False)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_scanner_itself_reads_the_usual_lines(layout, monkeypatch):
    is_odd, merge = [], Scan.merge
    monkeypatch.setattr(Scan, "merge", lambda *both: is_odd.append(both[0].is_odd) or merge(*both))
    lines = whole_file(layout, random.Random(1), 2 * TOP)
    outcome(lines, [TOP], LAYOUTS[layout][2] | {"skip_bad_rows": True}, scanning=True)
    assert len(is_odd[-1]) == len(lines) - TOP and not is_odd[-1].any()


def test_a_number_is_read_as_float_reads_it_or_not_at_all():
    rng = random.Random(1)
    texts = [str(rng.randrange(10 ** rng.randrange(1, 23))) for _ in range(5000)]
    texts += [f"{rng.choice(texts)}.{rng.choice(texts)}" for _ in range(20_000)]
    usual = [repr(1.7e9 + 1e6 * rng.random()) for _ in range(5000)] + ["1700000000123456789"]
    for text, value in zip(texts, Spans.of(texts).numbers("."), strict=True):
        assert math.isnan(value) or value == float(text), text
    assert Spans.of(usual).numbers(".").tolist() == list(map(float, usual))


def test_every_day_is_read_as_datetime_reads_it():
    days = [datetime(1970, 1, 1, 1, 2, 3, tzinfo=UTC) + timedelta(i) for i in range(0, 47_482, 3)]
    for form in ("%Y-%m-%dT%H:%M:%SZ", "%d/%b/%Y:%H:%M:%S %z"):
        seconds = Spans.of([day.strftime(form) for day in days]).dates()
        assert seconds.tolist() == [day.timestamp() for day in days]
    impossible = ["2023-02-29 00:00:00", "2024-04-31 00:00:00", "2100-02-29 00:00:00"]
    assert all(map(math.isnan, Spans.of(impossible).dates()))


@pytest.mark.skipif(not _runtime.COMPILES, reason="nothing is scanned")
def test_keys_keep_their_numbers_from_a_short_file_through_a_long_one_to_json(tmp_path):
    keys = [f"/{i * i % 30_011}" for i in range(70_000)]
    (tmp_path / "a").write_text("time,key\n0,/4\n1,/é\n", "utf-8")
    (tmp_path / "b").write_text(
        "time,key\r\n" + "".join(f"2,{key}\r\n" for key in keys), newline=""
    )
    (tmp_path / "c").write_text('{"time":3,"key":"/\\ud800"}\n{"time":4,"key":"/\\u00e9"}\n')
    trace, keys = read_trace(tmp_path), ["/4", "/é", *keys, "/\ud800", "/é"]
    assert trace.keys.tolist() == list(dict.fromkeys(keys))
    assert trace.keys[trace.ids].tolist() == keys
