"""Stand-ins for two functions that a browser is slow to supply.

It calls `exp` and `log` directly, but these two through JavaScript, at several times the cost.
"""

import math


def expm1(x: float) -> float:
    """exp(x) - 1, to a few units in the last place."""
    if x < -40:
        return -1.0
    if abs(x) > 0.25:
        return math.exp(x) - 1
    s = x * x
    series = 1 / 6 - s * (1 / 360 - s * (1 / 15_120 - s * (1 / 604_800 - s * (1 / 23_950_080))))
    return 2 * x / (2 + s * series - x)  # 2 + s * series is x coth(x / 2)


def log1p(x: float) -> float:
    """log(1 + x) for finite x. The second factor undoes the rounding of the sum."""
    rounded = 1 + x
    return x if rounded == 1 else math.log(rounded) * (x / (rounded - 1))
