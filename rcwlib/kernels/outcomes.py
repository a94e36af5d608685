"""What every simulated cache reports, and its totals."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._jit import Floats, Integers, Keys, kernel

MISS, INSERT, HIT = 0, 1, 2  # an insertion is a miss too
REQUESTS, HITS, INSERTIONS, HELD = 0, 1, 2, 3  # the columns of `tally`
BYTES, HIT_BYTES = 4, 5  # two more, from `tally_bytes` or `tally_sent`, if there are sizes


class Served(NamedTuple):
    """What happened to each request of a block, and how much it found in the cache."""

    outcomes: NDArray[np.uint8]
    held: Integers  # objects, or bytes in a cache of bytes


@kernel
def tally(served: Served) -> Floats:
    """Requests, hits, insertions, and the sum of what was held."""
    outcomes, held = served
    hits = insertions = low = high = 0
    for i in range(outcomes.size):
        hits += outcomes[i] == HIT
        insertions += outcomes[i] == INSERT
    for i in range(held.size):  # in two halves, as petabytes would overflow one sum
        low, high = low + (held[i] & 0xFFFFFFFF), high + (held[i] >> 32)
    return np.array([outcomes.size, hits, insertions, high * 2.0**32 + low], np.float64)


@kernel
def tally_bytes(served: Served, keys: Keys, sizes: Integers) -> Floats:
    """The bytes requested, and the bytes hit, where every reply is its whole object."""
    requested = hit = 0
    for i in range(served.outcomes.size):
        size = sizes[keys[i]]
        requested += size
        hit += size * (served.outcomes[i] == HIT)
    return np.array([requested, hit], np.float64)


@kernel
def tally_sent(served: Served, sent: Integers) -> Floats:
    """The bytes requested, and the bytes hit, from the bytes of each request's own reply."""
    requested = hit = 0
    for i in range(served.outcomes.size):
        requested += sent[i]
        hit += sent[i] * (served.outcomes[i] == HIT)
    return np.array([requested, hit], np.float64)
