"""Which earlier cells a cell needs, the rules for live cells, and the variables that they share."""

import contextlib
import io
import itertools

import numpy as np
import pytest
from cell_support import cell, cells_in
from rcw_page import cells as page
from rcw_page import running

from rcw_book.cells import notebook_note
from rcw_cells.needs import all_needed, needs_of
from rcw_cells.rules import faults

# The cells of a page, and those that the last one needs.
NEEDS = {
    "only the latest binding": (["a = 1", "a = 2", "b = 3", "a"], [1]),
    "what that needs in turn": (["a = 1", "slow = 2", "b = a", "b"], [0, 2]),
    "a name bound before it is read": (["a = 1", "a = 2\na"], []),
    "a name read before it is bound": (["a = 1", "a = a + 1"], [0]),
    "a binding under if": (["a = 1", "if b:\n  a = 2", "a"], [0, 1]),
    "a binding in both branches": (["a = 1", "if b:\n  a = 2\nelse:\n  a = 3", "a"], [1]),
    "a change, then perhaps a binding": (["a = []", "a.pop()", "if b:\n  a = []", "a"], [0, 1, 2]),
    "a binding under try": (["a = 1", "try:\n  a = f()\nexcept E:\n  pass", "a"], [0, 1]),
    "a loop's variable": (["k = 1", "for k in [2]: pass", "k"], [1]),
    "a comprehension's variable": (["k = 1", "[k for k in [2]]", "k"], [0]),
    "a parameter": (["k = 1", "def f(k): return k", "f(2)"], [1]),
    "a default": (["k = 1", "def f(j=k): return j", "k = 2", "f()"], [0, 1]),
    "a global, at the call": (["k = 1", "def f(): return k", "k = 2", "f()"], [1, 2]),
    "a global of a lambda": (["f = lambda: k", "k = 2", "f()"], [0, 1]),
    "a method's global": (["class A:\n def m(s): k", "a = A()", "k = 2", "a.m()"], [0, 1, 2]),
    "a global that a caller hides": (["k = 1", "def f(): return k", "[f() for k in [2]]"], [0, 1]),
    "a global that a function sets": (["def f():\n global k\n k = 1", "f()", "k"], [0, 1]),
    "recursion": (["def f(n): return n and f(n - 1)", "f(2)"], [0]),
    "append": (["a = []", "a.append(1)", "a.count(1)", "a"], [0, 1]),
    "NumPy's append": (["import numpy as np\na = []", "np.append(a, 1)", "np, a"], [0]),
    "an item": (["a = {}", "a[1] = 2", "a"], [0, 1]),
    "an attribute of an item": (["a = f()", "a[1].b += 2", "a"], [0, 1]),
    "a view": (["a = f()", "b = a[1:]", "b *= 2", "a"], [0, 1, 2]),
    "a copy": (["a = f()", "b = a.copy()", "b *= 2", "a"], [0]),
    "a number's alias": (["a = 1", "b = a\nb += 1", "a"], [0]),
    "out": (["a = f()", "add(1, 2, out=a)", "a"], [0, 1]),
    "shuffle": (["a = f()", "g.shuffle(a)", "a"], [0, 1]),
    "an argument": (["a = []", "def f(b): b.append(1)", "f(a)", "a"], [0, 1, 2]),
    "a shared generator": (["rng = default_rng(1)", "f(rng=rng)", "b = 1", "rng.random()"], [0, 1]),
    "Python's own generator": (["import random", "random.seed(1)", "random.random()"], [0, 1]),
    "NumPy's own": (["import numpy.random as r", "r.seed(1)", "r.rand()"], [0, 1]),
    "a new one": (["import numpy", "numpy.random.seed(1)", "numpy.random.default_rng()"], [0]),
    "an iterator": (["a = (x for x in b)", "sum(a)", "list(a)"], [0, 1]),
    "axes": (["from rcwlib import plotting as p\nax = p.day(d)", "p.day(e, ax=ax)", "ax"], [0, 1]),
    "a cell that is not Python": (["a = 1", "%time a = 2", "a"], [0]),
}  # fmt: skip


@pytest.mark.parametrize("case", NEEDS)
def test_a_cell_needs(case):
    codes, needed = NEEDS[case]
    assert all_needed(needs_of(codes), len(codes) - 1) == needed


SOLUTION = ":::{solution-start} ex\n:::\n\n" + cell("a = 1") + "\n:::{solution-end}\n:::\n"
FIGURE = cell("import matplotlib.pyplot as plt\nimport numpy as np\na = 1", "hide-input")


@pytest.mark.parametrize(
    ("parts", "fault"),
    [
        ([cell("from scipy import stats")], "uses scipy"),
        ([cell("from rcwlib import explorers")], "uses rcwlib.explorers"),
        ([cell("%time 1")], "is not plain Python"),
        ([FIGURE, cell("a")], "takes a from the cell at line 5, which uses matplotlib"),
        ([cell("a = 1", "needs-notebook"), cell("a")], "which needs the notebook"),
        ([cell("a = 1", "remove-cell"), cell("a")], "which is not in the page"),
        ([SOLUTION, cell("a")], "which is in a solution"),
        ([cell("1"), cell("1")], "repeats the one at line 5"),
        ([cell("import numpy as np"), FIGURE, cell("np.pi")], None),
        ([cell("import math\na = 1", "hide-input"), cell("a")], None),
        ([cell("import scipy", "needs-notebook"), SOLUTION, cell("2")], None),
    ],
)
def test_the_rules_for_live_cells(parts, fault, tmp_path):
    found = list(faults(cells_in(tmp_path, *parts)).values())
    assert [fault in one for one in found] == [True] if fault else found == []


