"""Problems that ask "what is wrong with this argument?". The fault moves from draw to draw."""

from random import Random

from .problem import Draw, require
from .writing import n, rounded

STEPS = 4
Claim = tuple[str, float]  # a sentence with an @ where its number goes, and that number


class Argument:
    """Four steps, of which at most one is flawed. The later steps carry its number on."""

    def __init__(self, rng: Random) -> None:
        self.flawed_step = rng.randint(0, STEPS)  # 0 for none
        self.steps: list[str] = []
        self.solution = "No step is wrong, so the answer is 0."

    def step(self, sound: Claim, flawed: Claim, fault: str) -> float:
        """Add the next step in one of its two forms, and return the number that it states."""
        number, claim = len(self.steps) + 1, sound
        if number == self.flawed_step:
            require(abs(flawed[1] - sound[1]) > 0.04 * abs(sound[1]))
            claim = flawed
            self.solution = f"Step {number} is wrong. {fault} It should read: {_stated(sound)}"
        self.steps.append(f"{number}. {_stated(claim)}")
        return round(claim[1]) if claim[1] >= 1000 else rounded(claim[1])

    def draw(self, setting: str) -> Draw:
        """The problem, once all the steps are in."""
        steps = "\n".join(self.steps)
        return Draw(
            f"""{setting} A student argues as follows.

            {steps}

            The arithmetic is right. Which is the first step whose reasoning is wrong? Give its
            number, or 0 if every step is sound.""",
            self.flawed_step,
            [(step, self._reply(step)) for step in range(STEPS + 1) if step != self.flawed_step],
            self.solution,
            tolerance=0,
        )

    @staticmethod
    def _reply(step: int) -> str:
        if step == 0:
            return "One step is wrong. Work the problem yourself, and compare each step with yours."
        return f"Step {step} is sound, given what comes before it."


def _stated(claim: Claim) -> str:
    return claim[0].replace("@", n(claim[1]))
