"""Sizes are weights in the same sums (chapter 10)."""

import math
from typing import NamedTuple

import numpy as np

from ..kernels._jit import Floats, Integers

REQUESTS, BYTES, SQUARED_BYTES = 0, 1, 2  # powers of an object's size


class Weighting(NamedTuple):
    """An object counts as its size to some `power`, or as 0 if its size is above `largest`."""

    power: int = REQUESTS
    largest: float = math.inf

    def weights(self, sizes: Integers | None) -> Floats | None:
        """Each object's weight, or None if all count as one."""
        if sizes is None or self == Weighting():
            return None
        return np.where(sizes <= self.largest, sizes.astype(float) ** self.power, 0.0)


def largest_that_fits(sizes: Integers | None, capacity: float) -> float:
    """The `largest` for a capacity. Capacities that admit the same objects get the same one."""
    if sizes is None or sizes.max() <= capacity:
        return math.inf
    return float(sizes.max(where=sizes <= capacity, initial=0))
