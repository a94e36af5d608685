"""The names and first rows of a file's columns, and searches among them by name or by value."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ._lines import mostly
from ._names import named, plain
from ._options import Column
from ._refusals import Unreadable, show


class Choice(NamedTuple):
    """The columns that were chosen for a role, and what the user should know of it."""

    at: tuple[int, ...] = ()
    guess: str = ""  # for `print(trace)`
    doubt: str = ""  # for a warning


@dataclass(frozen=True)
class Grid:
    """Columns are known by their positions. Searches look only at those that are `free`."""

    names: Sequence[str]  # all empty, if there is no header
    rows: Sequence[Sequence[str]]
    delimiter: str
    values: Sequence[list[str]]  # of each column, without the empty cells
    free: tuple[int, ...]  # the columns that have no role yet

    @classmethod
    def of(
        cls, names: Sequence[str], rows: Sequence[Sequence[str]], delimiter: str = ","
    ) -> "Grid":
        positions = tuple(range(len(names)))
        values = [[row[i] for row in rows if i < len(row) and row[i]] for i in positions]
        return cls(names, rows, delimiter, values, positions)

    def without(self, taken: Sequence[int]) -> "Grid":
        return replace(self, free=tuple(i for i in self.free if i not in taken))

    def named(self, pattern: str) -> tuple[int, ...]:
        """The columns whose names, in their plain form, match a pattern."""
        return tuple(i for i in self.free if named(pattern, self.names[i]))

    def best_named(self, ranks: list[str], among: Iterable[int] | None = None) -> tuple[int, ...]:
        """The columns with the best of some names. A whole name beats the end of a dotted one."""
        positions = self.free if among is None else tuple(among)
        whole = {i: plain(self.names[i]).replace("_", "") for i in positions}
        ends = {i: plain(self.names[i].rpartition(".")[2]).replace("_", "") for i in positions}
        for rank in ranks:
            for spellings in (whole, ends):
                found = tuple(i for i in positions if re.fullmatch(rank, spellings[i]))
                if found:
                    return found
        return ()

    def holds(self, position: int, shape: re.Pattern[str]) -> bool:
        """Whether most of a column's values match a regular expression."""
        return mostly(shape.fullmatch, self.values[position])

    def holding(self, shape: re.Pattern[str]) -> tuple[int, ...]:
        return tuple(i for i in self.free if self.holds(i, shape))

    def find(self, role: str, column: Column) -> int:
        """The position of a column that the caller asked for, be it free or not."""
        width = len(self.names)
        if not isinstance(column, str):
            if -width <= column < width:
                return int(column) % width
            fault = f"{role}={column} is not among the {width} columns of {self.shown}"
            raise self.refusal(fault, role)
        found = [i for i, name in enumerate(self.names) if name == column]
        found = found or [i for i, name in enumerate(self.names) if plain(name) == plain(column)]
        if len(found) != 1:
            fault = f"{'more than one' if found else 'no'} column is named {column!r}"
            advice = f"Pass {role}= with a name or a position"
            raise self.refusal(f"{fault} in {self.shown}. {advice}", role)
        return found[0]

    @property
    def shown(self) -> str:
        """The header, or else the first row, for a message."""
        return show(self.delimiter.join(self.names if any(self.names) else self.rows[0]))

    def argument(self, position: int) -> Column:
        """What a caller would pass to mean this column."""
        name = self.names[position]
        return name if name and self.names.count(name) == 1 else position

    def label(self, position: int) -> str:
        return repr(self.argument(position))

    def labels(self, positions: Sequence[int]) -> str:
        """Such as "'date' and 'time'", or "column 3"."""
        arguments = map(self.argument, positions)
        return " and ".join(repr(a) if isinstance(a, str) else f"column {a}" for a in arguments)

    def either(self, role: str, positions: Sequence[int]) -> str:
        """Such as "time='start' or time='end'"."""
        return " or ".join(f"{role}={self.label(i)}" for i in positions)

    def refusal(self, message: str, *arguments: str, kind: str = "") -> Unreadable:
        """A refusal that shows the columns, as naming one in an argument would mend it."""
        return Unreadable(message, *arguments, kind=kind, rows=self.rows, names=self.names)
