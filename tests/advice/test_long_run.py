"""The limit on what a longer past could gain, against the steady state of independent requests."""

import pytest
from advice.unlike_logs import offer, site

import rcwlib as rcw
from rcwlib._own_log import long_run
from rcwlib._own_log.bills import Bills
from rcwlib._own_log.log import Log
from rcwlib._own_log.settings import Settings

CHANCE = 0.014  # four standard errors of a share of 20,000 requests


@pytest.mark.slow
@pytest.mark.parametrize(("objects", "alpha"), [(20_000, 0.6), (100_000, 1.0), (10**6, 0.9)])
@pytest.mark.parametrize("capacity", [4000, 15_000])
def test_the_true_hit_rate_lies_between_the_replay_and_the_limit(objects, alpha, capacity):
    log = Log(site(20_000, objects, None, range(3), alpha=alpha))
    bills = Bills(log, Settings.from_json([offer("x", capacity, 1, "objects")], per_miss=1))
    replayed = bills.each_always_on[0]
    limit = long_run.at_best(bills, replayed).hit_rate
    true = rcw.steady_state(rcw.LRU(capacity), rcw.Zipf(objects, alpha)).hit_rate
    assert replayed.hit_rate - CHANCE < true < limit + CHANCE
    assert limit < true + 0.2, "so loose a limit would make most verdicts 'cannot tell'"
