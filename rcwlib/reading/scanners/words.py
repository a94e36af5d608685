"""Read bytes one or eight at a time. Every array of text ends in `PADDING` spare bytes for that."""

import numpy as np
from numpy.typing import NDArray

from ...kernels._jit import portable

Bytes = NDArray[np.uint8]
PADDING = 8
NEWLINE, SPACE, QUOTE, DASH, DOT, ZERO, NINE = b'\n "-.09'
_EACH_BYTE = np.uint64(0x0101010101010101)  # times a byte, it gives eight of that byte
_POSITIONS = np.uint64(0x0001020304050607)  # times 256**k, it has k in its highest byte


@portable
def at(data: Bytes, i: int) -> int:
    return int(data[np.uint64(i)])  # an unsigned index spares numba a check for a negative one


@portable
def is_digit(data: Bytes, i: int) -> bool:
    return ZERO <= at(data, i) <= NINE


@portable
def word(data: Bytes, i: int, length: int = 8) -> np.uint64:
    """Up to eight bytes as one number, with the first lowest. The compiler makes this one load."""
    number = np.uint64(0)
    for k in range(8):
        number |= np.uint64(data[np.uint64(i + k)]) << np.uint64(8 * k)
    return number if length >= 8 else number & ~(~np.uint64(0) << np.uint64(8 * length))


@portable
def find(data: Bytes, i: int, byte: int) -> int:
    """The first place from i on with this ASCII byte or a control character, such as a newline."""
    while True:
        eight = word(data, i)
        # Taking n from a byte below n sets its top bit, and XOR makes the byte that is sought 0.
        is_control = eight - _EACH_BYTE * np.uint64(SPACE)
        is_sought = (eight ^ _EACH_BYTE * np.uint64(byte)) - _EACH_BYTE
        top_bits = (is_control | is_sought) & ~eight & _EACH_BYTE * np.uint64(0x80)
        if top_bits:
            lowest = top_bits & ~(top_bits - np.uint64(1))
            return i + int(np.int64((lowest >> np.uint64(7)) * _POSITIONS >> np.uint64(56)))
        i += 8
