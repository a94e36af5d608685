"""Apache's and nginx's common and combined logs."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from ._lines import Block
from ._requests import Batch, show

# Whatever comes before the time (host, user, virtual host, proxies) does not matter.
START = re.compile(r'\[(\d\d?/\w{3}/\d{4}:[^\]]{8,24}|\d{4}-\d\d-\d\d[^\]]{6,28})\][ \t]+"')
_USUAL = re.compile(START.pattern + r'[A-Z]+ ([^ "]+) HTTP/[\d.]+"')
# Old servers do not escape quotes, so a request ends at a quote that a status follows.
_REQUEST_END = re.compile(r'(?<![^\\]\\)"(?=[ \t]+(?:\d{1,3}|-)(?:\s|$)|\s*$)')
_METHOD = re.compile(r"[A-Za-z][A-Za-z_-]*")
_PROTOCOL = re.compile(r"(?:^| )HTTP/[\d.]*$", re.IGNORECASE)


def log_batches(blocks: Iterable[Block], timed: bool) -> Iterator[Batch]:
    for first, lines in blocks:
        numbers, urls, times, bad = [], [], [], []
        for number, line in enumerate(lines, first):
            match = _USUAL.search(line)
            if match and line.count('] "') == 1:
                time, url = match.groups()
            elif not line.strip():
                continue
            else:
                try:
                    time, url = _unusual(line)
                except ValueError as error:
                    bad.append((number, f"{error}: {show(line)}"))
                    continue
            numbers.append(number)
            urls.append(url)
            times.append(time)
        yield Batch(numbers, urls, times if timed else None, bad)


def _unusual(line: str) -> tuple[str, str]:
    """The time and URL of a line with no protocol, spaces or quotes in its URL, or no end."""
    start = START.search(line)
    if not start:
        raise ValueError('expected a log line with [time] "request"')
    rest = line[start.end() :]
    if START.search(rest):
        raise ValueError("two log lines have run together")
    request, *after = _REQUEST_END.split(rest, maxsplit=1)
    method, _, target = request.strip().partition(" ")
    url, has_protocol = _PROTOCOL.subn("", target)
    if not after and not has_protocol:
        raise ValueError("the line is cut off inside its request")
    if not _METHOD.fullmatch(method) or not url.strip():
        raise ValueError(f"the request {show(request)} has no URL")
    return start[1], url.strip()
