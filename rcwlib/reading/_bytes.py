"""A file's bytes in chunks, decompressed according to its content and not its name."""

from __future__ import annotations

import bz2
import lzma
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from gzip import GzipFile
from io import BufferedReader
from typing import Any

from ._requests import Unreadable

# Small enough to stay in the processor's cache, and a whole number of 24-byte records.
CHUNK = 24 * 8192

_MAGIC = {
    "gz": rb"\x1f\x8b\x08",
    "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)",
    "xz": rb"\xfd7zXZ\x00",
    "zst": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",  # pzstd starts with a skippable frame
}


def compression(file: BufferedReader) -> str | None:
    start = file.peek(16)
    return next((name for name, magic in _MAGIC.items() if re.match(magic, start)), None)


def chunks(file: BufferedReader, advance: Callable[[int], object]) -> Iterator[bytes]:
    """Yield `CHUNK` bytes at a time, telling `advance` how much of the file each one took."""
    kind = compression(file)
    faults: tuple[type[Exception], ...] = (OSError, zlib.error, lzma.LZMAError) if kind else ()
    read: Callable[[int], bytes] = file.read
    if kind == "gz":
        read = GzipFile(fileobj=file).read
    elif kind == "bz2":
        read = _Streams(file, bz2.BZ2Decompressor).read
    elif kind == "xz":
        read = _Streams(file, lzma.LZMADecompressor).read
    elif kind == "zst":
        if sys.version_info >= (3, 14):
            from compression import zstd
        else:
            from backports import zstd
        read = _Streams(file, zstd.ZstdDecompressor).read
        faults += (zstd.ZstdError,)

    done = 0
    try:
        while chunk := read(CHUNK):
            position = file.tell()
            advance(position - done)
            done = position
            yield chunk
    except EOFError:
        raise Unreadable(f"the {kind} data is truncated: copy or download the file again") from None
    except faults as error:
        raise Unreadable(f"the {kind} data is damaged ({error})") from None


class _Streams:
    """Compressed streams laid end to end.

    `bz2.open` and `lzma.open` take a damaged later stream for the end of the file, which would
    lose its requests without a word.
    """

    def __init__(self, file: BufferedReader, new_decompressor: Callable[[], Any]) -> None:
        self._file = file
        self._new = new_decompressor
        self._stream = new_decompressor()

    def read(self, size: int) -> bytes:
        out = bytearray()
        while len(out) < size:
            data = b""
            if self._stream.eof:
                data = self._stream.unused_data.lstrip(b"\0")  # xz may pad with zeros
                while not data:
                    if not (data := self._file.read(CHUNK)):
                        return bytes(out)
                    data = data.lstrip(b"\0")
                self._stream = self._new()
            elif self._stream.needs_input and not (data := self._file.read(CHUNK)):
                raise EOFError
            out += self._stream.decompress(data, size - len(out))
        return bytes(out)
