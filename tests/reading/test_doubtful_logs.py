"""Logs that invite a misreading are read right, or come with advice that leads there."""

import ast
import gzip
import json
import random
import re

import numpy as np
import pytest

from rcwlib import Trace, read_trace

pytestmark = pytest.mark.filterwarnings("error")

START = 1_710_406_800  # 14 March 2024, 09:00 UTC
PAGES = [0, 1, 0, 2, 3, 0, 1, 4, 2, 0, 1, 0]
SIZES = [1200, 5400, 23_000, 7100, 31_000]
SENT = [SIZES[page] for page in PAGES]
COMBINED = '::1 - - [{clf}] "GET {url} HTTP/1.1" 200 {size} "-" "Agent"'


def written(template):
    """Twelve requests for five pages, a minute apart, under the template's first lines."""
    *top, line = template.split("\n")
    for i, page in enumerate(PAGES):
        clock, word = f"09:{i:02}:00", ["ann", "bob", "eve"][i % 3]
        fields = {"i": i, "url": f"/p{page}", "size": SIZES[page], "kb": SIZES[page] / 1000}
        fields |= {"clock": clock, "clf": f"14/Mar/2024:{clock} +0000", "epoch": START + 60 * i}
        top.append(line.format(word=word, length=115 + page, odd=i % 2, **fields))
    return "\n".join(top) + "\n"


def check(trace):
    assert (trace.ids.tolist(), trace.sent.tolist()) == (PAGES, SENT)
    assert (trace.times - START).tolist() == [60 * i for i in range(12)]


def advised(message, argument):
    """The first value that a message gives for an argument, as a user would copy it."""
    value = re.search(rf"\b{argument}=('[^']*'|\[[^\]]*\]|\w+)", str(message))[1]
    return {argument: ast.literal_eval(value)}


@pytest.mark.parametrize(
    "template",
    [
        COMBINED + " 9E3779B{i}.worker",
        COMBINED + " app{odd}.example.net",
        COMBINED + " {word}.internal",
        COMBINED + ' "{word}.smith"',
        COMBINED + " {word}.php",
        COMBINED + " upstream_host={word}.svc.local",
        '::1 - - [{clf}] "GET {url} HTTP/1.1" 200 bytes_received={length} t=0.1 bytes_sent={size}',
        '::1 - - [{clf}] "GET {url}" "200" "{size}" "Agent {i}"',
        "time,key,valueLen\n{epoch},{url},{size}",
        '::1 - - [{clf}] "GET {url} HTTP/1.1" 200 {length} {size} 0.002',
        '::1 - - [{clf}] "GET {url} HTTP/1.1" 200 {size} {length} 0.002',
        '::1 a.example - [{clf}] "GET {url} HTTP/1.1 200 {size}" http://b/{i} A ""',
        '"[{clf}]","::1","GET {url} HTTP/1.1","{size}","0","200","-"',
        "time,key,repeat,size\n{epoch},{url},{odd},{size}",
        "time,key,repeat,size\n{epoch},{url},false,{size}",
        "time,url,Size (kB)\n{epoch},{url},{kb}",
        "timestamp,object id,object size (bytes)\n{epoch},{url},{size}",
        "# time, op [put=0, get=1], object id, size\n{epoch},1,{url},{size}",
        "day,hour,url,size\n2024-03-14,{clock},{url},{size}",
        "#Fields: date-local time-local cs-uri-stem sc-bytes\n2024-03-14 {clock} {url} {size}",
        '{{"time":{epoch},"url":"{url}\\xC3\\xA9\\x22","size":{size}}}',
        '{{"reqTimeSec":"{epoch}.0","reqHost":"a.example","reqPath":"x{url}","objSize":{size}}}',
    ],
)
def test_read_right_with_no_argument(read, template):
    check(read(written(template)))


