"""The decorators `kernel`, `scanner` and `portable`, and the types of a kernel's arrays."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from .. import _runtime

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Keys = NDArray[np.uint32]  # unsigned, so that numba skips its check for negative indices

# A kernel's arrays have one axis, unless their annotation gives another number. These have two.
FloatTable = Annotated[Floats, 2]
IntegerTable = Annotated[Integers, 2]
KeyTable = Annotated[Keys, 2]

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Run a loop as machine code: from numba, or in a browser from WebAssembly."""
    return cast(Function, _runtime.compiled(function))


def scanner(function: Function) -> Function:
    """A kernel that makes no array, not even a slice, and so need not count references to any.

    That counting can take most of the time of a loop that passes arrays to small helpers.
    """
    return cast(Function, _runtime.compiled(function, makes_arrays=False))


def portable(function: Function) -> Function:
    """Leave a function as plain Python, but let compiled code call it too."""
    _runtime.share_with_loops(function)
    return function


def dot(left: Floats, right: Floats) -> float:
    """Inner product."""
    return float(left.dot(right))  # quicker than @ on short arrays


def _dot_without_blas(left: Floats, right: Floats) -> float:
    total = 0.0
    for i in range(left.size):
        total += left[i] * right[i]
    return total


_runtime.share_with_loops(dot, _dot_without_blas)  # the browser has no BLAS
