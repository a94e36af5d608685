"""What a check says to a reader, on answers written for the purpose."""

import ast
import linecache

import pytest
from rcw_page.definitions import definitions

from rcw_exercises import questions
from rcw_exercises.checking import in_page, judge
from rcw_exercises.marks import digest

SHARE = """
def check(share):
    mistakes = {"That is the mean.": np.mean, "That is the first.": lambda counts: counts[0]}
    expect(share, [1, 3], gives=0.75, mistakes=mistakes)
    expect(share, [8, 2], gives=0.8, mistakes=mistakes)
    expect(share, [2**30, 2**30, 2**31], gives=0.5, large=True)

def picture(share):
    chart = Picture("Count", "Share", "A caption.", log_x=True)
    chart.add([1, 3], [share([1, 1]), share([1, 3])], "analysis", "Yours")
    chart.add([1, 3], [0.5, float("nan")], "lru", "Simulated", color="green")
    return chart
"""
QUEUE = """
def queue_that(moves_on_a_hit):
    class Queue:
        def __init__(self, capacity):
            self.capacity, self.keys = capacity, []
        def request(self, key):
            if moves_on_a_hit or key not in self.keys:
                self.keys = [k for k in self.keys if k != key] + [key]
            self.keys = self.keys[-self.capacity:]
        def __contains__(self, key):
            return key in self.keys
        def __len__(self):
            return len(self.keys)
    return Queue

def check(Mine):
    expect_policy(Mine, 2, like=queue_that(False), mistakes={"That is LRU.": queue_that(True)})
"""


def defined_by(code):
    linecache.cache["<answer>"] = (len(code), None, code.splitlines(True), "<answer>")
    namespace = {"__name__": "__main__"}
    exec(compile(code, "<answer>", "exec"), namespace)
    return namespace


def share(body):
    return defined_by(f"import numpy as np\ndef share(counts):\n    {body}")


@pytest.mark.parametrize(
    "body",
    [
        "return max(counts) / sum(counts)",
        "return np.array([max(counts) / sum(counts)])",
        "counts.sort(); top = counts.pop(); return top / (top + sum(counts))",
        "from fractions import Fraction; return Fraction(max(counts), sum(counts))",
    ],
)
def test_any_right_method_passes(body):
    assert judge(share(body), SHARE).right


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("return 0.1", "share(counts=[1, 3]) gave 0.1, but should give 0.75."),
        ("return np.mean(counts)", "That is the mean."),
        ("return min(counts) / sum(counts)", "one minus"),
        ("return 100 * max(counts) / sum(counts)", "percentage"),
        ("return np.array(counts) / sum(counts)", "single value"),
        ("return max(counts) / sum(counts) + 1e-4", "close"),
        ("return np.float64(0) / 0", "0/0"),
        ("return max(counts) / np.sum(counts, dtype=np.int32)", "overflowed"),
        ("...", "no answer yet"),
        ("return ...", "no answer yet"),
        ("return 1 + ...", "still waiting"),
        ("print(0.75)", "Use `return`"),
        ("top = max(counts)", "share(counts=[1, 3]) returned None"),
        ("return counts[2]", "Line 3: return counts[2]\nIndexError"),
        ("return 'most'", "gave 'most'"),
    ],
)
def test_a_wrong_answer_gets_its_case_and_its_cause(body, words):
    verdict = judge(share(body), SHARE)
    assert not verdict.right
    assert words in verdict.message


@pytest.mark.parametrize("body", ["return 2", "return 0.25", "return 75", "return 0.7501"])
def test_a_cause_that_fits_only_the_first_case_is_not_named(body):
    message = judge(share(body), SHARE).message
    assert message == f"share(counts=[1, 3]) gave {body[7:]}, but should give 0.75."


def test_a_cause_must_also_fit_the_cases_that_passed():
    message = judge(share("return 0.75 if counts == [1, 3] else 5"), SHARE).message
    assert message == "share(counts=[8, 2]) gave 5, but should give 0.8."  # 5 is their mean


def test_of_two_mistakes_that_fit_alike_neither_is_named():
    check = "def check(share): expect(share, [1], gives=3, mistakes={'This.': 7, 'That.': 7})"
    assert judge(share("return 7"), check).message.endswith("should give 3.")


