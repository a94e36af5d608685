"""The one function that the site's page calls. It keeps the latest trace between calls."""

from collections.abc import Callable
from typing import Any

from . import sources
from .report import report
from .settings import Settings

# Each step's words, and the share of the progress bar at which it starts.
_STEPS = {
    "bills": ("Replaying the offers, and planning", 0.6),
    "curves": ("Drawing hit rates", 0.8),
}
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
        progress({"text": "Reading", "share": share * _STEPS["bills"][1]})

    def show_step(step: str) -> None:
        progress({"text": _STEPS[step][0], "share": _STEPS[step][1]})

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
    return {"report": report(_latest[key], Settings.from_json(**settings), show_step)}
