"""Progress bars for long runs. Set the environment variable RCW_PROGRESS=0 to hide them."""

import contextlib
import os
import select
import shutil
import sys
import threading
import time
from collections.abc import Iterator

from .. import _runtime

DELAY = 2.0  # seconds before a bar appears, so that short runs print nothing
REDRAW = 0.2  # seconds between two drawings
TINY = 10_000  # units; a smaller job is slow only while numba compiles, which no bar can show


class Bar:
    """One line on stderr, which any thread may advance."""

    def __init__(self, total: float | None, unit: str, shown: bool) -> None:
        self._total, self._unit, self._shown = total, unit, shown
        self._done, self._width = 0.0, 0
        self._start = time.monotonic()
        self._due = self._start + DELAY
        self._lock = threading.Lock()

    def update(self, count: float) -> None:
        """Add `count` to the units that are done."""
        with self._lock:
            self._done += count
            now = time.monotonic()
            if not self._shown or now < self._due:
                return
            self._due = now + REDRAW
            with contextlib.suppress(Exception):  # a bar is never worth a result
                room = shutil.get_terminal_size().columns - 1
                seconds = now - self._start
                line = _runtime.progress_line(self._done, self._total, seconds, self._unit, room)
                self._width = max(self._width, len(line))
                if line:
                    _write("\r" + line.ljust(self._width))

    def erase(self) -> None:
        """Leave the line empty."""
        if self._width:
            with contextlib.suppress(Exception):
                _write("\r" + " " * self._width + "\r")


@contextlib.contextmanager
def progress_bar(total: float | None, unit: str, enabled: bool = True) -> Iterator[Bar]:
    """A bar that appears only once a run has lasted two seconds, and goes when it ends."""
    is_tiny = total is not None and total < TINY
    bar = Bar(total, unit, enabled and not is_tiny and os.environ.get("RCW_PROGRESS") != "0")
    try:
        yield bar
    finally:
        bar.erase()


def _write(text: str) -> None:
    stream = sys.stderr
    if stream is None:
        return
    is_own = stream is sys.__stderr__  # and not a notebook's, or a test's
    if not is_own or os.name != "posix":
        stream.write(text)
        stream.flush()
    # Past Python's buffer, where text that cannot be written would make the process exit with an
    # error, and only if there is room, as a pipe that nobody reads would block for ever.
    elif select.select([], [stream], [], 0)[1]:
        os.write(stream.fileno(), text.encode(stream.encoding, "replace"))
