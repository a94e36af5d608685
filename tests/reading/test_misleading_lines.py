"""A few lines, or one habit of writing, must not turn a file into something else."""

import csv

import pytest

from rcwlib import RCWWarning, read_trace
from rcwlib.reading import _opening

COMBINED = '::1 - - [14/Mar/2024:09:00:00 +0000] "GET /{0} HTTP/1.1" 200 5{0} "-" "A"\n'
OTHER_LOGS = {
    "HAProxy": "::1:40 [14/Mar/2024:09:00:00.000] in b/s1 0/0/1/2/3 200 5{0} - - ---- "
    '1/1/0/0/0 0/0 "GET /{0} HTTP/1.1"\n',
    "Squid": "1710406800.000 9 ::1 TCP_MISS/200 5{0} GET http://a.com/{0} - DIRECT/::2 text/html\n",
    "JSON": '{{"time": 1710406800, "url": "/{0}", "size": 5{0}}}\n',
    "reordered": '2024-03-14T09:00:00Z "GET /{0} HTTP/1.1" 200 5{0}\n',
}


def lines(template, count):
    return "".join(map(template.format, range(count)))


@pytest.mark.parametrize("other", OTHER_LOGS.values(), ids=OTHER_LOGS)
def test_most_lines_decide_the_format(read, other):
    for usual, rare in ((COMBINED, other), (other, COMBINED)):
        for text in (rare.format("") + lines(usual, 150), lines(usual, 150) + rare.format("")):
            trace = read(text, skip_bad_rows=True)
            sizes = dict(zip(trace.keys, trace.sizes, strict=True))
            assert all(sizes[f"/{i}"] == int(f"5{i}") for i in range(150))


@pytest.mark.parametrize("log", [COMBINED, OTHER_LOGS["HAProxy"]])
def test_a_servers_other_messages_do_not_outvote_its_requests(read, log):
    with pytest.warns(RCWWarning, match="30 of 35 rows were unreadable"):
        trace = read(lines("starting worker {0}, of 30\n", 30) + lines(log, 5), skip_bad_rows=True)
    assert trace.sizes.tolist() == [50, 51, 52, 53, 54]


@pytest.mark.parametrize("log", [COMBINED, OTHER_LOGS["HAProxy"]])
@pytest.mark.parametrize("header", ["url,size,note", "url,weight,note"])
def test_a_log_line_in_a_cell_leaves_a_table_a_table(read, log, header):
    cell = log.format(0).strip().replace('"', '""')
    trace = read(f'{header}\n/x,7,"{cell}"\n' + lines("/{0},5,all is well\n", 20))
    assert trace.keys.tolist() == ["/x", *(f"/{i}" for i in range(20))]


@pytest.mark.parametrize(
    ("sizes", "options", "expected"),
    [
        (["512.000", "2.000"], {"decimal": "."}, [512, 2]),
        (["512.000", "2.000"], {"decimal": ","}, [512_000, 2000]),
        (["512,000", "2,000"], {"decimal": ","}, [512, 2]),
        (["512,000", "2,000"], {}, [512_000, 2000]),
        (["512.000", "1234.000"], {}, [512, 1234]),
        (["512.000", "1.200"], {}, [512_000, 1200]),
        (["512.000", "1.000.000"], {}, [512_000, 10**6]),
    ],
)
def test_three_decimals_or_thousands(read, sizes, options, expected):
    trace = read("key\tsize\na\t{}\nb\t{}\n".format(*sizes), **options)
    assert trace.sizes.tolist() == expected


def test_where_nothing_shows_the_decimal_mark_the_reading_is_told(read):
    with pytest.warns(RCWWarning, match="'512.000' was read as 512. Pass decimal="):
        trace = read("key,size,op_count\na,512.000,2.000\n")
    assert trace.sent.tolist() == [512, 512]
    with pytest.warns(RCWWarning, match="'512.000' was read as 512000. Pass decimal="):
        read("key;size\na;512.000\n")
    with pytest.raises(ValueError, match="cannot read the size in '512.500'"):
        read("key,size\na,512.500\n", size="size", decimal=".")


@pytest.mark.parametrize("count", [300, 100_000])
def test_a_late_comment_is_no_key(read, count):
    trace = read("a\n" * count + "# part 2\n#python\n")
    assert trace.keys.tolist() == ["a", "#python"] and "were passed over" in str(trace)


@pytest.mark.parametrize("name", ["{0:x}f3a9.node1.prod", "17104{0}.visit", "v{0}.jvm"])
def test_the_id_of_a_visit_is_not_silently_taken_for_the_site(read, name):
    text = "".join(f"{name.format(i // 4)} {COMBINED.format(i % 3)}" for i in range(80))
    with pytest.warns(RCWWarning, match="taken for the site.*key='url'"):
        read(text)
    assert read(text, key="url").n_objects == 3


@pytest.mark.parametrize(("name", "sites"), [("shop{0}.example.com", 20), ("web{0}.local", 3)])
def test_sites_raise_no_alarm(read, name, sites):
    text = "".join(f"{name.format(i % sites)} {COMBINED.format(0)}" for i in range(80))
    assert read(text).n_objects == sites


def test_many_files_are_detected_once_for_each_layout(tmp_path, monkeypatch):
    layouts = [
        "time,url,size\n{0},/{0},5{0}\n",
        "Export\n\nsize,time,url\n5{0},{0},/{0}\n",
        "Export\n\ntime,size,url\n{0},5{0},/{0}\n",
        '{{"time": {0}, "url": "/{0}", "size": 5{0}}}\n',
        '{{"ts": {0}, "url": "/{0}", "bytes": 5{0}}}\n',
        COMBINED,
        COMBINED.replace(" 200 ", " 200 0.01 "),
    ]
    for i in range(140):
        (tmp_path / str(i)).write_text(layouts[i % 7].format(i))
    detected, detect = [], _opening.detect
    monkeypatch.setattr(_opening, "detect", lambda *args: detected.append(1) or detect(*args))
    trace = read_trace(tmp_path)
    assert dict(zip(trace.keys, trace.sizes, strict=True)) == {
        f"/{i}": int(f"5{i}") for i in range(140)
    }
    assert len(detected) == len(layouts)


def test_a_long_cell_is_read_and_the_limit_of_pythons_csv_is_left_alone(read):
    limit, key = csv.field_size_limit(), "k" * 200_000
    assert read(f'key,size\n"{key}",5\n', max_line_length=10**6).keys.tolist() == [key]
    assert csv.field_size_limit() == limit
