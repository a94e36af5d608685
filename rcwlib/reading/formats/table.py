"""CSV, TSV and the like: cells between delimiters, perhaps under a header."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from .._columns import find_columns
from .._grid import Grid
from .._layout import Layout
from .._lines import Block, mostly
from .._options import Options
from .._refusals import Unreadable
from .._rows import NO_REQUEST, Fault, Rows
from ._cells import Row, first_rows, split_rows
from ._delimiter import find_delimiter
from ._header import HeaderSearch, unknown_header
from ._scan import scan_delimited

# Words and then a quote, as in a log whose user agents hold commas. They do not make it a table.
_LOG_LINE = re.compile(r'[^",;|\t]* [^",;|\t]* "')
_COMMENT = re.compile(r"([#%]+|//) +\S")  # at the start of a line. "#python" may be a key


@dataclass(frozen=True, kw_only=True)
class TableLayout(Layout):
    delimiter: str
    names: tuple[str, ...]  # of each column, and empty if there is no header
    header: tuple[str, ...]  # the header's cells, which files that were joined repeat
    first_line: int  # of the data

    def rows(self, blocks: Iterator[Block], options: Options) -> Iterator[Rows]:
        limit = options.max_line_length
        numbers, held = range(0), list[str]()  # the lines from a quote that a block left open
        for block in blocks:
            block = block.since(self.first_line)
            if held:
                data = "\n".join([*held, ""]).encode() + block.data
                block, held = replace(block, first=numbers.start, data=data), []
            if block.is_worth_scanning and (scanned := self._scan(block, limit)):
                yield scanned
                continue
            lines = block.every_line()
            numbers = range(block.first, block.first + len(lines))
            rows = list(split_rows(0, lines, self.delimiter, limit))
            end = _first_open_quote(rows, lines, limit)
            yield self._full_rows([row for row in rows if row.first < end], numbers, lines)
            numbers, held = numbers[end:], lines[end:]
        if held:
            yield self._full_rows(list(split_rows(0, held, self.delimiter, limit)), numbers, held)

    def _scan(self, block: Block, limit: int) -> Rows | None:
        """The block's rows, or None if a quote may run on into lines that were scanned as rows."""
        scan = scan_delimited(block, self.fields, self.names, self.delimiter, has_quotes=True)
        if 2 * scan.is_odd.sum() > block.line_count:  # the plain reader alone is quicker
            return None
        numbers, lines = scan.odd_lines()
        rows: list[Row] = []
        for i, line in enumerate(lines):
            rows += split_rows(i, [line], self.delimiter, limit)
        if any(row.stray_quote for row in rows):
            return None
        return scan.merge(self._full_rows(rows, numbers, lines))

    def _full_rows(self, rows: list[Row], numbers: Sequence[int], lines: list[str]) -> Rows:
        """Sort rows into data and faults. Each row's `first` is a position in `lines`."""
        width, key, time = len(self.names), self.fields.at["key"], self.fields.at["time"]
        # In a short row, only a later delimiter shows that the key and the time are whole.
        fewest = min(width, max(key + time) + 2)
        header, kept, table, faults = list(self.header), [], [], []
        for i, _, cells, stray_quote in rows:
            if header and cells[: len(header)] == header:
                continue
            if not time and _COMMENT.match(lines[i]):  # with times, it is refused for its time
                faults.append(Fault(numbers[i], NO_REQUEST, lines[i]))
            elif stray_quote:
                faults.append(Fault(numbers[i], "a stray quote", cells[0]))
            elif len(cells) < fewest or any(cells[width:]):
                reason = f"{len(cells)} columns instead of {width}"
                faults.append(Fault(numbers[i], reason, self.delimiter.join(cells)))
            else:
                kept.append(numbers[i])
                table.append(cells if len(cells) >= width else cells + [""] * (width - len(cells)))
        return Rows(self.fields, kept, lambda i: [cells[i] for cells in table], faults)


def _first_open_quote(rows: list[Row], lines: list[str], max_length: int) -> int:
    """The first of the lines whose quote the next block may close, or else their count."""
    end, length = len(lines), 0
    strays = {row.first for row in rows if row.stray_quote}
    for i in reversed(range(len(lines))):
        length += len(lines[i]) + 1
        if length > max_length:
            break
        if i in strays:
            end = i
    return end


def detect(block: Block, options: Options) -> TableLayout | None:
    delimiter = _delimiter(block, options)
    if delimiter is None:
        return None
    rows = first_rows(block, delimiter)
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
        key = columns.at["key"][0]
        keys = [row[key] for row in body if key < len(row)]
        columns = replace(columns, doubts=columns.doubts + unknown_header(keys))
    if not columns.at["time"] and any(_COMMENT.match(row[0]) for row in body):
        guess = "Lines such as '# note' were left out. A key that starts so must be in quotes."
        columns = replace(columns, guesses=(*columns.guesses, guess))
    return TableLayout(
        kind="a table" if header else "a table with no header",
        fields=columns,
        delimiter=delimiter,
        names=tuple(names),
        header=tuple(cells),
        first_line=first_line,
        has_scanner=delimiter.isascii(),
    )


def _delimiter(block: Block, options: Options) -> str | None:
    if options.format == "keys":
        if options.delimiter:
            message = "delimiter= does not apply to format='keys': leave it out"
            raise Unreadable(message, "delimiter", "format")
        return None
    if options.delimiter:
        return options.delimiter
    if options.format == "tsv":
        return "\t"
    seems_log = mostly(_LOG_LINE.match, [line.strip() for line in block.sample])
    if seems_log and options.format is None and options.key is None:
        return None
    return find_delimiter(block)


def _names(cells: list[str], width: int, delimiter: str) -> list[str]:
    """The header's cells. A name such as "op [put=0, get=1]" is put together again."""
    names: list[str] = []
    for cell in cells:
        if names and re.search(r"[(\[{][^)\]}]*$", names[-1]):  # a bracket is still open
            names[-1] += delimiter + cell
        else:
            names.append(cell)
    return names if len(names) == width else cells
