"""CSV and its kin: cells between delimiters, perhaps under a header."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from .._columns import Columns, find_columns
from .._grid import Grid
from .._layout import Layout
from .._lines import Block, Sample, mostly
from .._options import Options
from .._refusals import Unreadable
from .._rows import NO_REQUEST, Fault, Rows
from ._cells import Row, csv_reader, first_rows, flat_cells, split_rows
from ._delimiter import find_delimiter
from ._header import HeaderSearch, unknown_header

# Words and then a quote, as in a log whose user agents hold commas. They do not make it a table.
_LOG_LINE = re.compile(r'[^",;|\t]* [^",;|\t]* "')
_COMMENT = re.compile(r"([#%]+|//) +\S")  # at the start of a line. "#python" may be a key


@dataclass(frozen=True, kw_only=True)
class TableLayout(Layout):
    fields: Columns
    delimiter: str
    names: tuple[str, ...]  # of each column, and empty if there is no header
    header: tuple[str, ...]  # the header's cells, which files that were joined repeat
    first_line: int  # of the data

    def rows(self, blocks: Iterator[Block], options: Options) -> Iterator[Rows]:
        if options.max_line_length > csv.field_size_limit():
            csv.field_size_limit(options.max_line_length)
        first, held = 0, list[str]()  # the lines from a quote that was open when a block ended
        for block in blocks:
            if held:
                lines = held + block.every_line()
            else:
                first = max(block.first, self.first_line)
                lines = block.every_line()[first - block.first :]
            regular = self._regular_rows(first, lines)
            if regular is not None:
                held = []
                yield regular
                continue
            rows = list(split_rows(first, lines, self.delimiter))
            end = _unfinished_from(rows, first, lines, options.max_line_length)
            yield self._any_rows([row for row in rows if row.first < end], first, lines)
            first, held = end, lines[end - first :]
        if held:
            yield self._any_rows(list(split_rows(first, held, self.delimiter)), first, held)

    def _regular_rows(self, first: int, lines: list[str]) -> Rows | None:
        """The quick way, if each line is a full row with a key. Otherwise None."""
        width, numbers = len(self.names), range(first, first + len(lines))
        text = "".join(lines)
        if any(mark in text for mark in ("# ", "% ", "// ")) and any(map(self._is_comment, lines)):
            return None
        if '"' in text or self.delimiter == " ":
            try:
                table = list(csv_reader(lines, self.delimiter))
            except csv.Error:
                return None
            if len(table) != len(lines) or set(map(len, table)) != {width}:
                return None
            rows = self.fields.pick(lambda i: [row[i] for row in table], numbers, [])
        else:
            cells = flat_cells(lines, self.delimiter, width)
            if cells is None:
                return None
            rows = self.fields.pick(lambda i: cells[i::width], numbers, [])
        header_key = " ".join(self.names[i] for i in self.fields.key)
        return rows if all(rows.key) and header_key not in rows.key else None

    def _is_comment(self, line: str) -> bool:
        """In a table with times such a line is refused for its time, so it never becomes a key."""
        return not self.fields.time and _COMMENT.match(line) is not None

    def _any_rows(self, rows: list[Row], first: int, lines: list[str]) -> Rows:
        width = len(self.names)
        # In a short row, only a later delimiter shows that the key and the time are whole.
        fewest = min(width, max(self.fields.key + self.fields.time) + 2)
        numbers, table, faults = [], [], []
        for number, _, cells, stray_quote in rows:
            if tuple(cells[: len(self.header)]) == self.header and self.header:
                continue
            if self._is_comment(lines[number - first]):
                faults.append(Fault(number, NO_REQUEST, lines[number - first]))
            elif stray_quote:
                faults.append(Fault(number, "a stray quote", cells[0]))
            elif len(cells) < fewest or any(cells[width:]):
                reason = f"{len(cells)} columns instead of {width}"
                faults.append(Fault(number, reason, self.delimiter.join(cells)))
            else:
                numbers.append(number)
                table.append(cells + [""] * (width - len(cells)))
        return self.fields.pick(lambda i: [cells[i] for cells in table], numbers, faults)


def _unfinished_from(rows: list[Row], first: int, lines: list[str], max_length: int) -> int:
    """The line of the first open quote that the next block may close, or else the line after."""
    end, length = first + len(lines), 0
    strays = {row.first for row in rows if row.stray_quote}
    for number in reversed(range(first, end)):
        length += len(lines[number - first]) + 1
        if length > max_length:
            break
        if number in strays:
            end = number
    return end


def detect(sample: Sample, options: Options) -> TableLayout | None:
    delimiter = _delimiter(sample, options)
    if delimiter is None:
        return None
    rows = first_rows(sample.block, delimiter)
    if not rows:
        raise Unreadable("the file starts with no readable rows")
    # The commonest width. In a tie the lowest row decides, as a title is at the top.
    width = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    header = None if options.header is False else HeaderSearch(rows, width, options).find()

    cells = list(header.cells) if header else []
    while len(cells) > width and not cells[-1]:
        cells.pop()
    names = _names(cells, width, delimiter) if header else [""] * width
    first_line = header.last + 1 if header else 1
    body = [row.cells for row in rows if row.first >= first_line and row.cells != cells]
    columns = find_columns(Grid.of(names, body or [names], delimiter), options)
    if header is None and options.header is None:
        keys = [row[columns.key[0]] for row in body if columns.key[0] < len(row)]
        columns = replace(columns, doubts=columns.doubts + unknown_header(keys))
    if not columns.time and any(_COMMENT.match(row[0]) for row in body):
        guess = "Lines such as '# note' were left out. A key that starts so must be in quotes."
        columns = replace(columns, guesses=(*columns.guesses, guess))
    return TableLayout(
        kind="a table" if header else "a table with no header",
        fields=columns,
        delimiter=delimiter,
        names=tuple(names),
        header=tuple(cells),
        first_line=first_line,
    )


def _delimiter(sample: Sample, options: Options) -> str | None:
    if options.format == "keys":
        if options.delimiter:
            message = "delimiter= does not apply to format='keys': leave it out"
            raise Unreadable(message, "delimiter", "format")
        return None
    if options.delimiter:
        return options.delimiter
    if options.format == "tsv":
        return "\t"
    seems_log = mostly(_LOG_LINE.match, [line.strip() for line in sample.lines])
    if seems_log and options.format is None and options.key is None:
        return None
    return find_delimiter(sample.block)


def _names(cells: list[str], width: int, delimiter: str) -> list[str]:
    """The header's cells. A name such as "op [put=0, get=1]" is put together again."""
    names: list[str] = []
    for cell in cells:
        if names and re.search(r"[(\[{][^)\]}]*$", names[-1]):  # a bracket is still open
            names[-1] += delimiter + cell
        else:
            names.append(cell)
    return names if len(names) == width else cells
