"""A table's delimiter, header and columns, worked out from its first lines."""

from __future__ import annotations

import csv
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

from ._lines import Block
from ._names import KEYS, SIZES, WEAK_KEYS, is_known, is_time, plain
from ._requests import Unreadable, show
from ._times import looks_like_time

_SAMPLE = 200  # rows to look at
_TITLE = 30  # rows in which to look for a header


@dataclass
class _Row:
    first: int  # line numbers: a quoted cell may span lines
    last: int
    cells: list[str]


@dataclass
class Layout:
    delimiter: str
    header_end: int  # the header's last line, or 0
    names: list[str]  # empty without a header
    width: int
    key: int
    time: list[int]  # none, one, or a date and a time of day


def find_delimiter(head: Block) -> str | None:
    """The delimiter that splits most rows, or splits a header. None means a single column."""
    scores = {}
    for delimiter in "\t;,|":
        rows = _sample(head, delimiter)
        split = [len(row.cells) for row in rows if len(row.cells) > 1]
        named = any(
            sum(is_known(plain(cell)) for cell in row.cells if cell[:1].isalpha()) > 1
            or (row is rows[0] and len(row.cells) > 1 and plain(row.cells[0]) in KEYS)
            for row in rows[:_TITLE]
        )
        # Under a one-word header, delimiters are part of the keys.
        if rows and len(rows[0].cells) == 1 and rows[0].cells[0].casefold() in KEYS and not named:
            continue
        if named or 2 * len(split) > len(rows):
            scores[delimiter] = (named, max(Counter(split).values()) / len(rows))
    best = [delimiter for delimiter in scores if scores[delimiter] == max(scores.values())]
    if best[1:] and best[0] != "\t":
        only_decimals = not re.search(r"\D,|,\D", "\n".join(head[1][:_SAMPLE]))
        if best != [";", ","] or not only_decimals:
            raise Unreadable(
                f"the delimiter is ambiguous: both {best[0]!r} and {best[1]!r} split the lines "
                "evenly. Pass delimiter=, or format='keys' if each whole line is a key"
            )
    return best[0] if best else None


def find_layout(
    head: Block, delimiter: str, key: str | int | None, time: str | int | None, header: bool | None
) -> Layout:
    rows = _sample(head, delimiter)
    if not rows:
        raise Unreadable("the file starts with no readable rows")
    width = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    top = None if header is False else _find_header(rows, width, key, time, header is True)
    names = top.cells if top else []
    while len(names) > width and not names[-1]:
        names.pop()
    width = len(names) or width
    shown = show(delimiter.join((top or rows[0]).cells))
    plains = [plain(name) for name in names]

    if key is not None:
        keys = [_position("key", key, names, width, shown)]
    elif top:
        others = [i for i, name in enumerate(plains) if name not in SIZES and not is_time(name)]
        others = [i for i in others if names[i]]
        keys = [i for i in others if plains[i] in KEYS | WEAK_KEYS]
        if len(others) > 1 and not any(plains[i] in KEYS for i in keys):
            keys = []
    else:
        keys = [i for i in range(width) if any(any(row.cells[i : i + 1]) for row in rows)]
    if len(keys) != 1:
        raise Unreadable(
            f"the key column is ambiguous in {shown}. Pass key= with a column's name or its "
            "position from 0, or format='keys' if each whole line is a key"
        )

    if time is None:
        times = [i for i, name in enumerate(plains) if is_time(name) and i != keys[0]]
        times.sort(key=plains.__getitem__)
        if len(times) > 1 and [plains[i] for i in times] != ["date", "time"]:
            raise Unreadable(
                f"the time column is ambiguous in {shown}. Pass time= with a column's name or "
                "its position from 0, or time=False to leave times out"
            )
    else:
        times = [] if time is False else [_position("time", time, names, width, shown)]
    return Layout(delimiter, top.last if top else 0, names, width, keys[0], times)


def _sample(head: Block, delimiter: str) -> list[_Row]:
    number, lines = head
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows: list[_Row] = []
    first = number
    with suppress(csv.Error):  # the real pass reports it, with its line
        for cells in reader:
            if "".join(cells).strip():
                rows.append(_Row(first, number + reader.line_num - 1, [c.strip() for c in cells]))
            first = number + reader.line_num
            if len(rows) == _SAMPLE:
                break
    return rows


def _find_header(
    rows: list[_Row], width: int, key: str | int | None, time: str | int | None, sure: bool
) -> _Row | None:
    """The row of column names. Rows above it must be a title, since they are passed over."""
    body = [row.cells for row in rows[len(rows) // 2 :] if len(row.cells) == width]
    numeric = [i for i in range(width) if 2 * sum(looks_like_time(c[i]) for c in body) > len(body)]
    asked = {plain(name) for name in (key, time) if isinstance(name, str)}

    def could_be_data(row: _Row) -> bool:
        if numeric:
            return any(looks_like_time(row.cells[i]) for i in numeric if i < len(row.cells))
        return sum(map(bool, row.cells)) >= min(2, width)

    def is_named(i: int) -> bool:
        names = {plain(cell) for cell in rows[i].cells if not cell.startswith("/")}
        if len(rows[i].cells) < min(2, width):
            return False
        if asked & names:
            return True
        return any(map(is_known, names)) and not any(map(looks_like_time, rows[i].cells))

    def recurs(i: int) -> bool:
        """Whether one of a row's cells is also a value further down its column."""
        cells = rows[i].cells
        below = [row.cells for row in rows[i + 1 :] if row.cells != cells]
        return any(a and a == b for row in below for a, b in zip(cells, row, strict=False))

    # First by its names. Only a blank line can set a title like "Exported,2024-01-31" apart.
    found, after_data = None, False
    for i, row in enumerate(rows[:_TITLE]):
        set_apart = 0 < i < 10 and rows[i - 1].last + 1 < row.first
        if (set_apart or not after_data) and is_named(i) and (asked or sure or not recurs(i)):
            found = row  # go on, since a title such as "File,log.csv" passes this test too
            if sum(map(bool, row.cells)) >= width or not numeric:
                return row
        elif could_be_data(row):
            if found:
                break
            after_data = True
    if found:
        return found

    # Then as the row of words that stands over columns of numbers or dates.
    start = next((i for i, row in enumerate(rows[:_TITLE]) if could_be_data(row)), 0)
    if start and numeric and len(cells := rows[start - 1].cells) == width:
        words = all(re.match(r"[#@_ ]*[^\W\d]|$", cell) for cell in cells)
        if sure or (words and all(cells[1:]) and not recurs(start - 1)):
            return rows[start - 1]
    return rows[start] if sure else None


def _position(argument: str, column: str | int, names: list[str], width: int, shown: str) -> int:
    if isinstance(column, int):
        if not -width <= column < width:
            raise Unreadable(f"{argument}={column} is not among the {width} columns of {shown}")
        return column % width
    found = [i for i, name in enumerate(names) if name == column]
    found = found or [i for i, name in enumerate(names) if plain(name) == plain(column)]
    if len(found) != 1:
        raise Unreadable(
            f"{'more than one' if found else 'no'} column is named {column!r} in {shown}. Pass "
            f"{argument}= with another name, or with a position from 0"
        )
    return found[0]
