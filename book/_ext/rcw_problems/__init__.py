"""The bank of problems, from which the practice page and `run.py exam` both draw.

`problem.py` says what a problem is, and each chapter's are in a file of their own.
"""

import importlib
import pkgutil

from .problem import BANK, Draw, Problem

__all__ = ["BANK", "Draw", "Problem"]

for _module in pkgutil.iter_modules(__path__):  # In order of name, and so of chapter.
    if _module.name.startswith("chapter"):
        importlib.import_module(f"{__name__}.{_module.name}")
