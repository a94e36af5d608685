"""Real traces. They are not in the repository: set RCW_TRACES to the folder that holds them."""

import functools
import os
from pathlib import Path

import pandas as pd
import pytest

import rcwlib as rcw
from benchmarks import public_traces

WEB = ["epa-http.csv", "web07.txt.gz"]


@functools.cache
def public(name):
    folder = os.environ.get("RCW_TRACES")
    if not folder or not Path(folder, name).exists():
        pytest.skip(f"RCW_TRACES does not name a folder with {name}")
    return rcw.read_trace(Path(folder, name))


@pytest.mark.parametrize(
    ("name", "size", "first", "second"),
    [
        ("epa-http.csv", (47_748, 6561), [22_512, 36_196], [24_201, 36_657]),
        ("web07.txt.gz", (76_118, 20_484), [25_427, 38_368], [22_069, 35_883]),
        ("cloudphysics-20k.oracleGeneral.bin", (20_000, 13_778), [3401, 4471], [3820, 4006]),
    ],
)
def test_replayed_hits(name, size, first, second):
    trace = public(name)
    assert (len(trace), trace.n_objects) == size
    assert [rcw.replay(rcw.LRU([100, 1000], k), trace).hits.tolist() for k in (1, 2)] == [
        first,
        second,
    ]


@pytest.mark.parametrize("name", WEB)
@pytest.mark.parametrize("k", [1, 2])
def test_the_gaps_predict_lru(name, k):
    lru, trace = rcw.LRU([100, 300], k), public(name)
    replayed = rcw.replay(lru, trace).hit_rate
    assert rcw.steady_state(lru, trace).hit_rate == pytest.approx(replayed, abs=0.01)


def test_the_independent_model_misses_most_of_the_hits():
    lru, trace = rcw.LRU(100), public("web07.txt.gz")
    assert round(rcw.steady_state(lru, trace.popularity()).hit_rate, 3) == 0.146
    assert round(rcw.steady_state(lru, trace).hit_rate, 3) == 0.333


@pytest.mark.parametrize("k", [1, 2])
@pytest.mark.parametrize("target", [0.2, 0.3, 0.4, 0.5])
def test_plans_serve_their_target(k, target):
    trace = public("epa-http.csv")
    plan = rcw.optimize(trace, trace.rate_profile(), target, 500, k)
    assert rcw.replay_plan(plan, trace).served_fraction == pytest.approx(target, abs=0.02)


def test_the_tables_that_chapter_9_draws_are_current():
    for name in WEB:
        public(name)
    for file_name, table in public_traces.tables(Path(os.environ["RCW_TRACES"])).items():
        committed = pd.read_csv(public_traces.DATA / file_name)
        pd.testing.assert_frame_equal(committed, table, atol=2e-4)
