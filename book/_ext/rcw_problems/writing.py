"""Numbers and tables, as the book writes them."""

import re
from collections.abc import Iterable
from decimal import Decimal

FORMULA = re.compile(r"\$\$.+?\$\$|\$.+?\$", re.DOTALL)
THOUSANDS = re.compile(r"(?<=\d),(?=\d{3})")


def rounded(value: float, digits: int = 4) -> float:
    """A number to so many significant digits."""
    return float(f"{value:.{digits}g}")


def plain(value: float) -> str:
    """All of a number's digits, for a program to read: 12000 or 0.00005, and never 5e-05."""
    return f"{Decimal(repr(float(value))).normalize():f}"


def n(value: float) -> str:
    """A number for a reader: four significant digits, or all its whole digits, as in 12,345."""
    return f"{value:,.0f}" if abs(value) >= 1000 else plain(rounded(value))


def listed(items: Iterable[object]) -> str:
    """As in "3, 5 and 10"."""
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def table(rows: Iterable[Iterable[object]]) -> str:
    """A Markdown table, whose first row is its heading."""
    heading, *body = [[_cell(value) for value in row] for row in rows]
    lines = [heading, ["---"] * len(heading), *body]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _cell(value: object) -> str:
    if isinstance(value, int | float):
        return "∞" if value == float("inf") else n(value).replace("-", "−")
    return str(value)


def tidy(text: str) -> str:
    """Drop the source's indentation, and keep TeX from spacing out the comma in 1,000."""
    text = re.sub(r"(?m)^ +", "", text).strip()
    return FORMULA.sub(lambda formula: THOUSANDS.sub("{,}", formula[0]), text)
