"""List each page's visible cells with the cells that they need, and those that break a rule."""

import argparse
from collections import Counter
from pathlib import Path

from rcw_notebooks.pages import Page, read_toc

from .rules import Cell, cells_of, faults

ROOT = Path(__file__).resolve().parents[3]


def describe(cell: Cell, cells: list[Cell]) -> str:
    """One line: where the cell is, how it starts, and the lines of the cells that run before it."""
    start = cell.code.partition("\n")[0][:44]
    if cell.kind == "notebook":
        return f"{cell.line:6}  {start:44}  needs the notebook"
    needed = []
    for place in cell.needed:
        names = ", ".join(sorted(cell.needs.names.get(place, [])))
        needed.append(f"{cells[place].line} ({names})" if names else str(cells[place].line))
    return f"{cell.line:6}  {start:44}  {', '.join(needed)}".rstrip()


def main() -> int:
    """Give 1 if a cell breaks a rule."""
    parser = argparse.ArgumentParser(prog="python -m rcw_cells", description=__doc__)
    parser.add_argument("pages", nargs="*", help="paths, or the starts of names such as 03")
    parser.add_argument("--faults", action="store_true", help="list only what breaks a rule")
    options = parser.parse_args()
    pages = [] if options.pages else read_toc(ROOT)
    for word in options.pages:
        paths = sorted((ROOT / "book").rglob(f"{Path(word).stem}*.md"))
        if not paths:
            parser.error(f"no page has a name that starts with {word!r}")
        pages += [Page(ROOT, path.relative_to(ROOT).with_suffix("").as_posix()) for path in paths]
    count = Counter[str]()
    for page in pages:
        cells = cells_of(page)
        visible = [cell for cell in cells if cell.kind in ("live", "notebook")]
        if visible and not options.faults:
            print(f"{page.docname}.md", *(describe(cell, cells) for cell in visible), sep="\n")
        for line, fault in faults(cells).items():
            print(f"{page.docname}.md:{line}: {fault}")
            count["faults"] += 1
        count.update(cell.kind for cell in visible)
    print(
        f"{count['live'] + count['notebook']} visible cells: {count['notebook']} need the "
        f"notebook, and {count['faults']} break a rule."
    )
    return bool(count["faults"])


if __name__ == "__main__":
    raise SystemExit(main())
