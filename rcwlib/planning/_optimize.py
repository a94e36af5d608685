"""The cheapest plan that serves a target (chapter 8).

`Problem.price_of` is the cost of one capacity, and `kernels/capacity_search.py` finds the lowest.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from ..analysis._closed_form import ClosedFormModel
from ..analysis._doubts import check_match
from ..analysis._gaps import GapModel
from ..analysis._windows import Model, Window, make_model
from ..caches import LRU
from ..kernels.capacity_search import PLAN_TOLERANCE
from ..popularity import Popularity
from ..profile import RateProfile
from ..trace import Trace
from ._costs import Cost
from ._goal import Goal, Problem
from ._plans import Plan, infeasible
from ._predict import warn_if_hours_matter


def optimize(
    workload: Popularity | Trace,
    profile: RateProfile,
    target: float,
    fixed_cost: float | None = None,
    k: int = 1,
    *,
    always_on: bool = False,
    capacities: ArrayLike | None = None,
    cost: Cost | None = None,
    method: str = "exact",
) -> Plan:
    """The cheapest whole capacity and one shift a day with which an LRU cache serves a target.

    The cache starts each interval empty, with its bookkeeping kept upstream, and stays on at least
    until it has filled. The search is global: the plan is within 0.05% of the cheapest, and with
    `always_on` it is the cheapest. The target is met on average, not on every day.

    One hit rate stands for all hours. For several shifts, a week, caches of bytes, copies that
    expire, or a trace whose hours differ in their hit rates, see `optimize_schedule`.

    Parameters
    ----------
    workload : Popularity or Trace
    profile : RateProfile
    target : float
        The share of all requests to serve from the cache, above 0 and at most 1.
    fixed_cost : float
        b in ``cost = duration * (capacity + b)``.
    k : int
        Objects are admitted on their k-th request.
    always_on : bool
        Plan a cache that is never switched off instead. Sometimes that is cheaper: try both.
    capacities : array_like of int, optional
        Choose among these only. Those that the day or a trace cannot fill are passed over.
    cost : callable, optional
        ``cost(capacity, duration)``, in place of `fixed_cost`. It must not fall as the duration
        grows. It may drop as the capacity grows. Drops are sought at every capacity up to 100,000
        and at the round ones beyond, so list a discount on one odd size in `capacities`.
    method : {"exact", "closed_form"}
        Closed forms search only the capacities in their range.

    Returns
    -------
    Plan

    Raises
    ------
    InfeasibleError
        If no such cache can serve the target.

    Examples
    --------
    >>> from rcwlib import Zipf
    >>> plan = optimize(Zipf(100_000), RateProfile.triangle(), target=0.4, fixed_cost=500, k=2)
    >>> plan.capacity, round(plan.duration), round(plan.cost)
    (230, 951, 694036)
    """
    goal = Goal(profile, target, fixed_cost, cost, always_on)
    k = LRU(1, k).k  # checks it
    model = make_model(workload, k, method)
    problem = Problem(goal, model.start_up)
    smallest, largest = model.capacities(math.inf if always_on else goal.total)
    if capacities is not None:
        listed = _checks.wholes("capacities", capacities).ravel().tolist()
        # If the model covers none of them, it says why when it is asked for one.
        listed = [C for C in listed if smallest <= C <= model.most_held()] or [min(listed)]
        plan = _best_listed(problem, listed, k)
    else:
        capacity, price = 0.0, math.inf
        if largest >= smallest:
            tolerance, advice = 0.0 if always_on else PLAN_TOLERANCE, "give the capacities to try"
            capacity, price = problem.cheapest(smallest, largest, tolerance, advice)
        if math.isinf(price):
            most = problem.served(largest, goal.total) if largest >= smallest else 0.0
            subject = f"{'an always-on' if always_on else 'a restarted'} cache with k = {k}"
            raise infeasible(goal.target, most, subject, _advice(goal, model, largest))
        plan = _plan(problem, capacity, price, k)
    L = model.lifetime(plan.capacity)
    check_match(Window(L, L, model), plan.capacity, workload)
    if isinstance(workload, Trace):
        warn_if_hours_matter(plan, workload, profile, model)
    return plan


def plan_from_measurements(
    profile: RateProfile,
    target: float,
    fixed_cost: float | None = None,
    k: int = 1,
    *,
    capacities: ArrayLike,
    steady_hit_rates: ArrayLike,
    transient_hit_rates: ArrayLike,
    transient_requests: ArrayLike,
    always_on: bool = False,
    cost: Cost | None = None,
) -> Plan:
    """The cheapest plan for any policy whose hit rates you have simulated or measured.

    Parameters
    ----------
    profile, target, fixed_cost, always_on, cost
        As for `optimize`.
    k : int
        Only recorded in the plan, whose `cache` is an LRU. To try the plan with the policy that you
        measured, give that as `cache` to `simulate_plan` or `replay_plan`.
    capacities : array_like of int, shape (n,)
        The capacities that were measured, each once.
    steady_hit_rates : array_like, shape (n,)
        Their hit rates once full.
    transient_hit_rates, transient_requests : array_like, shape (n,)
        Their mean hit rates while filling, and how many requests the filling takes.

    Returns
    -------
    Plan

    Examples
    --------
    >>> flat = RateProfile.from_counts([1000], period=100)
    >>> plan_from_measurements(
    ...     flat, target=0.25, fixed_cost=0, capacities=[10],
    ...     steady_hit_rates=[0.5], transient_hit_rates=[0.25], transient_requests=[200],
    ... ).duration
    60.0
    """
    goal = Goal(profile, target, fixed_cost, cost, always_on)
    columns = {
        "capacities": _checks.wholes("capacities", capacities),
        "steady_hit_rates": _checks.reals("steady_hit_rates", steady_hit_rates, 0, 1),
        "transient_hit_rates": _checks.reals("transient_hit_rates", transient_hit_rates, 0, 1),
        "transient_requests": _checks.reals("transient_requests", transient_requests),
    }
    sizes = {name: column.size for name, column in columns.items()}
    if len(set(sizes.values())) > 1:
        raise ValueError(f"the measurements must be equally many, not {sizes}")
    rows = zip(*(np.ravel(column).tolist() for column in columns.values()), strict=True)
    measured = {C: (fill, fill * (H - early), H) for C, H, early, fill in rows}
    if len(measured) < sizes["capacities"]:
        raise ValueError("capacities must not repeat")
    return _best_listed(Problem(goal, lambda C: measured[C]), list(measured), LRU(1, k).k)


def _best_listed(problem: Problem, capacities: list[int], k: int) -> Plan:
    """The cheapest plan with one of these capacities."""
    capacity, cost = problem.cheapest_of(capacities)
    if math.isinf(cost):
        most = max(problem.served(C, problem.goal.total) for C in capacities)
        advice = "Lower the target, or offer other capacities"
        raise infeasible(problem.goal.target, most, "the best of these capacities", advice)
    return _plan(problem, capacity, cost, k)


def _plan(problem: Problem, capacity: float, cost: float, k: int) -> Plan:
    """The plan that runs a capacity for just long enough."""
    goal, requests = problem.goal, problem.requests(capacity)
    served = max(problem.served(capacity, requests), goal.target)  # not a rounding error below it
    start, duration = goal.interval(requests)
    if example := goal.longer_is_cheaper(capacity):
        message = f"{example}, so staying on for longer than the plan needs may cost less"
        _checks.warn(message, kind="falling cost")
    period, zone = goal.profile.period, goal.profile.zone
    return Plan(int(capacity), start, duration, cost, served, k, goal.always_on, period, zone=zone)


def _advice(goal: Goal, model: Model, largest: float) -> str:
    """What might bring a target within reach, if capacities up to `largest` cannot."""
    remedies = ["Lower the target"]
    if model.k > 1:
        remedies.append("a smaller k")
    if not goal.always_on:
        remedies.append("always_on=True")
    if isinstance(model, ClosedFormModel):
        remedies.append('the default method, "exact"')
    if isinstance(model, GapModel) and largest + 1 > model.most_held():
        remedies.append("a longer trace, as this one can fill no larger cache")
    return ", or try ".join(remedies)
