"""The files that a path stands for."""

import glob
import hashlib
import os
from collections.abc import Iterator
from typing import IO, Any

from ._bytes import read_chunks

Source = str | IO[Any]  # a file's name, or an open file


def list_sources(path: Any) -> list[Source]:
    """The open files and names of files in a path. A file that is named twice comes once."""
    sources: dict[Any, Source] = {}
    for source in _expand(path):
        identity = os.path.realpath(source) if isinstance(source, str) else id(source)
        sources.setdefault(identity, source)
    return list(sources.values())


def _expand(path: Any) -> list[Source]:
    if hasattr(path, "read"):
        return [path]
    if isinstance(path, list | tuple | Iterator):
        return [source for part in path for source in _expand(part)]
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a name, an open file or a list, not {type(path).__name__}")
    name = os.path.expanduser(os.fsdecode(path))
    if os.path.isfile(name):
        return [name]
    pattern = os.path.join(glob.escape(name), "**") if os.path.isdir(name) else name
    found: list[Source] = [*sorted(filter(os.path.isfile, glob.glob(pattern, recursive=True)))]
    if not found and not os.path.isdir(name):
        os.stat(name)  # raises FileNotFoundError, unless it is neither a file nor a folder
        raise ValueError(f"{name}: this is a pipe or device. Open it, and pass the open file.")
    return found


def name_of(source: Source) -> str:
    return source if isinstance(source, str) else str(getattr(source, "name", "file"))


def digest(name: str) -> bytes:
    """A fingerprint of a file's unpacked content."""
    fingerprint = hashlib.sha256()
    with open(name, "rb") as file:
        chunks, _ = read_chunks(file)
        for chunk in chunks:
            fingerprint.update(chunk)
    return fingerprint.digest()
