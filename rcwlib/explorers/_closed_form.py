"""The closed forms against the exact sums and simulated LRU."""

import numpy as np

from ..kernels import closed_forms as forms
from ..kernels._jit import Floats, portable
from ..kernels.points import Points
from ._explorer import Explorer
from ._rows import (
    SWEEP,
    Rows,
    emit,
    emit_hit_rate,
    log_grid,
    lru_rates,
    quote,
    simulate_lru,
    step_capacity,
    zipf,
)
from ._spec import Axis, Panel, Series, k_slider, marked, menu, slider, steps

SIMULATED_OBJECTS, SIMULATED_CAPACITY = 100_000.0, 10_000.0
EXACT, CLOSED, LRU, CHOSEN, HIT_ERROR, INSERTION_ERROR, ZERO = range(7)


@portable
def _read(settings: Floats) -> tuple[float, int, float, float]:
    """Alpha, k, N and the capacity."""
    N = settings[2]
    return 1 - settings[0] / 2, int(settings[1]), N, max(np.rint(N ** settings[3]), 10.0)


@portable
def _compare(law: Points, N: float, alpha: float, C: float, k: int) -> tuple[float, float, float]:
    """The closed-form hit rate, and the relative errors in H and I."""
    _, H, I = lru_rates(law, C, k)
    closed_H, closed_I, _ = forms.steady_state(N, alpha, forms.lifetime(N, alpha, C, k), k)
    return closed_H, closed_H / H - 1, closed_I / I - 1


@portable
def analysis(settings: Floats, rows: Rows) -> None:
    alpha, k, N, capacity = _read(settings)
    law, (smallest, largest) = zipf(N, alpha, k), forms.capacity_range(N, alpha, k)
    for C in log_grid(10.0, 0.8 * N, 31):
        emit(rows, EXACT, C, lru_rates(law, C, k)[1], 0.0)
        emit(rows, ZERO, C, 0.0, 0.0)
    for C in log_grid(smallest, largest, 41):
        H, hit_error, insertion_error = _compare(law, N, alpha, C, k)
        emit(rows, CLOSED, C, H, 0.0)
        emit(rows, HIT_ERROR, C, 100 * hit_error, 0.0)
        emit(rows, INSERTION_ERROR, C, 100 * insertion_error, 0.0)
    emit(rows, CHOSEN, capacity, 0.0, 0.0)
    quote(rows, 0, capacity)
    quote(rows, 1, lru_rates(law, capacity, k)[1])
    if smallest <= capacity <= largest:
        for number, value in enumerate(_compare(law, N, alpha, capacity, k)):
            quote(rows, 2 + number, value)
    else:
        quote(rows, 5, smallest)
        quote(rows, 6, largest)
    if N > SIMULATED_OBJECTS:
        quote(rows, 9, SIMULATED_OBJECTS)
    elif capacity > SIMULATED_CAPACITY:
        quote(rows, 10, SIMULATED_CAPACITY)


@portable
def simulation(settings: Floats, step: int, rows: Rows) -> None:
    alpha, k, N, capacity = _read(settings)
    C = step_capacity(capacity, step, min(N / 2, SIMULATED_CAPACITY))
    if N <= SIMULATED_OBJECTS and 0 < C <= SIMULATED_CAPACITY:
        H, margin = emit_hit_rate(rows, LRU, C, simulate_lru(N, alpha, C, k, settings[4]))
        if step == 0:
            quote(rows, 7, H)
            quote(rows, 8, margin)


class ClosedFormExplorer(Explorer):
    """The closed forms and their errors, for catalogues of up to a billion objects.

    Its controls are `alpha`, `k`, `n_objects` and `beta`. The capacity is N to the power β.
    """

    alpha = menu("Skew α", {1.0: "1 (high)", 0.5: "0.5 (low)"}, 0.5)
    k = k_slider(6, 2)
    n_objects = slider("Objects N", [10**power for power in range(3, 10)], 100_000)
    beta = slider("Capacity, as β in C = Nᵝ", steps(0.2, 0.96, 0.02), 0.6, "{:.2f}")

    _title = "Closed forms against exact sums and simulation"
    _panels = (
        Panel(
            Axis("Capacity C (objects)", 10, None, log=True),
            Axis("Hit rate", None, 1, log=True),
            (
                Series(CHOSEN, "", "rule", "ink"),
                marked(EXACT, "analysis", "Exact sums"),
                marked(CLOSED, "closed_form", "Closed form, H"),
                marked(LRU, "lru"),
            ),
        ),
        Panel(
            Axis("Capacity C (objects)", 10, None, log=True),
            Axis("Relative error (%)"),
            (
                Series(CHOSEN, "", "rule", "ink"),
                marked(ZERO, "analysis", "Exact sums"),
                marked(HIT_ERROR, "closed_form", "Closed form, H"),
                Series(INSERTION_ERROR, "Closed form, I", "line", "green", dash=":"),
            ),
        ),
    )
    _sentences = (
        "At C = {0:,.0f} the exact sums give H = {1:.4r}.",
        "The closed form gives {2:.4r}: its error is {3:+.1%} in H, and {4:+.1%} in I.",
        "The closed forms hold only from C = {5:,.0f} to {6:,.0f}.",
        "Simulated LRU gives {7:.4r} ± {8:.2r}.",
        "Only catalogues of up to {9:,.0f} objects are simulated.",
        "Only capacities of up to {10:,.0f} are simulated.",
    )
    _analysis, _simulation, _steps = analysis, simulation, SWEEP
