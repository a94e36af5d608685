"""The two ways in which a function meets numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload, register_jitable
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Keys = NDArray[np.uint32]  # unsigned, so that numba skips its check for negative indices

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a loop on its first call, and keep the result on disk where that is possible.

    numba notices edits only in the kernel's own file, so a kernel calls nothing from other files.
    """
    try:
        compiled = numba.njit(function, nogil=True, cache=True, error_model="numpy")
    except RuntimeError:  # no writable folder for the cache
        compiled = numba.njit(function, nogil=True, error_model="numpy")
    return cast(Function, compiled)


def portable(function: Function) -> Function:
    """Leave a function as plain Python, but let compiled code call it too."""
    return cast(Function, register_jitable(error_model="numpy")(function))


def dot(left: Floats, right: Floats) -> float:
    """Inner product."""
    return float(left.dot(right))  # quicker than @ on short arrays


@overload(dot)
def _compiled_dot(left, right):  # type: ignore[no-untyped-def]  # numba compares the signatures
    def loop(left, right):  # type: ignore[no-untyped-def]  # the browser has no BLAS
        total = 0.0
        for i in range(left.size):
            total += left[i] * right[i]
        return total

    return loop
