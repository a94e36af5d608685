"""What every format's reader produces, and where it is collected."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray


class Unreadable(ValueError):
    """A fault in the file. `read_trace` adds the file's name to the message."""


def show(text: str) -> str:
    """Quote a piece of the file briefly enough for a message."""
    return repr(text if len(text) <= 80 else text[:77] + "...")


@dataclass
class Batch:
    """Some thousands of rows of a text file, with keys and times still as text."""

    lines: Sequence[int]  # each row's line number
    keys: list[str]
    times: list[str] | None = None
    bad: list[tuple[int, str]] = field(default_factory=list)  # line number and reason


class Requests:
    """The ids and times read so far, in arrays that grow in place."""

    def __init__(self, limit: int, timed: bool, expected: int = 0) -> None:
        self.limit = limit
        self.timed = timed
        self.count = 0
        self._check(expected)
        self.ids = np.empty(expected, np.int32)
        self.times = np.empty(expected if timed else 0)

    def extend(self, n: int) -> slice:
        """Make room for `n` more requests, and say where they go."""
        start, self.count = self.count, self.count + n
        self._check(self.count)
        if self.count > len(self.ids):
            self._resize(self.count + self.count // 8)
        return slice(start, self.count)

    def finish(self) -> tuple[NDArray[np.int32], NDArray[np.float64] | None]:
        self._resize(self.count)
        return self.ids, self.times if self.timed else None

    def _resize(self, size: int) -> None:
        # At worst this copies one array at a time. No view outlives a chunk.
        self.ids.resize(size, refcheck=False)
        self.times.resize(size if self.timed else 0, refcheck=False)

    def _check(self, count: int) -> None:
        if count > self.limit:
            raise Unreadable(
                f"the file holds more than {self.limit:,} requests. Raise max_requests= to read "
                "it; each request takes 12 bytes of memory"
            )
