"""The one palette of the figures and explorers, after Okabe and Ito's colour-blind-safe set."""

from typing import NamedTuple

LIGHT = {
    "ink": "#222832",
    "muted": "#666f7a",
    "grid": "#e1e4e8",
    "blue": "#0072b2",
    "orange": "#d55e00",
    "green": "#008a65",
    "purple": "#b3598b",
    "gold": "#b88400",
}

CYCLE = ("blue", "orange", "green", "purple", "gold", "muted")  # for curves that have no role

# The dark theme's stand-in for each light colour.
DARK = {
    LIGHT["ink"]: "#dde2e8",
    LIGHT["muted"]: "#a0a9b4",
    LIGHT["grid"]: "#333b45",
    LIGHT["blue"]: "#56b4e9",
    LIGHT["orange"]: "#ff8a3d",
    LIGHT["green"]: "#2cc79c",
    LIGHT["purple"]: "#e094bd",
    LIGHT["gold"]: "#f0d442",
}


class Mark(NamedTuple):
    """How a role is drawn everywhere: as a line, or with a marker as points."""

    label: str
    color: str
    dash: str = "-"
    marker: str = ""


MARKS = {
    "analysis": Mark("Analysis", "blue"),
    "closed_form": Mark("Closed form", "green", dash="-."),
    "bound": Mark("Bound", "muted", dash="--"),
    "lru": Mark("LRU simulation", "orange", marker="o"),
    "rcw": Mark("RCW simulation", "purple", marker="x"),
    "other": Mark("Simulation", "gold", marker="^"),
}
