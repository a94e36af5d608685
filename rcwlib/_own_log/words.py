"""Amounts in words, and the library's warnings as sentences."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from .._checks import RCWWarning
from .._time import calendar
from ..trace import _in_bytes

Warnings = dict[str, RCWWarning]  # each under its sentence
AGES = {60: "a minute", 300: "5 minutes", 3600: "an hour", 86_400: "a day", 604_800: "a week"}


def money(amount: float) -> str:
    if 0 < amount < 0.005:
        return "under $0.01"
    return f"${amount:,.2f}" if amount < 1000 else f"${amount:,.0f}"


def percent(share: float) -> str:
    return f"{share:.1%}"


def room(capacity: float, unit: str) -> str:
    return _in_bytes(capacity) if unit == "bytes" else f"{capacity:,.0f} objects"


def age(seconds: float) -> str:
    return AGES.get(seconds) or calendar.length(seconds)  # type: ignore[call-overload]


def sentence(text: str) -> str:
    """With a capital and a full stop. An argument such as cacheable=True keeps its case."""
    first_word = text.partition(" ")[0]
    if first_word.isalpha():
        text = text[0].upper() + text[1:]
    return text if text.endswith(".") else f"{text}."


@contextmanager
def collecting(found: Warnings) -> Iterator[None]:
    """Add the library's warnings to `found`, in place of showing them."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RCWWarning)
        yield
    for warning in caught:
        if isinstance(warning.message, RCWWarning):
            found[sentence(str(warning.message))] = warning.message
        else:
            warnings.warn(warning.message, stacklevel=1)
