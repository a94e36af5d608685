import pytest

START = "10.0.0.1 - - [01/Jan/1970:01:00:07 +0100] "
GOOD = START + '"GET /first HTTP/1.1" 200 5\n'


@pytest.mark.parametrize(
    ("rest", "url"),
    [
        ('"GET /a?x=1,2;y HTTP/1.1" 200 512', "/a?x=1,2;y"),
        ('"POST /a HTTP/2.0" 404 - "http://b/" "Mozilla/5.0 (X11; \\"x\\")"', "/a"),
        ('"GET /a" 200 0', "/a"),
        ('"GET /a b.html HTTP/1.0" 200 1', "/a b.html"),
        ('"GET  /a  HTTP/1.0 " 200 1', "/a"),
        ('"GET /a\\"b HTTP/1.1" 400 1 "-" "-"', '/a\\"b'),
        ('"GET /a\\" 200 b HTTP/1.1" 400 1', '/a\\" 200 b'),
        ('"GET /a"b" HTTP/1.0" 404 -', '/a"b"'),
        ('"GET /a" 200 1 "-" "b HTTP/1.1"', "/a"),
        ('"GET /a HTTP/1.0"', "/a"),
        ('"GET /a HTTP/1.0', "/a"),
        ('"GET /a HTTP/1.0" 20', "/a"),
        ('"CONNECT b:443 HTTP/1.1" 405 1', "b:443"),
    ],
)
def test_the_key_is_the_url(read, rest, url):
    trace = read(GOOD + "\n" + START + rest)
    assert list(trace.keys) == ["/first", url]
    assert trace.times.tolist() == [7, 7]


@pytest.mark.parametrize(
    "line",
    [
        START + '"GET HTTP/1.0" 400 0',
        START + '"GET /cut-of',
        START + '"GET /cut' + GOOD.strip(),
        GOOD.strip() + GOOD.strip(),
        GOOD.strip().replace("Jan", "Foo"),
        "10.0.0.1 - - [01/Jan",
    ],
)
def test_bad_line_raises_or_is_counted(read, line):
    with pytest.raises(ValueError, match="line 1: "):
        read(f"{line}\n{GOOD}")
    trace = read(f"{line}\n{GOOD}", skip_bad_rows=True)
    assert (list(trace.keys), trace.skipped) == (["/first"], 1)


@pytest.mark.parametrize("rest", ['"-" 408 - "-" "-"', '"" 400 0', '"\\x16\\x03\\x01 \\x02" 400 0'])
def test_a_line_with_no_request_is_counted_and_stops_nothing(read, rest):
    trace = read(f"{START}{rest}\n{GOOD}")
    assert (list(trace.keys), trace.skipped) == (["/first"], 1)


def test_columns_are_fixed(read):
    assert len(read("site:80 " + GOOD, key="URL", time="timestamp")) == 1
    assert read(GOOD, time=False).times is None
    with pytest.raises(ValueError, match="key='host' does not apply"):
        read(GOOD, key="host")
    with pytest.raises(ValueError, match="key=0 does not apply"):
        read(GOOD, key=0)
