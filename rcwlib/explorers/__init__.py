"""The book's live figures, as ipywidgets. Leave one as the last line of a cell to show it.

Their numbers come from the library's own kernels, compiled to WebAssembly and run in the browser.
This module needs the ``notebook`` extra.
"""

from ._explorer import Explorer
from ._figures.bound import BoundExplorer
from ._figures.clock import ClockExplorer
from ._figures.closed_form import ClosedFormExplorer
from ._figures.expiry import ExpiryExplorer
from ._figures.fringe import FringeExplorer
from ._figures.hand import HandExplorer
from ._figures.hit_rate import HitRateExplorer
from ._figures.locality import LocalityExplorer
from ._figures.log import LogExplorer
from ._figures.planner import PlannerExplorer
from ._figures.play import PlayExplorer
from ._figures.policies import PolicyExplorer
from ._figures.schedule import ScheduleExplorer
from ._figures.sizes import SizeExplorer
from ._figures.skew import SkewExplorer
from ._figures.steps import StepExplorer
from ._figures.tradeoff import TradeoffExplorer
from ._figures.warmup import WarmupExplorer
from ._figures.window import WindowExplorer

__all__ = [
    "Explorer",
    "HitRateExplorer",
    "PlayExplorer",
    "SkewExplorer",
    "StepExplorer",
    "ClockExplorer",
    "WindowExplorer",
    "FringeExplorer",
    "TradeoffExplorer",
    "ClosedFormExplorer",
    "WarmupExplorer",
    "BoundExplorer",
    "PlannerExplorer",
    "LocalityExplorer",
    "SizeExplorer",
    "ScheduleExplorer",
    "HandExplorer",
    "PolicyExplorer",
    "ExpiryExplorer",
    "LogExplorer",
]
