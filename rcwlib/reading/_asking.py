"""What the page "Try your own log" needs beside `read_trace`."""

from ..trace import Trace
from ._bytes import read_chunks
from ._lines import read_blocks
from ._refusals import Unreadable

_LONGEST_LINE = 2**20  # characters: more than `read_trace` takes, so that such a line can be shown


def was_cut_short(trace: Trace) -> bool:
    """Whether `first=` stopped the reading before the end of the log."""
    return "cut short" in trace._marks


def first_lines(name: str, count: int = 5) -> list[str]:
    """A text file's first lines that are not blank, unpacked. A damaged file gives none."""
    with open(name, "rb") as file:
        try:
            chunks, _ = read_chunks(file)
            block = next(read_blocks(chunks, None, _LONGEST_LINE, lambda message: None), None)
        except Unreadable:
            return []
    return [] if block is None else block.lines()[1][:count]
