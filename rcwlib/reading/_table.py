"""The rows of a CSV or TSV file."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, repeat

from ._layout import Layout
from ._lines import Block
from ._requests import Batch, show

_Rows = list[tuple[int, list[str] | str]]  # a line number, and the cells or why they are unreadable


def table_batches(blocks: Iterable[Block], layout: Layout, max_length: int) -> Iterator[Batch]:
    held: list[str] = []  # the lines of a row whose quote was still open when its block ended
    after = 0
    for first, lines in chain(blocks, [(0, [])]):
        room = max_length if lines else 0  # the last, empty block flushes what is held
        skip = max(0, layout.header_end + 1 - first)
        first, lines = (after - len(held) if held else first + skip), held + lines[skip:]
        after = first + len(lines)
        batch = None if held else _regular(first, lines, layout)
        if batch is None:
            rows, held = _parse(first, lines, layout.delimiter, room)
            batch = _pick(rows, layout)
        yield batch


def _regular(first: int, lines: list[str], layout: Layout) -> Batch | None:
    """Slice the columns out of a block with no quotes and no odd rows, which is much faster."""
    delimiter, width = layout.delimiter, layout.width
    text = delimiter.join(lines)
    counts = set(map(str.count, lines, repeat(delimiter)))
    if '"' in text or delimiter == " " or counts != {width - 1} or len(layout.time) > 1:
        return None
    cells = text.split(delimiter)
    keys = list(map(str.strip, cells[layout.key :: width]))
    if not all(keys) or (layout.names and layout.names[layout.key] in keys):
        return None
    times = cells[layout.time[0] :: width] if layout.time else None
    return Batch(range(first, first + len(lines)), keys, times)


def _parse(first: int, lines: list[str], delimiter: str, room: int) -> tuple[_Rows, list[str]]:
    """The whole rows in `lines`, and the lines of an unfinished one of up to `room` characters."""
    parse = partial(csv.reader, delimiter=delimiter, skipinitialspace=True, strict=True)
    reader = parse(line + "\n" for line in lines)
    rows: _Rows = []
    done = 0
    while done < len(lines):
        try:
            for cells in reader:
                rows.append((first + done, cells))
                done = reader.line_num
        except csv.Error:
            taken = lines[done : reader.line_num]
            if reader.line_num == len(lines) and len("\n".join(taken)) <= room:
                return rows, taken
            # A stray quote has swallowed the lines after it. Give each its own chance.
            for number, line in enumerate(taken, first + done):
                try:
                    rows.append((number, next(parse([line]))))
                except csv.Error as error:
                    rows.append((number, f"not valid CSV ({error}): {show(line)}"))
            done = reader.line_num
    return rows, []


def _pick(rows: _Rows, layout: Layout) -> Batch:
    """Take each row's key and time, passing over blank rows and listing unreadable ones."""
    width, key_at = layout.width, layout.key
    header_key = layout.names[key_at] if layout.names else None
    # In a short row, only a later delimiter shows that the cells in use are whole.
    shortest = min(width, max([key_at, *layout.time]) + 2)
    numbers, keys, kept, bad = [], [], [], []
    for number, cells in rows:
        if isinstance(cells, str):
            bad.append((number, cells))
            continue
        key = cells[key_at].strip() if len(cells) == width else ""
        if not key or key == header_key:
            cells = [cell.strip() for cell in cells]
            fits = len(cells) >= shortest and not any(cells[width:])
            if not any(cells) or (fits and cells[:width] == layout.names):
                continue  # files that were joined repeat their header
            if not fits or not (key := cells[key_at]):
                fault = "the key is empty" if fits else f"{len(cells)} columns instead of {width}"
                bad.append((number, f"{fault} in {show(layout.delimiter.join(cells))}"))
                continue
        numbers.append(number)
        keys.append(key)
        kept.append(cells)
    columns = [[cells[i] for cells in kept] for i in layout.time]
    times = list(map(" ".join, zip(*columns, strict=True))) if columns else None
    return Batch(numbers, keys, times, bad)
