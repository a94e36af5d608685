"""The rows of a CSV or TSV file."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain

from ._layout import Layout
from ._lines import Block
from ._requests import Batch, show


def table_batches(blocks: Iterable[Block], layout: Layout, max_length: int) -> Iterator[Batch]:
    width, key_at = layout.width, layout.key
    time_at = layout.time[0] if layout.time else key_at
    clock_at = layout.time[1] if layout.time[1:] else None
    header_key = layout.names[key_at] if layout.names else None
    last_used = max([key_at, *layout.time])

    for rows in _rows(blocks, layout, max_length):
        numbers, keys, times, bad = [], [], [], []
        for number, cells in rows:
            if isinstance(cells, str):
                bad.append((number, cells))
                continue
            key = cells[key_at].strip() if len(cells) == width else ""
            if not key or key == header_key:
                cells = [cell.strip() for cell in cells]
                if not any(cells) or cells == layout.names:  # joined files repeat their header
                    continue
                # In a short row, only a later delimiter shows that the cells in use are whole.
                fits = len(cells) >= min(width, last_used + 2) and not any(cells[width:])
                if not fits or not (key := cells[key_at]):
                    fault = "the key is empty"
                    if not fits:
                        fault = f"expected {width} columns but found {len(cells)}"
                    bad.append((number, f"{fault} in {show(layout.delimiter.join(cells))}"))
                    continue
            numbers.append(number)
            keys.append(key)
            time = cells[time_at]
            times.append(time if clock_at is None else f"{time} {cells[clock_at]}")
        yield Batch(numbers, keys, times if layout.time else None, bad)


def _rows(
    blocks: Iterable[Block], layout: Layout, max_length: int
) -> Iterator[Iterable[tuple[int, list[str] | str]]]:
    """For each block, its rows: a line number with the cells, or with why they are unreadable."""
    parse = partial(csv.reader, delimiter=layout.delimiter, skipinitialspace=True, strict=True)

    def alone(line: str) -> list[str] | str:
        try:
            return next(parse([line]))
        except csv.Error as error:
            return f"not valid CSV ({error}): {show(line)}"

    held: list[str] = []  # the lines of a row whose quote was still open when its block ended
    held_from = 0
    for first, lines in chain(blocks, [(0, [])]):
        more = bool(lines)
        skip = max(0, layout.header_end + 1 - first)
        first, lines = held_from if held else first + skip, held + lines[skip:]
        held = []
        if '"' not in "".join(lines) and layout.delimiter != " ":
            yield enumerate((line.split(layout.delimiter) for line in lines), first)
            continue

        rows: list[tuple[int, list[str] | str]] = []
        reader = parse(line + "\n" for line in lines)
        done = 0
        while done < len(lines):
            try:
                for cells in reader:
                    rows.append((first + done, cells))
                    done = reader.line_num
            except csv.Error:
                taken = lines[done : reader.line_num]
                at_end = reader.line_num == len(lines)
                if more and at_end and sum(map(len, taken)) + len(taken) <= max_length:
                    held, held_from = taken, first + done
                else:
                    # A stray quote has swallowed the lines after it. Give each its own chance.
                    rows += enumerate(map(alone, taken), first + done)
                done = reader.line_num
        yield rows
