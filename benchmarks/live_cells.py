"""How long each live cell of the book takes in the page, once Python has started."""

import statistics
from contextlib import suppress
from pathlib import Path

import psutil

from .page_python import python_page
from .tables import duration, table
from .timing import ROOT, require

SLOW = 2.0  # seconds; a cell that takes longer is listed
_RUN = "(args) => rcwPython.call('rcw_page.cells.run', args, { onProgress() {} })"
_FORGET = "() => rcwPython.call('rcw_page.cells.forget')"


def _browser_seconds() -> float:
    """Processor time, which other work on the machine changes little. Python has one thread."""
    seconds = 0.0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            seconds += sum(process.cpu_times()[:2])
    return seconds


def report(folder: Path) -> str:
    """Each cell is timed once. A reader who starts at a cell also waits for those that it needs."""
    from rcw_cells.rules import cells_of, live_places, obstacle
    from rcw_notebooks.pages import read_toc

    times: dict[str, tuple[float, float]] = {}
    with python_page(folder) as page:
        for source in read_toc(ROOT):
            cells = cells_of(source)
            sent = [
                {"code": cell.code, "bookCode": cell.code, "canRun": not obstacle(cell, cells)}
                for cell in cells
            ]
            live = live_places(cells)
            page.evaluate(_FORGET)
            own = {}
            for place in sorted({*live, *(other for i in live for other in cells[i].needed)}):
                where, start = f"{source.path.name}:{cells[place].line}", _browser_seconds()
                outcome = page.evaluate(_RUN, {"cells": sent, "target": place})
                own[place] = _browser_seconds() - start
                require("traceback" not in outcome, f"{where}: {outcome.get('traceback')}")
                if place in live:
                    times[where] = own[place], sum(own[i] for i in [*cells[place].needed, place])
    alone, with_needed = map(statistics.median, zip(*times.values(), strict=True))
    rows = [(f"The median of {len(times)}", alone, with_needed)]
    rows += [(where, *pair) for where, pair in times.items() if pair[1] > SLOW]
    header = "Cell", "Alone", "With the cells that it needs"
    return table(header, [(name, duration(one), duration(total)) for name, one, total in rows])
