"""Run the code of a box, and its check."""

import ast
import io
import linecache
import sys
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import chdir, contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

from .errors import READER, advice, describe, show_warning

MOST_CHARTS = 12  # from one run

_charts: list[Any] = []  # those that the present run has drawn on


def show(chart: Any) -> None:
    """Show a chart of `rcwlib.plotting` when the run ends."""
    if chart not in _charts:
        _charts.append(chart)


def take_charts() -> list[Any]:
    """The charts drawn on since the last call."""
    charts = _charts.copy()
    _charts.clear()
    return charts


def pictures() -> dict[str, Any]:
    """The part of a run's outcome that holds its charts."""
    charts = take_charts()
    if len(charts) > MOST_CHARTS:
        advice = "To draw several curves on one, pass on the ax that the first call returns"
        warnings.warn(
            f"only {MOST_CHARTS} of {len(charts)} charts are shown. {advice}", stacklevel=1
        )
    return {"pictures": [chart.picture() for chart in charts[:MOST_CHARTS]]} if charts else {}


@contextmanager
def as_main(main: ModuleType, folder: str) -> Iterator[dict[str, Any]]:
    """Run a reader's code in a module and a folder, with no input, and with warnings in words."""
    # A real module, as dataclasses and pickle look a class up by its module's name.
    saved = sys.modules["__main__"], sys.stdin
    with chdir(folder), warnings.catch_warnings():
        warnings.simplefilter("default")
        warnings.simplefilter("ignore", ResourceWarning)
        warnings.showwarning = show_warning  # type: ignore[assignment]
        sys.modules["__main__"], sys.stdin = main, io.StringIO()
        try:
            yield vars(main)
        finally:
            sys.modules["__main__"], sys.stdin = saved
            _charts.clear()


@contextmanager
def _fresh_start(paths: Sequence[str]) -> Iterator[dict[str, Any]]:
    """A new namespace, in a new folder that holds the reader's files."""
    with tempfile.TemporaryDirectory() as folder, as_main(ModuleType("__main__"), folder) as names:
        for path in map(Path, paths):
            Path(path.name).symlink_to(path)
        try:
            yield names
        finally:
            names.clear()  # Or large arrays would wait for the garbage collector.


def evaluate(code: str, namespace: dict[str, Any], filename: str = READER) -> Any:
    """Run the code, and give the value of its last line if a notebook would show that."""
    # With no time of change, linecache never looks for a file of that name.
    lines = [f"{line}\n" for line in code.split("\n")]
    linecache.cache[filename] = (len(code), None, lines, filename)
    tree = ast.parse(code, filename)
    last = tree.body[-1] if tree.body else None
    if not isinstance(last, ast.Expr):
        exec(compile(tree, filename, "exec"), namespace)
        return None
    tree.body.pop()
    exec(compile(tree, filename, "exec"), namespace)
    value = eval(compile(ast.Expression(last.value), filename, "eval"), namespace)
    if type(value).__module__ == "rcw_page.charts":
        show(value)
        return None
    after = lines[(last.end_lineno or 1) - 1].encode()[last.end_col_offset :]
    return None if after.lstrip().startswith(b";") else value


def run(code: str, check: str = "", paths: Sequence[str] = ()) -> dict[str, Any]:
    """Give `traceback` and `advice` if the code fails, or else its `pictures` and `feedback`."""
    with _fresh_start(paths) as namespace:
        try:
            if (value := evaluate(code, namespace)) is not None:
                print(repr(value))
            outcome = pictures()
            if not check:
                return outcome
            import checking

            return outcome | {"feedback": checking.in_page(namespace, check)}
        except MemoryError:
            raise  # The page has a sentence for it, and starts a new Python.
        except BaseException as error:
            if isinstance(error, SystemExit) and not error.code and not check:
                return {}
            return {"traceback": describe(error), "advice": advice(error)}
