import csv
import io
import random

import pytest

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = "time,url,size\n1.5,/é,0\n3,007,-\n2,/é,10\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.rstrip(),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("1.5", '"1,5"'),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("\n", "\n\n,,\n"),
        CLEAN.replace("time,url", "# Time,URL"),
        CLEAN.replace("2,/é", "time,url,size\n2,/é"),
        CLEAN.replace(",10", ","),
        CLEAN.replace("size", "size,,"),
        "Requests\n" + CLEAN,
        "Requests, by time,\n,,\n" + CLEAN,
        "File,log.csv\nExported,2024-01-31\n\n" + CLEAN,
        "sep=;\n" + CLEAN.replace(",", ";"),
        *(("\ufeff" + CLEAN).encode(e) for e in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le")),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-16-be"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"key": "Url", "time": "TIME"}, {"key": 1, "time": 0}])
def test_every_way_of_saving_reads_alike(read, content, options):
    trace = read(content, **options)
    assert list(trace.keys) == ["/é", "007"]
    assert trace.ids.tolist() == [0, 1, 0]
    assert trace.times.tolist() == [1.5, 3, 2]


def test_code_pages(keys):
    with pytest.warns(UserWarning, match="encoding="):
        assert keys("clé;n\n€;1\né;2\n".encode("cp1252"), key="CLÉ") == ["€", "é"]
    assert keys("key\nда\n".encode("cp1251"), encoding="cp1251") == ["да"]
    with pytest.raises(ValueError, match="line 3 is not utf-8"):
        keys("key\na\né\n".encode("cp1252"), encoding="utf-8")
    with pytest.raises(ValueError, match="truncated"):
        keys("a\nb".encode("utf-16")[:-1])


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("1,a\n2,b\n", {"key": 1}, "a b"),
        ("1,a\n2,b\n", {"key": -1}, "a b"),
        ("1,page\n2,url\n", {"key": 1}, "page url"),
        ("GET,a\nGET,page\nGET,b\n", {"key": 1}, "a page b"),
        ("NA,x\n7,x\n8,y\n", {"key": 0}, "NA 7 8"),
        ("when,what\n1,a\n2,b\n", {"key": 1}, "a b"),
        ("who,what\nx,a\ny,b\n", {"key": 1, "header": True}, "a b"),
        ("who,what\nx,a\ny,b\n", {"key": "what"}, "a b"),
        ("time,url\n1,a\n", {"key": 1, "header": False}, "url a"),
        ("time,id,size\n1,a,5\n", {}, "a"),
        (",time,key\n0,1,a\n1,2,b\n", {}, "a b"),
        ("1,5;a\n2,5;b\n", {"key": 1}, "a b"),
        ("1\t/a,b\n2\t/a,c\n", {"key": 1}, "/a,b /a,c"),
        (" 1  a 5\n10  b 5 \n", {"key": 1, "delimiter": " "}, "a b"),
        ("t,key,size,agent\n1,a,5,x\n2,b,5\n", {}, "a b"),
    ],
)
def test_header_and_key_column(keys, text, options, expected):
    assert keys(text, **options) == expected.split()


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("1,a\n2,b\n", {}, "ambiguous.*key="),
        ("key,url\na,b\n", {}, "ambiguous.*key="),
        ("id,product\n1,a\n", {}, "ambiguous.*key="),
        ("hour,count\n0,5\n", {}, "ambiguous.*key="),
        ("ts,time,key\n1,2,a\n", {}, "ambiguous.*time="),
        ("1,/a;x\n2,/b;y\n", {"key": 1}, "ambiguous.*delimiter="),
        ("time,url\n1,a\n", {"key": "obj"}, "no column is named 'obj' in 'time,url'"),
        ("url,url\na,b\n", {"key": "url"}, "more than one"),
        ("time,url\n1,a\n", {"key": 2}, "key=2 is not among the 2 columns"),
        ("time,url\n", {}, "no requests"),
        ("-,/a\n2,/b\n3,/c\n", {"key": 1, "time": 0}, "line 1: cannot read the time"),
    ],
)
def test_refusals_say_what_to_do(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    "row", ["2", "2,/b", "2,,5", "2,/b,c,5", "soon,/b,5", ",/b,5", "nan,/b,5", '2,"/b,5', "2,\0,5"]
)
def test_bad_row_raises_or_is_counted(read, row):
    text = f"time,url,size\n\n1,/a,5\n{row}\n3,/c,5\n4,/a,5\n"
    with pytest.raises(ValueError, match="line 4: .*skip_bad_rows=True"):
        read(text)
    trace = read(text, skip_bad_rows=True)
    assert (list(trace.keys), trace.times.tolist(), trace.skipped) == (["/a", "/c"], [1, 3, 4], 1)


def test_stray_quote_costs_one_row_however_long_the_file(read):
    trace = read('t,key\n1,"a\n' + "2,bcdefgh\n" * 50_000, skip_bad_rows=True)
    assert (len(trace), trace.skipped) == (50_000, 1)


def test_reads_back_what_the_csv_module_writes(keys, read):
    rng = random.Random(1)
    expected = ["<" + "".join(rng.choices('ab,;"\n ', k=12)) + ">" for _ in range(40_000)]
    out = io.StringIO()
    csv.writer(out).writerows([("time", "key"), *enumerate(expected)])
    text = out.getvalue()
    assert keys(text) == expected
    line = text.count("\n") + 1
    with pytest.raises(ValueError, match=f"line {line}:"):
        read(text + "oops\n")
