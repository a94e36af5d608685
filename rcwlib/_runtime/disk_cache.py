"""Keep compiled loops on disk, in a way that never gives stale code and never fails a call.

numba's own cache notices edits only in the loop's file, trusts an index that may name another
version's code, and raises when its folder is full or damaged. This one has no index. There is a
file for each loop and its argument types, which an edit overwrites. It starts with a checksum of
its content and of all the code that went into it, and is ignored unless that matches.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import sys
import uuid
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_SETTINGS = "BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE"  # they change the machine code


def keep_on_disk(dispatcher: Any) -> Any:
    """Give one of numba's functions this cache, unless compiling is switched off."""
    if hasattr(dispatcher, "py_func"):
        dispatcher._cache = DiskCache(dispatcher.py_func, dispatcher.targetoptions)
    return dispatcher


class DiskCache:
    """The methods that numba calls. Whatever goes wrong in them, it compiles and goes on."""

    cache_path = None

    def __init__(self, loop: FunctionType, options: dict[str, Any]) -> None:
        self._loop, self._options = loop, options

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled loop for these argument types, or None."""
        context.refresh()
        with contextlib.suppress(Exception):
            source = self._source(signature)
            stored = self._path(signature, context.codegen()).read_bytes()
            checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == hashlib.sha256(source + content).digest():
                return self._format.rebuild(context, pickle.loads(content))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        """Store a compiled loop, whole or not at all."""
        with contextlib.suppress(Exception):
            if result.library.has_dynamic_globals:  # addresses that only this process has
                return
            content = numba.core.serialize.dumps(self._format.reduce(result))
            checksum = hashlib.sha256(self._source(signature) + content).digest()
            path = self._path(signature, result.codegen)
            draft = path.with_suffix(f".{uuid.uuid4().hex[:8]}")
            try:
                draft.write_bytes(checksum + content)
                os.replace(draft, path)
            finally:
                draft.unlink(missing_ok=True)

    def flush(self) -> None:
        """There is never anything stale to remove."""

    @functools.cached_property
    def _format(self) -> Any:
        """numba's way of storing code, and its choice of folder. It raises if none is writable."""
        from numba.core.caching import CompileResultCacheImpl

        return CompileResultCacheImpl(self._loop)

    def _path(self, signature: Any, codegen: Any) -> Path:
        """Pythons, processors and settings that share a folder each have their own file."""
        settings = [getattr(numba.config, name, None) for name in _SETTINGS]
        variant = str(signature), sys.implementation.cache_tag, codegen.magic_tuple(), settings
        tag = hashlib.sha256(repr(variant).encode()).hexdigest()[:12]
        module = self._loop.__module__.rpartition(".")[2]
        folder = Path(self._format.locator.get_cache_path())
        return folder / f"{module}.{self._loop.__name__}-{tag}.kernel"

    def _source(self, signature: Any) -> bytes:
        """All that the machine code depends on, as it is in memory, for files may have changed."""
        parts = [numba.__version__, np.__version__, repr(self._options), *_fields(signature)]
        functions = [self._loop]
        for function in functions:
            text, callees = _code_and_callees(function)
            parts.append(text)
            functions += [callee for callee in callees if callee not in functions]
        return "\n".join(parts).encode()


def _fields(kinds: Any) -> Iterator[str]:
    """The field names of the named tuples among some of numba's types."""
    for kind in kinds:
        if isinstance(kind, numba.types.BaseTuple):
            yield repr(getattr(kind, "fields", ()))
            yield from _fields(kind)


@functools.cache  # as numba too reads a function only once
def _code_and_callees(function: FunctionType) -> tuple[str, list[FunctionType]]:
    """A function's code and the values that it names, as text, and the functions that it calls."""
    package = function.__module__.partition(".")[0]
    codes = list(_codes(function.__code__))
    names = sorted({name for code in codes for name in code.co_names})
    callees: list[FunctionType] = []
    modules: list[ModuleType] = []

    def describe(value: Any) -> str:
        value = getattr(value, "py_func", None) or getattr(value, "compiled_form", value)
        if isinstance(value, FunctionType) and value.__module__.partition(".")[0] == package:
            callees.append(value)
        if isinstance(value, ModuleType):
            if value.__name__.partition(".")[0] != package or value in modules:
                return value.__name__
            modules.append(value)
            return describe_names(vars(value))
        if isinstance(value, np.ndarray):
            return f"{value.dtype} {value.shape} {value.tobytes().hex()}"
        if isinstance(value, tuple):
            return f"{getattr(value, '_fields', '')} {[describe(item) for item in value]}"
        if hasattr(value, "__qualname__"):  # a function or a class
            fields = getattr(value, "_fields", ""), getattr(value, "_field_defaults", "")
            return f"{getattr(value, '__module__', '')}.{value.__qualname__} {fields}"
        return value.co_name if isinstance(value, CodeType) else repr(value)

    def describe_names(scope: dict[str, Any]) -> str:
        return repr({name: describe(scope[name]) for name in names if name in scope})

    closure = tuple(cell.cell_contents for cell in function.__closure__ or ())
    parts = [describe_names(function.__globals__), describe((function.__defaults__, closure))]
    parts += [describe((c.co_code, c.co_consts, c.co_names, c.co_varnames)) for c in codes]
    return repr(parts), callees


def _codes(code: CodeType) -> Iterator[CodeType]:
    """Some code, and that of the functions and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)
