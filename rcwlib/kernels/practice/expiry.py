"""Copies that grow stale (chapter 13).

A request for a stale copy fetches it again at once. So expiry changes nothing of what a cache
holds: it only turns some hits into insertions.
"""

import numpy as np
from numpy.typing import NDArray

from .._jit import Floats, Keys, kernel
from ..outcomes import HIT, INSERT


@kernel
def expire(
    outcomes: NDArray[np.uint8], keys: Keys, times: Floats, max_age: float, fetched: Floats
) -> None:
    """Turn each hit on a stale copy into an insertion, in place.

    `fetched` has the time of each object's last insertion, and is kept up to date.
    """
    for i in range(outcomes.size):
        key, now, outcome = keys[i], times[i], outcomes[i]
        if outcome == HIT and now - fetched[key] >= max_age:
            outcome = np.uint8(INSERT)
        outcomes[i] = outcome
        fetched[key] = now if outcome == INSERT else fetched[key]
