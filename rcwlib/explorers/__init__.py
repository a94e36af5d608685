"""The book's live figures, as ipywidgets. Leave one as the last line of a cell to show it.

Their numbers come from the library's own kernels, compiled to WebAssembly and run in the browser.
This module needs the ``notebook`` extra.
"""

from ._bound import BoundExplorer
from ._clock import ClockExplorer
from ._closed_form import ClosedFormExplorer
from ._explorer import Explorer
from ._hit_rate import HitRateExplorer
from ._locality import LocalityExplorer
from ._planner import PlannerExplorer
from ._skew import SkewExplorer
from ._steps import StepExplorer
from ._tradeoff import TradeoffExplorer
from ._warmup import WarmupExplorer
from ._window import WindowExplorer

__all__ = [
    "Explorer",
    "HitRateExplorer",
    "SkewExplorer",
    "StepExplorer",
    "ClockExplorer",
    "WindowExplorer",
    "TradeoffExplorer",
    "ClosedFormExplorer",
    "WarmupExplorer",
    "BoundExplorer",
    "PlannerExplorer",
    "LocalityExplorer",
]
