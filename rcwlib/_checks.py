"""Argument checks. Kernels trust their input, so every public call passes through here first."""

import math
import numbers
import sys
import warnings
from collections.abc import Collection, Iterator, ValuesView
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _runtime

MAX_COUNT = 10**15  # whole numbers this large are still exact as floats
MAX_SIZE = 10**13  # bytes in one object; a block of requests then adds up within 64 bits
MAX_SPAN = 1e290  # more requests than this overflow when multiplied by a count


def _range(minimum: float, maximum: float) -> str:
    if maximum < math.inf:
        return f" from {minimum:.15g} to {maximum:.15g}"
    return f" of at least {minimum:.15g}" if minimum > -math.inf else ""


def _number(name: str, value: Any) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = unmasked(name, value).item()
    if isinstance(value, bool) or not isinstance(value, (int, float, numbers.Real)):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    try:
        return float(value)
    except OverflowError:
        raise ValueError(f"{name} is too large") from None


def unmasked(name: str, values: Any) -> Any:
    """The values, unless a mask hides some of them: converting them would drop the mask."""
    if isinstance(values, np.ndarray) and hasattr(values, "mask") and np.ma.is_masked(values):
        raise ValueError(
            f"{name} has masked entries: drop them with .compressed(), or set them with .filled()"
        )
    return values


def real(name: str, value: Any, minimum: float = 0, maximum: float = math.inf) -> float:
    """One finite number in a closed range."""
    number = _number(name, value)
    if not (minimum <= number <= maximum and math.isfinite(number)):
        raise ValueError(f"{name} must be a finite number{_range(minimum, maximum)}, not {value}")
    return number


def positive(name: str, value: Any, maximum: float = math.inf) -> float:
    """One finite number above zero."""
    number = _number(name, value)
    if not (0 < number <= maximum and math.isfinite(number)):
        limit = "" if maximum == math.inf else f" and at most {maximum:g}"
        raise ValueError(f"{name} must be a finite number above 0{limit}, not {value}")
    return number


def price(name: str, value: Any) -> float:
    """An amount of money, or 0 for None."""
    return 0.0 if value is None else real(name, value, 0, 1e100)


def whole(name: str, value: Any, minimum: float = 1, maximum: float = MAX_COUNT) -> int:
    """One whole number in a closed range. Floats such as 1e6 count as whole."""
    number = _number(name, value)
    if not (minimum <= number <= maximum and number.is_integer()):
        raise ValueError(f"{name} must be a whole number{_range(minimum, maximum)}, not {value}")
    return int(number)


def reals(
    name: str, values: Any, minimum: float = 0, maximum: float = math.inf, *, finite: bool = True
) -> NDArray[np.float64]:
    """A number or a non-empty array of numbers in a closed range, as a new float array."""
    if isinstance(values, int):
        values = _number(name, values)
    unmasked(name, values)
    try:
        array = np.asarray(list(values) if isinstance(values, ValuesView | Iterator) else values)
    except ValueError:
        raise ValueError(f"{name} must be a number or a regular array of numbers") from None
    if array.dtype == object and all(isinstance(value, numbers.Real) for value in array.flat):
        array = np.reshape([_number(name, value) for value in array.flat], array.shape)
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{name} must be a number or an array of numbers, not {values!r:.40}")
    if array.size == 0:
        raise ValueError(f"{name} must not be empty")
    array = array.astype(np.float64)
    good = (array >= minimum) & (array <= maximum)
    if finite:
        good &= np.isfinite(array)
    if not good.all():
        wanted = f"a {'finite ' * finite}number{_range(minimum, maximum)}"
        raise ValueError(f"{name} must be {wanted}, not {array[~good][0]:.15g}")
    return array


def wholes(
    name: str, values: Any, minimum: float = 1, maximum: float = MAX_COUNT
) -> NDArray[np.int64]:
    """A whole number or a non-empty array of them, as a new integer array."""
    array = reals(name, values, minimum, maximum)
    broken = array != np.floor(array)
    if broken.any():
        raise ValueError(f"{name} must be whole, not {array[broken][0]}: round it first")
    return array.astype(np.int64)


