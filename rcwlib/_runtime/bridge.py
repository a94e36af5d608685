"""Call a kernel's WebAssembly from Python in a browser.

Each kernel is a shared library in `_compiled/`, which works in Python's own memory. So it reads
and changes its arguments where they lie, and neither they nor the arrays it returns are copied.
"""

import ctypes
import functools
import inspect
import itertools
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import frames
from .frames import HEADER, Array, Group, Kind, Number, Optional

REBUILD = "python run.py wasm kernels"
FOLDER = "_compiled"
_OUT_OF_MEMORY = "the browser has run out of memory: use fewer requests or objects, or a notebook"


def module_path(loop: Callable[..., Any]) -> Path:
    """The committed file of a kernel."""
    package, _, inner = loop.__module__.partition(".")
    return Path(sys.modules[package].__path__[0], FOLDER, f"{inner}.{loop.__name__}.wasm")


def bridged(loop: Callable[..., Any]) -> Callable[..., Any]:
    """A function that stands for a kernel, and loads its module on the first call."""
    load = functools.cache(lambda: _Library(loop))

    @functools.wraps(loop)
    def call(*arguments: Any, **named: Any) -> Any:
        return load().call(arguments, named)

    return call


class _Library:
    """One kernel's module. It has a function for each variant, and `free_all`."""

    def __init__(self, loop: Callable[..., Any]) -> None:
        path = module_path(loop)
        if not path.exists():  # the book's build leaves out a module that is stale
            raise ImportError(
                f"the WebAssembly module {path.name} is missing, or was built from other code: "
                f"run `{REBUILD}`, and build the book again"
            )
        self._name, self._parameters = loop.__name__, inspect.signature(loop)
        self._arguments, self._result = frames.signature(loop)
        self._result_layout = frames.layout(self._result)
        library = ctypes.PyDLL(str(path))
        self._free_all = _procedure(library, "free_all")
        self._variants = {
            name: (_procedure(library, f"run_{name}"), frames.layout(kind))
            for name, kind in frames.variants(self._arguments)
        }
        layouts = [self._result_layout, *(layout for _, layout in self._variants.values())]
        self._frame = ctypes.create_string_buffer(HEADER.size + max(x.size for x in layouts))

    def call(self, arguments: tuple[Any, ...], named: dict[str, Any]) -> Any:
        if named or len(arguments) != len(self._arguments.fields):
            bound = self._parameters.bind(*arguments, **named)
            bound.apply_defaults()
            arguments = bound.args
        given = _Arguments(self._name)
        given.add("the arguments", self._arguments, arguments)
        run, layout = self._variants[given.variant]
        layout.pack_into(self._frame, HEADER.size, *given.slots)
        run(self._frame)
        newest, ran_out, failed = HEADER.unpack_from(self._frame)
        blocks = _Blocks(newest, self._free_all)
        if failed:
            del blocks  # now, since a traceback would keep them
            if ran_out:
                raise MemoryError(_OUT_OF_MEMORY)
            raise RuntimeError(f"the compiled loop {self._name} raised an exception")
        given.copy_back()
        slots = self._result_layout.unpack_from(self._frame, HEADER.size)
        return _take(self._result, iter(slots), blocks)


def _procedure(library: ctypes.PyDLL, name: str) -> Any:
    """A function that takes an address and returns nothing."""
    function = library[name]
    function.argtypes, function.restype = [ctypes.c_void_p], None
    return function


class _Blocks:
    """The memory that one call left allocated. It lasts as long as any array that lies in it."""

    def __init__(self, newest: int, free_all: Callable[[int], None]) -> None:
        self._newest, self._free_all = newest, free_all

    def __del__(self) -> None:
        if self._newest:
            self._free_all(self._newest)


class _Arguments:
    """The slots of one call. A value of another type is converted, if that loses nothing."""

    def __init__(self, kernel: str) -> None:
        self.slots: list[int | float] = []
        self.variant = ""
        self._kernel = kernel
        self._converted: list[tuple[str, NDArray[Any], NDArray[Any]]] = []

    def add(self, name: str, kind: Kind, value: Any) -> None:
        if isinstance(kind, Array):
            array = self._array(name, kind, value)
            self.slots += (0, array.__array_interface__["data"][0], *array.shape)
        elif isinstance(kind, Number):
            self.slots.append(self._number(name, kind, value))
        elif isinstance(kind, Group):
            for (field, inner), item in zip(kind.fields.items(), value, strict=True):
                self.add(field, inner, item)
        elif isinstance(kind, Optional):
            self.variant += "0" if value is None else "1"
            if value is not None:
                self.add(name, kind.present, value)

    def copy_back(self) -> None:
        """Pass on what the kernel changed in the arrays that had to be converted."""
        for name, original, converted in self._converted:
            if original.astype(converted.dtype).tobytes() != converted.tobytes():
                original[...] = self._exactly(name, converted, original.dtype)

    def _number(self, name: str, kind: Number, value: Any) -> int | float:
        if kind.slot == "d":
            return float(value)
        if int(value) != value or kind.dtype.type(int(value)) != value:
            raise TypeError(f"{self._kernel}: {name} is {value}, which is no {kind.dtype}")
        return int(value)

    def _array(self, name: str, kind: Array, value: Any) -> NDArray[Any]:
        if not isinstance(value, np.ndarray) or value.ndim != kind.axes:
            raise TypeError(f"{self._kernel}: {name} must be a {kind.axes}-dimensional array")
        if value.dtype == kind.dtype and value.flags.c_contiguous:
            return value
        converted = self._exactly(name, value, kind.dtype)
        self._converted.append((name, value, converted))
        return converted

    def _exactly(self, name: str, array: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
        with np.errstate(invalid="ignore"):
            converted = array.astype(dtype, order="C")
        if not (np.can_cast(array.dtype, dtype) or np.array_equal(converted, array)):
            raise OverflowError(f"{self._kernel}: {name} has values that do not fit in {dtype}")
        return converted


def _take(kind: Kind, slots: Iterator[Any], blocks: _Blocks) -> Any:
    """The value in the next slots, as numba would return it."""
    if isinstance(kind, Number):
        return bool(next(slots)) if kind.dtype.kind == "b" else next(slots)
    if isinstance(kind, Array):
        allocated, address, *shape = itertools.islice(slots, 2 + kind.axes)
        place = {"data": (address, False), "shape": tuple(shape), "typestr": kind.dtype.str}
        array = np.asarray(SimpleNamespace(__array_interface__=place, blocks=blocks))
        if kind.dtype.names:
            array = array.view(kind.dtype)
        return array if allocated else array.copy()  # part of an argument, which may not last
    if isinstance(kind, Group):
        items = [_take(field, slots, blocks) for field in kind.fields.values()]
        return tuple(items) if kind.maker is tuple else kind.maker(*items)
    return None