@pytest.mark.parametrize(
    ("template", "options", "argument"),
    [
        (COMBINED + " {word}.example.net", {}, "key"),
        ("seen,url,size\n{epoch},{url},{size}", {}, "time"),
        ("time,url,payload_len\n{epoch},{url},{size}", {}, "size"),
        ("time,url,kb_sent\n{epoch},{url},{kb}", {}, "size"),
        ("timeMs,url,size\n{epoch}000,{url},{size}", {}, "time"),
        ("time,url,size,bytes\n{epoch},{url},{size},1", {}, "size"),
        ("2024-03-14,{clock},{url},{size}", {"key": 2, "size": 3}, "time"),
    ],
)
def test_a_warnings_advice_leads_to_the_right_trace(read, template, options, argument):
    with pytest.warns(UserWarning) as caught:
        read(written(template), **options)
    check(read(written(template), **options, **advised(caught[0].message, argument)))


@pytest.mark.parametrize(
    ("text", "argument", "times"),
    [
        ("time,key\n1970010100,a\n1970010209,a\n", "date_order", [0, 33 * 3600]),
        ("time,key\n01/02/1970,a\n", "date_order", [31 * 86_400]),
        ("ts,time,key\n1,2,a\n", "time", [1]),
        ('time,key\n"1,500",a\n', "decimal", [1500]),
        ("time,key\n1,a\noops\n", "skip_bad_rows", [1]),
        ("time,key\n1,a\n2,a\n3,a\n4,a\n5,a\n", "first", [1, 2, 3, 4]),
    ],
)
def test_a_refusals_advice_leads_to_the_right_times(read, text, argument, times):
    with pytest.raises(ValueError) as refusal:
        read(text, max_requests=4)
    assert read(text, max_requests=4, **advised(refusal.value, argument)).times.tolist() == times


def test_skipping_is_not_advised_where_no_row_would_be_left(read):
    with pytest.raises(ValueError, match="time=False") as refusal:
        read("time,key\nnoon,a\nnight,b\n")
    assert "skip_bad_rows" not in str(refusal.value)
    assert len(read("time,key\nnoon,a\nnight,b\n", time=False)) == 2


def test_a_pattern_settles_an_unclear_size_and_reads_cs_dates(read):
    text = written('::1 - - [{clf}] "GET {url} HTTP/1.1" 200 {i} {size}')
    with pytest.warns(UserWarning, match="pattern= with the groups key, time and size"):
        read(text)
    check(read(text, pattern=r"\[(?P<time>.*)\] \S+ (?P<key>\S+) .* (?P<size>\d+)"))
    text = written("[Thu Mar 14 {clock} 2024] {url} {size}")
    check(read(text, pattern=r"\[(?P<time>.*)\] (?P<key>\S+) (?P<size>\d+)"))


def test_cacheable_reads_worded_statuses_and_says_what_it_could_not_check(read):
    assert (
        len(read("url,method,status\n/a,GET,200 OK\n/b,GET,404 Not Found\n", cacheable=True)) == 1
    )
    with pytest.warns(UserWarning, match="no method"):
        read("url,status\n/a,200\n", cacheable=True)
    with pytest.warns(UserWarning, match="no status"):
        read("url,method\n/a,GET\n", cacheable=True)


def test_a_stores_sizes_are_no_statuses_and_its_writes_give_them(read):
    assert len(read("a,200,get\nb,404,get\nc,200,set\n", key=0, cacheable=True)) == 2
    text = "key,op,size\na,get,0\na,set,900\nb,get,50\nc,set,7\na,get,0\n"
    trace = read(text, cacheable=True)
    assert (trace.sizes.tolist(), trace.sent.tolist()) == ([900, 50], [900, 50, 900])
    assert read(text).sent.tolist() == [900, 900, 50, 7, 900]


def test_the_keys_own_bytes_can_be_added(read):
    text = "key,key_size,size\n" + "a,60,10\n" * 2
    with pytest.warns(UserWarning, match="keys' own bytes") as caught:
        read(text)
    assert read(text, **advised(caught[0].message, "size")).sent.tolist() == [70] * 2


