"""The assignments' self-checks, on solved, blank and wrong answers."""

import io
from contextlib import redirect_stderr, redirect_stdout
from functools import cache

import matplotlib
import matplotlib.pyplot as plt
import pytest

import rcwlib as rcw
from rcw_assignments import names, solved, student

ONE, TWO, THREE = "assignment1_simulator", "assignment2_sizing", "assignment3_planning"


@pytest.fixture(autouse=True)
def _plots_are_not_shown_or_kept(monkeypatch):
    monkeypatch.setattr(plt, "show", lambda: None)
    with matplotlib.rc_context():
        plt.switch_backend("agg")
        yield
    plt.close("all")


def code_cells(notebook):
    return {c.metadata.nbgrader.grade_id: c for c in notebook.cells if c.cell_type == "code"}


def run(source, namespace):
    """Run a cell, and give what it wrote to stderr."""
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as errors:
        exec(source, namespace)
    return errors.getvalue()


def run_all(notebook):
    namespace = {}
    errors = {name: run(cell.source, namespace) for name, cell in code_cells(notebook).items()}
    return namespace, errors


@cache
def after_solving(name):
    notebook = solved(name)
    return code_cells(notebook), *run_all(notebook)


@pytest.mark.parametrize("name", names())
def test_the_solved_version_passes_every_check(name):
    cells, namespace, errors = after_solving(name)
    assert "".join(errors.values()) == ""
    assert len(namespace["_status"]) == sum("@check(" in cell.source for cell in cells.values())
    assert {"failed", "not answered"}.isdisjoint(namespace["_status"].values())


@pytest.mark.parametrize("name", names())
def test_a_blank_version_runs_to_the_end_and_reports_every_task(name):
    notebook = student(name)
    namespace, errors = run_all(notebook)
    checks = [name for name, cell in code_cells(notebook).items() if "@check(" in cell.source]
    assert list(namespace["_status"].values()) == ["not answered"] * len(checks)
    assert all("is still to be written" in errors[name] for name in checks)


def diagnose(name, answer, check, old, new):
    """What a check says when one piece of a solved cell is replaced."""
    cells, namespace, _ = after_solving(name)
    assert cells[answer].source.count(old) == 1
    before, status = dict(namespace), dict(namespace["_status"])
    try:
        run(cells[answer].source.replace(old, new), namespace)
        return "".join(run(cells[f"check_{part}"].source, namespace) for part in check.split())
    finally:
        namespace.update(before)
        namespace["_status"].update(status)


BY_HAND, DESIGN = '"MIMHHMIHHHMMIMII"', "[1, 1, 1, 1, 1], 4, 2, 2"
EXPIRE, TABLES = "[0] <= self.now", "for table in (self.cached, self.candidates):"
AVERAGED = "rcw.transient(rcw.LRU(C, k), pop, requests=R)"
WRITES = "rcw.transient(cache, pop, requests=R).insertion_rate"
LOSS, BREAK = "C * (1 - 1 / (alpha * k))", "K / (H * (edge_rate - valley_rate))"
REGULAR, PLAN = "(waits.std() / waits.mean()).idxmin()", "660, 1, [(420, 240), (1080, 420)]"

