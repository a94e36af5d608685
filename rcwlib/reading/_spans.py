"""A column of texts that are still bytes in their block, so that no row costs a Python object."""

import secrets
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..kernels._jit import Floats, Integers
from .scanners.numbering import FREE, copy_texts, number_texts
from .scanners.values import read_dates, read_numbers
from .scanners.words import PADDING, Bytes

_CODEC = ("utf-8", "surrogatepass")  # JSON can hold half of a surrogate pair
GROWTH = 8  # an array grows by one part in this many, so that little of it is ever spare


class Spans:
    """Text i is the UTF-8 in `data[starts[i]:ends[i]]`. Indexing selects rows, as in NumPy."""

    def __init__(self, data: Bytes, starts: Integers, ends: Integers) -> None:
        self.data, self.starts, self.ends = data, starts, ends

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Spans":
        encoded = [text.encode(*_CODEC) for text in texts]
        bounds = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
        return cls(padded(*encoded), bounds[:-1], bounds[1:])

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, rows: slice | NDArray[Any]) -> "Spans":
        return Spans(self.data, self.starts[rows], self.ends[rows])

    def __iter__(self) -> Iterator[str]:
        if not len(self):
            return iter(())
        lines = concatenate([self], b"\n")
        texts = str(lines.data[:-PADDING].data, *_CODEC).split("\n")[:-1]
        if len(texts) == len(self):  # as no text holds a newline
            return iter(texts)
        return (str(self.data[i:j].data, *_CODEC) for i, j in np.c_[self.starts, self.ends])

    @cached_property
    def lengths(self) -> Integers:
        return self.ends - self.starts

    def rows_equal_to(self, text: str) -> NDArray[np.intp]:
        rows = np.flatnonzero(self.lengths == len(text.encode()))
        for i, byte in enumerate(text.encode()):
            rows = rows[self.data[self.starts[rows] + i] == byte] if len(rows) else rows
        return rows

    def replaced(self, rows: NDArray[Any], texts: list[str]) -> "Spans":
        """A copy with other texts in some rows."""
        new, starts, ends = Spans.of(texts), self.starts.copy(), self.ends.copy()
        starts[rows], ends[rows] = len(self.data) + new.starts, len(self.data) + new.ends
        return Spans(np.concatenate([self.data, new.data]), starts, ends)

    @cached_property
    def whole_numbers(self) -> Floats:
        return self.numbers("")

    def numbers(self, mark: str) -> Floats:
        """Each text as a number with this decimal mark, or NaN."""
        values = np.empty(len(self), np.float64)
        read_numbers(self.data, self.starts, self.ends, ord(mark) if mark else -1, values)
        return values

    def dates(self) -> Floats:
        """Each text as seconds since 1970, or NaN."""
        values = np.empty(len(self), np.float64)
        read_dates(self.data, self.starts, self.ends, values)
        return values


Texts = list[str] | Spans  # a column from the plain reader, or from a scanner


class TextTable:
    """Numbers texts by their bytes, in order of first appearance, and keeps a copy of each."""

    def __init__(self) -> None:
        self.count, self.slots = 0, np.empty(0, np.int32)
        self.text, self.bounds = np.zeros(PADDING, np.uint8), np.zeros(1, np.int64)
        self.seed = np.uint64(secrets.randbits(64))  # so that no file can aim its keys at one slot

    def number(self, texts: Spans) -> NDArray[np.int32]:
        most_keys = self.count + len(texts)
        grow(self.bounds, most_keys + 1)
        grow(self.text, int(self.bounds[self.count] + texts.lengths.sum()) + PADDING)
        if 2 * most_keys >= len(self.slots):  # enter the keys anew in a larger table
            known, self.count = self.keys(), 0
            self.slots = np.full(2 << most_keys.bit_length(), FREE, np.int32)
            self._enter(known)
        return self._enter(texts)

    def keys(self) -> Spans:
        return Spans(self.text, self.bounds[: self.count], self.bounds[1 : self.count + 1])

    def finish(self) -> NDArray[Any]:
        """The keys as strings. The table's own copy shrinks meanwhile, to save memory."""
        keys, step = np.empty(self.count, object), 1 + self.count // GROWTH
        del self.slots
        for start in reversed(range(0, self.count, step)):
            keys[start : start + step] = np.fromiter(self.keys()[start : start + step], object)
            self.text.resize(int(self.bounds[start]) + PADDING, refcheck=False)
        return keys

    def _enter(self, texts: Spans) -> NDArray[np.int32]:
        ids = np.empty(len(texts), np.int32)
        table = self.seed, self.slots, self.text, self.bounds, self.count
        self.count = number_texts(texts.data, texts.starts, texts.ends, *table, ids)
        return ids


def grow(array: NDArray[Any], length: int) -> None:
    """Make an array at least so long, in place. No view of it may be in use."""
    if length > len(array):
        array.resize(length + length // GROWTH, refcheck=False)


def padded(*pieces: bytes) -> Bytes:
    """Some bytes in a row, as the scanners need them."""
    return np.frombuffer(bytearray().join([*pieces, bytes(PADDING)]), np.uint8)


def concatenate(columns: Sequence[Spans], gap: bytes = b"") -> Spans:
    """Each row's texts as one. The byte `gap`, if there is one, follows each text in the data."""
    lengths = sum(column.lengths + len(gap) for column in columns)
    ends = np.cumsum(lengths, dtype=np.int64)
    data = np.full(int(np.sum(lengths)) + PADDING, ord(gap or b"\0"), np.uint8)
    starts = places = ends - lengths
    for column in columns:
        copy_texts(column.data, column.starts, column.ends, data, places)
        places = places + column.lengths + len(gap)
    return Spans(data, starts, ends - len(gap))


def distinct(texts: Texts) -> tuple[list[str], NDArray[np.int32]]:
    """The different texts in order of first appearance, and each row's position among them."""
    if isinstance(texts, Spans):
        table = TextTable()
        positions = table.number(texts)
        return list(table.keys()), positions
    numbers = {text: i for i, text in enumerate(dict.fromkeys(texts))}
    return list(numbers), np.fromiter(map(numbers.__getitem__, texts), np.int32, len(texts))


def take(column: Any, rows: slice | NDArray[Any]) -> Any:
    """Some rows of an array, of `Spans` or of a list."""
    if isinstance(column, list):
        return np.fromiter(column, object, len(column))[rows].tolist()
    return column[rows]
