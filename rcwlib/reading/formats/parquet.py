"""Parquet, through arro3. A nested field is a column with a dotted name, and a row is a line."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from .._columns import find_columns
from .._grid import Grid
from .._layout import Layout
from .._lines import SAMPLE
from .._options import Options
from .._refusals import Unreadable
from .._rows import Rows
from .json_lines import refuse_lists_of_keys

MAGIC = b"PAR1\x15"
_ROWS = 16_384  # in a batch: about as many as in a few blocks of text


@dataclass(frozen=True, kw_only=True)
class ParquetLayout(Layout):
    names: tuple[str, ...]  # of each column

    def rows(self, blocks: Iterator[dict[str, Any]], options: Options) -> Iterator[Rows]:
        first = 1
        for arrays in blocks:
            rows = self._pick(arrays, first)
            first += len(rows.lines)
            yield rows

    def _pick(self, arrays: dict[str, Any], first: int) -> Rows:
        lines = range(first, first + len(arrays[self.names[0]]))
        return Rows(
            self.fields, lines, lambda i: list(map(str.strip, _texts(arrays[self.names[i]]))), []
        )


def read_arrays(source: str | bytes) -> Iterator[dict[str, Any]]:
    """Batches of a file, given its name or its content. Each has an array for each column."""
    try:
        from arro3.io import read_parquet
    except ImportError:
        raise Unreadable("Parquet needs the package arro3-io. Install it, or save as CSV") from None
    with _as_refusal():
        for batch in read_parquet(source, batch_size=_ROWS):
            yield dict(_leaves(batch.to_struct_array(), ""))


def detect(arrays: dict[str, Any], options: Options) -> ParquetLayout:
    from arro3.core import DataType

    lists = [name for name, array in arrays.items() if DataType.is_nested(array.type)]
    names = [name for name in arrays if name not in lists]
    refuse_lists_of_keys(lists, names, options)
    if not names:
        raise Unreadable("the file starts with no readable records")
    columns = [_texts(arrays[name].slice(0, min(SAMPLE, len(arrays[name])))) for name in names]
    grid = Grid.of(names, list(zip(*columns, strict=True)))
    return ParquetLayout(kind="Parquet", fields=find_columns(grid, options), names=tuple(names))


def _leaves(array: Any, name: str) -> Iterator[tuple[str, Any]]:
    from arro3.core import DataType, struct_field

    if DataType.is_struct(array.type):
        for position, field in enumerate(array.type.fields):
            inner_name = f"{name}.{field.name}" if name else field.name
            yield from _leaves(struct_field(array, position), inner_name)
    else:
        yield name, array


def _texts(array: Any) -> list[str]:
    from arro3.core import DataType

    with _as_refusal():
        zone = ""
        if DataType.is_timestamp(array.type) and array.type.tz:  # it is stored in UTC
            array = array.cast(DataType.int64()).cast(DataType.timestamp(array.type.time_unit))
            zone = "Z"
        if DataType.is_binary(array.type) or DataType.is_large_binary(array.type):
            return [(data or b"").decode(errors="backslashreplace") for data in array.to_pylist()]
        if DataType.is_fixed_size_binary(array.type):  # such as a UUID
            return [(data or b"").hex() for data in array.to_pylist()]
        return [text + zone if text else "" for text in array.cast(DataType.string()).to_pylist()]


@contextmanager
def _as_refusal() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, GeneratorExit, MemoryError, SystemExit):
        raise
    except BaseException as error:  # a panic in arro3's Rust is no Exception
        raise Unreadable(f"the Parquet file is damaged or unusual ({error})") from None
