"""Rewrite MyST roles and links within a run of text as ordinary Markdown."""

import posixpath
import re
from pathlib import Path

from .course import plain_words
from .installing import LINK_ROLES, online_address
from .pages import Page
from .references import References, Target

# Code and mathematics are matched too, so that nothing inside them is taken for a role or a link.
SPAN = re.compile(
    r"\{(?P<role>[\w:-]+)\}`(?P<content>[^`]+)`"
    r"|(?P<ticks>`+).+?(?P=ticks)"
    r"|(?P<math>(?<!\\)\$[^$]+\$)"
    r"|(?<!!)\[(?P<text>[^\[\]]*)\]\((?P<url>[^)\s]+)\)",
    re.DOTALL,
)
TITLED = re.compile(r"(.*?)\s*<([^<>]+)>")
PYTHON_ROLES = {"attr", "class", "data", "exc", "func", "meth", "mod", "obj"}


class Inline:
    """Rewrites the text of one page, noting the works it cites and what it cannot convert.

    Other pages are linked to only if `linked`: a downloaded notebook has no neighbours.
    """

    def __init__(self, page: Page, references: References, *, linked: bool) -> None:
        self.page, self.references, self.linked = page, references, linked
        self.restated: list[Target] = []  # What the notebook restates from dropped pages.
        self.cited: set[str] = set()
        self.problems: list[str] = []

    def __call__(self, text: str) -> str:
        return SPAN.sub(self._span, text)

    def _span(self, match: re.Match[str]) -> str:
        try:
            if match["role"]:
                return self._role(match["role"], " ".join(match["content"].split()))
            if match["url"] and ":" not in match["url"]:
                return self._link(self(match["text"]), match["url"])
        except KeyError:
            self.problems.append(f"cannot resolve {match[0]}")
        # On one line, or the ">" of an enclosing quotation would end up inside the formula.
        return " ".join(match[0].split()) if match["math"] else match[0]

    def _role(self, role: str, content: str) -> str:
        titled = TITLED.fullmatch(content)
        text, name = titled.groups() if titled else ("", content)
        if role in ("cite", "cite:p", "cite:t"):
            keys = [key.strip() for key in content.split(",")]
            citation = self.references.bibliography.cite(keys, textual=role == "cite:t")
            self.cited.update(keys)
            return citation
        if role.removeprefix("py:") in PYTHON_ROLES:
            return f"`{text or (name.rpartition('.')[2] if name.startswith('~') else name)}`"
        if role == "source":
            return f"{text} (`{name}`)" if text else f"`{name.removeprefix('~')}`"
        if file := LINK_ROLES.get(role):
            address = online_address(file)
            return f"[{content}]({address})" if address else f"{content} (`{file}`, on the site)"
        if role == "download":
            return self._file(text, name)
        return self._reference(role, name, (text or name) if role == "term" else text)

    def _reference(self, role: str, name: str, text: str) -> str:
        target = self.references.find(role, name, self.page.docname)
        if target.page.dropped:
            is_here = target in self.restated
            return self(target.wording(role, text) if is_here else plain_words(target, role, text))
        words = self(target.wording(role, text))
        if role == "eq":
            return words
        return self.link_to(target.page.path, f"*{words}*" if role == "doc" and not text else words)

    def _link(self, text: str, url: str) -> str:
        name, _, fragment = url.partition("#")
        if target := self.references.labels.get((name or fragment).lower()):
            role = "eq" if target.kind == "Equation" else "ref"
            return self._reference(role, name or fragment, text)
        try:
            return self._reference("doc", (name or self.page.path.name).removesuffix(".md"), text)
        except KeyError:
            return self._file(text, name)

    def _file(self, text: str, name: str) -> str:
        path = posixpath.join(posixpath.dirname(self.page.docname), name)
        path = posixpath.normpath(path).lstrip("/")
        if not (self.page.root / path).exists():
            raise KeyError(name)
        return self.link_to(self.page.root / path, text or f"`{name}`")

    def link_to(self, path: Path, text: str) -> str:
        """`text`, as a link to a file of the project if other pages are linked."""
        if not self.linked or path == self.page.path:
            return text
        # By way of the root, so that a chapter's links also hold in its copy in my-notebooks.
        root = "../" * self.page.docname.count("/")
        return f"[{text}]({root}{path.relative_to(self.page.root).as_posix()})"