# For each answer cell and check: the solution's text, its replacement, and the diagnosis.
MISTAKES = {
    (ONE, "by_hand", "by_hand"): [
        (BY_HAND, '"MHMHHMHHHHMMHMHH"', "inserting request as a hit"),
        (BY_HAND, '"MIMHHMIMIHMMIMIM"', "off by one"),
        (BY_HAND, '"MIMHHMIHHHMMIIHI"', "keep its count"),
        (BY_HAND, '"MIMHHIHHHHMMIMII"', "gaps of b"),
        (BY_HAND, '"MIM"', "16 letters"),
    ],
    (ONE, "simulator", "rules"): [
        ('= "I", (', '= "H", (', "inserting request is not a hit"),
        (EXPIRE, "[0] <= self.now + 1", "a gap of exactly L"),
        (EXPIRE, "[0] < self.now", "a gap above L"),
        ("self.now + self.W", "self.now + self.L", "after W requests, not L"),
        ("if self.renew:", "if False:", "does not renew"),
        ("self.cached.move_to_end(key)", "pass", "order of expiry"),
        ("return outcome", "return outcome == 'H'", "return a letter"),
        ("self.now += 1", "self.now += self.step", "AttributeError"),
    ],
    (ONE, "simulator", "contents"): [
        ("return len(self.cached)", "return len(self.cached) + len(self.candidates)", "disagrees"),
    ],
    (ONE, "simulator", "resources"): [
        (TABLES, "for table in [self.cached]:", "Memory grows"),
        (TABLES, f"max(self.cached.values(), default=0)\n        {TABLES}", "slower as L grows"),
    ],
    (ONE, "simulator", "fixed_term"): [("if self.renew:", "if True:", "still renew")],
    (ONE, "measure", "measure"): [
        ("hits[warmup:]", "hits", "warm-up requests are counted"),
        ('== "H"', '!= "M"', "inserting request is counted as a hit"),
        ("cache = make_cache()", "cache = cache if rates else make_cache()", "share a cache"),
        (" / np.sqrt(len(rates))", "", "spread of one run"),
        (", ddof=1", "", "biased"),
    ],
    (ONE, "experiment", "experiment"): [
        (DESIGN, "1 / np.arange(1, 1001), 100, 2, 50", "lifetime of L - 1"),
        (DESIGN, "[1, 1, 1], 3, 2, 3", "With W = L"),
    ],
    (ONE, "fixed_term", "formulas"): [
        ("(p * L + own_requests)", "(p * L + own_requests - p)", "off by one"),
        ("sum(a**-j for j in range(k))", "k", "more than k requests"),
        ("expm1(W", "expm1(L", "you use L"),
    ],
    (TWO, "restart_loss", "restart_loss"): [
        (LOSS, "C", "fewer than C"),
        (LOSS, "C / (alpha * k)", "not lost"),
        (LOSS, "C * (1 - 1 / k)", "alpha = 1 only"),
    ],
    (TWO, "napkin", "napkin"): [
        ("return C", "return N**target", "rule of thumb"),
        ("range(20)", "range(1)", "always-on"),
        ("target + restart_loss", "target - restart_loss", "sign"),
        ("- 2 * np.euler_gamma", "- np.euler_gamma", "too large even with no restarts"),
    ],
    (TWO, "capacity", "capacity"): [
        (AVERAGED, "rcw.steady_state(rcw.LRU(C, k), pop)", "starts empty"),
        (AVERAGED, "rcw.transient(rcw.LRU(C, k), pop)", "first L requests"),
        ("return high", "return low", "Off by one"),
        ("return None", "return high", "unreachable"),
    ],
    (TWO, "costs", "costs"): [
        (WRITES, "rcw.steady_state(cache, pop).insertion_rate", "Refilling takes more"),
        (WRITES, WRITES.replace("_rate", "_fraction"), "insertion fraction"),
        ("max(recent - C, 0)", "recent", "cached objects as candidates"),
    ],
    (TWO, "costs", "cheapest"): [("sum(costs(pop, pair[1], pair[0], R))", "pair[1]", "another k")],
    (TWO, "explorer", "explorer"): [
        ("if sized:", "if True:", "unreachable target breaks"),
        ('xlabel="Threshold k", ', "", "Label both axes"),
        (
            "widgets.FloatLogSlider(REQUESTS, min=4, max=8,",
            "widgets.IntSlider(9000, 9000, 10**5,",
            "logarithmic",
        ),
        ('"continuous_update": False', '"continuous_update": True', "dragged"),
    ],
    (THREE, "clean", "clean"): [
        (REGULAR, 'log["url"].mode()[0]', "most popular page"),
        (REGULAR, '"/page/of-this-log-only"', "No URL was removed"),
        (">= 100", ">= 3", "regular by chance"),
        (', times=users["time"]', "", "no times"),
    ],
    (THREE, "referee", "referee"): [
        (', bookkeeping="none"', "", "inherits bookkeeping"),
        ("hits +=", "hits =", "Hits add up"),
        ("(C + FIXED_COST)", "C", "leaves out b"),
    ],
    (THREE, "shortest_break", "break"): [
        (BREAK, "K / (H * edge_rate)", "hits that the valley would have brought"),
        (BREAK, "K / (edge_rate - valley_rate)", "K counts hits"),
        ("edge_rate <= valley_rate", "edge_rate == valley_rate", "at least as busy"),
    ],
    (THREE, "plan", "target budget"): [
        (PLAN, PLAN.replace("660", "608"), "too little margin"),
        (PLAN, "360, 1, [(420, 1080)]", "monitor's requests"),
        (PLAN, PLAN.replace("660, 1", "660, 3"), "bookkeeping"),
        (PLAN, "660, 1, [(30, 600), (1080, 420)]", "overlap"),
        (PLAN, "420, 1, [(420, 1080)]", "hours in its shift that do not pay"),
        (PLAN, "1211, 1, [(420, 1080)]", "far more than is asked"),
    ],
}


@pytest.mark.parametrize(
    ("where", "old", "new", "diagnosis"),
    [
        pytest.param(where, *mistake, id=f"{where[1]}: {mistake[2]}")
        for where, mistakes in MISTAKES.items()
        for mistake in mistakes
    ],
)
def test_a_typical_mistake_is_diagnosed(where, old, new, diagnosis):
    message = diagnose(*where, old, new)
    assert ": failed. " in message
    assert diagnosis in message


@pytest.mark.parametrize(
    ("where", "old", "new"),
    [
        ((ONE, "experiment", "experiment"), DESIGN, "[1, 1, 1, 1], 4, 3, 2"),
        ((ONE, "measure", "measure"), "rates = []", "rates = []; print(1, file=sys.stderr)"),
        ((THREE, "plan", "target budget"), PLAN, "580, 1, [(1020, 480), (420, 240)]"),
    ],
)
def test_another_right_answer_passes(where, old, new):
    assert diagnose(*where, old, new) == ""


def test_the_model_answers_quote_the_right_figures():
    sizing, planning = after_solving(TWO)[1], after_solving(THREE)[1]
    pop, R, target = sizing["THUMBNAILS"], sizing["REQUESTS"], sizing["TARGET"]
    assert sizing["cheapest"](pop, R, target) == (3, 2211)
    assert sum(sizing["costs"](pop, 2211, 3, R)) == pytest.approx(3900, abs=5)
    assert sizing["napkin_capacity"](10**6, R, target) == pytest.approx(2630, rel=0.01)

    week = planning["clean"](planning["LOG"])
    served, cost = planning["referee"](week, *planning["my_plan"]())
    assert (round(served, 3), cost) == (0.407, 765_600)
    bound = rcw.lower_bound(week.popularity(), week.rate_profile(), target=0.4, fixed_cost=500)
    assert round(bound.cost, -3) == 878_000
