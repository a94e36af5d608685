"""What detection finds out about a file, and reading then goes by."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ._options import Options
from ._rows import Fields, Rows
from ._wrappings import Wrapping


@dataclass(frozen=True, kw_only=True)
class Layout:
    """A format, and where one file keeps its fields. Each format has a subclass."""

    kind: str  # such as "an access log"
    fields: Fields
    wrapping: Wrapping = Wrapping()
    has_scanner: bool = False  # whether `rows` scans a block that `is_worth_scanning`

    def rows(self, blocks: Iterator[Any], options: Options) -> Iterator[Rows]:
        """Split each block of the file. A line that does not fit becomes a `Fault`."""
        raise NotImplementedError
