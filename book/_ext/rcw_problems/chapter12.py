"""Beyond LRU."""

import math
from random import Random

from .by_hand import HIT, MISS, Step, lru, numbered, requests, worked
from .problem import Draw, problem, require
from .writing import n


def sieve(keys: list[str], hand_waits: bool = True) -> list[Step]:
    """SIEVE with C = 3. The queue is shown oldest first, with its marks and the hand."""
    queue: list[str] = []
    marked: set[str] = set()
    hand, steps = 0, []
    for key in keys:
        result = HIT if key in queue else MISS
        if result == HIT:
            marked.add(key)
        elif len(queue) < 3:
            queue.append(key)
        else:
            while queue[hand] in marked:
                marked.remove(queue[hand])
                hand = (hand + 1) % 3
            del queue[hand]
            queue.append(key)
            if hand == 2 or not hand_waits:  # The newest object went, so back to the oldest.
                hand = 0
        shown = [other + "✓" * (other in marked) for other in queue]
        shown[hand] = f"→{shown[hand]}"
        steps.append(Step(result, ", ".join(shown)))
    return steps


@problem("How long does SIEVE keep it?")
def sieve_eviction(rng: Random) -> Draw:
    keys = requests(rng, 13, objects=6)
    first = keys[0]

    def evicted_at(steps: list[Step]) -> int:
        gone = [t for t, step in enumerate(steps, 1) if first not in step.held]
        require(gone)
        return gone[0]

    steps = sieve(keys)
    answer = evicted_at(steps)
    require(answer >= 9)
    return Draw(
        f"""A SIEVE cache with $C = 3$ starts empty, and its hand starts at the oldest object. When
        the hand passes or evicts the newest object, it goes back to the oldest.

        {numbered(keys)}

        Which request is the first to evict the {first}? Give that request's number.""",
        answer,
        [
            (
                evicted_at(lru(keys, 3, hits_move=False)),
                "That is FIFO. The hand spares a marked object.",
            ),
            (
                evicted_at(sieve(keys, hand_waits=False)),
                "The hand waits where it stopped, and starts from there the next time.",
            ),
        ],
        f"""A hit marks its object (✓). On a miss the hand (→) clears marks until it finds an object
        with none, evicts that, and waits at the next.

        {worked(keys, steps[:answer], "Queue afterwards, oldest first")}

        The {first} goes at request {answer}.""",
        tolerance=0,
    )


@problem("Two objects in a FIFO cache")
def fifo_prediction(rng: Random) -> Draw:
    share, factor = rng.randint(10, 35) / 100, rng.randint(3, 12)
    stay = share / (1 - share)
    answer = factor * stay / (1 + factor * stay)
    return Draw(
        f"""Requests are independent. A large FIFO cache keeps each object for nearly the same
        number of requests after its insertion, whatever its hits. It hits {share:.0%} of the
        requests for the bee. The ant is {factor} times as popular as the bee. What share of the
        ant's requests hit?""",
        answer,
        [
            (1 - (1 - share) ** factor, "That is for LRU, where each hit renews the stay."),
            (
                factor * share / (1 + factor * share),
                "The bee's hit rate is not its hits in a stay.",
            ),
            (1 - math.exp(-factor * stay), "That is the chance that a stay has any hit at all."),
        ],
        rf"""Say that a stay lasts $L$ requests. An object's cycle is then one miss and $pL$ hits on
        average, so a share $pL/(1 + pL)$ of its requests hit. For the bee that gives
        $pL = {n(share)}/{n(1 - share)} = {n(stay)}$. The ant has
        $pL = {factor} \times {n(stay)} = {n(factor * stay)}$, and so hits with probability
        ${n(factor * stay)}/{n(1 + factor * stay)} = {n(answer)}$.""",
    )
