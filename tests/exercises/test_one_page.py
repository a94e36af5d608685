"""The appendix "The paper in one page", against the library."""

from pathlib import Path
from types import SimpleNamespace

import jupytext
import numpy as np
import pytest
from pytest import approx

import rcwlib as rcw

PAGE = Path(__file__).parents[2] / "book" / "appendices" / "one_page.md"
SOURCE = "\n".join(
    cell.source
    for cell in jupytext.read(PAGE).cells
    if cell.cell_type == "code" and "def " in cell.source
)
LAWS = [(200, 0.8), (3000, 1.0), (1000, 0.5)]


@pytest.fixture(scope="module")
def page():
    names = {}
    exec(SOURCE, names)
    return SimpleNamespace(**names)


def test_it_is_about_a_hundred_lines_without_the_library():
    assert len(SOURCE.splitlines()) < 110 and "rcw" not in SOURCE


@pytest.mark.parametrize(("N", "alpha"), LAWS)
@pytest.mark.parametrize(
    ("L", "k", "W"), [(50, 1, None), (50, 3, 20), (300, 2, 900), (80, 4, None)]
)
def test_the_steady_state_and_the_warm_up(page, N, alpha, L, k, W):
    p, pop, cache = page.zipf(N, alpha), rcw.Zipf(N, alpha), rcw.RCW(L, k, W)
    right = rcw.steady_state(cache, pop)
    assert page.steady_state(p, L, k, W) == approx(
        (right.occupancy, right.hit_rate, right.insertion_rate)
    )
    curve = rcw.warmup_curve(cache, pop, np.arange(1, L + 5))
    assert [page.warmup_chance(p, L, k, r, W) for r in range(1, L + 5)] == approx(curve)
    assert page.lost_hits(p, L, k, W) == approx(np.sum(right.hit_rate - curve))


@pytest.mark.parametrize(("N", "alpha"), LAWS)
@pytest.mark.parametrize(("C", "k"), [(5, 1), (40, 2), (100, 4)])
def test_the_matching_and_the_simulator(page, N, alpha, C, k):
    pop, cache = rcw.Zipf(N, alpha), rcw.LRU(C, k)
    assert page.matching_lifetime(pop.probabilities, C, k) == approx(
        rcw.matching_rcw(cache, pop).lifetime
    )
    keys = pop.sample(5000, rng=1)
    assert page.lru_hits(keys.tolist(), C, k).sum() == rcw.replay(cache, keys).hits


@pytest.mark.parametrize(
    ("alpha", "peak", "target", "b", "k"),
    [(1.0, 20, 0.4, 500, 1), (0.8, 5, 0.25, 2000, 2), (0.5, 40, 0.2, 100, 3)],
)
def test_the_bound_and_the_plan(page, alpha, peak, target, b, k):
    pop, day = rcw.Zipf(5000, alpha), rcw.RateProfile.triangle(peak)
    problem = pop.probabilities, day.total_requests, target, b
    bound, plan = rcw.lower_bound(pop, day, target, b), rcw.optimize(pop, day, target, b, k)
    assert page.lower_bound(*problem) == approx(bound.cost, rel=1e-4)
    # Neighbouring lifetimes are 5% apart, and the best may lie at a corner of the cost curve.
    assert page.best_plan(*problem, k)[0] == approx(plan.cost, rel=0.01)


def test_a_target_out_of_reach_costs_infinity(page):
    p = page.zipf(5000, 0.5)
    assert page.lower_bound(p, 720, 0.4, 100) == page.best_plan(p, 720, 0.4, 100, 1)[0] == np.inf
