"""Random requests. Draw number n depends only on the seed and n, so blocks and threads agree."""

import math

import numpy as np

from ._jit import Floats, Keys, KeyTable, kernel, portable


@portable
def uniform(seed: np.uint64, n: int) -> float:
    """Draw number n of the SplitMix64 generator (Steele, Lea and Flood), scaled to [0, 1)."""
    z = np.uint64(seed) + np.uint64(n + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53)


@portable
def _gap(seed: np.uint64, n: int) -> float:
    """An exponential draw with mean 1."""
    return -math.log1p(-uniform(seed, n))


@kernel
def normals(seed: np.uint64, count: int) -> Floats:
    """Standard normal draws, by Box and Muller's method."""
    values = np.empty(count)
    for i in range(count):
        angle = 2 * math.pi * uniform(seed, 2 * i + 1)
        values[i] = math.sqrt(2 * _gap(seed, 2 * i)) * math.cos(angle)
    return values


@kernel
def alias_table(p: Floats) -> KeyTable:
    """Walker's table: for each column a threshold, and the objects below and above it."""
    n = p.size
    table = np.empty((n, 3), np.uint32)
    height = np.empty(n)
    pending = np.empty(n, np.uint32)  # short columns from the front, tall ones from the back
    short, tall = 0, n
    for i in range(n):
        table[i, 0], table[i, 1], table[i, 2] = 0, i, i
        height[i] = p[i] * n
        if height[i] < 1:
            pending[short] = i
            short += 1
        else:
            tall -= 1
            pending[tall] = i
    while short > 0 and tall < n:
        short -= 1
        taker, giver = pending[short], pending[tall]
        table[taker, 0], table[taker, 2] = int(height[taker] * 2.0**32), giver
        height[giver] = height[giver] + height[taker] - 1
        if height[giver] < 1:
            tall += 1
            pending[short] = giver
            short += 1
    return table


@kernel
def draw(table: KeyTable, seed: np.uint64, first: int, count: int) -> Keys:
    """Requests number `first` to `first + count - 1` of the seed's stream."""
    keys, heights = np.empty(count, np.uint32), np.empty(count, np.uint32)
    width = len(table) * 2.0**32
    for i in range(count):
        # The whole part of the position picks a column, and its last 32 bits a height in it.
        position = np.int64(uniform(seed, first + i) * width)
        keys[i], heights[i] = position >> 32, position & 0xFFFFFFFF
    for i in range(count):  # apart from the look-ups, the loop above runs on vector instructions
        column = keys[i]
        above = np.uint32(heights[i] >= table[column, 0])
        keys[i] = table[column, 1 + above]  # an index, because a branch would be mispredicted
    return keys


@kernel
def add_locality(keys: Keys, locality: float, reach: float, seed: np.uint64) -> None:
    """With probability `locality`, make a request repeat one that is about `reach` earlier."""
    for i in range(keys.size):
        if uniform(seed, 2 * i) < locality:
            back = 1 + int(_gap(seed, 2 * i + 1) / -math.log1p(-1 / reach))
            if back <= i:
                keys[i] = keys[i - back]


@kernel
def poisson_arrivals(volume: float, seed: np.uint64) -> Floats:
    """The points of a Poisson process of rate 1 on [0, volume)."""
    points = np.empty(int(volume + 10 * math.sqrt(volume) + 50))  # ten deviations of room
    position, count = 0.0, 0
    while count < points.size:
        position += _gap(seed, count)
        if position >= volume:
            break
        points[count] = position
        count += 1
    return points[:count]


@kernel
def count_arrivals(
    mean: float, seed: np.uint64, n: int, count: int, position: float, most: int
) -> tuple[int, float]:
    """Go on with Poisson draw number n of the seed's stream, by adding up to `most` more gaps.

    Start from a count of -1 at position 0. The count is final once the position reaches the mean.
    """
    own_seed = np.uint64(uniform(seed, n) * 2.0**53)
    for _ in range(most):
        count += 1
        position += _gap(own_seed, count)
        if position >= mean:
            break
    return count, position


@portable
def poisson_count(mean: float, seed: np.uint64, n: int) -> int:
    """Poisson draw number n of the seed's stream, in one call that cannot be interrupted."""
    return count_arrivals(mean, seed, n, -1, 0.0, 2**62)[0]
