"""The widget of "Try your own log". `rcwlib._own_log` computes, and web/views/log.js draws."""

import zoneinfo
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import traitlets

from ... import _checks
from ..._own_log import sources
from ..._own_log.report import Report, report
from ..._own_log.settings import Settings
from ..._own_log.words import AGES
from ...caches import LRU
from ...planning._optimize_schedule import _listed
from ...planning._schedules import Offer
from ...trace import Trace
from .._charts import Axis, Panel, chart, marked
from .._controls import k_slider, menu, slider, steps
from .._explorer import Explorer
from .._rows import Results

MOST_OFFERS = 12
_MADE_UP = {"small": (1, 0.02), "medium": (4, 0.05), "large": (16, 0.15)}  # capacity and price


def _curves(title: str, model: str, replay: str) -> Panel:
    series = marked(model, "analysis", "Predicted"), marked(replay, "lru", "LRU replayed")
    return chart(Axis("Capacity (MB)", log=True), Axis(title, 0), *series, height=230)


class LogExplorer(Explorer):
    """A verdict for a trace: no cache, one that is always on, or a schedule, with their bills.

    Its controls are `k`, `unit` (of the charts' capacities), `goal` ("target" or "bill"), `target`
    and `start_delay`. `summary` describes the trace, or without one the generated example. In a
    notebook the kernel does the work, so the widget needs it to be running.

    Parameters
    ----------
    trace : Trace, optional
        From `read_trace`, for example.
    offers : iterable of Offer, optional
        The price list to start from: up to 12 offers with one k and one `max_age`. Each has all
        of its capacity for the cache. The default is made up.
    price_per_miss, price_per_gb : float, optional
        As in `optimize_schedule`. With either, the goal starts as the least bill.
    """

    k = k_slider(4, 1)
    unit = menu("Count capacity in", {"bytes": "bytes", "objects": "objects"}, "bytes")
    goal = menu(
        "Find", {"target": "the least rent for a target", "bill": "the least bill"}, "target"
    )
    target = slider("Target", steps(0.01, 0.99, 0.01), 0.4, "{:.0%} of requests")
    start_delay = slider("Start-up delay", range(31), 0, "{:,g} min")

    _choices = traitlets.Dict().tag(sync=True)  # the rest of `Settings`, such as the price list
    _asked = traitlets.Int(0).tag(sync=True)  # the view counts this up to get a new `_answer`
    _answer = traitlets.Dict().tag(sync=True)

    _title = "Whether a cache pays for a log"
    _panels = (
        _curves("Hit rate", "model", "replay"),
        _curves("Byte hit rate", "byte_model", "byte_replay"),
    )
    _sentences = ()
    _view, _own_layout = "log", True

    def __init__(
        self,
        trace: Trace | None = None,
        offers: Iterable[Offer] | None = None,
        *,
        price_per_miss: float | None = None,
        price_per_gb: float | None = None,
        **settings: Any,
    ) -> None:
        if trace is not None:
            _checks.instance("trace", trace, Trace, advice="read a file with read_trace(path)")
        sized = trace is None or trace.sizes is not None
        if price_per_gb is not None and not sized:
            raise ValueError(f"price_per_gb needs the objects' sizes, and {trace!r} has none")
        listed = _made_up(sized) if offers is None else _price_list(offers, trace)
        if offers is not None:
            settings.setdefault("k", listed[0].cache.k)
        if price_per_miss is None and price_per_gb is None:
            price_per_miss, price_per_gb = (0, 0.05) if sized else (1e-4, 0)
        else:
            settings.setdefault("goal", "bill")
        choices = {
            "offers": [_as_json(offer) for offer in listed],
            "per_miss": _checks.price("price_per_miss", price_per_miss or 0),
            "per_gb": _checks.price("price_per_gb", price_per_gb or 0),
            "max_age": listed[0].cache.max_age,
            "zone": None if trace is None else trace.zone or "UTC",  # None: the browser's
            "idle": False,
        }
        self._given = None if trace is None else sources.from_trace(trace)
        self._examples: dict[int, sources.Source] = {}
        self._latest: tuple[str, Report] | None = None
        super().__init__(_choices=choices, **settings)
        defaults = {name: self.trait_defaults(name) for name in self._controls()}
        self._spec = self._spec | {
            "choices": choices,
            "has_trace": trace is not None,
            # Release 0.2.0's page started from the class's defaults, and its links omit those.
            "omitted": {name: old for name, old in defaults.items() if old != getattr(self, name)},
            "ages": list(AGES.items()),
            "zones": _zones(),
            "limits": {"requests": sources.MOST_REQUESTS, "offers": MOST_OFFERS},
        }

    def _source(self) -> sources.Source:
        if self._given is None and self.seed not in self._examples:
            self._examples = {self.seed: sources.from_example(self.seed)}
        return self._given or self._examples[self.seed]

    def _report(self) -> Report:
        asked = {name: getattr(self, name) for name in self._controls()} | self._choices
        key = repr((asked, self.seed))
        if self._latest is None or self._latest[0] != key:
            self._latest = key, report(self._source(), Settings.from_json(**asked))
        return self._latest[1]

    @traitlets.observe("_asked")
    def _reply(self, change: Any) -> None:
        try:
            self._answer = {"asked": self._asked, "report": self._report()}
        except Exception as error:  # or the view would wait for ever, and the error go unseen
            self._answer = {"asked": self._asked, "error": f"{type(error).__name__}: {error}"}

    def _results(self) -> Results:
        return {name: np.array(rows) for name, rows in self._report()["curves"]["rows"].items()}

    def _describe(self, results: Results) -> str:
        words = self._report()["summary"]
        return words if self._given else f"This is the generated example. {words}"

    def _still_panels(self, results: Results) -> list[Panel]:
        across = self._report()["curves"]["across"]
        panels = [panel for panel in self._panels if panel.series[1].name in results]
        return [replace(panel, x=replace(panel.x, label=across)) for panel in panels]

    def _state(self) -> dict[str, Any]:
        """The site's page opens with this report, and starts Python only for another."""
        spec = self._spec | {"choices": self._choices, "initial": self._settings()}
        return super()._state() | {"_spec": spec | {"report": self._report()}}


@cache
def _zones() -> list[str]:
    names = zoneinfo.available_timezones()
    return ["UTC", *sorted(name for name in names if "/" in name and not name.startswith("Etc/"))]


def _as_json(offer: Offer) -> dict[str, Any]:
    held = offer.cache
    return {"name": offer.name, "capacity": held.capacity, "unit": held.unit, "price": offer.price}


def _made_up(sized: bool) -> list[Offer]:
    return [
        Offer(name, LRU(scale * 1e9, unit="bytes") if sized else LRU(scale * 1000), price)
        for name, (scale, price) in _MADE_UP.items()
    ]


def _price_list(offers: Iterable[Offer], trace: Trace | None) -> list[Offer]:
    listed = _listed(offers)
    policies = {(offer.cache.k, offer.cache.max_age) for offer in listed}
    if len(listed) > MOST_OFFERS or len(policies) > 1:
        raise ValueError(
            f"the explorer takes up to {MOST_OFFERS} offers, all with the same k and max_age. "
            "optimize_schedule takes any"
        )
    if trace is not None:
        for offer in listed:
            offer.cache._sizes_in(trace)  # which refuses bytes without sizes
        if listed[0].cache.max_age is not None:
            trace._clock("max_age")
    return listed
