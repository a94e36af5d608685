"""Replace several files in a folder together, or not at all."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """Give an empty folder to write in, and then move what it holds to `folder`.

    Other files in `folder` stay. If a move fails, as it does on Windows for a file that is open in
    a spreadsheet, the earlier moves are undone.
    """
    if folder.is_file():
        raise InputError(f"{folder} is a file, and not a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".writing-") as scratch:
        new, old = Path(scratch, "new"), Path(scratch, "old")
        new.mkdir()
        old.mkdir()
        yield new
        names = sorted(path.name for path in new.iterdir())
        moves = [(folder / name, old / name) for name in names if (folder / name).exists()]
        moves += [(new / name, folder / name) for name in names]
        done = []
        try:
            for source, target in moves:
                source.rename(target)
                done.append((source, target))
        except BaseException:
            for source, target in reversed(done):
                target.rename(source)
            raise
