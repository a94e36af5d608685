"""Run kernels off the main thread, where Ctrl-C cannot reach them.

numba runs Python code to hand back a result, and crashes if KeyboardInterrupt is raised there.
Only the main thread gets that exception, so it waits while another thread does the work.
"""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

Result = TypeVar("Result")


def result_of(future: Future[Result]) -> Result:
    """Wait in short naps, because Windows ignores Ctrl-C during an endless one."""
    while not future.done():
        wait([future], timeout=0.1)
    return future.result()


def shielded(function: Callable[..., Result], *arguments: Any) -> Result:
    """Call a function, and let Ctrl-C take effect once it has returned."""
    with ThreadPoolExecutor(1) as pool:
        return result_of(pool.submit(function, *arguments))
