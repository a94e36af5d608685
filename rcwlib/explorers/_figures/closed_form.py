"""The closed forms against the exact sums and simulated LRU."""

import numpy as np

from ...kernels import closed_forms as forms
from ...kernels._jit import portable
from ...kernels.points import Points
from .._charts import Axis, Series, chart, marked
from .._controls import k_slider, menu, slider, steps
from .._explorer import Explorer
from .._rows import Rows, Settings, emit, quote
from ._runs import SWEEP, emit_hit_rate, log_grid, lru_rates, simulate_lru, step_capacity, zipf

SIMULATED_OBJECTS, SIMULATED_CAPACITY = 100_000.0, 10_000.0
SMALLEST = 10.0  # the closed forms are offered for no smaller cache


@portable
def _read(settings: Settings) -> tuple[float, int, float, float]:
    """Alpha, k, N and the capacity."""
    N = float(settings.n_objects)
    return settings.alpha, settings.k, N, max(np.rint(N**settings.beta), SMALLEST)


@portable
def _compare(law: Points, N: float, alpha: float, C: float, k: int) -> tuple[float, float, float]:
    """The closed-form hit rate, and the relative errors in H and I."""
    _, H, I = lru_rates(law, C, k)
    closed_H, closed_I, _ = forms.steady_state(N, alpha, forms.lifetime(N, alpha, C, k), k)
    return closed_H, closed_H / H - 1, closed_I / I - 1


@portable
def analysis(settings: Settings, rows: Rows) -> None:
    alpha, k, N, capacity = _read(settings)
    law, (smallest, largest) = zipf(N, alpha, k), forms.capacity_range(N, alpha, k)
    for C in log_grid(SMALLEST, 0.8 * N, 31):
        emit(rows, "exact", C, lru_rates(law, C, k)[1])
        emit(rows, "zero", C, 0.0)
    for C in log_grid(smallest, largest, 41):
        H, hit_error, insertion_error = _compare(law, N, alpha, C, k)
        emit(rows, "closed", C, H)
        emit(rows, "hit_errors", C, 100 * hit_error)
        emit(rows, "insertion_errors", C, 100 * insertion_error)
    emit(rows, "chosen", capacity)
    quote(rows, "capacity", capacity)
    if np.rint(N**settings.beta) < SMALLEST:
        quote(rows, "asked_for", N**settings.beta)
    quote(rows, "exact_H", lru_rates(law, capacity, k)[1])
    if smallest <= capacity <= largest:
        H, hit_error, insertion_error = _compare(law, N, alpha, capacity, k)
        quote(rows, "closed_H", H)
        quote(rows, "H_error", hit_error)
        quote(rows, "I_error", insertion_error)
    else:
        quote(rows, "smallest", smallest)
        quote(rows, "largest", largest)
    if N > SIMULATED_OBJECTS:
        quote(rows, "most_objects", SIMULATED_OBJECTS)
    elif capacity > SIMULATED_CAPACITY:
        quote(rows, "most_capacity", SIMULATED_CAPACITY)


@portable
def simulation(settings: Settings, step: int, rows: Rows) -> None:
    alpha, k, N, capacity = _read(settings)
    C = step_capacity(capacity, step, min(N / 2, SIMULATED_CAPACITY))
    if N <= SIMULATED_OBJECTS and 0 < C <= SIMULATED_CAPACITY:
        emit_hit_rate(rows, "lru", C, simulate_lru(N, alpha, C, k, settings.seed), step == 0)


class ClosedFormExplorer(Explorer):
    """The closed forms and their errors, for catalogues of up to a billion objects.

    Its controls are `alpha`, `k`, `n_objects` and `beta`. The capacity is N to the power β, or 10
    if that is more.
    """

    alpha = menu("Skew α", {1.0: "1 (high)", 0.5: "0.5 (low)"}, 0.5)
    k = k_slider(6, 2)
    n_objects = slider("Objects N", [10**power for power in range(3, 10)], 100_000)
    beta = slider("Capacity, as β in C = Nᵝ", steps(0.2, 0.96, 0.02), 0.6, "{:.2f}")

    _title = "Closed forms against exact sums and simulation"
    _panels = (
        chart(
            Axis("Capacity C (objects)", 10, None, log=True),
            Axis("Hit rate", None, 1, log=True),
            Series("chosen", "", "rule", "ink"),
            marked("exact", "analysis", "Exact sums"),
            marked("closed", "closed_form", "Closed form, H"),
            marked("lru", "lru"),
        ),
        chart(
            Axis("Capacity C (objects)", 10, None, log=True),
            Axis("Relative error (%)"),
            Series("chosen", "", "rule", "ink"),
            marked("zero", "analysis", "Exact sums"),
            marked("hit_errors", "closed_form", "Closed form, H"),
            Series("insertion_errors", "Closed form, I", "line", "green", dash=":"),
        ),
    )
    _sentences = (
        "Nᵝ is only {asked_for:.1f}, so C stays at {capacity:.0f}, where the chart starts.",
        "At C = {capacity:,.0f} the exact sums give H = {exact_H:.4r}.",
        "The closed form gives {closed_H:.4r}: its error is {H_error:+.1%} in H, and "
        "{I_error:+.1%} in I.",
        "The closed forms hold only from C = {smallest:,.0f} to {largest:,.0f}.",
        "Simulated LRU gives {simulated:.4r} ± {margin:.2r}.",
        "Only catalogues of up to {most_objects:,.0f} objects are simulated.",
        "Only capacities of up to {most_capacity:,.0f} are simulated.",
    )
    _analysis, _simulation, _steps = analysis, simulation, SWEEP
