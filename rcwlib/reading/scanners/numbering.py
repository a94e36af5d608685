"""Number keys in order of first appearance, as a dict would.

`slots` is a hash table of the keys' numbers, whose length is a power of two. A key sits in the
first slot, from its hash onwards, that was free when it arrived. New keys follow the `known` ones,
and each kernel returns how many there then are.
"""

import numpy as np
from numpy.typing import NDArray

from ...kernels._jit import Floats, Integers, portable, scanner
from .words import Bytes, word

FREE = -1
_MIX = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio: it scatters regular keys


@portable
def _hash(key: np.uint64) -> np.uint32:
    return np.uint32((key ^ (key >> np.uint64(32))) * _MIX >> np.uint64(32))


@scanner
def number_keys(
    requested: NDArray[np.uint64],
    slots: NDArray[np.int32],
    keys: NDArray[np.uint64],
    known: int,
    ids: NDArray[np.int32],
) -> int:
    """Write each request's place in `keys` to `ids`."""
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


@scanner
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


@scanner
def number_texts(
    data: Bytes,
    starts: Integers,
    ends: Integers,
    seed: np.uint64,
    slots: NDArray[np.int32],
    text: Bytes,
    bounds: Integers,
    known: int,
    ids: NDArray[np.int32],
) -> int:
    """As `number_keys`, for keys that are stretches of `data`.

    Key number k is kept as `text[bounds[k]:bounds[k + 1]]`.
    """
    mask = np.uint32(len(slots) - 1)
    # Most keys are in their first slot. In loops with no search, the slow fetches overlap.
    for i in range(len(ids)):
        ids[i] = _hash_bytes(data, starts[i], ends[i], seed) & mask
    for i in range(len(ids)):
        ids[i] = slots[np.uint32(ids[i])]
    for i in range(len(ids)):
        start, end = starts[i], ends[i]
        if ids[i] != FREE and _is_key(data, start, end, text, bounds, ids[i]):
            continue
        slot = _hash_bytes(data, start, end, seed) & mask
        while slots[slot] != FREE and not _is_key(data, start, end, text, bounds, slots[slot]):
            slot = np.uint32(slot + 1) & mask
        if slots[slot] == FREE:
            _copy(data, start, end, text, bounds[known])
            slots[slot], bounds[known + 1] = known, bounds[known] + end - start
            known += 1
        ids[i] = slots[slot]
    return known


@scanner
def copy_texts(data: Bytes, starts: Integers, ends: Integers, out: Bytes, places: Integers) -> None:
    """Copy stretches of `data` to those places in `out`."""
    for i in range(len(places)):
        _copy(data, starts[i], ends[i], out, places[i])


@portable
def _hash_bytes(data: Bytes, i: int, end: int, seed: np.uint64) -> np.uint32:
    while end - i > 8:
        seed, i = (seed ^ word(data, i)) * _MIX, i + 8
        seed ^= seed >> np.uint64(29)
    return _hash((seed ^ word(data, i, end - i)) * _MIX)


@portable
def _is_key(data: Bytes, i: int, end: int, text: Bytes, bounds: Integers, key: np.int32) -> bool:
    j = bounds[np.uint32(key)]
    if bounds[np.uint32(key + 1)] - j != end - i:
        return False
    while end - i > 8 and word(data, i) == word(text, j):
        i, j = i + 8, j + 8
    return word(data, i, end - i) == word(text, j, end - i)


@portable
def _copy(data: Bytes, start: int, end: int, out: Bytes, place: int) -> None:
    for k in range(end - start):
        out[np.uint64(place + k)] = data[np.uint64(start + k)]
