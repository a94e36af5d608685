"""Time jobs, in this process or in a new one."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TURN = 0.02  # seconds


def best_times(
    *jobs: Callable[[], object], rounds: int, clock: Callable[[], float] = time.perf_counter
) -> list[float]:
    """Each job's shortest time. They take turns, so that a busy spell slows them all alike.

    A short job repeats within its turn, or it would only be timed refilling the processor's caches.
    """
    best = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for i, job in enumerate(jobs):
            end_of_turn = clock() + TURN
            while (start := clock()) < end_of_turn:
                job()
                best[i] = min(best[i], clock() - start)
    return best


def in_new_process(code: str, **environment: str) -> str:
    """Run Python code in a process of its own, and return what it printed."""
    command, variables = [sys.executable, "-c", code], os.environ | environment
    return subprocess.check_output(command, cwd=ROOT, env=variables, text=True)


def require(agreed: object, what: str) -> None:
    """Stop rather than time a wrong answer."""
    if not agreed:
        sys.exit(f"The answers differ: {what}")
