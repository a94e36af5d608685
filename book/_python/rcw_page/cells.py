"""Run a live cell, after the earlier cells that it needs. cells.js calls `run`.

Each cell's variables are kept as it left them. So a cell sees those of the cells above it, in
whatever order the reader runs them, and an earlier cell is run again only when it must be.
"""

import ast
import importlib
import io
import re
import tempfile
import warnings
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout
from contextvars import Context
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any, TypedDict

from rcw_cells.needs import Needs, all_needed, needs_of

from . import pasting
from .errors import READER, advice, describe
from .running import as_main, evaluate, pictures, take_charts

# An edit may use these where only a figure's cell has imported them.
ALWAYS_IMPORTED = {"np": "numpy", "rcw": "rcwlib", "plotting": "rcwlib.plotting"}
_DELETED = object()


class Cell(TypedDict):
    """A cell as the page has it now."""

    code: str
    bookCode: str
    canRun: bool


def _is_edited(cell: Cell) -> bool:
    return cell["code"] != cell["bookCode"]


def _readable(cell: Cell) -> str:
    """An edit that is not Python stands for the book's code, so that its error is met and shown."""
    try:
        ast.parse(cell["code"])
    except (SyntaxError, ValueError, RecursionError):
        return cell["bookCode"]
    return cell["code"]


@dataclass
class _Run:
    """The latest run of one cell."""

    cell: Cell
    needed: list[int]
    variables: dict[str, Any] = field(default_factory=dict)
    is_current: bool = False  # It finished, and no cell that it needs has been run since.
    changed_by: set[int] = field(default_factory=set)  # cells that then changed its objects


class Session:
    """All that the cells of one page share."""

    def __init__(self) -> None:
        self.runs: dict[int, _Run] = {}  # by the cell's place in the page
        self.main = ModuleType("__main__")
        self.folder = tempfile.TemporaryDirectory()
        self.context = Context()  # NumPy keeps its settings here, apart from those of exercises

    def was_reset(self, cells: Sequence[Cell]) -> bool:
        """Whether an edit that has been run is gone. It may have changed anything."""
        return any(
            _is_edited(run.cell) and not _is_edited(cells[place])
            for place, run in self.runs.items()
        )

    def to_run(self, cells: Sequence[Cell], needs: Sequence[Needs], target: int) -> list[int]:
        """The earlier cells that must run before the target, in order."""
        needed = {place: all_needed(needs, place) for place in all_needed(needs, target)}
        usable = {
            place
            for place, run in self.runs.items()
            if run.is_current and run.cell == cells[place] and run.needed == needed.get(place)
        }
        needed[target] = all_needed(needs, target)
        while True:
            spoiled = {place for place in usable if not usable.issuperset(needed[place])}
            # A cell that is about to run must not find changes that come later in the page, or
            # that are about to be made again.
            for waiting in needed.keys() - usable:
                done = {place for place in usable if place < waiting}
                sources = usable.intersection(needed[waiting])
                spoiled |= {place for place in sources if not self.runs[place].changed_by <= done}
            if not spoiled:
                return sorted(needed.keys() - usable - {target})
            usable -= spoiled

    def run_one(self, cell: Cell, place: int, needs: Sequence[Needs]) -> Any:
        """Run one cell, and give the value that a notebook would show."""
        self.runs.pop(place, None)
        for other, run in self.runs.items():
            run.is_current &= place not in run.needed and place not in run.changed_by
            if other in needs[place].changes:
                run.changed_by.add(place)
        namespace = self._namespace_for(place)
        before = namespace.copy()
        for name, module in ALWAYS_IMPORTED.items():
            if name not in namespace and re.search(rf"\b{name}\.", cell["code"]):
                namespace[name] = importlib.import_module(module)
        run = self.runs[place] = _Run(cell, all_needed(needs, place))
        try:
            value = self.context.run(evaluate, cell["code"], namespace, _filename(place))
            run.is_current = True
            return value
        finally:
            for name in before.keys() | namespace.keys():
                now = namespace.get(name, _DELETED)
                if name in needs[place].binds or now is not before.get(name, _DELETED):
                    run.variables[name] = now

    def _namespace_for(self, place: int) -> dict[str, Any]:
        """The nearest cell above gives a name its value. Failing that, one below may."""
        variables = vars(ModuleType("__main__")).copy()
        for other in sorted(self.runs, key=lambda other: (other < place, other)):
            variables |= self.runs[other].variables
        namespace = vars(self.main)  # Always the same one, as functions hold on to it.
        namespace.clear()
        namespace.update(
            {name: value for name, value in variables.items() if value is not _DELETED}
        )
        return namespace


