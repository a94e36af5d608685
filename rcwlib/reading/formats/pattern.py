"""Lines that a regular expression describes. Its named groups are the fields."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from .._http import are_operations
from .._layout import Layout
from .._lines import Block
from .._options import Options
from .._rows import NO_REQUEST, Fault, Fields, Rows

_ROLES = ("key", "time", "size", "repeat", "method", "status", "host", "query")


@dataclass(frozen=True, kw_only=True)
class PatternLayout(Layout):
    regex: re.Pattern[str]  # searched for in each line. A match with no key is no request
    source_name: str  # for messages: "pattern=", or a vendor

    def rows(self, blocks: Iterator[Block], options: Options) -> Iterator[Rows]:
        return map(self._split, blocks)

    def _split(self, block: Block) -> Rows:
        lines, matches, faults = [], [], []
        for number, text in zip(*block.lines(), strict=True):
            match = self.regex.search(text)
            if match is None or match.lastindex is None:  # or no group took part
                faults.append(Fault(number, f"no match for {self.source_name}", text))
            elif match["key"] is None:
                faults.append(Fault(number, NO_REQUEST, text))
            else:
                lines.append(number)
                matches.append(match)
        return Rows(self.fields, lines, lambda i: [(m[i] or "").strip() for m in matches], faults)


def detect(block: Block, options: Options) -> PatternLayout:
    """The layout that the caller's `pattern=` gives."""
    options.refuse_columns("pattern=, whose groups name the fields")
    regex = re.compile(options.pattern or "")
    groups = regex.groupindex
    key_value = False
    if "method" in groups and "status" not in groups:
        matches = [match for match in map(regex.search, block.sample) if match]
        are_urls = any(re.match("/|https?:", match["key"] or "") for match in matches)
        key_value = are_operations((match["method"] or "" for match in matches), of_urls=are_urls)
    at = {role: (groups[role],) for role in _ROLES if role in groups}
    fields = Fields(at=dict(at), found=tuple(at), key_value=key_value)
    return PatternLayout(
        kind="lines of a pattern", fields=fields, regex=regex, source_name="pattern="
    )
