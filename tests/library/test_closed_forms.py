"""The closed forms against the paper's print, and against the errors that the docstrings state."""

import math
import re

import numpy as np
import pytest

import rcwlib as rcw
from rcwlib import closed_forms
from rcwlib.kernels import closed_forms as unchecked

from . import plain_sums, printed_forms
from .support import close, rates

CLOSED = {"method": "closed_form"}
N = 100_000
SIZES = [1e3, 1e4, 1e5, 1e8, 1e15]
both_exponents = pytest.mark.parametrize("alpha", [1, 0.5])


@both_exponents
def test_table_2_sums(alpha):
    pop = rcw.Zipf(N, alpha)
    for L in (50, 3000, 90_000):
        sums = closed_forms.absent_objects(L, pop), closed_forms.miss_probability(L, pop)
        assert np.array(sums) == close(printed_forms.sums(N, alpha, L))


@both_exponents
@pytest.mark.parametrize("k", [1, 2, 3, 4, 5, 9, 16])
def test_table_2_rates(alpha, k):
    for L in (6000, 20_000, 60_000):
        cache, pop = rcw.RCW(L, k), rcw.Zipf(N, alpha)
        *steady, early = printed_forms.table_2(N, alpha, L, k)
        assert rates(rcw.steady_state(cache, pop, **CLOSED)) == close(steady, 1e-6)
        assert rcw.transient(cache, pop, **CLOSED).hit_rate == close(early, 1e-6)
        assert closed_forms.transient_ratio(cache, pop) == close(early / steady[0], 1e-6)
        longer = rcw.transient(cache, pop, 4 * L, **CLOSED).hit_rate
        assert longer == close((early + 3 * steady[0]) / 4, 1e-6)


@pytest.mark.parametrize(
    ("alpha", "k"), [(1, 1), (1, 2), (1, 3), (1, 4), (1, 16), (0.5, 1), (0.5, 2), (0.5, 3)]
)
def test_lifetime_formulas(alpha, k):
    capacities = [10, 1000, 10_000]
    cache = rcw.matching_rcw(rcw.LRU(capacities, k), rcw.Zipf(N, alpha), **CLOSED)
    assert cache.lifetime == close([printed_forms.lifetime(N, alpha, C, k) for C in capacities])


@pytest.mark.parametrize(("k", "overfull"), [(4, 1340), (6, 2750)])
def test_the_missing_square_root_is_restored(k, overfull):
    printed, p = printed_forms.lifetime(N, 0.5, 1000, k), plain_sums.zipf(N, 0.5)
    L = rcw.matching_rcw(rcw.LRU(1000, k), rcw.Zipf(N, 0.5), **CLOSED).lifetime
    assert L == close(printed * math.sqrt(-printed_forms.alternating(k, 2)))
    assert plain_sums.steady(p, L, k)[2] == close(1000, 0.02)
    assert plain_sums.steady(p, printed, k)[2] == close(overfull, 0.005)


def test_the_transient_ratio_is_divided_by_the_hit_rate():
    L, omega = 1735.4417, math.log(N) + np.euler_gamma
    exact = 0.42377783 / 0.50619000
    assert closed_forms.transient_ratio(rcw.RCW(L), rcw.Zipf(N)) == close(exact, 0.001)
    assert 1 - (1 - L / (2 * N * omega)) / omega == close(0.917, 0.001) != close(exact, 0.05)


@pytest.mark.parametrize(
    ("k", "longest", "low", "high"), [(1, 2 * N, 0.5, 0.7), (2, N, 0.64, 0.72)]
)
def test_the_papers_ranges_for_the_ratio(k, longest, low, high):
    # These reach beyond the range that the public functions accept.
    lifetimes = np.geomspace(1, longest, 50)
    H, I, A = np.transpose([unchecked.steady_state(N, 0.5, L, k) for L in lifetimes])
    ratios = (H + I - A / lifetimes) / H
    assert low - 0.005 <= min(ratios) <= low + 0.025  # within its rounded limits, and near them
    assert high - 0.025 <= max(ratios) <= high + 0.005


