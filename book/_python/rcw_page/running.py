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

from . import pasting
from .definitions import definitions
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


def _reset_logging() -> None:
    """Or the next run's `basicConfig` would do nothing, and its `addHandler` would print twice."""
    if (logging := sys.modules.get("logging")) is None:
        return
    logging.disable(logging.NOTSET)
    for logger in [logging.root, *logging.root.manager.loggerDict.values()]:
        if isinstance(logger, logging.Logger):
            for handler in logger.handlers:
                handler.close()
            logger.handlers, logger.filters, logger.propagate = [], [], True
            logger.setLevel(logging.WARNING if logger is logging.root else logging.NOTSET)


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
            _reset_logging()


def _parse(code: str, filename: str) -> ast.Module:
    """Parse the code, and keep its lines for tracebacks."""
    # With no time of change, linecache never looks for a file of that name.
    lines = [f"{line}\n" for line in code.split("\n")]
    linecache.cache[filename] = (len(code), None, lines, filename)
    return ast.parse(code, filename)


def evaluate(code: str, namespace: dict[str, Any], filename: str = READER) -> Any:
    """Run the code, and give the value of its last line if a notebook would show that."""
    tree = _parse(code, filename)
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
    after = code.split("\n")[(last.end_lineno or 1) - 1].encode()[last.end_col_offset :]
    return None if after.lstrip().startswith(b";") else value


def _check(code: str, check: str, namespace: dict[str, Any]) -> dict[str, Any]:
    """Run the answer's definitions, and judge them."""
    import checking

    tree = _parse(code, READER)
    compile(tree, READER, "exec")  # Some syntax errors, such as a stray `return`, show only here.
    tree.body = definitions(tree, checking.checked_names(check))
    exec(compile(tree, READER, "exec"), namespace)
    return {"feedback": checking.in_page(namespace, check)}


def run(code: str, check: str = "", paths: Sequence[str] = ()) -> dict[str, Any]:
    """Give `traceback` and `advice` if the code fails, or else its `pictures` or `feedback`."""
    note = {}
    if pasting.is_console_text(code):
        code, note = pasting.without_prompts(code), {"advice": pasting.PROMPTS_DROPPED}
    with _fresh_start(paths) as namespace:
        try:
            if check:
                return note | _check(code, check, namespace)
            if (value := evaluate(code, namespace)) is not None:
                print(repr(value))
            return note | pictures()
        except MemoryError:
            raise  # The page has a sentence for it, and starts a new Python.
        except BaseException as error:
            if isinstance(error, SystemExit) and not error.code and not check:
                return {}
            return {"traceback": describe(error), "advice": advice(error)}
