"""Compile a kernel for Python in the browser, which calls it through `rcwlib._runtime.bridge`."""

import itertools
import re
from collections.abc import Callable, Iterator
from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from rcwlib._runtime import frames
from rcwlib._runtime.frames import Array, Group, Kind, Number

from . import IMPORTS, _binary, _compiler

# What Python's own C library gives a kernel, beside what a browser gives an explorer.
_FROM_PYTHON = {"malloc", "free", "expm1", "log1p"}

# numba's functions return a status, and take room for a result and an exception first.
_EXPORT = """
declare void @finish(ptr, i32)
declare i32 @"{entry}"(ptr, ptr, ptr)

define void @export_{name}(ptr %frame) "wasm-export-name"="{name}" {{
  %result = alloca i64
  %exception = alloca ptr
  %slots = getelementptr i64, ptr %frame, i32 1
  %status = call i32 @"{entry}"(ptr %result, ptr %exception, ptr %slots)
  call void @finish(ptr %frame, i32 %status)
  ret void
}}
"""


def build(loop: Callable[..., Any], digest: bytes) -> bytes:
    """The module of one kernel. numba must have started with `_compiler.NEUTRAL` set."""
    arguments, result = frames.signature(loop)
    parts = [_compiler.ir_file("shared_heap.ll")]
    for name, variant in frames.variants(arguments):
        entry = _entry_point(loop, variant, result)
        # An exception is pickled beside its address, and the bridge reads neither.
        ir = entry.library.get_llvm_str()
        parts.append(re.sub(r'store ptr @"?\.const\.picklebuf[^,]*,', "store ptr null,", ir))
        parts.append(_EXPORT.format(name=f"run_{name}", entry=entry.fndesc.mangled_name))
    code = _compiler.link(parts, IMPORTS | _FROM_PYTHON, position_independent=True)
    return _binary.shared_library(code, digest)


def _entry_point(loop: Callable[..., Any], arguments: Kind, result: Kind) -> Any:
    """A compiled function that reads the arguments from a frame, and writes the result there."""
    no_wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}  # they take time to make
    compiled = numba.njit(loop, error_model="numpy", **no_wrappers)  # type: ignore[call-overload]

    @intrinsic
    def read(typing_context: Any, frame: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return _Frame(context, builder, values[0]).read(arguments)

        return _type_of(arguments)(frame), lower

    @intrinsic
    def write(typing_context: Any, frame: Any, returned: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            _Frame(context, builder, values[0]).write(result, returned, values[1])
            return context.get_constant(types.int64, 0)

        return types.int64(frame, returned), lower

    def entry(frame: Any) -> int:
        return write(frame, compiled(*read(frame)))  # type: ignore[call-arg]

    (made,) = numba.njit((types.CPointer(types.int64),), **no_wrappers)(entry).overloads.values()  # type: ignore[call-overload]
    if not _agrees(result, _returned_by(compiled)):
        raise TypeError(
            f"{loop.__name__} returns {_returned_by(compiled)}, "
            f"but its annotation says {_type_of(result)}"
        )
    return made


def _returned_by(compiled: Any) -> Any:
    return compiled.nopython_signatures[0].return_type


def _type_of(kind: Kind) -> Any:
    """numba's type for a kind."""
    if isinstance(kind, Number):
        return numba.from_dtype(kind.dtype)
    if isinstance(kind, Array):
        return types.Array(numba.from_dtype(kind.dtype), kind.axes, "C")
    if isinstance(kind, Group):
        fields = [_type_of(field) for field in kind.fields.values()]
        return types.BaseTuple.from_types(fields, kind.maker)
    return types.none


def _agrees(kind: Kind, found: Any) -> bool:
    """Whether a value of the type that numba found is what the annotation promises."""
    found = types.unliteral(found)
    if isinstance(kind, Number):
        if not isinstance(found, types.Number | types.Boolean):
            return False
        return bool(np.can_cast(np.dtype(found.name), kind.dtype, "same_kind"))
    if isinstance(kind, Array):
        wanted = _type_of(kind)
        is_array = isinstance(found, types.Array)
        return is_array and (found.dtype, found.ndim) == (wanted.dtype, wanted.ndim)
    if isinstance(kind, Group):
        if not isinstance(found, types.BaseTuple) or len(found) != len(kind.fields):
            return False
        return all(map(_agrees, kind.fields.values(), found))  # type: ignore[call-overload]
    return found == types.none


def _contiguous(array: Any) -> Any:
    return np.ascontiguousarray(array)


class _Frame:
    """Writes the instructions that move values from or to the slots of a frame, in order."""

    def __init__(self, context: Any, builder: Any, frame: Any) -> None:
        self._context, self._builder = context, builder
        places = (context.get_constant(types.int32, place) for place in itertools.count())
        self._slots: Iterator[Any] = (builder.gep(frame, [place]) for place in places)

    def read(self, kind: Kind) -> Any:
        context, builder, wanted = self._context, self._builder, _type_of(kind)
        if isinstance(kind, Number):
            stored = numba.from_dtype(np.dtype(kind.slot))
            return context.cast(builder, builder.load(self._next(stored)), stored, wanted)
        if isinstance(kind, Group):
            return context.make_tuple(builder, wanted, list(map(self.read, kind.fields.values())))
        if not isinstance(kind, Array):
            return context.get_dummy_value()
        array = context.make_array(wanted)(context, builder)
        self._next(types.int64)  # the kernel did not allocate it, so it has no record
        data = builder.inttoptr(builder.load(self._next(types.int64)), array.data.type)
        shape = [builder.load(self._next(types.int64)) for _ in range(kind.axes)]
        strides = [context.get_constant(types.intp, kind.dtype.itemsize)]
        for length in shape[:0:-1]:
            strides.insert(0, builder.mul(strides[0], length))
        populate_array(array, data, shape, strides, strides[-1], meminfo=None)
        return array._getvalue()

    def write(self, kind: Kind, found: Any, value: Any) -> None:
        context, builder = self._context, self._builder
        if not _agrees(kind, found):
            return  # `_entry_point` reports it, as numba would bury the message
        if isinstance(kind, Number):
            stored = numba.from_dtype(np.dtype(kind.slot))
            builder.store(context.cast(builder, value, found, stored), self._next(stored))
        elif isinstance(kind, Group):
            for place, field in enumerate(kind.fields.values()):
                self.write(field, found[place], builder.extract_value(value, place))
        elif isinstance(kind, Array):
            if found.layout == "C":
                context.nrt.incref(builder, found, value)  # it lives until `free_all`
            else:
                copied = _type_of(kind)(found)
                value = context.compile_internal(builder, _contiguous, copied, [value])
            array = context.make_array(found)(context, builder, value)
            for pointer in (array.meminfo, array.data):
                address = builder.ptrtoint(pointer, context.get_value_type(types.int64))
                builder.store(address, self._next(types.int64))
            for axis in range(kind.axes):
                builder.store(builder.extract_value(array.shape, axis), self._next(types.int64))

    def _next(self, stored: Any) -> Any:
        pointer = self._context.get_value_type(stored).as_pointer()
        return self._builder.bitcast(next(self._slots), pointer)
