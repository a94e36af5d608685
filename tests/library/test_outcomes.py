"""`replay(..., outcomes=True)`: which requests hit."""

import pickle

import numpy as np
import pytest

import rcwlib as rcw


class KeepsAll(set):
    request = set.add


@pytest.mark.parametrize(
    ("cache", "hits"),
    [
        (rcw.LRU(2), "..a.a."),
        (rcw.LRU(2, k=2), "....a."),
        (rcw.LRU(2, max_age=3), "..a..."),
        (rcw.LRU(25, unit="bytes"), "..a.a."),
        (rcw.RCW(4), "..a.ab"),
        (rcw.FIFO(2), "..a..."),
        (rcw.SIEVE(2), "..a.a."),
        (rcw.Belady(2), "..a.a."),
        (KeepsAll(), "..a.ab"),
    ],
)
def test_every_kind_of_cache_by_hand(cache, hits):
    trace = rcw.Trace(list("abacab"), times=range(6), sizes=[10] * 6)
    run = rcw.replay(cache, trace, warmup=3, outcomes=True)
    assert run.is_hit.tolist() == [letter != "." for letter in hits]
    assert run.hits == run.is_hit[3:].sum()
    assert rcw.replay(cache, trace).is_hit is None


def test_an_array_has_a_row_for_each_cache_across_blocks():
    """In a loop over five objects, every request after the first five hits, or none does."""
    trace, capacities = rcw.Trace(np.arange(70_000) % 5), np.arange(1, 9).reshape(2, 4)
    run = rcw.replay(rcw.LRU(capacities), trace, outcomes=True)
    assert np.array_equal(run.is_hit, (capacities[..., None] >= 5) & (np.arange(70_000) >= 5))
    assert len(trace.select(~run.is_hit[1, 0])) == 5
    assert pickle.loads(pickle.dumps(run)) == run


def test_outcomes_are_no_column_of_a_table():
    assert len(rcw.replay(rcw.LRU([1, 2]), list("abab"), outcomes=True).to_frame()) == 2