def test_each_reply_keeps_its_own_bytes(read):
    trace = read(
        "key,size\n" + "a,5\n" * 120_000 + "a,9\nb,-\n"
    )  # they differ only in a late block
    assert (trace.sizes.tolist(), trace.sent.tolist()) == ([9, 1], [5] * 120_000 + [9, 0])
    s3 = (
        '0a b [14/Mar/2024:09:00:00 +0000] ::1 - R REST.GET.OBJECT k "GET /k HTTP/1.1" 206 - 7 90 1'
    )
    assert (read(s3).sizes.tolist(), read(s3).sent.tolist()) == ([90], [7])


def test_urls_that_mislead(read):
    with pytest.warns(UserWarning, match="strip_query_terms"):
        read(written("{epoch}.000 1 ::1 TCP_MISS/200 {size} GET http://a.example/photo? -"))
    with pytest.warns(UserWarning, match="100% of the requests are ranges"):
        read(written(COMBINED.replace("200", "206")))
    with pytest.warns(UserWarning, match="signature") as caught:
        trace = read(written(COMBINED.replace("{url}", "{url}?X-Amz-Signature={i}")))
    advice = re.search(r"Trace\(.*\)", str(caught[0].message))[0]
    check(eval(advice, {"Trace": Trace, "trace": trace}))


def test_lines_that_are_shuffled_within_each_hour(read):
    rng, hours = random.Random(1), range(0, 500 * 3600, 3600)
    times = [hour + second for hour in hours for second in rng.sample(range(3600), 20)]
    text = "time,key\n" + "".join(f"{time},a\n" for time in times)
    with pytest.warns(UserWarning, match="sort=True"):
        read(text)
    assert read(text, sort=True).times.tolist() == sorted(times)
    read("time,key\n" + "".join(f"{i / 50 + rng.random():.4f},a\n" for i in range(50_000)))


def test_a_file_or_its_copy_is_read_once(tmp_path):
    (tmp_path / "a").write_text(written(COMBINED))
    check(read_trace([tmp_path / "a", f"{tmp_path}/./a"]))
    (tmp_path / "a.gz").write_bytes(gzip.compress(written(COMBINED).encode()))
    with pytest.warns(UserWarning, match="hold the same log"):
        check(read_trace(tmp_path))


def test_files_whose_clocks_both_start_at_zero(tmp_path):
    (tmp_path / "1").write_text("time,key\n0.2,a\n500,b\n")
    (tmp_path / "2").write_text("time,key\n0.1,c\n400,d\n")
    with pytest.warns(UserWarning, match="time=False"):
        read_trace(tmp_path)
    assert read_trace(tmp_path, time=False).keys.tolist() == list("abcd")


def test_comments_in_a_list_of_keys(keys):
    assert keys("# seed 7\n1\n#tag\n# part 2\n1\n") == ["1", "#tag", "1"]
    assert keys("# seed 7\n1\n", format="keys") == ["# seed 7", "1"]


def test_the_printed_trace_says_what_was_assumed(read):
    assert "taken as seconds. If not, pass time_unit=" in str(read("time,key\n0,a\n3600000,b\n"))
    assert "name no zone, and were taken as UTC" in str(read("time,key\n2024-03-14 09:00,a\n"))
    assert "zone" not in str(read("time,key\n2024-03-14T09:00:00Z,a\n"))
    assert "Guessed" not in str(read(written(COMBINED)))
    assert "the host is field 5 before the request" in str(read(written("a.example " + COMBINED)))


def test_json_keys_with_absent_parts_or_lists(read):
    records = [{"a": 1, "b": 2}, {"a": 1}, {"b": 1}, {"a": 1, "ids": [1, 2]}]
    text = "\n".join(map(json.dumps, records))
    assert read(text, key=["a", "b"]).ids.tolist() == [0, 1, 2, 1]
    with pytest.raises(ValueError, match="'ids' holds a list"):
        read(text, key="ids")


