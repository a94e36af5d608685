"""Request count window (RCW) analysis and simulation of caches, after Carlsson and Eager (2021).

Analysis and simulation take the same cache and workload, and return the same named fields.

>>> import rcwlib as rcw
>>> lru, pop = rcw.LRU(capacity=1000, k=2), rcw.Zipf(100_000, alpha=1.0)
>>> round(rcw.steady_state(lru, pop).hit_rate, 2)
0.58
>>> round(rcw.simulate(lru, pop, rng=1).hit_rate, 2)
0.58

The paper is in `analysis`, `simulation` and `planning`. Its equations are in `kernels/formulas.py`,
and its loops in `kernels/lru_rcw.py`. Traces, sizes, expiry, schedules and other policies are
additions, as is all of `reading`, `kernels/practice`, `_time` and `_own_log`.

`rcwlib.plotting` and `rcwlib.explorers` need the ``notebook`` extra, and are imported separately.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from . import closed_forms as closed_forms
from ._checks import RCWWarning
from ._generate import generate_trace
from .analysis._predict import (
    best_fixed_hit_rate,
    matching_rcw,
    per_object,
    steady_state,
    transient,
    warmup_curve,
)
from .caches import FIFO, LRU, RCW, SIEVE, Belady, Policy
from .planning._bounds import lower_bound
from .planning._optimize import optimize, plan_from_measurements
from .planning._plans import Bound, InfeasibleError, Plan, PlanOutcome, PlanPrediction
from .planning._predict import predict_plan
from .planning._replay import replay_plan
from .planning._schedules import Offer, Schedule
from .planning._simulate import simulate_plan
from .planning._smallest import smallest_cache
from .popularity import Popularity, Zipf
from .profile import RateProfile
from .results import Interval, Performance, PerObject, Simulated, SimulatedTransient, Transient
from .simulation._restarts import simulate_transient
from .simulation._steady import replay, simulate
from .trace import Trace

# These are loaded on first use, which keeps `import rcwlib` small. Editors see them as imported.
_LAZY_IMPORTS = {
    "read_trace": ".reading",
    "read_counts": ".reading",
    "optimize_schedule": ".planning._optimize_schedule",
}
if TYPE_CHECKING:
    from .planning._optimize_schedule import optimize_schedule
    from .reading import read_counts, read_trace
else:

    def __getattr__(name: str) -> object:
        if name not in _LAZY_IMPORTS:
            raise AttributeError(f"module 'rcwlib' has no attribute {name!r}")
        return getattr(import_module(_LAZY_IMPORTS[name], __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__version__ = "0.4.0"

__all__ = [
    # caches
    "RCW",
    "LRU",
    "FIFO",
    "SIEVE",
    "Belady",
    "Policy",
    # workloads
    "Zipf",
    "Popularity",
    "RateProfile",
    "Trace",
    "read_trace",
    "read_counts",
    "generate_trace",
    # analysis
    "steady_state",
    "matching_rcw",
    "per_object",
    "best_fixed_hit_rate",
    "transient",
    "warmup_curve",
    # simulation
    "simulate",
    "replay",
    "simulate_transient",
    # planning
    "smallest_cache",
    "optimize",
    "plan_from_measurements",
    "lower_bound",
    "Offer",
    "optimize_schedule",
    "predict_plan",
    "simulate_plan",
    "replay_plan",
    "InfeasibleError",
    "RCWWarning",
    # results
    "Performance",
    "Transient",
    "PerObject",
    "Simulated",
    "SimulatedTransient",
    "Interval",
    "Plan",
    "Schedule",
    "Bound",
    "PlanPrediction",
    "PlanOutcome",
]
