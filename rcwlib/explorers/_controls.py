"""An explorer's controls: traits that the browser shows as sliders and menus."""

import math
import re
from numbers import Real
from typing import Any

import numpy as np
import traitlets


class _Real(traitlets.Float):
    """Takes NumPy's numbers too, and refuses NaN, which passes every range check."""

    def validate(self, obj: Any, value: Any) -> Any:
        if not isinstance(value, Real) or math.isnan(value):
            self.error(obj, value)
        return super().validate(obj, float(value))


class _Text(traitlets.Unicode):
    """Takes only text that fits its pattern."""

    def validate(self, obj: Any, value: Any) -> Any:
        if not (isinstance(value, str) and re.fullmatch(self.metadata["pattern"], value)):
            self.error(obj, value)
        return value


def slider(label: str, stops: Any, default: float, text: str = "{:,g}") -> Any:
    """A trait shown as a slider that snaps to `stops`. Python may set any value in their range.

    Programs get an int if the default is one, and otherwise a float.
    """
    stops = (np.round(stops, 10) + 0).tolist()  # adding 0 turns -0.0 into 0.0
    kind: Any = traitlets.Int if isinstance(default, int) else _Real
    number = type(default)
    control = {"label": label, "stops": stops, "text": text}
    trait = kind(default, min=number(stops[0]), max=number(stops[-1]))
    return trait.tag(sync=True, control=control)


def menu(label: str, options: dict[Any, str], default: Any) -> Any:
    """A trait shown as a menu. Programs get a number as it is, and a word as its position."""
    control = {"label": label, "stops": list(options), "names": list(options.values())}
    return traitlets.Enum(list(options), default).tag(sync=True, control=control)


def free_text(pattern: str, description: str, default: str) -> Any:
    """A trait that a view shows in its own way. It is reset, and kept in links, as controls are.

    Python and JavaScript must read the regular expression alike.
    """
    trait = _Text(default)
    trait.info_text = description
    return trait.tag(sync=True, pattern=pattern)


def capacity_slider(largest: float, default: int) -> Any:
    """The capacity, from 10 up."""
    return slider("Capacity C", decades(10, largest), default, "{:,g} objects")


def skew_slider(low: float = 0, high: float = 1.2, default: float = 1.0) -> Any:
    """The Zipf exponent."""
    return slider("Skew α", steps(low, high, 0.05), default, "{:.2f}")


def k_slider(largest: int, default: int) -> Any:
    """The request on which an object is admitted."""
    return slider("Admit on request k", range(1, largest + 1), default)


def target_slider() -> Any:
    """The share of requests to serve."""
    return slider("Target share served", steps(0.05, 0.75, 0.01), 0.4, "{:.0%}")


def cost_slider() -> Any:
    """The cost of being on, whatever the size."""
    return slider(
        "Fixed cost b", [0, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000], 500, "{:,g} objects"
    )


def decades(low: float, high: float) -> list[int]:
    """Round numbers that are about evenly spaced on a logarithmic scale."""
    factors = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
    values = {round(factor * 10**power) for power in range(13) for factor in factors}
    return sorted(value for value in values if low <= value <= high)


def steps(low: float, high: float, step: float) -> Any:
    """Evenly spaced numbers, both ends included."""
    return np.arange(low, high + step / 2, step)
