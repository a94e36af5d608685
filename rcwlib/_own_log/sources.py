"""Where a trace came from: a notebook or the example. The site adds a reader's files."""

import inspect
from dataclasses import dataclass, field

from ..trace import Trace
from . import example as made_up
from .log import Log
from .words import sentence

MOST_REQUESTS = 4_000_000  # with the gap model's tables, these fit the 2 GB of the page's Python


@dataclass
class Source:
    """A trace, with the Python that makes it and what was noticed on the way."""

    trace: Trace
    name: str
    code: str
    description: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    first_rows: list[list[str]] = field(default_factory=list)
    has_ranges: bool = False  # whether many replies have status 206
    _latest: tuple[tuple[str | None, bool], Log] | None = None

    def log(self, zone: str | None, idle: bool) -> Log:
        """The `Log` for these settings. It is kept until `zone` or `idle` changes."""
        if self._latest is None or self._latest[0] != (zone, idle):
            self._latest = (zone, idle), Log(self.trace, zone, idle)
        return self._latest[1]


def from_example(seed: int) -> Source:
    code = f"{inspect.getsource(made_up.example)}\n\ntrace = example({seed})"
    return Source(made_up.example(seed), "The generated example", code, [made_up.DESCRIPTION])


def from_trace(trace: Trace) -> Source:
    code = "# `trace` is the one that you gave to LogExplorer."
    return Source(trace, "Your trace", code, how_read(trace))


def how_read(trace: Trace) -> list[str]:
    """The sentences in which `print(trace)` says how a log was read."""
    return [sentence(line) for line in str(trace).splitlines()[1:]]