def table_rows(docstring):
    """Alpha, the values of k to try, and the other cells, for each row of a docstring's table."""
    rows = [re.split(r" {2,}", line.strip()) for line in docstring.splitlines()]
    return [
        (float(alpha), [int(k[0]), int(k[0]) + 1, 6, 16] if k.endswith("up") else [int(k)], cells)
        for alpha, k, *cells in (row for row in rows if row[0] in ("1", "0.5"))
    ]


def percentages(text):
    return [float(number) / 100 for number in re.findall(r"([\d.]+)%", text)]


def worst(approximate, exact):
    return np.max(np.abs(approximate / exact - 1))


def assert_stated_fairly(measured, stated):
    """The stated figure holds, and is no more than the measured one rounded up."""
    step = np.where(np.array(stated) < 0.01, 0.001, 0.01)
    assert np.all(measured <= stated) and np.all(stated <= measured + 1.1 * step), measured


def accepted_capacities(pop, k, largest=math.inf):
    low, high = closed_forms.capacity_range(pop, k)
    high = min(high, largest)
    return np.append(np.geomspace(low, high, 12), np.linspace(high / 10, high, 6)).round()


def errors(function, cache, pop, field):
    approximate, exact = function(cache, pop, **CLOSED), function(cache, pop)
    return worst(getattr(approximate, field), getattr(exact, field))


def test_the_docstrings_have_their_tables():
    assert len(table_rows(closed_forms.__doc__)) == 6
    assert len(table_rows(closed_forms.rule_of_thumb.__doc__)) == 5


@pytest.mark.parametrize(("alpha", "ks", "cells"), table_rows(closed_forms.__doc__))
def test_stated_ranges_and_errors(alpha, ks, cells):
    measured = []
    for pop, k in ((rcw.Zipf(n, alpha), k) for n in SIZES for k in ks):
        n = pop.n_objects
        smallest = max(10, round(2 * math.log10(n)))
        assert closed_forms.capacity_range(pop, k) == (smallest, round(float(cells[0][:-2]) * n))
        cache = filling = rcw.LRU(accepted_capacities(pop, k), k)
        if (alpha, k) == (1, 1):
            C = np.append(cache.capacity, np.arange(smallest, 120))
            L = rcw.matching_rcw(rcw.LRU(C), pop, **CLOSED).lifetime
            filling = rcw.LRU(C[L >= 3 * (math.log(n) + np.euler_gamma)])
        middle = rcw.LRU([1000, 2000, 5000], k)
        measured.append(
            [
                errors(rcw.matching_rcw, cache, pop, "lifetime"),
                errors(rcw.steady_state, cache, pop, "hit_rate"),
                errors(rcw.steady_state, cache, pop, "insertion_rate"),
                errors(rcw.transient, filling, pop, "hit_rate"),
                errors(rcw.steady_state, middle, pop, "hit_rate") if n == N else 0,
            ]
        )
    assert_stated_fairly(np.max(measured, axis=0), percentages(" ".join(cells)))


