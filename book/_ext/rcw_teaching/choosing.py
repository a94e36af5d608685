"""Which problems go into an exam."""

import re
from difflib import get_close_matches
from itertools import chain, zip_longest
from random import Random

from rcw_problems import BANK, Problem

from .errors import InputError

USUAL_COUNT = 10


def in_chapters(text: str) -> list[Problem]:
    """The problems of chapters such as "1-4,7"."""
    known = {problem.chapter for problem in BANK.values()}
    chapters: set[int] = set()
    for part in re.sub(r"\s*[-–]\s*", "-", text).replace(",", " ").split() or [text]:
        ends = re.fullmatch(r"(\d+)(?:-(\d+))?", part)
        first, last = (int(ends[1]), int(ends[2] or ends[1])) if ends else (0, 0)
        if not (first <= last and {first, last} <= known):
            raise InputError(
                f"--chapters: {part!r} is not a chapter from 1 to {max(known)}, or a range of them"
                " such as 1-4."
            )
        chapters.update(range(first, last + 1))
    return [problem for problem in BANK.values() if problem.chapter in chapters]


def by_name(text: str) -> list[Problem]:
    """The problems with these names, in this order."""
    names = text.replace(",", " ").split() or [text]
    for name in names:
        if name not in BANK:
            guess = "".join(f" Did you mean {close}?" for close in get_close_matches(name, BANK, 1))
            raise InputError(f"--problems: there is no {name!r}.{guess} --list shows them all.")
        if names.count(name) > 1:
            raise InputError(f"--problems: {name} is named twice.")
    return [BANK[name] for name in names]


def spread(problems: list[Problem], count: int | None, seed: str) -> list[Problem]:
    """So many of the problems, in their order, and as evenly over their chapters as may be."""
    chapters = sorted({problem.chapter for problem in problems})
    if count is None:
        count = min(len(problems), max(USUAL_COUNT, len(chapters)))
    if not 1 <= count <= len(problems):
        raise InputError(f"--count must be from 1 to {len(problems)}, the problems to choose from.")
    rng = Random(f"choice {seed}")
    rng.shuffle(chapters)
    piles = [[problem for problem in problems if problem.chapter == one] for one in chapters]
    for pile in piles:
        rng.shuffle(pile)
    dealt = [problem for problem in chain(*zip_longest(*piles)) if problem][:count]
    return [problem for problem in problems if problem in dealt]
