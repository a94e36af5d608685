"""The planner on the book's default day."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import rcwlib as rcw

from .tables import duration, table, verdict
from .timing import best_times, require
from .workload import OBJECTS

TARGET, FIXED_COST, LIMIT = 0.4, 500, 0.05


def _solve(method: Callable[..., Any], **options: Any) -> Any:
    return method(rcw.Zipf(OBJECTS), rcw.RateProfile.triangle(), TARGET, FIXED_COST, **options)


def report(folder: Path) -> str:
    """The time to a plan and to its bounds, each from a new `Zipf`."""
    plan = _solve(rcw.optimize, k=2)
    exhaustive = _solve(rcw.optimize, k=2, capacities=range(1, 1001))
    require(abs(plan.cost / exhaustive.cost - 1) < 1e-4, "optimize and a list of all capacities")
    searched, bound, tight = best_times(
        lambda: _solve(rcw.optimize, k=2),
        lambda: _solve(rcw.lower_bound),
        lambda: _solve(rcw.lower_bound, tight=True),
        rounds=15,
    )
    rows = [
        ("`optimize`, k = 2", duration(searched), duration(LIMIT), verdict(searched < LIMIT)),
        ("`lower_bound`", duration(bound), "", ""),
        ("`lower_bound(tight=True)`", duration(tight), "", ""),
    ]
    return table(("Job", "Time", "Target", "Met"), rows)
