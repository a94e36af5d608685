"""A problem is a function of a random generator. Each call gives a draw, with its own numbers."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from random import Random

from .writing import n, rounded, tidy

PRACTICE_DRAWS = 20
MOST_ATTEMPTS = 20_000


class Refused(Exception):
    """These numbers make a poor problem, so others are drawn."""


def require(condition: object) -> None:
    """Refuse a draw that would be easier or harder than the others, or would make no sense."""
    if not condition:
        raise Refused


@dataclass
class Draw:
    """A problem with its numbers. The texts are Markdown, with formulas between dollar signs."""

    text: str
    answer: float
    wrong: list[tuple[float, str]]  # the common wrong answers, each with its reply
    solution: str
    unit: str = ""
    tolerance: float = 0.01  # as a share of the answer; 0 for a count

    def __post_init__(self) -> None:
        self.answer = self._kept(self.answer)
        self.wrong = [(self._kept(value), reply) for value, reply in self.wrong]
        # No number may earn two replies, least of all the right one and a wrong one.
        for first, second in combinations([self.answer, *(value for value, _ in self.wrong)], 2):
            require(abs(first - second) > self.margin_of(first) + self.margin_of(second))
        self.text, self.solution = tidy(self.text), tidy(self.solution)
        self.wrong = [(value, tidy(reply)) for value, reply in self.wrong]

    def _kept(self, value: float) -> float:
        return rounded(value) if self.tolerance else value

    def margin_of(self, value: float) -> float:
        """How far a number may be from `value`, and still count as it."""
        return rounded(self.tolerance * abs(value), 2)

    @property
    def margin(self) -> float:
        """How far from the answer a right one may be."""
        return self.margin_of(self.answer)

    @property
    def answer_in_words(self) -> str:
        """As in "140.5 ± 1.4 ms"."""
        margin = f" ± {n(self.margin)}" if self.margin else ""
        return f"{n(self.answer)}{margin} {self.unit}".strip()


@dataclass(frozen=True)
class Problem:
    """An entry of the bank. Readers' work and instructors' commands use its name, so that stays."""

    name: str
    chapter: int
    title: str
    make: Callable[[Random], Draw]

    def draw(self, seed: str, unlike: Collection[Draw] = ()) -> Draw:
        """The first draw from this seed that is not refused, and whose text is new."""
        rng, taken = Random(f"{self.name} {seed}"), {draw.text for draw in unlike}
        for _ in range(MOST_ATTEMPTS):
            try:
                draw = self.make(rng)
            except Refused:
                continue
            if draw.text not in taken:
                return draw
        raise RuntimeError(f"{self.name} gave no new draw in {MOST_ATTEMPTS:,} attempts")

    @cached_property
    def practice(self) -> list[Draw]:
        """The draws that the site shows, with their answers."""
        draws: list[Draw] = []
        for number in range(PRACTICE_DRAWS):
            draws.append(self.draw(f"practice {number}", unlike=draws))
        return draws


BANK: dict[str, Problem] = {}


def problem(title: str) -> Callable[[Callable[[Random], Draw]], Problem]:
    """Add a function to the bank. Its file's name gives the chapter, and its own the problem's."""

    def add(make: Callable[[Random], Draw]) -> Problem:
        name, chapter = make.__name__.replace("_", "-"), re.findall(r"\d+", make.__module__)[-1]
        if name in BANK:
            raise ValueError(f"two problems are called {name}")
        BANK[name] = Problem(name, int(chapter), title, make)
        return BANK[name]

    return add
