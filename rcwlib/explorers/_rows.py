"""How a program takes its settings and hands back its results.

A program is a portable function. The browser runs it as WebAssembly, and Python runs it as it
stands. It reads `settings.capacity` and the like, and adds named rows of three numbers.
"""

from typing import Any

import numpy as np

from .. import _checks
from ..kernels._jit import Floats, portable

Settings = Any  # a named tuple of the explorer's controls, its `seed` and its arrays
Rows = list[tuple[str, float, float, float]]  # name, x, y, extra
Results = dict[str, Floats]  # the rows under each name


def _first_seeds(rng: int) -> list[np.uint64]:
    generator = _checks.generator(rng)
    return [_checks.seed(generator) for _ in range(3)]


# What the library draws from rng=0, 1, ..., so that Python can repeat any run in the browser.
SEEDS = np.array([_first_seeds(rng) for rng in range(100)])


@portable
def emit(rows: Rows, series: str, x: float, y: float = 0.0, extra: float = 0.0) -> None:
    """Add a mark to the `Series` of that name."""
    rows.append((_tag(series), 1.0 * x, 1.0 * y, 1.0 * extra))


@portable
def quote(rows: Rows, field: str, value: float) -> None:
    """Give the sentences the number for their `{field:style}`."""
    rows.append((_tag(field), 1.0 * value, 0.0, 0.0))


def collect(rows: Rows) -> Results:
    """Sort rows by name."""
    lists: dict[str, list[list[float]]] = {}
    for name, *numbers in rows:
        lists.setdefault(name, []).append(numbers)
    return {name: np.array(table) for name, table in lists.items()}


def _tag(name: str) -> str:
    """A name in a row. Compiled, it is the address of its letters, which web/programs.js reads."""
    return name
