"""Exports of request counts, as monitoring tools and spreadsheets write them."""

import gzip
import io
from datetime import datetime, timedelta

import numpy as np
import pytest

import rcwlib as rcw

WEEK = np.outer([5, 4, 4, 4, 3, 1, 2], 3600 * (np.arange(24) % 5 + 1)).ravel()
MONDAY = datetime(2025, 3, 10)
EPOCH = datetime(1970, 1, 1)


def export(heading="Time,Requests", row="{t},{n}", counts=WEEK, start=MONDAY):
    """`row` may use the time `t`, its seconds since 1970 `s`, the count `n` and the number `i`."""
    lines = [heading] if heading else []
    for i, n in enumerate(counts.tolist()):
        t = start + timedelta(hours=i)
        lines.append(row.format(t=t, s=int((t - EPOCH).total_seconds()), n=n, i=i))
    return "\n".join(lines) + "\n"


@pytest.fixture
def hourly(tmp_path):
    def hourly_(content, **options):
        path = tmp_path / "export.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        week = rcw.read_counts(path, **options)
        return pytest.approx(60 * week.rate(np.arange(30, 10_080, 60)), rel=1e-6)

    return hourly_


@pytest.mark.parametrize(
    "content",
    [
        export(),
        export(heading=None),
        export('"Time"\t"Requests"', "{t}\t{n}\r").encode("utf-16"),
        gzip.compress(export().encode(), mtime=0),
        export('\ufeffsep=,\n"Time","2xx"', "{t:%Y-%m-%dT%H:%M:%S},{n}.0,"),
        export("Exported,2025-03-18\n\nTime,app/shop"),
        export('Time,"requests{path=""/s""}"'),
        export("Time,Requests per hour"),
        export(row="{t:%Y/%m/%d %H:%M:%S},{n}"),
        export(row="{t:%m/%d/%Y %I:%M %p},{n}"),
        export("Zeit;Anzahl", "{t:%d.%m.%Y %H:%M};{n:,}").replace(",", "."),
        export(row='{t},"{n:,}"'),
        export(row="{t},{n:.1f} K", counts=WEEK / 1000),
        export(row="{s},{n}"),
        export(row="{s}000,{n}"),
        export("Date,Time,Sum", "{t:%Y-%m-%d},{t:%H:%M},{n}"),
        export(",Timestamp,Sum,Unit", "{i},{t},{n},Count"),
        export("errors,requests,at", "0,{n},{t}"),
        export(counts=WEEK[:99]) + export(counts=WEEK[99:], start=MONDAY + timedelta(hours=99)),
    ],
    ids=lambda content: repr(content[:50]),
)
def test_an_ordinary_export_needs_no_argument(hourly, content):
    assert hourly(content) == WEEK


@pytest.mark.parametrize(
    ("content", "told", "options"),
    [
        (export("t,increase(x_total[5m])", counts=WEEK / 12), "scale=12", {"scale": 12}),
        (export("t,req/s", counts=WEEK / 3600), "scale=3600", {"scale": 3600}),
        (export("t,requests_per_minute", counts=WEEK / 60), "scale=60", {"scale": 60}),
        (export("t,sum(rate(x[5m]))", counts=WEEK / 3600), "scale=3600", {"scale": 3600}),
        (export("t,Average"), "may be a rate.*scale=", {"scale": 1}),
        (
            export(row="{t},{n:,}").replace(",", ".").replace(":00.", ":00,"),
            "decimal=",
            {"decimal": ","},
        ),
        (export("t,a,b", "{t},{n},{n}", WEEK / 2), "count='a' or count='b'", {"count": ["a", 2]}),
        (export(row="{t:%Hh %d~%m~%Y},{n}"), "time_format=", {"time_format": "%Hh %d~%m~%Y"}),
        (export(row="{t:%d/%m/%y %H:%M},{n}"), "date_order=", {"date_order": "dmy"}),
        (export(counts=np.r_[0, WEEK.cumsum()]), "cumulative=True", {"cumulative": True}),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_refusal_names_the_argument_that_gives_the_week(hourly, content, told, options):
    with pytest.raises(ValueError, match=f"export.csv: .*{told}"):
        hourly(content)
    assert hourly(content, **options) == WEEK


@pytest.mark.parametrize(
    ("content", "told", "options"),
    [
        (
            export("Time,sum(increase(x_total[1h]))", start=MONDAY + timedelta(hours=1)),
            'stamped="end"',
            {"stamped": "end"},
        ),
        (export(counts=WEEK / 7), "fractions.*scale=", {"scale": 7}),
        (
            export(counts=np.r_[0, WEEK[:99].cumsum(), WEEK[99:].cumsum()]),
            "cumulative=True",
            {"cumulative": True},
        ),
    ],
    ids=["end", "rate", "counter"],
)
def test_a_warning_names_the_argument_that_gives_the_week(hourly, content, told, options):
    with pytest.warns(rcw.RCWWarning, match=told):
        hourly(content)
    assert hourly(content, **options) == WEEK


@pytest.mark.parametrize("blank", ["", "NaN", "null", "-"])
def test_a_missing_count_is_a_hole_or_zero(hourly, blank):
    counts = np.where(np.arange(168) % 24 < 5, 0, WEEK)
    content = export(counts=counts).replace(",0\n", f",{blank}\n")
    with pytest.warns(rcw.RCWWarning) as caught:
        hourly(content)
    assert 'missing="zero"' in str(caught[0].message)
    assert hourly(content, missing="zero") == counts


@pytest.mark.parametrize(
    ("row", "zone"), [("{t},{n}", None), ("{t}Z,{n}", "UTC"), ("{s},{n}", "UTC")]
)
def test_times_keep_their_clock_unless_a_zone_is_given(hourly, row, zone):
    assert rcw.read_counts(io.StringIO(export(row=row))).zone == zone
    in_utc = export(row=row, start=MONDAY - timedelta(hours=9))
    assert hourly(in_utc, zone="Asia/Tokyo") == WEEK


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (",,\n", "no date and time"),
        ("Time,Requests\n", "no date and time"),
        ("hour,count\n0,3568\n1,3002\n", "no date and time in '0,3568'"),
        ("PK\x03\x04", "Excel"),
        (export() + "Total,5", "line 170: cannot read the time 'Total'"),
        (export() + "2025-03-17 00:00,many", "line 170: cannot read the count 'many'"),
        (export() + "2025-03-17 00:00,-5", "line 170: cannot read the count '-5'"),
        (export() + "2025-03-17 00:00,1,200", "line 170: 3 columns instead of 2"),
        (export(row="{t}"), "no column .* has counts"),
        (export(row="{t},{n}\n{t},7"), "repeated.*Sum the rows"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_fault_is_named(hourly, content, cause):
    with pytest.raises(ValueError, match=cause):
        hourly(content)
