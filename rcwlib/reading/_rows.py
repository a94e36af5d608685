"""What passes from a format to the collector: `Rows` of text, and then a `Batch` of numbers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._spans import Texts, take

NO_REQUEST = "no request came"  # the reason for a row that is counted, and is never an error
NO_SIZE = -1  # in `Batch.sizes`: the row's size is unreadable
WHOLE_OBJECT = -1  # in `Batch.sent`: the reply was the object, whatever its size turns out to be


@dataclass(frozen=True, kw_only=True)
class Fields:
    """Which columns of a file hold what, and how that is told to the user.

    `at` gives the columns of each role: "key", "time", "size", "repeat", "method", "status",
    "host", "query", and "sent" for a reply's bytes beside its object's size. Several sizes are
    added up, of several hosts the first that is filled counts, and others are joined by spaces.
    """

    at: dict[str, tuple[int, ...]] = field(default_factory=dict)
    found: tuple[str, ...] = ()  # phrases such as "key 'url'"
    guesses: tuple[str, ...] = ()  # sentences that `print(trace)` shows
    doubts: tuple[str, ...] = ()  # sentences that become warnings
    time_name: str = ""  # which may give the unit, as time_ms does
    usual_decimal: str = "."  # semicolons between cells go with decimal commas
    size_units: tuple[int, ...] = ()  # bytes in the unit of each column of sizes. By default 1
    repeat_may_be_flag: bool = False  # if so, a row with 0 or a word there is one request
    key_value: bool = False  # whether the methods are a store's operations, and not HTTP's
    key_is_request_line: bool = False  # as in "GET /a HTTP/1.1"


class Fault(NamedTuple):
    """A row that gives no request."""

    line: int
    reason: str
    text: str


@dataclass
class Rows:
    """The rows of one block."""

    fields: Fields
    lines: Sequence[int] | NDArray[np.int64]  # each row's line number
    column: Callable[[int], Texts]  # gives each row's text, with no white space around it
    faults: list[Fault]  # the block's other lines
    unchecked: NDArray[np.intp] | None = None  # after a scan, only these rows can have a bad key


@dataclass
class Batch:
    """The readable rows of one block. All but `faults` have an entry for each row."""

    lines: NDArray[np.int64]
    keys: Any  # `Texts`, or oracleGeneral's array of numbers
    hosts: Texts | None = None
    times: NDArray[Any] | None = None
    sizes: NDArray[Any] | None = None
    sent: NDArray[np.int64] | None = None  # with None, the same as `sizes`
    repeats: NDArray[np.int64] | None = None
    statuses: NDArray[np.int32] | None = None
    reads: NDArray[np.bool_] | None = None  # whether the method is GET, or a store's read
    writes: NDArray[np.bool_] | None = None  # whether it stores a value, in a key-value trace
    faults: list[Fault] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def requests(self) -> int:
        return len(self) if self.repeats is None else int(self.repeats.sum(dtype=np.int64))

    def take(self, rows: slice | NDArray[Any]) -> "Batch":
        """Some of the rows, chosen as from an array. The faults stay."""
        names = [name for name, part in vars(self).items() if part is not None and name != "faults"]
        return replace(self, **{name: take(getattr(self, name), rows) for name in names})
