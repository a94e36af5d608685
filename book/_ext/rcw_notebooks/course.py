"""What changes in a shorter course, on the site and in the notebooks alike."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from .pages import Page
from .references import References, Statement, Target

REFERENCE = re.compile(r"\{(doc|eq|prf:ref)\}`(?:[^`<]*<)?([^`<>]+)>?`")
# In the welcome page, above the paragraph that the note replaces.
NOTE_MARK = "% A shorter course puts what it leaves out in place of this paragraph."
NOTE = """\
This course is a selection from the full book. It leaves out {}.
The chapters keep their numbers. The equations and theorems that they cite from the others are
restated."""


def plain_words(target: Target, role: str, text: str = "") -> str:
    """What a reference to something on a dropped page reads, in MyST."""
    words = target.wording(role, text)
    if text or role == "term":
        return words
    if words == target.title:
        return f"*{words}* in the full book"
    if not target.page.chapter:  # Such a page has no numbers of its own, so name the page.
        return f"the {target.kind.lower()} in *{target.page.title}* in the full book"
    return f"{words} of the full book"


def restated(references: References, pages: Iterable[Page]) -> list[Statement]:
    """What the lessons among `pages` cite from dropped pages, and what that cites, in order.

    The appendices do not count, since they list the results of every chapter.
    """
    needed: set[Statement] = set()
    unread = [(page, page.path.read_text("utf-8")) for page in pages if page.is_lesson]
    while unread:
        for target in _targets_in(*unread.pop(), references):
            statement = references.statements.get(target)
            if target.page.dropped and statement and statement not in needed:
                needed.add(statement)
                unread.append((target.page, statement.text))
    return [one for one in dict.fromkeys(references.statements.values()) if one in needed]


def by_origin(statements: list[Statement]) -> Iterator[tuple[str, list[Statement]]]:
    """The statements of each page, with a heading for them."""
    for page, group in groupby(statements, lambda statement: statement.targets[0].page):
        chapter = f"chapter {page.chapter}: " if page.chapter else ""
        yield f"From {chapter}{page.title}", list(group)


def fit_welcome(text: str, references: References) -> str:
    """Take out each table row and paragraph that leads only to dropped lessons, and say so."""

    def is_needless(passage: str) -> bool:
        pages = [target.page for target in _targets_in(references.pages[0], passage, references)]
        return bool(pages) and all(page.dropped and page.is_lesson for page in pages)

    paragraphs = []
    for paragraph in text.split("\n\n"):
        if paragraph.startswith(NOTE_MARK) and any(page.is_lesson for page in references.dropped):
            paragraphs.append(NOTE.format(list_dropped(references)))
        elif not is_needless(paragraph):
            lines = paragraph.split("\n")
            kept = [line for line in lines if not (line.startswith("|") and is_needless(line))]
            paragraphs.append("\n".join(kept))
    return "\n\n".join(paragraphs)


def list_dropped(references: References) -> str:
    """As in "chapters 3 and 5 to 8, and *Try your own log*"."""
    lessons = [page for page in references.dropped if page.is_lesson]
    chapters = [page.chapter for page in lessons if page.chapter]
    names = [f"*{page.title}*" for page in lessons if not page.chapter]
    return _listed([name_chapters(chapters), *names] if chapters else names)


def name_chapters(numbers: Iterable[int]) -> str:
    """As in "chapter 3", or "chapters 3 and 5 to 8"."""
    ordered = sorted(set(numbers))
    names = []
    for _, group in groupby(ordered, lambda number: number - ordered.index(number)):
        run = [str(number) for number in group]
        names += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return f"{'chapters' if len(ordered) > 1 else 'chapter'} {_listed(names)}"


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def _targets_in(page: Page, text: str, references: References) -> Iterator[Target]:
    for role, name in REFERENCE.findall(text):
        try:
            yield references.find(role, name, page.docname)
        except KeyError:
            continue  # The build reports it where it stands.