def test_a_cell_that_needs_the_notebook_says_why_if_that_is_known(tmp_path):
    parts = [cell(code, "needs-notebook") for code in ("import scipy, pandas", "open('big')")]
    packages, large_file = (notebook_note(one).astext() for one in cells_in(tmp_path, *parts))
    assert "needs the notebook, as it uses pandas and SciPy." in packages
    assert "needs the notebook. " in large_file


@pytest.fixture
def run():
    """Run a cell as the page does. Gives what it printed, its outcome and the earlier runs."""

    def run_(book, target, edits=None, cannot_run=()):
        cells = [
            {"code": (edits or {}).get(i, code), "bookCode": code, "canRun": i not in cannot_run}
            for i, code in enumerate(book)
        ]
        steps = []
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            outcome = page.run(cells, target, steps.append)
        return printed.getvalue().strip(), outcome, steps[0]["earlier"]

    yield run_
    page.forget()


TANGLED = [
    "import numpy as np\nrng, seen, k = np.random.default_rng(1), [], 1\nprint(k)",
    "def scaled(x): return k * x\nsize = len(seen)\nprint(size, scaled(2))",
    "seen.append(rng.random())\nk = 5\nprint(seen)",
    "view = seen\nview += [scaled(size + 1)]\nk += 1\nprint(seen, k)",
    "print(rng.random(), seen, size, scaled(1))",
]


def test_in_any_order_cells_print_what_they_print_from_top_to_bottom(run):
    expected, namespace = [], {}
    for code in TANGLED:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(code, namespace)
        expected.append(printed.getvalue().strip())
    for order in itertools.product(range(len(TANGLED)), repeat=3):
        page.forget()
        assert [run(TANGLED, place)[0] for place in order] == [expected[i] for i in order], order


BOOK = ["k = 1", "slow = k", "twice = 2 * k\nprint('unseen')", "twice", "fig = twice", "late = 9"]


def test_only_the_cells_that_are_needed_run_and_only_once(run):
    assert run(BOOK, 3)[::2] == ("2", 2)
    assert run(BOOK, 3, {3: "twice + 1"})[::2] == ("3", 0)
    assert run(BOOK, 3, {3: "twice + slow"})[::2] == ("3", 1)


def test_an_edit_reaches_the_cells_below_until_it_is_reset(run):
    assert run(BOOK, 3, {0: "k = 3"})[0] == "6"
    printed, outcome, _ = run(BOOK, 3, {1: "k = 4"}, cannot_run=[4])
    assert printed == "8" and outcome["affects"][1] == [2, 3, 4]
    assert run(BOOK, 3)[0] == "2"


def test_a_change_in_place_goes_with_the_edit_that_made_it(run):
    book = ["a = [1]", "b = 0", "a, b"]
    assert run(book, 2, {1: "b = a.append(2)"})[0] == "([1, 2], None)"
    run(book, 1, {1: "b = 3"})
    assert run(book, 2, {1: "b = 3"})[0] == "([1], 3)"


def test_an_edit_need_not_import_numpy(run):
    assert run(["pass", "pass"], 1, {0: "def f(): return np.pi > 3", 1: "f()"})[0] == "True"


def test_reset_undoes_a_change_that_cannot_be_seen_in_the_code(run):
    book = ["a = [1]", "pass", "a"]
    run(book, 1, {1: "list.append(a, 2)"})
    assert run(book, 2)[0] == "[1]"


@pytest.mark.parametrize(("code", "error"), [("k = 1 / 0", "ZeroDivision"), ("k = (", "Syntax")])
def test_an_earlier_cell_that_fails_is_named(run, code, error):
    _, outcome, _ = run(BOOK, 3, {0: code})
    assert outcome["failed"] == 0 and code in outcome["traceback"] and error in outcome["traceback"]


def test_a_traceback_shows_the_lines_of_each_cell(run):
    text = run(["def f():\n    return 1 / 0", "pass\npass\nf()"], 1)[1]["traceback"]
    assert '"<your code>", line 3' in text and '"<another cell>", line 2' in text
    assert "return 1 / 0" in text


@pytest.mark.parametrize(
    ("name", "advice"),
    [("fig", "only in the notebook"), ("late", "further down"), ("plt", "plotting.draw")],
)
def test_a_name_that_is_out_of_reach_is_explained(run, name, advice):
    book = [*BOOK[:5], "pass", BOOK[5]]
    assert advice in run(book, 5, {5: name}, cannot_run=[4])[1]["advice"]
    assert run(book, 5, {5: "misspelt"})[1]["advice"] == ""


def test_a_cell_below_that_has_run_lends_its_names(run):
    run(BOOK, 5)
    assert run(BOOK, 0, {0: "late"})[0] == "9"


def test_code_pasted_from_a_console_loses_its_prompts(run):
    assert run(BOOK, 3, {0: ">>> k = 4\n>>> k\n4"})[0] == "8"


def test_cells_and_exercises_do_not_meet(run, capsys):
    run(BOOK, 0, {0: "k = 7\nnp.set_printoptions(precision=1)"})
    assert "NameError" in running.run("k")["traceback"]
    running.run("import numpy as np\nk = 8\nnp.array([0.125])")
    assert capsys.readouterr().out == repr(np.array([0.125])) + "\n" == "array([0.125])\n"
    edits = {0: "k = 7\nnp.set_printoptions(precision=1)", 1: "print(np.array([k / 9]))"}
    assert run(BOOK, 1, edits)[::2] == ("[0.8]", 0)


@pytest.mark.parametrize(("code", "shown"), [("1;", ""), ("'é'  ;  # x", ""), ("';' # ;", "';'")])
def test_a_last_line_is_shown_as_in_a_notebook(run, code, shown):
    assert run([code], 0)[0] == shown
