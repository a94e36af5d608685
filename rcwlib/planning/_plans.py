"""What planning returns."""

import math
from dataclasses import InitVar, dataclass, field
from typing import TYPE_CHECKING, Any

from .. import _checks, _expiry
from .._record import show
from .._time import calendar
from .._units import MINUTES_A_DAY
from ..caches import LRU
from ..popularity import Popularity
from ..profile import RateProfile
from ..results import Interval, Result, _interval, _with_margin


class InfeasibleError(ValueError):
    """No cache of the kind asked for can serve the target.

    Attributes
    ----------
    most_served : float
        The largest share of requests that one can serve.
    """

    def __init__(self, message: str, most_served: float = 0.0) -> None:
        super().__init__(message)
        self.most_served = most_served


def infeasible(target: float, most_served: float, subject: str, advice: str) -> InfeasibleError:
    """The error for a target out of reach. It rounds down, so that its figure is in reach."""
    most = max(float(most_served), 0.0)
    figure = "0"
    if most > 1e-300:
        decimals = max(4, 2 - math.floor(math.log10(most)))  # three significant figures at least
        rounded = math.floor(most * 10**decimals) / 10**decimals
        figure = f"{rounded:.4f}" if decimals == 4 else f"{rounded:.3g}"
    message = f"a target of {target:g} is out of reach: {subject} can serve at most {figure}"
    return InfeasibleError(f"{message} of the requests. {advice}", most)


def _is_unknown(value: Any) -> bool:
    return isinstance(value, float) and math.isnan(value)


def number_or_nan(name: str, value: Any, maximum: float = math.inf) -> float:
    """A cost or a share, which is NaN where it is unknown."""
    return math.nan if _is_unknown(value) else _checks.real(name, value, 0, maximum)


@dataclass(frozen=True, eq=False, repr=False)
class Decision(Result):
    """Base of `Plan` and `Schedule`. It drops a cost or a prediction that a change has outdated.

    `dataclasses.replace` copies every field, a prediction for the old hours included. It also
    passes on `_original`, which is the old object itself, so the copy can see what has changed.
    """

    if TYPE_CHECKING:  # each subclass has it as its last field, so the others keep their places
        zone: str | None = field(default=None, kw_only=True)
    _original: InitVar[Any] = field(default=None, kw_only=True)

    def __post_init__(self, _original: Any = None) -> None:
        if self.zone is not None:
            self._set(zone=calendar.zone_name(self.zone))
        if _original is not None:
            for name, value in self._revised(_original).items():
                if not self._differs(_original, name):  # or the caller gave a figure of their own
                    self._set(**{name: value})

    def _revised(self, original: Any) -> dict[str, float]:
        """New values for the figures that a change from the original has made wrong."""
        raise NotImplementedError

    def _differs(self, original: Any, *names: str) -> bool:
        """Whether any of these fields was changed. NaN counts as equal to NaN."""
        pairs = [(getattr(self, name), getattr(original, name)) for name in names]
        return any(new != old and not (_is_unknown(new) and _is_unknown(old)) for new, old in pairs)

    def _has_changed_zone(self, original: Any) -> bool:
        """Whether the hours are now those of another zone. A plan with no zone may gain one."""
        return original.zone is not None and self.zone != original.zone

    def _values(self) -> tuple[Any, ...]:
        # NaN equals nothing, not even itself in a copy.
        return tuple(None if _is_unknown(value) else value for value in super()._values())


# What `dataclasses.replace` reads. As a property it stays out of `vars(plan)`.
Decision._original = property(lambda self: self)  # type: ignore[attr-defined]


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Decision):
    """An LRU cache, and when in each period to run it.

    Get one from `optimize`, make one by hand, or change one with `dataclasses.replace`. A `cost`
    or `served_fraction` that is not given, or that a change outdates, is NaN. `predict_plan` gives
    the share.

    Attributes
    ----------
    capacity : int
    start, duration : float
        In the profile's unit of time. The interval may run on into the next period.
    cost : float
        For one period.
    served_fraction : float
        The expected share of all the period's requests that the cache serves.
    k : int
        Objects are admitted on their k-th request.
    always_on : bool
        Whether the cache is never switched off, and so never starts empty.
    period : float
        As in the profile. The default is a day of minutes.
    zone : str or None
        The time zone of `start`, from the profile.

    Examples
    --------
    >>> plan = Plan(230, start=360, duration=720)
    >>> plan.cache, plan.period, plan.cost
    (LRU(capacity=230, k=1), 1440.0, nan)
    """

    capacity: int
    start: float
    duration: float
    cost: float = math.nan
    served_fraction: float = math.nan
    k: int = 1
    always_on: bool = False
    period: float = MINUTES_A_DAY
    zone: str | None = field(default=None, kw_only=True)

    def __post_init__(self, _original: Any = None) -> None:
        period = _checks.positive("period", self.period)
        self._set(
            capacity=_checks.whole("capacity", self.capacity),
            start=_checks.real("start", self.start, 0, period),
            duration=_checks.real("duration", self.duration, 0, period),
            cost=number_or_nan("cost", self.cost),
            served_fraction=number_or_nan("served_fraction", self.served_fraction, 1),
            k=_checks.whole("k", self.k),
            always_on=_checks.flag("always_on", self.always_on),
            period=period,
        )
        super().__post_init__(_original)

    def _revised(self, original: "Plan") -> dict[str, float]:
        if self._differs(original, "capacity", "duration", "always_on"):
            return {"cost": math.nan, "served_fraction": math.nan}
        if self._differs(original, "start", "k", "period") or self._has_changed_zone(original):
            return {"served_fraction": math.nan}
        return {}

    @property
    def cache(self) -> LRU:
        """The cache that the plan runs."""
        return LRU(self.capacity, self.k)


