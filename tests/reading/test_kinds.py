"""Refusals and warnings say what they are as data, whatever words a file puts into them."""

import pickle

import pytest

from rcwlib import RCWWarning, read_trace
from rcwlib.reading._doubts import requests_without_size

LINE = '::1 - - [14/Mar/2024:09:00:{:02} +0000] "GET {} HTTP/1.1" {} {}\n'
ERROR = (
    '2024/03/14 {}:00:00 [error] 7#7: *1 open() "/www/x" failed (2: No such file or directory), '
    'client: ::1, server: a.com, request: "GET /x HTTP/1.1", host: "a.com"\n'
)
CONFIG = "user www;\nevents {\n  worker_connections 768;\n}\n# on\nhttp {\n  gzip on;\n}\n"


def log(sizes, status=200):
    return "".join(LINE.format(i, f"/{i % 10}", status, size) for i, size in enumerate(sizes))


@pytest.mark.parametrize(
    ("content", "options", "kind", "arguments"),
    [
        (log([5] * 3) + "oops /a?size=1&format=x", {}, "", ("skip_bad_rows",)),
        ("at,sku,who\n1,/a?size=1&format=x,b\n", {}, "", ("key",)),
        ("time,key\nnoon,/a?size=1\n", {"skip_bad_rows": True}, "", ("time",)),
        ("time,requests\n0,5\n60,7\n", {}, "counts", ("key",)),
        (log([5], 404), {"cacheable": True}, "nothing cacheable", ()),
        ("", {}, "empty", ("header",)),
        (CONFIG, {"skip_bad_rows": True}, "no log", ()),
    ],
)
def test_a_refusal_has_its_kind_its_file_and_the_arguments_that_mend_it(
    read, tmp_path, content, options, kind, arguments
):
    with pytest.raises(ValueError) as caught:
        read(content, **options)
    for refusal in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (refusal.kind, refusal.arguments) == (kind, arguments)
        assert refusal.file == str(tmp_path / "trace")


@pytest.mark.parametrize(
    ("content", "options", "kind"),
    [
        ("time,key\n" + "".join(f"{-99 * i},a\n" for i in range(40)), {}, "out of order"),
        ("a\n", {"cacheable": True}, "no method or status"),
        (log([5] * 20, 206), {}, "ranges"),
    ],
)
def test_a_warning_has_its_kind(read, content, options, kind):
    with pytest.warns(RCWWarning) as caught:
        read(content, **options)
    assert [warning.message._kind for warning in caught] == [kind]


@pytest.mark.parametrize(("sizes", "count"), [("-" * 20, 20), ("0" * 20, 20), ("9" + "-" * 19, 18)])
def test_objects_that_never_have_a_size_are_counted(read, sizes, count):
    with pytest.warns(RCWWarning, match="1 byte") as caught:
        trace = read(log(sizes))
    assert (caught[0].message._kind, requests_without_size(trace)) == ("no sizes", count)


@pytest.mark.filterwarnings("error")
def test_an_empty_reply_and_an_object_of_one_byte_have_known_sizes(read):
    assert requests_without_size(read(log("1111111199" + "11111111--"))) == 0


@pytest.mark.parametrize("hour", ["08", "10"])
@pytest.mark.parametrize("size", [None, False])
def test_an_error_log_among_access_logs_is_named(tmp_path, hour, size):
    (tmp_path / "access.log").write_text(log([5] * 20))
    (tmp_path / "error.log").write_text(ERROR.format(hour) * 3)
    with pytest.warns(RCWWarning, match="error.log, unlike") as caught:
        read_trace(tmp_path, size=size)
    (warning,) = (each.message for each in caught)
    assert (warning._kind, warning._files) == ("odd files", (str(tmp_path / "error.log"),))
