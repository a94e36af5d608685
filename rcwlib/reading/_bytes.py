"""A file's bytes in chunks, decompressed according to its content and not its name."""

import bz2
import lzma
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from itertools import chain
from typing import IO, Any

from ._refusals import Unreadable

try:
    zstd: Any = import_module(
        "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
    )
except ImportError:  # only a zstd file needs it
    zstd = None

RECORD = 24  # bytes in a record of oracleGeneral, which a chunk never splits
CHUNK = RECORD * 16_384  # small enough to stay in the processor's cache
_DECOMPRESSION_ERRORS = (OSError, zlib.error, lzma.LZMAError, zstd.ZstdError if zstd else OSError)
_BOMB_RATIO = 30  # real logs shrink 5 to 20 times, so a file that shrinks more may be a bomb
_SPARE_LINES = 10**7  # a generous allowance for headers and blank lines


def _zstd_stream() -> Any:
    if zstd is None:
        raise Unreadable("this Python cannot read zstd. Install backports.zstd, or unpack the file")
    # Published traces were packed with the longest window, which zstd refuses by default.
    window = zstd.DecompressionParameter.window_log_max
    _, longest = window.bounds()  # 2 GiB, or half that in a browser
    return zstd.ZstdDecompressor(options={window: longest})


# How each kind of stream starts, and what unpacks it.
_COMPRESSIONS: dict[str, tuple[bytes, Callable[[], Any]]] = {
    "gz": (rb"\x1f\x8b\x08", lambda: zlib.decompressobj(wbits=31)),
    "bz2": (rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", bz2.BZ2Decompressor),
    "xz": (rb"\xfd7zXZ\x00", lzma.LZMADecompressor),
    "zst": (rb"\x28\xb5\x2f\xfd|[P-_]\*M\x18", _zstd_stream),
}


def read_chunks(
    file: IO[Any], advance: Callable[[int], object] | None = None
) -> tuple[Iterator[bytes], bool]:
    """The file's content, and whether it was compressed. `advance` gets each read's bytes."""
    chunks = _regroup(_pieces(file, advance))
    start = next(chunks)
    chunks = chain([start], chunks)
    for kind, (magic, new_stream) in _COMPRESSIONS.items():
        if re.match(magic, start):
            return _regroup(_unpack(chunks, kind, new_stream)), True
    return chunks, False


def refuse_bomb(name: str, start: bytes, max_requests: int) -> None:
    """Refuse a small file that unpacks to too many lines. Counting is quicker than reading."""
    if len(start) < CHUNK or _BOMB_RATIO * len(zlib.compress(start, 1)) > len(start):
        return
    lines = 0
    with open(name, "rb") as file:
        chunks, _ = read_chunks(file)
        for chunk in chunks:
            more = chunk.strip().count(b"\n")
            if more == 0:
                return  # blank lines, or one long line: each has a limit of its own
            lines += more
            if lines > max_requests + _SPARE_LINES:
                raise too_many_requests(max_requests)


def too_many_requests(limit: int) -> Unreadable:
    """The refusal of a log that is longer than `max_requests`."""
    advice = f"Raise max_requests=, or read its start with first={limit}"
    return Unreadable(f"there are more than {limit:,} requests. {advice}", "max_requests", "first")


def _pieces(file: IO[Any], advance: Callable[[int], object] | None) -> Iterator[bytes]:
    while True:
        piece = file.read(CHUNK)
        if not piece:
            return
        if advance:
            advance(len(piece))
        yield piece.encode("utf-8", "surrogateescape") if isinstance(piece, str) else piece


def _regroup(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """The same bytes, so that every chunk but the last is large and holds whole records."""
    held, is_first = b"", True
    try:
        for piece in pieces:
            held += piece
            if len(held) >= CHUNK:
                end = len(held) - len(held) % RECORD
                yield held[:end]
                held, is_first = held[end:], False
    except Unreadable:
        if not is_first:  # what came before the damage may be all that `first=` wants
            yield held[: len(held) - len(held) % RECORD]
        raise
    yield held


def _unpack(chunks: Iterable[bytes], kind: str, new_stream: Callable[[], Any]) -> Iterator[bytes]:
    """Decompress one stream after another. `bz2.open` would drop a damaged later stream."""
    stream = None
    try:
        for data in chunks:
            while True:
                if stream is None:
                    data = data.lstrip(b"\0")  # xz may pad between streams
                    if not data:
                        break
                    stream = new_stream()
                unpacked = stream.decompress(data, CHUNK)
                yield unpacked
                if stream.eof:
                    data, stream = stream.unused_data, None
                    continue
                data = getattr(stream, "unconsumed_tail", b"")  # only zlib hands input back
                if not data and not unpacked:
                    break
    except _DECOMPRESSION_ERRORS as error:
        fault = "needs too much memory for its window" if "memory" in str(error) else "is damaged"
        raise Unreadable(f"the {kind} data {fault} ({error})") from None
    if stream is not None:
        raise Unreadable(f"the {kind} data is truncated: copy or download the file again")
