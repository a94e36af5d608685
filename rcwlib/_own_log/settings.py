"""The reader's choices."""

from dataclasses import dataclass
from typing import Any

from ..caches import LRU
from ..planning._schedules import Offer


@dataclass(frozen=True)
class Settings:
    """The controls of `LogExplorer`, and the fields beside them."""

    offers: tuple[Offer, ...]
    k: int = 1
    unit: str = "bytes"  # of the charts' capacities
    goal: str = "bill"
    target: float = 0.4
    start_delay: float = 0
    per_gb: float = 0.05
    per_miss: float = 0.0
    max_age: float | None = None
    zone: str | None = None  # None keeps the trace's own clock
    idle: bool = False  # whether long silences were idle time, and not holes in the log

    @classmethod
    def from_json(cls, offers: list[dict[str, Any]], **others: Any) -> "Settings":
        """From the page, where an offer is a name, a capacity, a unit and a price."""
        k, max_age = others.get("k", 1), others.get("max_age")
        listed = [
            Offer(o["name"], LRU(o["capacity"], k, unit=o["unit"], max_age=max_age), o["price"])
            for o in offers
        ]
        return cls(tuple(listed), **others)

    @property
    def has_target(self) -> bool:
        return self.goal == "target"

    def price_of(self, misses: float, missed_bytes: float) -> float:
        return self.per_miss * misses + self.per_gb * missed_bytes / 1e9
