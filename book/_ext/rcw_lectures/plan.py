"""Read the plan of a lecture. docs/lectures.md describes its format."""

import re
from dataclasses import dataclass, field

HEADING = re.compile(r"(##?) (.+)")
NOTES = re.compile(r"Notes \((\d+) min\): *(.*)")
TAKE = re.compile(r"\{\{ *([\w-]+)(.*?)\}\}")
PAUSE = ". . ."


class PlanError(Exception):
    """A fault in a plan, at one of its lines."""

    def __init__(self, message: str, line: int) -> None:
        super().__init__(message)
        self.line = line


@dataclass
class Take:
    """A line `{{ label options }}`, which takes a part of the chapter."""

    label: str
    options: list[str]
    line: int


@dataclass
class Slide:
    """A step is what one key press shows: pieces of Markdown, and parts of the chapter."""

    title: str
    opens_class: bool
    line: int
    steps: list[list[str | Take]] = field(default_factory=lambda: [[]])
    minutes: int | None = None
    notes: str = ""

    def add(self, text: str, line: int) -> None:
        """Read the slide's next line."""
        step, bare = self.steps[-1], text.strip()
        if self.minutes is not None:
            if bare == PAUSE or bare.startswith("{{"):
                raise PlanError(f"`{bare}` must come before the slide's notes", line)
            self.notes += f"\n{text}"
        elif notes := NOTES.fullmatch(bare):
            self.minutes, self.notes = int(notes[1]), notes[2]
        elif bare == PAUSE:
            self.steps.append([])
        elif take := TAKE.fullmatch(bare):
            step.append(Take(take[1], take[2].split(), line))
        elif TAKE.search(re.sub(r"\$.*?\$", "", bare)):
            raise PlanError("`{{ label }}` must stand on a line of its own", line)
        elif step and isinstance(step[-1], str):
            step[-1] += f"\n{text}"
        else:
            step.append(text)


def read_plan(text: str) -> list[Slide]:
    """`# Title` opens a class, and `## Title` any other slide."""
    slides: list[Slide] = []
    is_code = False
    for number, line in enumerate(text.splitlines(), 1):
        is_code ^= line.startswith("```")
        if not is_code and (heading := HEADING.fullmatch(line)):
            slides.append(Slide(heading[2], opens_class=heading[1] == "#", line=number))
        elif slides:
            slides[-1].add(line, number)
        elif line.strip():
            break
    if not slides or not slides[0].opens_class:
        raise PlanError("a plan starts with `# The title of its first class`", 1)
    for slide in slides:
        if slide.minutes is None:
            raise PlanError("a slide ends with its notes, as in `Notes (2 min): ...`", slide.line)
    return slides
