"""Measure speed and memory, and print the tables of docs/performance.md."""

import argparse
import importlib.util
import os
import tempfile
from pathlib import Path

from . import (
    explorers,
    first_visit,
    hardware,
    limits,
    live_cells,
    own_log,
    page_loops,
    page_python,
    planning,
    ratios,
    reading,
    scaling,
    startup,
    sweeps_and_expiry,
    text_traces,
)

SECTIONS = {
    "ratios": ("Ratios", ratios.report),
    "text-traces": ("Text traces", text_traces.report),
    "explorers": ("Explorers", explorers.report),
    "first-visit": ("First visit", first_visit.report),
    "page-python": ("Starting Python in the page", page_python.report),
    "page-loops": ("Loops in the page", page_loops.report),
    "live-cells": ("Live cells", live_cells.report),
    "own-log": ("Your own log", own_log.report),
    "planning": ("Planning", planning.report),
    "startup": ("Start-up", startup.report),
    "reading": ("Reading", reading.report),
    "scaling": ("Scaling", scaling.report),
    "sweeps-and-expiry": ("Sweeps and expiry", sweeps_and_expiry.report),
    "limits": ("Limits", limits.report),
}


def main() -> None:
    """Run the sections named on the command line, or all of them."""
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; default all")
    chosen = parser.parse_args().sections or list(SECTIONS)
    if unknown := sorted(set(chosen) - set(SECTIONS)):
        parser.error(f"there is no section {unknown[0]!r}: choose from {', '.join(SECTIONS)}")
    if {"ratios", "text-traces"} & set(chosen) and importlib.util.find_spec("libcachesim") is None:
        parser.error("the ratios need libcachesim: pip install -r benchmarks/requirements.txt")
    in_browser = {"ratios", "explorers", "first-visit", "page-python", "page-loops", "own-log"}
    in_browser.add("live-cells")
    if in_browser & set(chosen) and hardware.browser_path() is None:
        parser.error(hardware.NO_BROWSER)
    if "first-visit" in chosen and not (hardware.site_folder() / "index.html").exists():
        parser.error("the first visit needs the site: run `python run.py book` first")

    os.environ["RCW_PROGRESS"] = "0"
    print(f"## Machine\n\n{hardware.report()}", flush=True)
    for name in chosen:
        title, report = SECTIONS[name]
        with tempfile.TemporaryDirectory() as folder:
            print(f"\n## {title}\n\n{report(Path(folder))}", flush=True)


if __name__ == "__main__":
    main()