@pytest.mark.parametrize(("alpha", "ks", "cells"), table_rows(closed_forms.rule_of_thumb.__doc__))
def test_stated_errors_of_the_rules_of_thumb(alpha, ks, cells):
    measured = []
    for n in [1e4, 1e5] if (alpha, ks) == (1, [1]) else SIZES:
        for pop, k in ((rcw.Zipf(n, alpha), k) for k in ks):
            cache = rcw.LRU(accepted_capacities(pop, k, n // 5), k)
            exact = rcw.steady_state(cache, pop).hit_rate
            measured.append(np.abs(closed_forms.rule_of_thumb(cache, pop) - exact).max())
    assert_stated_fairly(max(measured), float(cells[-1]))


@pytest.mark.parametrize(
    ("alpha", "k", "expected"),
    [  # C = 1,000 of 100,000, so beta = 0.6 and f = 0.01
        (1, 1, 0.6 - 0.4 / 4.2),
        (1, 5, 0.6),
        (0.5, 1, 0.005 * math.log(450)),
        (0.5, 2, 0.07),
        (0.5, 3, 0.069),
        (0.5, 16, 0.094),
    ],
)
def test_rules_of_thumb_by_hand(alpha, k, expected):
    rule = closed_forms.rule_of_thumb(rcw.LRU(1000, k), rcw.Zipf(N, alpha))
    assert rule == pytest.approx(expected, abs=0.0005)


@pytest.mark.parametrize(("column", "alpha"), [(0, 1), (1, 0.5)])
def test_stated_errors_of_the_sums_and_of_the_best_fixed_content(column, alpha):
    measured = []
    for pop in (rcw.Zipf(n, alpha) for n in SIZES):
        L = np.geomspace(*closed_forms.lifetime_range(pop), 20)
        C = np.geomspace(10, pop.n_objects, 20).round()
        exact = rcw.steady_state(rcw.RCW(L), pop)
        measured.append(
            [
                worst(closed_forms.absent_objects(L, pop), pop.n_objects - exact.occupancy),
                worst(closed_forms.miss_probability(L, pop), exact.insertion_rate),
                worst(rcw.best_fixed_hit_rate(C, pop, **CLOSED), rcw.best_fixed_hit_rate(C, pop)),
            ]
        )
    functions = closed_forms.absent_objects, closed_forms.miss_probability, rcw.best_fixed_hit_rate
    stated = [percentages(function.__doc__)[column] for function in functions]
    assert_stated_fairly(np.max(measured, axis=0), stated)


@both_exponents
@pytest.mark.parametrize("k", [1, 2, 3, 4, 8])
def test_errors_shrink_as_n_and_c_grow(alpha, k):
    # At a fixed C / N the errors level off, at what the truncated series leave out.
    for function in (rcw.steady_state, rcw.transient):
        small, medium, large = (
            errors(function, rcw.LRU(n / 100, k), rcw.Zipf(n, alpha), "hit_rate")
            for n in (4e3, 1e5, 1e10)
        )
        assert small > medium > large and large < 0.01


@both_exponents
@pytest.mark.parametrize("k", [1, 2, 4])
def test_occupancy_while_filling(alpha, k):
    cache, pop = rcw.RCW(1e8, k), rcw.Zipf(1e10, alpha)
    for requests in (1e8, 3e8):
        exact = rcw.transient(cache, pop, requests).occupancy
        assert rcw.transient(cache, pop, requests, **CLOSED).occupancy == close(exact, 0.001)


@pytest.mark.parametrize(
    ("cache", "workload"),
    [
        (rcw.LRU(100), rcw.Zipf(N, 0.8)),
        (rcw.LRU(100), rcw.Zipf(999)),
        (rcw.LRU(100), rcw.Popularity(1 / np.arange(1, 2000))),
        (rcw.LRU(100), rcw.Trace([1, 2])),
        (rcw.LRU(9), rcw.Zipf(N)),
        (rcw.LRU(100, 17), rcw.Zipf(N)),
        (rcw.LRU(70_000), rcw.Zipf(N, 0.5)),  # here and next, a square root would be negative
        (rcw.LRU([100, 20_000], 3), rcw.Zipf(N, 0.5)),
        (rcw.RCW(5000, 2, 4000), rcw.Zipf(N)),
        (rcw.RCW(1), rcw.Zipf(N)),
        (rcw.RCW(math.inf), rcw.Zipf(N)),
    ],
)
def test_out_of_range_points_to_the_default_method(cache, workload):
    for function in (rcw.steady_state, rcw.transient):
        with pytest.raises(ValueError, match='default method, "exact"'):
            function(cache, workload, **CLOSED)


@pytest.mark.parametrize(("cache", "requests"), [(rcw.RCW(5000), 4999), (rcw.LRU(10), None)])
def test_too_short_a_transient_is_refused(cache, requests):
    with pytest.raises(ValueError, match="default method"):
        rcw.transient(cache, rcw.Zipf(N), requests, **CLOSED)
