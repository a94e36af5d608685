"""Caches, workloads and results are immutable, pickle, and print well."""

import dataclasses
import pickle

import numpy as np
import pytest

import rcwlib as rcw

POP, DAY, CACHES = rcw.Zipf(50), rcw.RateProfile.triangle(1), rcw.LRU([3, 9], k=2)
RECORDS = {
    "LRU": lambda: CACHES,
    "RCW": lambda: rcw.RCW([3.5, 9], 2, window=4),
    "Performance": lambda: rcw.steady_state(CACHES, POP),
    "Transient": lambda: rcw.transient(CACHES, POP),
    "PerObject": lambda: rcw.per_object(CACHES, POP),
    "Simulated": lambda: rcw.simulate(CACHES, POP, 100, rng=1),
    "SimulatedTransient": lambda: rcw.simulate_transient(rcw.RCW(4), POP, 5, rng=1),
    "Plan": lambda: rcw.optimize(POP, DAY, 0.3, 5),
    "Bound": lambda: rcw.lower_bound(POP, DAY, 0.3, 5),
    "PlanOutcome": lambda: rcw.simulate_plan(RECORDS["Plan"](), POP, DAY, 3, rng=1),
}


def pickled(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("name", RECORDS)
def test_records(name):
    original = RECORDS[name]()
    record = pickled(original)
    assert (record, hash(record), repr(record)) == (original, hash(original), repr(original))
    assert repr(record).startswith(f"{name}(") and "np." not in repr(record)
    for field in dataclasses.fields(record):
        value = getattr(record, field.name)
        assert not (isinstance(value, np.ndarray) and value.flags.writeable)
        unused = field.kw_only and np.all(getattr(record, field.name) == field.default)
        hidden = field.name.startswith("_") or unused
        assert (f">{field.name}<" in record._repr_html_()) != hidden
        with pytest.raises(AttributeError):
            setattr(record, field.name, 1)


def test_workloads_pickle():
    trace = rcw.generate_trace(POP, DAY, days=3, rng=1)
    for workload in (POP, rcw.Popularity(range(40)), trace):
        plan = rcw.optimize(workload, DAY, 0.3, 5)
        assert rcw.optimize(pickled(workload), pickled(DAY), 0.3, 5) == plan
    assert rcw.replay_plan(plan, pickled(trace)) == rcw.replay_plan(plan, trace)


def test_changing_an_array_afterwards_changes_nothing():
    numbers = np.array([1.0, 3.0])
    cache, pop, trace = rcw.RCW(numbers), rcw.Popularity(numbers), rcw.Trace([1, 2], numbers)
    numbers[:] = 7
    assert (
        cache.lifetime.tolist()
        == trace.times.tolist()
        == (4 * pop.probabilities).tolist()
        == [1, 3]
    )


def test_a_simulated_result_prints_its_margin():
    # The batch means alternate between 0.5 and 0, so the margin is 2.045 * 0.25 / sqrt(29).
    assert "hit_rate=0.25 ± 0.095," in repr(rcw.replay(rcw.LRU(1), list("aabc" * 15)))


@pytest.mark.parametrize("make", [lambda: rcw.Popularity(range(1, 999)), lambda: rcw.Zipf(999)])
def test_using_a_popularity_does_not_enlarge_its_pickle(make):
    used = make()
    expected = rcw.steady_state(rcw.LRU(10), used), rcw.best_fixed_hit_rate(10, used)
    assert len(pickle.dumps(used)) < len(pickle.dumps(make())) + 100
    again = pickle.loads(pickle.dumps(used))
    assert (rcw.steady_state(rcw.LRU(10), again), rcw.best_fixed_hit_rate(10, again)) == expected
