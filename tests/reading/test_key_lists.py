import pytest

pytestmark = pytest.mark.filterwarnings("error")


def test_keys_are_text_numbered_by_first_appearance(read):
    trace = read("007\n7\nNA\n007\nnull\n7.0\nna")
    assert list(trace.keys) == ["007", "7", "NA", "null", "7.0", "na"]
    assert trace.ids.tolist() == [0, 1, 2, 0, 3, 4, 5]
    assert trace.times is None
    assert trace.skipped == 0


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a\r\nb\rc\n\n  \n a \n\x1a", ["a", "b", "c", "a"]),
        ("/a,b\n/c\n/d\n/a,e\n", ["/a,b", "/c", "/d", "/a,e"]),
        ("New York\nParis\nNew Delhi\n", ["New York", "Paris", "New Delhi"]),
        ('"a\nb\nc"\n', ['"a', "b", 'c"']),
        ('"a,b"\n"c"\n"d""e"\n', ["a,b", "c", 'd"e']),
        ("a\x0cb\nc\u2028d\n", ["a\x0cb", "c\u2028d"]),
        ("URL\n/a,1\n/b,2\n/c,3\n", ["/a,1", "/b,2", "/c,3"]),
        ("Requests in May\n\nkey\na\nb\n", ["a", "b"]),
        ('May requests\n""\nkey\na\n', ["a"]),
        ("/page\n/url\n", ["/page", "/url"]),
        ("door\nkey\nlock\n", ["door", "key", "lock"]),
        ("\ufeffa\n\ufeffa\n", ["a", "a"]),
    ],
)
def test_one_key_a_line(keys, text, expected):
    assert keys(text) == expected


@pytest.mark.parametrize("lines", [["1,a", "2,b"], ["GET /a", "GET /b"], ['{"a": 1}', '{"a": 2}']])
def test_lines_that_may_be_columns_need_the_format(keys, lines):
    with pytest.raises(ValueError, match="format='keys'"):
        keys("\n".join(lines))
    assert keys("\n".join(lines), format="keys") == lines


def test_first_line_that_could_be_header_or_key(keys):
    with pytest.raises(ValueError, match="header=True or header=False"):
        keys("key\ndoor\nkey\n")
    assert keys("key\ndoor\nkey\n", header=False) == ["key", "door", "key"]
    assert keys("key\ndoor\nkey\n", header=True) == ["door", "key"]
    assert keys("key\ndoor\n", format="keys") == ["key", "door"]


def test_unknown_header_warns(keys):
    text = "sku\n1\n2\n3\n4\n5\n"
    with pytest.warns(UserWarning, match="'sku' was read as a key"):
        assert len(keys(text)) == 6
    assert keys(text, key="SKU") == keys(text, header=True) == list("12345")


@pytest.mark.parametrize("options", [{"key": "url"}, {"key": 1}, {"time": 0}, {"time": "t"}])
def test_columns_that_are_not_there(read, options):
    with pytest.raises(ValueError, match="column"):
        read("a\nb\n", **options)


def test_line_numbers_run_across_chunks(read):
    with pytest.raises(ValueError, match="line 100001: .*binary"):
        read("abc\r\n" * 100_000 + "x\0y\r\n")