def refuse_expiry_without_times(cache: Any, workload: Any) -> None:
    """Refuse to plan for copies that expire under independent requests."""
    if _expiry.max_age_of(cache) is not None and isinstance(workload, Popularity):
        raise ValueError(
            "a cache with max_age is planned and tried on a trace with times, as its hit rate "
            "depends on when requests come, and a Popularity has no clock. Make one with "
            "generate_trace(popularity, profile), for optimize_schedule, predict_plan or "
            "replay_plan"
        )


def check_profile(plan: Any, profile: RateProfile) -> None:
    """Refuse a profile of another period than a plan or schedule, and warn of another zone."""
    _checks.instance("profile", profile, RateProfile)
    if plan.period != profile.period:
        raise ValueError(f"the plan's period is {plan.period:g}, the profile's {profile.period:g}")
    if plan.zone and profile.zone and plan.zone != profile.zone and not plan.always_on:
        _checks.warn(
            f"the plan is in {plan.zone} and the profile in {profile.zone}, but their hours are "
            "taken as the same. For the same moments, make the profile in the plan's zone",
            kind="another zone",
        )


@dataclass(frozen=True, eq=False, repr=False)
class Bound(Result):
    """A cost that no cache can beat with one shift a day, and the ideal cache that would have it.

    `lower_bound` gives the other conditions.

    Attributes
    ----------
    cost : float
    capacity : int
    start, duration : float
    """

    cost: float
    capacity: int
    start: float
    duration: float


@dataclass(frozen=True, eq=False, repr=False)
class PlanPrediction(Result):
    """What `predict_plan` expects of one period. The fields are named as in a `PlanOutcome`.

    Attributes
    ----------
    served_fraction : float
        `hits` divided by `requests`.
    hits, requests : float
        Their expected numbers. Requests that come while the cache is off count too.
    bytes_hit, bytes_requested : float or None
        None without sizes.
    """

    served_fraction: float
    hits: float
    requests: float
    bytes_hit: Any = field(default=None, kw_only=True)
    bytes_requested: Any = field(default=None, kw_only=True)


@dataclass(frozen=True, eq=False, repr=False)
class PlanOutcome(Result):
    """How a plan did. After two periods or more, it prints with its 95% confidence interval.

    Attributes
    ----------
    served_fraction : float
        Hits divided by all requests, those that came while the cache was off included.
    spread : float
        The standard deviation of `daily`, or 0 for a single day.
    daily : ndarray
        The fraction served on each day that had a request, partial days left out.
    hits, requests : int
    bytes_hit, bytes_requested : int or None
        None without sizes.
    """

    _not_columns = ("daily",)

    served_fraction: float
    spread: float
    daily: Any
    hits: int
    requests: int
    _totals: Any
    bytes_hit: Any = field(default=None, kw_only=True)
    bytes_requested: Any = field(default=None, kw_only=True)

    def confidence_interval(self, level: float = 0.95) -> Interval:
        """The interval for `served_fraction`, from up to 30 batches of consecutive periods.

        One period says nothing of how periods vary, so its interval is the whole of 0 to 1.
        """
        return _interval(self._totals, "hit_rate", level)

    def _rows(self) -> dict[str, str]:
        rows = super()._rows()
        if len(self._totals) > 1:
            rows["served_fraction"] = _with_margin(self.served_fraction, self.confidence_interval())
        else:
            rows["served_fraction"] = f"{show(self.served_fraction)} (one period gives no interval)"
        return rows