def flat(name: str, array: NDArray[Any]) -> NDArray[Any]:
    """The array, if it has one dimension."""
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, not of shape {array.shape}")
    return array


def counts(name: str, values: Any) -> NDArray[np.float64]:
    """A list of weights or counts, of which at least one is above zero."""
    array = flat(name, reals(name, values))
    if not array.any():
        raise ValueError(f"{name} must not all be zero")
    return array


def sizes(values: Any, count: int, what: str) -> NDArray[np.int64]:
    """A number of bytes, 0 or more, for each of `count` keys or weights."""
    unmasked("sizes", values)
    array = np.asarray(list(values) if isinstance(values, ValuesView | Iterator) else values)
    if array.dtype.kind in "Of":
        gone = np.isnan(array) if array.dtype.kind == "f" else np.vectorize(missing, "?")(array)
        if gone.any():
            raise ValueError(f"sizes has a missing value at position {np.argmax(gone)}")
    array = flat("sizes", wholes("sizes", array, 0, MAX_SIZE))
    if array.size != count:
        raise ValueError(f"there are {count:,} {what} but {array.size:,} sizes")
    return array


def missing(value: Any) -> bool:
    """Whether a value is None, NaN, or pandas' NA or NaT."""
    try:
        return value is None or bool(value != value)
    except TypeError:  # pandas.NA refuses to be true or false
        return True


def choice(name: str, value: Any, options: Collection[str]) -> str:
    """One of a few named options."""
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}")
    return value


def instance(name: str, value: Any, *kinds: type, advice: str = "") -> None:
    """Refuse a value that is none of the given types, with any advice on what to do."""
    if not isinstance(value, kinds):
        wanted = " or ".join(dict.fromkeys(kind.__name__ for kind in kinds))
        given = f"the class {value.__name__}" if isinstance(value, type) else type(value).__name__
        message = f"{name} must be of type {wanted}, not {given}"
        raise TypeError(f"{message}: {advice}" if advice else message)


def flag(name: str, value: Any) -> bool:
    """True or False, and nothing that merely looks like one."""
    instance(name, value, bool, np.bool_)
    return bool(value)


def seed(rng: Any) -> np.uint64:
    """Draw the seed of a kernel's random stream from anything `default_rng` accepts."""
    return generator(rng).integers(2**64, dtype=np.uint64)


def generator(rng: Any) -> "np.random.Generator":
    """`numpy.random.default_rng`, with errors that name the argument."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        message = f"rng must be None, a whole number of 0 or more, or a Generator, not {rng!r}"
        raise type(error)(message) from None


class RCWWarning(UserWarning):
    """A result may not be what it seems. Every warning of the library is of this class."""

    _kind: str | None = None
    _files: tuple[str, ...] = ()  # those at fault, where `read_trace` was given several


def warn(message: str, kind: str | None = None, files: tuple[str, ...] = ()) -> None:
    """Warn at the user's own line, however deep in the library the cause was found.

    Code that acts on a warning reads its `kind`, such as "holes", so that its words can change.
    """
    warning = RCWWarning(message)
    warning._kind, warning._files = kind, files
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("rcwlib."):
        level, frame = level + 1, frame.f_back
    warnings.warn(warning, stacklevel=level)


class _TooLargeError(MemoryError, ValueError):
    """An argument asks for more memory than there is."""


def memory(needed: float, purpose: str) -> None:
    """Refuse a job that would not fit in memory, before it allocates."""
    if needed < 2**28:
        return
    available = _runtime.free_memory()
    if needed > available:
        raise _TooLargeError(
            f"{purpose} needs about {needed / 1e9:,.1f} GB of memory, "
            f"and {available / 1e9:,.1f} GB is available"
        )
