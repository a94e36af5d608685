"""W3C logs: cells between spaces or tabs, named by the last #Fields line above them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .._columns import find_columns
from .._grid import Grid
from .._layout import Layout
from .._lines import SAMPLE, Block
from .._options import Options
from .._rows import Fault, Fields, Rows
from ._scan import scan_delimited

_FIELDS = "#Fields:"
_CELL = re.compile(r'"(?:[^"]|"")*"|[^ ]+')


class _Section(NamedTuple):
    """Lines that stand under the same #Fields."""

    names: tuple[str, ...]
    numbers: list[int]
    cells: list[list[str]]
    faults: list[Fault]

    def find_fields(self, options: Options) -> Fields:
        return find_columns(Grid.of(self.names, self.cells[:SAMPLE], " "), options)

    def rows(self, fields: Fields) -> Rows:
        return Rows(
            fields, self.numbers, lambda i: [row[i].strip() for row in self.cells], self.faults
        )


@dataclass(frozen=True, kw_only=True)
class W3CLayout(Layout):
    names: tuple[str, ...]  # of the first section. A server may change them when it restarts
    has_scanner: bool = True

    def rows(self, blocks: Iterator[Block], options: Options) -> Iterator[Rows]:
        names: tuple[str, ...] = ()
        known = {self.names: self.fields}
        for block in blocks:
            if block.is_worth_scanning and len(names) > 1 and names in known:
                delimiter = "\t" if b"\t" in block.data else " "
                scan = scan_delimited(block, known[names], names, delimiter, delimiter == " ")
                odd, *later_sections = _sections(names, *scan.odd_lines())
                if not later_sections:
                    yield scan.merge(odd.rows(known[names]))
                    continue
            for section in _sections(names, *block.lines()):
                names = section.names
                if section.cells and names not in known:
                    known[names] = section.find_fields(options)
                yield section.rows(known.get(names, Fields()))


def detect(block: Block, options: Options) -> W3CLayout | None:
    if not re.match(rb"\s*(#.*\n)*#Fields:", block.data):
        return None
    for section in _sections((), *block.lines()):
        if section.cells:
            fields = section.find_fields(options)
            return W3CLayout(kind="a W3C log", fields=fields, names=section.names)
    return W3CLayout(kind="a W3C log", fields=Fields(), names=())


def _sections(names: tuple[str, ...], numbers: Sequence[int], texts: list[str]) -> list[_Section]:
    """Split some lines, of which the first stand under these names."""
    section = _Section(names, [], [], [])
    sections = [section]
    for number, text in zip(numbers, texts, strict=True):
        if text[0] == "#":
            if text.startswith(_FIELDS):
                section = _Section(tuple(text.removeprefix(_FIELDS).split()), [], [], [])
                sections.append(section)
            continue
        if "\t" in text:
            cells = text.split("\t")
        elif '"' in text:
            cells = [cell.strip('"') for cell in _CELL.findall(text)]
        else:
            cells = list(filter(None, text.split(" ")))
        if len(cells) == len(section.names):
            section.numbers.append(number)
            section.cells.append(cells)
        else:
            section.faults.append(Fault(number, "not as in #Fields", text))
    return sections