_session = Session()


def _filename(place: int) -> str:
    return f"<your code {place}>"


def forget() -> None:
    """Start again, with no variables."""
    global _session
    vars(_session.main).clear()
    _session.folder.cleanup()
    _session = Session()


def run(cells: list[Cell], target: int, progress: Callable[[Any], None]) -> dict[str, Any]:
    """Give what `running.run` gives, and:

    - `table`, if the cell ends with one of rcwlib's results;
    - `failed`, the place of an earlier cell that raised the error;
    - `affects`: for each cell, the later ones that depend on it, figures included.
    """
    pasted = [place for place, cell in enumerate(cells) if pasting.is_console_text(cell["code"])]
    for place in pasted:
        cells[place]["code"] = pasting.without_prompts(cells[place]["code"])
    if _session.was_reset(cells):
        forget()
    for place, earlier in _session.runs.items():
        if earlier.cell != cells[place]:  # Its variables are those of code that is gone.
            earlier.variables.clear()
            earlier.is_current = False
    with warnings.catch_warnings(action="ignore"):  # A cell's own run gives its SyntaxWarnings.
        codes = [_readable(cell) for cell in cells]
        needs = needs_of([codes[i] if cell["canRun"] else "" for i, cell in enumerate(cells)])
        in_notebook = needs_of(codes)
    first = _session.to_run(cells, needs, target)
    outcome: dict[str, Any] = {"affects": _affects(in_notebook)}
    if target in pasted:
        outcome["advice"] = pasting.PROMPTS_DROPPED
    with as_main(_session.main, _session.folder.name):
        try:
            for done, place in enumerate([*first, target]):
                progress({"done": done, "earlier": len(first)})
                if place == target:
                    value = _session.run_one(cells[place], place, needs)
                    return outcome | _show(value) | pictures()
                with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
                    _session.run_one(cells[place], place, needs)
                take_charts()
        except MemoryError:
            raise  # The page has a sentence for it, and starts a new Python.
        except BaseException as error:
            if isinstance(error, SystemExit) and not error.code and place == target:
                return outcome
            here = describe(error).replace(_filename(target), READER)
            outcome["traceback"] = re.sub(r"<your code \d+>", "<another cell>", here)
            outcome["advice"] = _where_it_is_made(error, cells, in_notebook, place) or advice(error)
            if place != target:
                outcome["failed"] = place
    return outcome


def _affects(needs: Sequence[Needs]) -> list[list[int]]:
    needed = [all_needed(needs, place) for place in range(len(needs))]
    places = range(len(needs))
    return [[later for later in places if place in needed[later]] for place in places]


def _show(value: Any) -> dict[str, Any]:
    """Print a last line's value, unless the book shows it as a table."""
    if type(value).__module__.startswith("rcwlib.") and hasattr(value, "_rows"):
        return {"table": {"caption": type(value).__name__, "rows": list(value._rows().items())}}
    if value is not None:
        print(_session.context.run(repr, value))
    return {}


def _where_it_is_made(
    error: BaseException, cells: Sequence[Cell], needs: Sequence[Needs], place: int
) -> str:
    """A sentence for a name that the page has, but that this cell cannot get."""
    if type(error) is not NameError:
        return ""
    makers = [other for other in range(len(cells)) if error.name in needs[other].binds]
    above = [other for other in makers if other < place]
    if error.name == "plt":
        return advice(ModuleNotFoundError(name="matplotlib"))
    if above and not any(cells[other]["canRun"] for other in above):
        return f"{error.name} comes from a cell above that runs only in the notebook."
    if not above and place not in makers and any(cells[other]["canRun"] for other in makers):
        return f"{error.name} is made further down the page. Make it here, or run that cell first."
    return ""
