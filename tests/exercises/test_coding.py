"""Every coding exercise: its solution passes, while its starter and its usual mistakes fail.

mistakes/PAGE.toml lists the mistakes, each as an edit of the solution:

    [[ex-label]]
    replace = "a piece of the solution"
    by = "what a reader may write instead"
    says = "a piece of the message"

An entry with no `says` is another right method, and must pass.
"""

import ast
import contextlib
import functools
import io
import linecache
import sys
import tomllib
from pathlib import Path

import pytest
from rcw_page.definitions import definitions
from site_support import PAGES

from rcw_exercises.checking import Cases, WrongAnswer, checked_names, in_page, judge
from rcw_exercises.coding import coding_exercises
from rcw_notebooks.blocks import split

EXERCISES = {f"{page.path.stem}/{e.label}": e for page in PAGES for e in coding_exercises(page)}
EDITS = {
    f"{path.stem}/{label}": edits
    for path in Path(__file__).with_name("mistakes").glob("*.toml")
    for label, edits in tomllib.loads(path.read_text("utf-8")).items()
}
each_exercise = pytest.mark.parametrize("name", EXERCISES)


def defined_by(code, check=None):
    """What the code defines. Given a check, only its definitions are run, as Check does."""
    linecache.cache["<answer>"] = (len(code), None, code.splitlines(True), "<answer>")
    namespace, tree = {"__name__": "__main__"}, ast.parse(code)
    if check:
        tree.body = definitions(tree, checked_names(check))
    with contextlib.redirect_stdout(io.StringIO()):
        exec(compile(tree, "<answer>", "exec"), namespace)
    return namespace


@pytest.fixture
def steps(monkeypatch):
    """Each case that a check tries, as the method of `Cases`, its arguments and its options."""
    noted = []

    def noting(method):
        @functools.wraps(method)
        def note(cases, *arguments, **options):
            noted.append((method, arguments, {"mistakes": {}} | options))
            method(cases, *arguments, **options)

        return note

    for name in ["expect", "expect_measured", "expect_policy"]:
        monkeypatch.setattr(Cases, name, noting(getattr(Cases, name)))
    return noted


def report_on(sentence, steps):
    """What a check says to an answer that makes exactly one of its listed mistakes."""
    cases, now = Cases(), {}

    def mistaken(*arguments):
        if now["method"] == "expect_policy":
            return now["mistake"](*arguments)
        wrong = now[repr(arguments)]
        return wrong(*arguments) if callable(wrong) else wrong

    with contextlib.suppress(WrongAnswer):
        for method, (subject, *arguments), options in steps:
            mistake = options["mistakes"][sentence]
            now |= {"method": method.__name__, "mistake": mistake, repr(tuple(arguments)): mistake}
            if method.__name__ == "expect_measured":
                method(cases, subject, mistake, **options)
            else:
                method(cases, mistaken, *arguments, **options)
    return cases.report() if cases.failed else "It passes."


def without_picture(check):
    return f"{check}\n\nglobals().pop('picture', None)"


@each_exercise
@pytest.mark.filterwarnings("error")
def test_the_solution_stands_alone_and_passes(name):
    exercise = EXERCISES[name]
    report = in_page(defined_by(exercise.solution), exercise.check)
    assert report["right"], report["message"]
    if "def picture(" in exercise.check:
        assert report["picture"], report["message"]
        series = report["picture"]["panel"]["series"]
        assert len(report["picture"]["rows"]) == len(series) > 1


@each_exercise
def test_the_starter_runs_and_fails(name):
    exercise = EXERCISES[name]
    verdict = judge(defined_by(exercise.starter), without_picture(exercise.check))
    assert not verdict.right
    assert "does not define" not in verdict.message


@each_exercise
def test_each_mistake_that_a_check_lists_gets_its_own_sentence_and_no_other(name, steps):
    exercise = EXERCISES[name]
    solution = defined_by(exercise.solution, exercise.check)
    assert judge(solution, without_picture(exercise.check)).right
    subjects = {}
    for step in steps:
        subjects.setdefault(step[1][0], []).append(step)
    for its_steps in subjects.values():
        sentences, *others = (options["mistakes"].keys() for _, _, options in its_steps)
        assert all(other == sentences for other in others), "list every mistake on every case"
        for sentence in sentences:
            report = report_on(sentence, its_steps)
            assert [one for one in sentences if one in report] == [sentence], report


@each_exercise
def test_mistakes_in_real_code_are_named_and_other_methods_pass(name):
    exercise = EXERCISES[name]
    assert any("says" in edit for edit in EDITS.get(name, [])), "list a plausible mistake"
    for edit in EDITS[name]:
        assert edit["replace"] in exercise.solution
        code = exercise.solution.replace(edit["replace"], edit["by"])
        verdict = judge(defined_by(code, exercise.check), without_picture(exercise.check))
        assert verdict.right == ("says" not in edit), (edit, verdict.message)
        assert edit.get("says", "") in verdict.message


def test_every_listed_mistake_has_its_exercise():
    assert EDITS.keys() <= EXERCISES.keys()


@each_exercise
def test_it_needs_only_what_the_page_has(name):
    exercise = EXERCISES[name]
    code = ast.parse("\n".join([exercise.starter, exercise.check, exercise.solution]))
    imported = set()
    for node in ast.walk(code):
        if isinstance(node, ast.Import):
            imported |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            imported |= {f"{node.module}.{alias.name}" for alias in node.names}
    assert {name.split(".")[0] for name in imported} <= {
        "numpy",
        "rcwlib",
        *sys.stdlib_module_names,
    }
    assert not imported & {"rcwlib.plotting", "rcwlib.explorers"}


def boxes_in(text):
    for block in split(text):
        if block.kind == "exercise" or block.argument in ("Quick check", "Predict, then try"):
            yield block


@pytest.mark.parametrize("page", [p for p in PAGES if p.chapter], ids=lambda page: page.path.stem)
def test_every_exercise_check_and_prediction_takes_an_answer(page):
    prose = [cell.source for cell in page.source.cells if cell.cell_type == "markdown"]
    for box in boxes_in("\n\n".join(prose)):
        kinds = {block.kind for block in split(box.body)}
        assert kinds & {"starter", "question", "choice"}, box.body
