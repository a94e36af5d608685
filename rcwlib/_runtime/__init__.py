"""The one file that knows whether this Python has numba, threads, psutil and tqdm.

The library is right with NumPy alone. The rest of it asks here, and never looks for itself.
"""

import functools
import importlib
import math
import os
import sys
import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import cgroups

IN_BROWSER = sys.platform == "emscripten"
_BROWSER_MEMORY = 2**31  # bytes: the largest array there, and half of all that it can address
LOOPS: list[Callable[..., Any]] = []  # every kernel imported so far, for the WebAssembly build


@functools.cache
def _optional(name: str) -> Any:
    """A module, or None if it is not installed. One that is installed but broken still raises."""
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
        return None


numba = _optional("numba")
COMPILES = bool(numba) or IN_BROWSER  # otherwise a kernel runs as Python, and slowly

if numba and hasattr(os, "register_at_fork"):
    # A child forked while another thread compiles would wait for ever on numba's lock.
    _lock = importlib.import_module("numba.core.compiler_lock").global_compiler_lock
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )


def compiled(loop: Callable[..., Any], makes_arrays: bool = True) -> Callable[..., Any]:
    """The quickest form of a loop that this Python can run."""
    LOOPS.append(loop)
    if numba:
        from .disk_cache import keep_on_disk

        return keep_on_disk(numba.njit(loop, nogil=True, error_model="numpy", _nrt=makes_arrays))
    if IN_BROWSER:
        from .bridge import bridged

        return bridged(loop)

    @functools.wraps(loop)
    def uncompiled(*arguments: Any, **named: Any) -> Any:
        with np.errstate(all="ignore"):  # hashes and random draws overflow on purpose
            return loop(*arguments, **named)

    return uncompiled


def share_with_loops(function: Callable[..., Any], form: Callable[..., Any] | None = None) -> None:
    """Let compiled loops call a plain function, or call `form` in its place."""
    if numba:
        from numba.extending import overload

        vars(function)["compiled_form"] = form or function  # the disk cache follows this

        @overload(function, jit_options={"error_model": "numpy"}, strict=False)
        def choose_form(*arguments: Any, **named: Any) -> Any:
            return form or function


def narrowed(sizes: NDArray[np.int64]) -> NDArray[Any]:
    """The sizes in 32 bits, if that is safe. More of them then stay in the processor's cache.

    Only numba compiles a loop for each type that it is given, and adds them up in 64 bits.
    """
    if numba and not numba.config.DISABLE_JIT and sizes.max() < 2**31:
        return sizes.astype(np.int32)
    return sizes


def start_thread(work: Callable[[], None]) -> threading.Thread | None:
    """A running thread, or None: in a browser, at a limit, or once Python has begun to exit."""
    thread = threading.Thread(target=work)
    try:
        thread.start()
    except RuntimeError:
        return None
    return thread


def cores() -> int:
    """How many cores this process may use, which can be fewer than the machine has."""
    if IN_BROWSER:
        return 1
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return math.ceil(min(allowed or 1, cgroups.core_limit()))


def free_memory() -> float:
    """The most bytes that a job can hope for. It is infinite where that cannot be told."""
    if IN_BROWSER:
        return _BROWSER_MEMORY
    psutil = _optional("psutil")
    available = psutil.virtual_memory().available if psutil else math.inf
    return min(available, cgroups.memory_limit())


def progress_line(done: float, total: float | None, seconds: float, unit: str, width: int) -> str:
    """The text of a progress bar, which is empty without tqdm.

    Only tqdm's layout is used. Its own bars share a lock that a failed write never releases.
    """
    tqdm = _optional("tqdm")
    if not tqdm:
        return ""
    return tqdm.tqdm.format_meter(done, total, seconds, width, unit=unit, unit_scale=True)
