"""Find the row that names a table's columns. These are heuristics.

Exported,2024-01-31     a title, which is passed over
                        a blank line, which may set it apart
time,key,size           the header
0,a,512                 data
"""

import re

from .._lines import mostly
from .._names import KNOWN, named, plain
from .._options import Options
from .._refusals import show
from .._times import looks_like_time
from ._cells import Row

TITLE_LINES = 10  # a blank line this near the top may end a title. Further down it is only a gap
HEADER_ROWS = 30  # in which to look for a header: exports put up to a page of notes above it
_FEWEST_ALIKE = 5  # keys of one shape that make a first key of another shape stand out
_WORD_OR_NOTHING = re.compile(r"[#@_ ]*[^\W\d]|$")  # how a name starts: "ts", "# ts", "@ts"
_KEY_SHAPES = (
    re.compile(r"-?\d+"),  # a number
    re.compile(r"(/|https?://).*"),  # a URL
    re.compile(r"\D*\d.*"),  # anything with a digit
)


class HeaderSearch:
    """Looks for the header among the first rows of a table, most of which have `width` cells."""

    def __init__(self, rows: list[Row], width: int, options: Options) -> None:
        self.rows, self.width = rows, width
        self.is_promised = options.header is True
        asked = options.columns("key") + options.columns("time")
        self.asked_names = {plain(name) for name in asked if isinstance(name, str)}
        # The columns of numbers or dates. The later rows tell, as they are surely data.
        later = [row.cells for row in rows[len(rows) // 2 :] if len(row.cells) == width]
        self.numeric_columns = [
            column
            for column in range(width)
            if mostly(looks_like_time, [cells[column] for cells in later])
        ]

    def find(self) -> Row | None:
        """A row with a known name, or else a row of words just above the first numbers."""
        by_names = self._by_names()
        if by_names is not None:
            return by_names
        first_data = self._first_data_row()
        if first_data > 0 and self.numeric_columns and self._could_be_header(first_data - 1):
            return self.rows[first_data - 1]
        return self.rows[first_data] if self.is_promised else None

    def _by_names(self) -> Row | None:
        """The first full row of names above the data, or else the last short one."""
        short_row = None  # it may be a title such as "File,log.csv", so the search goes on
        data_has_begun = False
        for i, row in enumerate(self.rows[:HEADER_ROWS]):
            # A title can look like data. Only a blank line after it shows that it was none.
            is_above_data = not data_has_begun or self._follows_title(i)
            if is_above_data and self._has_names(i):
                if _filled_cells(row) >= self.width or not self.numeric_columns:
                    return row
                short_row = row
            else:
                data_has_begun = data_has_begun or self._could_be_data(row)
                if data_has_begun and short_row is not None:
                    break
        return short_row

    def _first_data_row(self) -> int:
        for i, row in enumerate(self.rows[:HEADER_ROWS]):
            if self._could_be_data(row):
                return i
        return 0

    def _follows_title(self, i: int) -> bool:
        """Whether a row is near the top, and has a blank line above it."""
        return 0 < i < TITLE_LINES and self.rows[i].first > self.rows[i - 1].last + 1

    def _has_names(self, i: int) -> bool:
        """Whether a row has a name that is known, or that the caller gave."""
        cells = self.rows[i].cells
        if len(cells) < min(2, self.width):
            return False
        names = {plain(cell) for cell in cells if not cell.startswith("/")}  # "/page" is a key
        has_known = any(named(KNOWN, name) for name in names)
        has_numbers = any(map(looks_like_time, cells))
        if not (self.asked_names & names or (has_known and not has_numbers)):
            return False
        caller_expects_header = bool(self.asked_names) or self.is_promised
        return caller_expects_header or not self._recurs(i)

    def _could_be_header(self, i: int) -> bool:
        """Whether a row is all words. The first may be missing, as above pandas' index."""
        cells = self.rows[i].cells
        if len(cells) != self.width:
            return False
        is_words = all(map(_WORD_OR_NOTHING.match, cells)) and all(cells[1:])
        return self.is_promised or (is_words and not self._recurs(i))

    def _could_be_data(self, row: Row) -> bool:
        """Whether a row has a number where numbers belong. In a table with none, two cells do."""
        if not self.numeric_columns:
            return _filled_cells(row) >= min(2, self.width)
        cells = [row.cells[column] for column in self.numeric_columns if column < len(row.cells)]
        return any(map(looks_like_time, cells))

    def _recurs(self, i: int) -> bool:
        """Whether a row's cell comes again down its column, as a value does and a name does not."""
        cells = self.rows[i].cells
        for later in self.rows[i + 1 :]:
            if later.cells == cells:
                continue  # files that were joined repeat their header
            pairs = zip(cells, later.cells, strict=False)
            if any(cell and cell == below for cell, below in pairs):
                return True
        return False


def _filled_cells(row: Row) -> int:
    return sum(1 for cell in row.cells if cell)


def unknown_header(keys: list[str]) -> tuple[str, ...]:
    """A warning, if the first key is unlike all the others and so may be a header."""
    if len(keys) <= _FEWEST_ALIKE:
        return ()
    first, *others = (key.strip('"') for key in keys)
    for shape in _KEY_SHAPES:
        if not shape.fullmatch(first) and all(map(shape.fullmatch, others)):
            advice = "could be a header. Pass header=True or header=False"
            return (f"{show(first)} was read as a key but {advice}",)
    return ()
