"""The `jupyter-book build` that `run.py book` runs, with the options of that command.

It starts some seconds sooner, and accepts a part of `_toc.yml` whose chapters were all deleted.
"""

import gc
import sys
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]


def toc_file(root: Path) -> Path:
    """`_toc.yml`, or a copy without its empty parts, which Jupyter Book would refuse."""
    path = root / "_toc.yml"
    try:
        toc = yaml.safe_load(path.read_text("utf-8"))
        parts = [part for part in toc["parts"] if part.get("chapters") or "file" in part]
    except (OSError, yaml.YAMLError, AttributeError, KeyError, TypeError):
        return path  # Jupyter Book says what is wrong with it.
    if parts == toc["parts"]:
        return path
    copy = root / "_build" / "toc.yml"
    copy.parent.mkdir(exist_ok=True)
    copy.write_text(yaml.safe_dump(toc | {"parts": parts}), "utf-8")
    return copy


def main(options: list[str]) -> None:
    """Build the book in the project's folder."""
    # jsonschema imports this if it can, which takes seconds, for a format that no schema here has.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    # Sphinx keeps most of what it makes, so looking for garbage at the usual rate is wasted time.
    gc.set_threshold(200_000)
    from jupyter_book.cli.main import build

    try:
        build([str(ROOT), "--toc", str(toc_file(ROOT)), *options])
    finally:
        gc.freeze()  # Or Python looks through it all once more as it ends.


if __name__ == "__main__":
    main(sys.argv[1:])