def test_a_function_that_is_still_unwritten_does_not_hide_anothers_mistake():
    check = """
def check(share, other):
    for counts in [1, 3], [2, 8]:
        expect(share, counts, gives=max(counts), mistakes={"That is the least.": min})
        expect(other, gives=1)
"""
    answer = share("return min(counts)\ndef other(): ...")
    assert judge(answer, check).message.endswith("That is the least.")


@pytest.mark.parametrize(
    ("needed", "demonstration"),
    [
        ("def f(p): return p", "p = slow()\nprint(f(p))"),
        ("def f(): return g() + c\ndef g(): return 1\nc = 2", "import pandas\n1 / 0"),
        ("import sys\nsys.setrecursionlimit(5000)\ndef f(): pass", "sys.exit()"),
        ("def f(): pass\nimport decimal\ndecimal.getcontext().prec = 60", "x = f()\nprint(x)"),
        ("t = {}\ndef f(): return t\nfor i in [1]: t[i] = i", "for i in [1]: print(f())"),
        ("def f(): return t\ndef fill():\n global t\n t = 1\nfill()", "print(f())"),
        ("class f: pass\ndef request(self): pass\nf.request = request", "f().request()"),
        ("def f(): return pi\nfrom math import *", "f()"),
    ],
)
def test_check_runs_what_an_answer_needs_and_no_demonstration(needed, demonstration):
    kept = definitions(ast.parse(f"{needed}\n{demonstration}"), {"f"})
    assert list(map(ast.dump, kept)) == list(map(ast.dump, ast.parse(needed).body))


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("That is the mean.", "You took the mean.", True),
        ("np.mean,", "np.mean, 'That is the sum.': sum,", True),
        ("A caption.", "Another caption.", True),
        ("    mistakes = {", "    'Small cases first.'\n    unused = 1\n    mistakes = {", True),
        ("share", "top_share", False),
        ("gives=0.8", "gives=0.2", False),
        ("gives=0.8", "gives=0.8, rtol=0.1", False),
    ],
)
def test_a_checks_digest_covers_only_what_decides_the_verdict(old, new, same):
    assert old in SHARE
    assert (digest(SHARE.replace(old, new)) == digest(SHARE)) == same


def test_a_total_that_wrapped_round_is_recognised_unasked():
    check = "def check(share): expect(share, [5_000_000] * 1000, gives=5_000_000_000)"
    message = judge(share("return np.sum(counts, dtype=np.int32)"), check).message
    assert "gave 705032704" in message and "overflowed" in message and "1,000 in all" in message


def test_a_renamed_function_is_named():
    assert "does not define `share`" in judge({}, SHARE).message


def test_a_wrong_answer_is_drawn_too_and_a_broken_one_is_not():
    picture = in_page(share("return 0.1"), SHARE)["picture"]
    assert picture["rows"] == {"Yours": [[1, 0.1, 0], [3, 0.1, 0]], "Simulated": [[1, 0.5, 0]]}
    looks = [(one["shape"], one["color"]) for one in picture["panel"]["series"]]
    assert looks == [("line", "blue"), ("points", "green")]
    assert in_page(share("return counts[2]"), SHARE)["picture"] is None


def test_a_policy_is_shown_the_shortest_sequence_that_it_gets_wrong():
    assert judge(defined_by(f"{QUEUE}\nMine = queue_that(False)"), QUEUE).right
    message = judge(defined_by(f"{QUEUE}\nMine = queue_that(True)"), QUEUE).message
    # FIFO and LRU first differ after x y x z: two requests to fill, a hit, and an eviction.
    x, y, again, z = message.removeprefix("After the requests ").split(",")[0].split()
    assert again == x and len({x, y, z}) == 3
    assert message.endswith(f"should hold {', '.join(sorted([y, z]))}.\nThat is LRU.")


def test_a_question_is_a_prompt_and_its_answers():
    prompt, (right, wrong) = questions.parse(
        "How many?\n\n- [x] 3/4 ± 0.01\n- [ ] 2 | Too\n  many."
    )
    assert (prompt, right.number(), wrong.number()) == ("How many?", (0.75, 0.01), (2, 0))
    assert (right.right, wrong.right, wrong.reply) == (True, False, "Too many.")


@pytest.mark.parametrize("body", ["- [x] 1", "Why?\n- [ ] 1 | No.", "Why?\n- [x] 1\n- [ ] 2"])
def test_an_incomplete_question_is_refused(body):
    with pytest.raises(ValueError):
        questions.parse(body)
