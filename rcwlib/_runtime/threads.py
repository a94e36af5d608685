"""Run kernels off the main thread, where Ctrl-C cannot reach them, and several at once.

numba runs Python code to hand back a result, and crashes if KeyboardInterrupt is raised there.
Only the main thread gets that exception, so it waits while other threads do the work. Where no
thread can be started, the caller does the work itself.
"""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from .. import _runtime

Result = TypeVar("Result")

_NAP = 0.1  # seconds; Windows ignores Ctrl-C during an endless wait
_this_thread = threading.local()


class _Abandoned(BaseException):
    """Ends a task whose result nobody waits for."""


def stop_if_abandoned() -> None:
    """A long task calls this between blocks, so as to end after Ctrl-C or another task's error."""
    abandoned = getattr(_this_thread, "abandoned", None)
    if abandoned and abandoned.is_set():
        raise _Abandoned


def run_all(tasks: Sequence[Callable[[], Result]], threads: int) -> list[Result]:
    """The tasks' results, from at most `threads` threads. No thread outlives the call."""
    waiting = deque(enumerate(tasks))
    results: dict[int, Result] = {}
    errors: list[BaseException] = []
    abandoned = threading.Event()
    finished = threading.Semaphore(0)

    def work() -> None:
        _this_thread.abandoned = abandoned
        try:
            while not abandoned.is_set():
                try:
                    place, task = waiting.popleft()
                except IndexError:
                    break
                results[place] = task()
        except BaseException as error:
            errors.append(error)  # before the others stop, so the first error is the cause
            abandoned.set()
        finally:
            finished.release()

    workers = []
    try:
        for _ in range(threads):
            worker = _runtime.start_thread(work)
            if worker:
                workers.append(worker)
        if not workers:
            return [task() for task in tasks]
        for _ in workers:  # not `join`, which Ctrl-C leaves thinking that the thread has ended
            while not finished.acquire(timeout=_NAP):
                pass
    finally:
        abandoned.set()
        for worker in workers:
            worker.join()
    if errors:
        raise errors[0]
    return [results[place] for place in range(len(tasks))]


def shielded(function: Callable[..., Result], *arguments: Any) -> Result:
    """Call a function, and let Ctrl-C take effect once it has returned."""
    if threading.current_thread() is not threading.main_thread():
        return function(*arguments)
    return run_all([partial(function, *arguments)], threads=1)[0]
