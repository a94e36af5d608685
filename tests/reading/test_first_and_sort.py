"""Reading a log's start, sorting it, and what a page is told."""

import gzip
import io
import multiprocessing
import sys

import pytest

from rcw_explorers.own_log import first_lines
from rcwlib import read_trace

pytestmark = pytest.mark.filterwarnings("error")

START = 1_710_406_800


def table(*seconds):
    return "time,key,size\n" + "".join(f"{START + s},k{s},{s}\n" for s in seconds)


def test_first_stops_before_a_later_fault_or_larger_reply(read):
    trace = read("time,key,size\n1,a,5\n2,b,6\n3,a,900\noops\n", first=2)
    assert (trace.keys.tolist(), trace.sizes.tolist(), trace.skipped) == (["a", "b"], [5, 6], 0)
    assert trace._was_cut_short and "first=2" in str(trace)
    assert not read(table(1, 2), first=2)._was_cut_short
    assert len(read(gzip.compress(table(*range(60_000)).encode())[:-9], first=50_000)) == 50_000


def test_first_counts_requests_that_are_kept(read):
    trace = read("key,op,op_count\na,get,2\nb,set,9\nc,get,5\nd,set,1\n", first=4, cacheable=True)
    assert (trace.ids.tolist(), trace.filtered) == ([0, 0, 1, 1], 9)


def test_first_stops_reading():
    file = io.BytesIO(b"a\n" * 5_000_000)
    assert len(read_trace(file, first=10, max_requests=10)) == 10
    assert file.tell() < 1_000_000


def test_first_takes_the_oldest_of_several_files(tmp_path):
    for name, text in {"a": table(50) + "oops\n", "b": table(2, 3, 9), "c": table(1, 4, 7)}.items():
        (tmp_path / name).write_text(text)
    trace = read_trace(tmp_path, first=4)
    assert (trace.keys.tolist(), trace.sent.tolist()) == (["k1", "k2", "k3", "k4"], [1, 2, 3, 4])
    assert trace._was_cut_short


def test_sort_is_stable_and_carries_the_replies(read):
    trace = read("time,key,size\n5,a,1\n2,b,2\n5,c,3\n2,a,4\n", sort=True)
    assert (trace.keys[trace.ids].tolist(), trace.sent.tolist()) == (list("baac"), [2, 4, 1, 3])
    with pytest.raises(ValueError, match="sort=True needs times"):
        read("a\n", sort=True)


def test_a_page_learns_the_question_the_rows_and_the_progress(read, tmp_path):
    content = gzip.compress(b"at,sku\n\n1,a\n2,b\n")
    with pytest.raises(ValueError) as refusal:
        read(content)
    assert refusal.value.names == ("at", "sku")
    assert refusal.value.rows == (("1", "a"), ("2", "b"))
    assert first_lines(tmp_path / "trace", 2) == ["at,sku", "1,a"]
    shares = []
    read(table(*range(40_000)), progress=shares.append)
    assert shares == sorted(shares) and 0 < shares[0] < shares[-1] == 1


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # of forking beside pytest's threads
def test_a_forked_pool_reads_after_its_parent(read, tmp_path):
    read(table(1, 2))
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert len(pool.apply_async(read_trace, [tmp_path / "trace"]).get(100)) == 2
