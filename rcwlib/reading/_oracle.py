"""libCacheSim's oracleGeneral: 24-byte records of seconds, object id, size and next access."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ..kernels._jit import kernel
from ._requests import Requests, Unreadable

RECORD = 24
_FREE = -1
_MIX = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio: it scatters regular keys


def looks_like_oracle(start: bytes) -> bool:
    """The format has no signature, but its last field is a request's index or "never"."""
    words = np.frombuffer(start, "<i8", len(start) // RECORD * 3).reshape(-1, 3)[:256]
    following = words[:, 2]
    plausible = (following >= -2) & (following < 2**35) | (following == 2**63 - 1)
    return len(words) > 0 and bool(plausible.all() and words.any(axis=1).all())


def read_oracle(chunks: Iterable[bytes], requests: Requests) -> NDArray[np.uint64]:
    """Add every record to `requests`, and return the distinct object ids."""
    keys = np.empty(0, np.uint64)
    slots = np.empty(0, np.int32)
    known = 0
    for chunk in chunks:
        n, spare = divmod(len(chunk), RECORD)
        if spare:
            raise Unreadable(
                f"the file is truncated: oracleGeneral record {requests.count + n + 1:,} has "
                f"{spare} of its {RECORD} bytes"
            )
        if known + n > len(keys):
            # Room for a chunk of new keys, in a table that is at most a quarter full.
            keys.resize(1 << (known + n).bit_length(), refcheck=False)
            slots = np.full(4 * len(keys), _FREE, np.int32)
            _number(keys[:known], slots, keys, 0, np.empty(known, np.int32))
        rows = requests.extend(n)
        objects = np.ndarray(n, "<u8", chunk, offset=4, strides=RECORD).astype(np.uint64)
        known = _number(objects, slots, keys, known, requests.ids[rows])
        if requests.timed:
            requests.times[rows] = np.ndarray(n, "<u4", chunk, strides=RECORD)
    keys.resize(known, refcheck=False)
    return keys


@kernel
def _number(
    objects: NDArray[np.uint64],
    slots: NDArray[np.int32],
    keys: NDArray[np.uint64],
    known: int,
    ids: NDArray[np.int32],
) -> int:
    """Write each object's place in `keys` to `ids`, appending new ones after the first `known`.

    `slots` is a hash table of places in `keys`, and its length is a power of two. A key sits in
    the first slot, from its hash onwards, that was free when it arrived.
    """
    mask = np.uint32(len(slots) - 1)  # unsigned indices spare numba a check for negative ones
    for i in range(len(objects)):
        key = objects[i]
        mixed = (key ^ (key >> np.uint64(32))) * _MIX
        slot = np.uint32(mixed >> np.uint64(32)) & mask
        while slots[slot] != _FREE and keys[np.uint32(slots[slot])] != key:
            slot = np.uint32(slot + 1) & mask
        if slots[slot] == _FREE:
            slots[slot] = known
            keys[known] = key
            known += 1
        ids[i] = slots[slot]
    return known
