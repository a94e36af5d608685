"""The one function that the site's page calls. It keeps the latest trace between calls."""

from collections.abc import Callable
from typing import Any

from . import sources
from .report import report
from .settings import Settings

_READING = 0.6  # its share of the progress bar
_latest: dict[str, sources.Source] = {}


def answer(
    settings: dict[str, Any],
    progress: Callable[[dict[str, Any]], None],
    seed: int = 1,
    paths: list[str] | None = None,
    reading: dict[str, Any] | None = None,
) -> dict[str, Any]:
    """A `report` on the files or the example, or the reader's `refusal` of the files.

    `reading` has the `answers` and `cacheable` of `sources.from_files`, and a `number` that is new
    for each choice of files. They are read again only when it changes.
    """

    def show_reading(share: float) -> None:
        progress({"text": "Reading", "share": share * _READING})

    key = repr((seed, reading))
    if key not in _latest:
        if paths and reading:
            answers, cacheable = reading["answers"], reading["cacheable"]
            try:
                source = sources.from_files(paths, answers, cacheable, show_reading)
            except (ValueError, TypeError) as error:
                return {"refusal": sources.refusal(error, paths)}
        else:
            source = sources.from_example(seed)
        _latest.clear()
        _latest[key] = source
    return {"report": report(_latest[key], Settings.from_json(**settings), progress)}
