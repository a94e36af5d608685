"""The bank of problems, from which the practice page and `run.py exam` both draw.

`problem.py` says what a problem is, and each chapter's are in a file of their own.
"""

import importlib
import pkgutil
from collections.abc import Iterable
from pathlib import PurePosixPath

from .problem import BANK, Draw, Problem

__all__ = ["BANK", "Draw", "Problem", "by_page"]

for _module in pkgutil.iter_modules(__path__):  # In order of name, and so of chapter.
    if _module.name.startswith("chapter"):
        importlib.import_module(f"{__name__}.{_module.name}")


def by_page(docnames: Iterable[str]) -> dict[str, list[Problem]]:
    """The problems of those pages that have any. The name of chapter 3's starts with 03_."""
    found: dict[str, list[Problem]] = {}
    for docname in docnames:
        for problem in BANK.values():
            if PurePosixPath(docname).name.startswith(f"{problem.chapter:02}_"):
                found.setdefault(docname, []).append(problem)
    return found
