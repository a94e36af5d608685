"""The quick way through a long common or combined log. It gives what `AccessLog.split` gives."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from functools import partial
from itertools import chain

import numpy as np

from ..._runtime.threads import in_background
from .._convert import Converter
from .._lines import Block, join_blocks
from .._refusals import Unreadable
from .._rows import Batch, Rows
from ..scanners.common_log import ODD, Scan, scan_lines

HOST_PLACE = -5  # as in Apache's vhost_combined: host client identity user [time] "request"
# Large blocks repeat more of their URLs, and each distinct one costs a Python string. A file
# smaller than one block is read sooner than numba starts.
_BLOCK_BYTES = 12_000_000
FEW_LINES = 60_000  # about one block
Split = Callable[[Sequence[int], list[str]], Rows]


def quick_batches(
    blocks: Iterator[Block], with_host: bool, split: Split, converter: Converter
) -> Iterator[Batch]:
    """Read the usual lines with a compiled loop, and any others with `split`."""
    blocks = join_blocks(blocks, _BLOCK_BYTES)
    first = next(blocks, None)
    if first is None:
        return
    if len(first.data) < _BLOCK_BYTES:  # it is the last block too, unless a refusal follows
        yield from (converter.convert(split(*block.lines())) for block in chain([first], blocks))
        return
    for block, scan in _scan_ahead(chain([first], blocks), with_host):
        yield _as_batch(block, scan.result(), with_host, split, converter)


def _scan_ahead(blocks: Iterator[Block], with_host: bool) -> Iterator[tuple[Block, Future[Scan]]]:
    """Each block with its scan. Another core scans the next one while the caller numbers keys."""
    started: list[tuple[Block, Future[Scan]]] = []
    try:
        for block in blocks:
            started.append((block, in_background(partial(_scan, block, with_host))))
            if len(started) > 1:
                yield started.pop(0)
        yield from started
    except Unreadable:
        yield from started  # what came before the fault may be all that `first=` wants
        raise


def _scan(block: Block, with_host: bool) -> Scan:
    data = np.frombuffer(block.data, np.uint8)
    ends = np.append(np.flatnonzero(data == ord("\n")), len(data)).astype(np.int64)
    return scan_lines(data, ends, with_host)


def _as_batch(
    block: Block, scan: Scan, with_host: bool, split: Split, converter: Converter
) -> Batch:
    """The lines that the loop read, with the odd ones back in their places."""
    keys, hosts = scan.names.tobytes().decode().split("\n")[:-1], None
    if with_host:
        keys, hosts = keys[1::2], keys[0::2]
    batch = Batch(
        np.arange(block.first, block.first + len(scan.key_of), dtype=np.int64),
        keys,
        hosts,
        key_of=scan.key_of,
        times=None if converter.options.time is False else scan.times,
        sizes=None if converter.options.size is False else scan.sizes,
        statuses=scan.statuses,
        reads=scan.is_get == 1 if converter.needs_methods else None,
    )
    odd = np.flatnonzero(scan.key_of == ODD).tolist()
    if not odd:
        return batch
    numbers, texts = [], []
    for line in odd:
        text = block.data[scan.starts[line] : scan.starts[line + 1] - 1].decode()
        if text.strip():
            numbers.append(block.first + line)
            texts.append(text)
    return batch.take(scan.key_of != ODD).interleave(converter.convert(split(numbers, texts)))
