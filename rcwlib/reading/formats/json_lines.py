"""One JSON object a line. A nested field is a column with a dotted name."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

from .._columns import find_columns
from .._grid import Grid
from .._json import parse_objects
from .._layout import Layout
from .._lines import SAMPLE, Block, mostly
from .._names import KEYS, named, plain
from .._options import Options
from .._refusals import Unreadable
from .._rows import Fault, Rows
from ._request_lines import prevails

FieldPath = tuple[str, ...]  # the names that lead to a field
_OBJECT = re.compile(r'\{\s*"')
_NAMING_RECORDS = 10 * SAMPLE  # a field that only some records have should still be found
_RECORDS_AT_A_TIME = 1000  # so few dicts stay in the processor's cache
_MAX_FIELDS = 1000  # beyond this, the names are data, such as users' own headers


@dataclass(frozen=True, kw_only=True)
class JsonLayout(Layout):
    paths: tuple[FieldPath, ...]  # of each column

    def rows(self, blocks: Iterator[Block], options: Options) -> Iterator[Rows]:
        for block in blocks:
            numbers, texts = block.lines()
            for start in range(0, len(texts), _RECORDS_AT_A_TIME):
                part = slice(start, start + _RECORDS_AT_A_TIME)
                yield self._split(numbers[part], texts[part])

    def _split(self, numbers: Sequence[int], texts: list[str]) -> Rows:
        records = parse_objects(numbers, texts)
        faults = []
        if None in records:
            lines = list(zip(numbers, texts, records, strict=True))
            faults = [Fault(n, "not a JSON object", text) for n, text, got in lines if got is None]
            numbers = [number for number, _, record in lines if record is not None]
            records = [record for record in records if record is not None]
        return Rows(self.fields, numbers, lambda i: _column(records, self.paths[i]), faults)


def detect(block: Block, options: Options) -> JsonLayout | None:
    if not block.sample or not (
        mostly(_OBJECT.match, block.sample)
        or (_OBJECT.match(block.sample[0]) and prevails(_OBJECT, block.sample))
    ):
        return None
    numbers, texts = block.lines()
    parsed = parse_objects(numbers[:_NAMING_RECORDS], texts[:_NAMING_RECORDS])
    records = [record for record in parsed if record]
    leaves = [leaf for record in records for leaf in _leaves(record, ())]
    paths = list(dict.fromkeys(path for path, value in leaves if not isinstance(value, list)))
    lists = {path for path, value in leaves if isinstance(value, list)}
    paths = paths[:_MAX_FIELDS]
    names = [".".join(path) for path in paths]
    refuse_lists_of_keys(sorted(".".join(path) for path in lists), names, options)
    if not paths:
        raise Unreadable("the file starts with no readable records")
    rows = list(zip(*(_column(records[:SAMPLE], path) for path in paths), strict=True))
    columns = find_columns(Grid.of(names, rows), options)
    return JsonLayout(kind="JSON lines", fields=columns, paths=tuple(paths))


def refuse_lists_of_keys(lists: list[str], others: list[str], options: Options) -> None:
    """Say so if the field that is meant as the key is one of those that hold lists."""
    asked = {plain(name) for name in options.columns("key") if isinstance(name, str)}
    no_other_key = options.key is None and not any(named(KEYS, name) for name in others)
    for name in lists:
        if name not in others and (plain(name) in asked or (no_other_key and named(KEYS, name))):
            advice = "To make a request of each item, put them all in one list, for Trace(keys)"
            raise Unreadable(f"{name!r} holds a list in each record, and not one key. {advice}")


def _leaves(value: Any, path: FieldPath) -> Iterator[tuple[FieldPath, Any]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _leaves(inner, (*path, name))
    else:
        yield path, value


def _column(records: list[Any], path: FieldPath) -> list[str]:
    """Each record's text at a path. It is empty where the field is absent, null or a list."""
    try:  # usually every record has the field, and numbers were left as text
        found: Iterable[Any] = records
        for name in path:
            found = map(itemgetter(name), found)
        return list(map(str.strip, found))
    except (KeyError, TypeError):
        values = records
    for name in path:
        values = [value.get(name) if isinstance(value, dict) else None for value in values]
    return [_text(value) for value in values]


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    return value.strip() if isinstance(value, str) else ""
