"""Citations and reference lists as plain text."""

from collections.abc import Iterable
from pathlib import Path

from pybtex.backends.plaintext import Backend
from pybtex.database import parse_file
from pybtex.style.formatting.plain import Style


class Bibliography:
    """The entries of a BibTeX file."""

    def __init__(self, path: Path) -> None:
        self.entries = parse_file(path).entries
        self._style = Style()  # Once, as it searches every installed package for its plugins.

    def cite(self, keys: Iterable[str], *, textual: bool) -> str:
        """Give "Fagin (1977)" if `textual`, and "(Fagin, 1977)" if not."""
        works = [(self._authors(key), self.entries[key].fields["year"]) for key in keys]
        if textual:
            return "; ".join(f"{authors} ({year})" for authors, year in works)
        return "(" + "; ".join(f"{authors}, {year}" for authors, year in works) + ")"

    def listing(self, keys: Iterable[str]) -> str:
        """Give the works in full, as a Markdown list sorted by author."""
        entries = self._style.format_entries([self.entries[key] for key in keys])
        return "\n".join(f"- {entry.text.render(Backend())}" for entry in entries)

    def _authors(self, key: str) -> str:
        names = [" ".join(p.last_names).strip("{}") for p in self.entries[key].persons["author"]]
        return " and ".join(names) if len(names) <= 2 else f"{names[0]} et al."
