"""Number the keys of a log in order of first appearance."""

from collections import defaultdict
from itertools import count, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._spans import Spans, Texts, TextTable, concatenate, distinct
from .scanners.numbering import FREE, number_keys

KEY_COST = 80  # bytes that a text key is charged beyond its length, for Python's record of it
_OTHER_HOST = "\0"  # starts a key that is not of the first host. No logged key holds it
_FEW_REQUESTS = 16_000  # which a dict numbers in milliseconds, long before numba has started


class TextKeys:
    """Keys that are text, in a dict until a scanner brings some, and then in a compiled table.

    The host enters them only if the log turns out to have several.
    """

    def __init__(self) -> None:
        self.numbers: defaultdict[str, int] = defaultdict(count().__next__)  # a new key: the next
        self.table: TextTable | None = None
        self.first_host = ""
        self.has_several_hosts = False
        self.bytes = 0

    def __len__(self) -> int:
        return len(self.numbers) if self.table is None else self.table.count

    def number(self, keys: Texts, hosts: Texts | None) -> NDArray[np.int32]:
        if hosts is not None:
            keys = self._with_hosts(keys, hosts)
        if self.table is None and isinstance(keys, Spans):
            self.table = TextTable()
            self.table.number(Spans.of(list(self.numbers)))
            self.numbers.clear()
        if self.table is not None:
            ids = self.table.number(keys if isinstance(keys, Spans) else Spans.of(keys))
            self.bytes = int(self.table.bounds[len(self)]) + KEY_COST * len(self)
            return ids
        known = len(self)
        ids = np.fromiter(map(self.numbers.__getitem__, keys), np.int32, len(keys))
        new = list(islice(reversed(self.numbers), len(self) - known))
        self.bytes += len("".join(new).encode(errors="replace")) + KEY_COST * len(new)
        return ids

    def finish(self) -> NDArray[Any]:
        """The distinct keys. Nothing can be numbered afterwards."""
        keys = np.fromiter(self.numbers, object) if self.table is None else self.table.finish()
        self.numbers.clear()
        if self.has_several_hosts:
            for i, key in enumerate(keys):
                keys[i] = key[1:] if key[0] == _OTHER_HOST else _address(self.first_host, key)
        return keys

    def _with_hosts(self, keys: Texts, hosts: Texts) -> Texts:
        logged, host_of = distinct(hosts)
        names = [name.lower().removesuffix(":80").removesuffix(":443") for name in logged]
        self.first_host = self.first_host or next((n for n in names if n not in ("", "-")), "")
        prefixes = ["" if n in ("", "-", self.first_host) else _OTHER_HOST + n for n in names]
        if not any(prefixes):
            return keys
        self.has_several_hosts = True
        if isinstance(keys, Spans) and (keys.data[keys.starts] == ord("/")).all():
            return concatenate([Spans.of(prefixes)[host_of], keys])
        pairs = zip(map(prefixes.__getitem__, host_of.tolist()), keys, strict=True)
        return [_address(prefix, key) if prefix else key for prefix, key in pairs]


def _address(host: str, path: str) -> str:
    return host + path if path[0] in "/*" or "://" in path else f"{host}/{path}"


class IntegerKeys:
    """Keys that are 64-bit numbers, in a dict at first and then in a compiled hash table."""

    def __init__(self) -> None:
        self.requests = self.count = 0
        self.keys, self.slots = np.empty(0, np.uint64), np.empty(0, np.int32)

    def __len__(self) -> int:
        return self.count

    @property
    def is_compiled(self) -> bool:
        return self.requests > _FEW_REQUESTS

    @property
    def bytes(self) -> int:
        return 24 * self.count  # a key, its size, and two slots

    def number(self, keys: NDArray[np.uint64], hosts: None) -> NDArray[np.int32]:
        self.requests += len(keys)
        if not self.is_compiled:
            return self._number_few(keys)
        self.make_room(len(keys))
        ids = np.empty(len(keys), np.int32)
        self.count = number_keys(keys, self.slots, self.keys, self.count, ids)
        return ids

    def finish(self) -> NDArray[Any]:
        return self.keys[: self.count].copy()

    def _number_few(self, keys: NDArray[np.uint64]) -> NDArray[np.int32]:
        numbers = {key: i for i, key in enumerate(self.keys.tolist())}
        ids = [numbers.setdefault(key, len(numbers)) for key in keys.tolist()]
        self.keys, self.count = np.array(list(numbers), np.uint64), len(numbers)
        return np.array(ids, np.int32)

    def make_room(self, more: int) -> None:
        """See that the hash table will be at most half full, with `more` new keys."""
        needed = self.count + more
        if 2 * needed <= len(self.slots):
            return
        known, room = self.finish(), 1 << needed.bit_length()
        self.keys, self.slots = np.empty(room, np.uint64), np.full(2 * room, FREE, np.int32)
        number_keys(known, self.slots, self.keys, 0, np.empty(len(known), np.int32))
