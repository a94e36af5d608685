"""Number 64-bit keys in order of first appearance, as a dict would."""

import numpy as np
from numpy.typing import NDArray

from ...kernels._jit import Floats, Integers, kernel, portable

FREE = -1
_MIX = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio: it scatters regular keys


@portable
def _hash(key: np.uint64) -> np.uint32:
    return np.uint32((key ^ (key >> np.uint64(32))) * _MIX >> np.uint64(32))


@kernel
def number_keys(
    requested: NDArray[np.uint64],
    slots: NDArray[np.int32],
    keys: NDArray[np.uint64],
    known: int,
    ids: NDArray[np.int32],
) -> int:
    """Write each request's place in `keys` to `ids`, and return how many keys there now are.

    New keys go after the first `known`. `slots` is a hash table of places, whose length is a power
    of two. A key sits in the first slot, from its hash onwards, that was free when it arrived.
    """
    mask = np.uint32(len(slots) - 1)  # unsigned indices spare numba a check for negative ones
    for i in range(len(requested)):
        slot = _hash(requested[i]) & mask
        while slots[slot] != FREE and keys[np.uint32(slots[slot])] != requested[i]:
            slot = np.uint32(slot + 1) & mask
        if slots[slot] == FREE:
            slots[slot], keys[known] = known, requested[i]
            known += 1
        ids[i] = slots[slot]
    return known


@kernel
def add_records(
    requested: NDArray[np.uint64],
    seconds: NDArray[np.uint32],
    replies: NDArray[np.uint32],
    slots: NDArray[np.int32],
    keys: NDArray[np.uint64],
    known: int,
    ids: NDArray[np.int32],
    times: Floats,
    sizes: Integers,
) -> tuple[int, bool]:
    """As `number_keys`, but also copy the times, and give a new object its first reply's size.

    That work is nearly free here, as it is done while the hash table is fetched from memory. The
    second result says whether every reply has its object's size.
    """
    mask = np.uint32(len(slots) - 1)
    for i in range(len(requested)):  # with no branch to mispredict, these slow fetches overlap
        ids[i] = slots[_hash(requested[i]) & mask]
        times[i] = seconds[i]
    are_whole = True
    for i in range(len(requested)):
        key, place = requested[i], ids[i]
        if place == FREE or keys[np.uint32(place)] != key:
            slot = _hash(key) & mask  # a shared function for this search is slower
            while slots[slot] != FREE and keys[np.uint32(slots[slot])] != key:
                slot = np.uint32(slot + 1) & mask
            if slots[slot] == FREE:
                slots[slot], keys[known], sizes[known] = known, key, replies[i]
                known += 1
            ids[i] = place = slots[slot]
        if sizes[np.uint32(place)] != replies[i]:
            are_whole = False
    return known, are_whole
