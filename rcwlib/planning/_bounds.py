"""Lower bounds on the cost of a cache that runs one shift a day (chapter 7)."""

import math

from .. import _checks
from ..analysis._closed_form import law, refuse
from ..analysis._windows import METHODS
from ..kernels import bounds, capacity_search, closed_forms
from ..kernels.capacity_search import StartUp
from ..popularity import Popularity
from ..profile import RateProfile
from ..trace import Trace
from ._costs import Cost
from ._goal import Goal, Problem
from ._plans import Bound, infeasible


def _exact(popularity: Popularity, goal: Goal, tight: bool) -> tuple[Problem, float]:
    """The goal with ideal caches, and the most hits that any cache can expect."""
    points = popularity._points()
    fewest = bounds.fewest_requests(points, goal.hits, goal.total)
    budget = bounds.make_budget(points, goal.total) if tight else None

    def ideal_cache(capacity: float) -> StartUp:
        hit_rate = popularity._top_share(capacity)
        if budget is not None:
            hit_rate = min(hit_rate, bounds.budget_hit_rate(budget, capacity, goal.hits))
        return fewest, 0.0, hit_rate

    return Problem(goal, ideal_cache), bounds.unlimited_hits(points, goal.total)


def _closed_form(popularity: Popularity, goal: Goal) -> tuple[Problem, float]:
    """As `_exact`, by the closed forms."""
    N, alpha = zipf = law(popularity)
    proved = closed_forms.unlimited_range(N, alpha)
    # For a few requests the formula is not yet rising, which the search relies on.
    start = 4 * math.log(N) if alpha == 1 else 1.0
    fewest = 0.0
    if closed_forms.unlimited_hits(zipf, start) < goal.hits:
        fewest = capacity_search.first_reaching(
            closed_forms.unlimited_hits, zipf, goal.hits, start, proved
        )
    most = closed_forms.unlimited_hits(zipf, goal.total) if start <= goal.total < proved else None

    def ideal_cache(capacity: float) -> StartUp:
        return min(fewest, proved), 0.0, min(closed_forms.top_share_limit(N, alpha, capacity), 1.0)

    return Problem(goal, ideal_cache), goal.total if most is None else most


def lower_bound(
    popularity: Popularity,
    profile: RateProfile,
    target: float,
    fixed_cost: float | None = None,
    *,
    tight: bool = False,
    cost: Cost | None = None,
    method: str = "exact",
) -> Bound:
    """A cost that no cache can beat with one shift a day, under independent requests.

    It holds for caches that start the shift empty, fetch on demand and cannot see ahead, with the
    shift's request count taken at its mean. The basic bound uses two limits: a first request cannot
    hit, and C objects draw at most the requests of the C most popular. A cache that is always on
    may cost less, and so may several shifts on a day with several peaks.

    Parameters
    ----------
    popularity : Popularity
    profile, target, fixed_cost, cost
        As for `optimize`.
    tight : bool
        Apply both limits at every request, which gives a higher bound. Its grid errs on the low
        side, by about one part in 10,000 unless the target comes to only a few hits.
    method : {"exact", "closed_form"}
        The closed forms are the paper's for Zipf exponents 1 and 0.5. They give a lower cost, but
        within about 3% if the target comes to 100 hits or more, and the fixed cost is large beside
        one object's. For a few hits they can give a fifth of the exact bound, and for a cache of a
        few objects with no fixed cost 0.7 of it.

    Returns
    -------
    Bound

    Raises
    ------
    InfeasibleError
        If no such cache can serve the target.

    Examples
    --------
    >>> from rcwlib import Zipf
    >>> round(lower_bound(Zipf(100_000), RateProfile.triangle(), target=0.4, fixed_cost=500).cost)
    583603
    """
    if isinstance(popularity, Trace):
        raise TypeError("the bound is for independent requests, and a Trace's locality can beat it")
    _checks.instance("popularity", popularity, Popularity)
    goal, tight = Goal(profile, target, fixed_cost, cost), _checks.flag("tight", tight)
    if _checks.choice("method", method, METHODS) == "exact":
        problem, most_hits = _exact(popularity, goal, tight)
    elif tight:
        refuse("the tighter bound has no closed form")
    else:
        problem, most_hits = _closed_form(popularity, goal)
    advice = "use a cost that is nowhere above yours, and drops less often"
    tolerance = capacity_search.BOUND_TOLERANCE
    capacity, price = problem.cheapest(1, popularity._support, tolerance, advice)
    if math.isinf(price):
        subject = "even an unlimited cache that starts empty"
        advice = "Lower the target, or keep the cache always on"
        raise infeasible(goal.target, most_hits / goal.total, subject, advice)
    if example := goal.longer_is_cheaper(capacity):
        raise ValueError(f"{example}, and the bound holds only for a cost that never does")
    return Bound(price, int(capacity), *goal.interval(problem.requests(capacity)))
