"""How the reader refuses a file, or warns of one. Code acts on the fields, never on the words."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

_SHOWN_ROWS = 5  # enough to recognise a column by
_SHOWN_CHARACTERS = 160  # a whole line of most logs


class Doubt(NamedTuple):
    """A warning that is not raised yet. It has a `kind` if code acts on it."""

    message: str
    kind: str = ""
    files: tuple[str, ...] = ()  # those at fault, if only some are


class Unreadable(ValueError):
    """A fault in a file. `read_trace` sets `file`, and puts that name before the message."""

    def __init__(
        self,
        message: str,
        *arguments: str,
        kind: str = "",
        rows: Iterable[Sequence[str]] = (),
        names: Iterable[str] = (),
    ) -> None:
        super().__init__(message)
        self.kind, self.file = kind, ""
        self.arguments = arguments  # of `read_trace` that may mend the fault, the likeliest first
        self.rows = tuple(map(tuple, islice(rows, _SHOWN_ROWS)))  # cells that show the fault
        self.names = tuple(names)  # of the columns of those rows


def show(text: str) -> str:
    """Quote a piece of a file briefly enough for a message."""
    if len(text) > _SHOWN_CHARACTERS:
        text = text[: _SHOWN_CHARACTERS - 3] + "..."
    return repr(text)