@pytest.mark.parametrize("dtype", ["<i8", ">i4", "<u4"])
def test_an_array_of_keys_is_sent_to_numpy(read, tmp_path, dtype):
    keys = np.random.default_rng(1).integers(1, 1000, 600)
    with pytest.raises(ValueError, match=r"Trace\(np.fromfile"):
        read(keys.astype(dtype).tobytes())
    trace = Trace(np.fromfile(tmp_path / "trace", dtype))
    assert trace.keys[trace.ids].tolist() == keys.tolist()


@pytest.mark.parametrize("top", ["hour,count", "Timestamp,RequestCount", "at,web"])
def test_counts_of_requests_are_sent_to_read_counts(read, top):
    with pytest.raises(ValueError, match="read_counts"):
        read(f"{top}\n0,3568\n1,3002\n")


def test_a_reply_whose_headers_vary_is_told_from_the_requests_length(read):
    sent = [size + i for i, size in enumerate(SENT)]
    line = '::1 - - [14/Mar/2024:09:00:00 +0000] "GET /p{} HTTP/1.1" 200 {} {}\n'
    text = "".join(line.format(page, 400 + 7 * i, sent[i]) for i, page in enumerate(PAGES))
    assert read(text).sent.tolist() == sent


def test_a_changing_page_keeps_its_size_beside_the_requests_length(read):
    sent = [size * (i + 1) for i, size in enumerate(SENT)]
    line = '::1 - - [14/Mar/2024:09:00:00 +0000] "GET /p{} HTTP/1.1" 200 {} {}\n'
    text = "".join(line.format(page, sent[i], 400 + i) for i, page in enumerate(PAGES))
    assert read(text).sent.tolist() == sent


def test_a_url_is_refused_rather_than_run_on_past_its_quote(read):
    with pytest.raises(ValueError, match="pattern="):
        read(written('::1 - - [{clf}] "GET {url} 200 {size}" "-" "Agent {i}"'))


def test_numbers_that_only_look_like_statuses_drop_no_rows_in_silence(read):
    rows = "a,200\nb,404\nc,500\n"
    with pytest.warns(UserWarning, match="kept all"):
        assert len(read("key,weight\n" + rows, cacheable=True)) == 3
    with pytest.warns(UserWarning, match="most rows are errors"):
        read("/a,GET,200\n/b,GET,404\n/c,GET,500\n", key=0, cacheable=True)


def test_the_clients_status_counts_before_the_origins(keys):
    text = "url,method,origin_status,edge_status\n/a,GET,200,200\n/b,GET,200,403\n"
    assert keys(text, cacheable=True) == ["/a"]


@pytest.mark.parametrize(("key", "no_size"), [("/a", "0"), ("a", "NULL"), ("a", "\\N")])
def test_a_write_gives_the_size_whatever_the_key_or_the_blank(read, key, no_size):
    trace = read(f"op,key,size\nGET,{key},{no_size}\nSET,{key},900\n", cacheable=True)
    assert trace.sent.tolist() == [900]


def test_the_keys_own_bytes_are_noticed_under_a_short_name(read):
    with pytest.warns(UserWarning, match=r"size=\['ksize', 'size'\]"):
        read("key,ksize,size\n" + "a,44,20\n" * 10)


@pytest.mark.parametrize("name", ["timeMs", "timestampMillis"])
def test_a_unit_is_found_in_a_name_with_no_underscore(read, name):
    assert read(f"{name},key\n0,a\n1500,a\n", time=name).times.tolist() == [0, 1.5]


def test_rising_arrivals_are_offered_as_times(read):
    with pytest.warns(UserWarning, match="time='arrival'"):
        read("arrival,key\n0,a\n3,b\n6,a\n")


@pytest.mark.parametrize("query", ["token={i}", "auth_key={i}", "md5={i}&expires={epoch}"])
def test_other_signatures_are_noticed(read, query):
    with pytest.warns(UserWarning, match="signature"):
        read(written("url\n{url}?" + query))


def test_a_few_lasting_tokens_are_no_signatures(read):
    assert len(read(written("url\n{url}?token={word}"))) == len(PAGES)


def test_slashes_start_a_comment_only_before_a_space(keys):
    assert keys("// seed 7\n//cdn/a\nb\n") == ["//cdn/a", "b"]
