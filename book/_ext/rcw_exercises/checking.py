"""Checks a reader's answer to an exercise. This one file runs in the page and in the notebooks.

An exercise's check defines `check`, and perhaps `picture`. Their parameters name the reader's
functions and classes that they need. They may use `np`, `rcw` and what `judge` lists as tools.
"""

import ast
import contextlib
import copy
import inspect
import io
import math
import numbers
import textwrap
import traceback
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

import rcwlib as rcw

CHECK_FILE = "<check>"
SHOWN = 12  # items of a list, or printed lines, that a message has room for
ERRORS_OF_THE_PAGE = MemoryError, ImportError  # The page explains these itself.
OVERFLOW = (
    "The numbers here pass 2³¹, so a sum or a product has probably overflowed. In a browser "
    "NumPy's integers have 32 bits unless you ask for more: use dtype=np.int64, or floats."
)

Agree = Callable[[Any, Any], bool]  # whether a result equals a value, within a case's tolerance
# Mistakes that any exercise may meet, each as a test of the result, the right value and `Agree`.
COMMON_CAUSES: dict[str, Callable[[Any, Any, Agree], bool]] = {
    "The values are in the wrong order.": lambda result, right, agree: (
        isinstance(right, tuple) and agree(result, right[::-1])
    ),
    "Give a share between 0 and 1, and not a percentage.": lambda result, right, agree: (
        0 <= right <= 1 and agree(result / 100, right)
    ),
    "That is one minus the answer.": lambda result, right, agree: (
        isinstance(right, float) and agree(result, 1 - right)
    ),
    "The answer is a single value: the sum of yours.": lambda result, right, agree: agree(
        sum(result), right
    ),
    "That is close: within 1% on every case.": lambda result, right, agree: _agree(
        result, right, rtol=0.01, atol=1e-12
    ),
}


class WrongAnswer(Exception):
    """Its message tells the reader what was seen."""


def require(condition: Any, message: str) -> None:
    """Fail unless the condition holds. The message says what was seen, and guesses no cause."""
    if not condition:
        raise WrongAnswer(message)


def call(function: Callable[..., Any], *arguments: Any) -> Any:
    """The result of the reader's function, which gets copies so that it cannot spoil a case."""
    case, printed = _call_text(function, arguments), io.StringIO()
    try:
        with contextlib.redirect_stdout(printed):
            result = function(*copy.deepcopy(arguments))
            result = list(result) if isinstance(result, Iterator) else result
    except ERRORS_OF_THE_PAGE:
        raise
    except Exception as error:
        advice = f"\n{OVERFLOW}" if isinstance(error, OverflowError) and "int" in str(error) else ""
        raise WrongAnswer(f"{case} stopped with an error.\n{_explain(error)}{advice}") from None
    if _has_placeholder(result) or (result is None and _is_unwritten(function)):
        raise WrongAnswer(f"{case} returns no answer yet. Put your code in place of each `...`.")
    if result is None and printed.getvalue():
        raise WrongAnswer(f"{case} printed something, but returned None. Use `return`.")
    if result is None:
        raise WrongAnswer(f"{case} returned None, as a function does if it reaches no `return`.")
    return result


@dataclass
class Case:
    """One trial of the reader's code.

    `causes` maps a sentence to a test of whether that cause would give what the reader's code gave.
    """

    subject: object  # What was tried: a function, a class, or the name of a measurement.
    passed: bool
    message: str
    causes: Mapping[str, Callable[[], bool]] = field(default_factory=dict)
    difference: str = ""  # said if no cause is found

    def fits(self, cause: str) -> bool:
        """A cause that this case does not list would leave its result right."""
        return self.causes[cause]() if cause in self.causes else self.passed


class Cases:
    """The cases of one run of a check. The first that fails is reported: put small ones first.

    A cause is named only if it fits every case of the subject that failed, and no other listed
    mistake does. So after a failure the check goes on, for as long as some cause still fits.
    """

    def __init__(self) -> None:
        self.passed: list[Case] = []
        self.failed: Case | None = None
        self.suspects: list[str] = []  # the causes that fit every case so far
        self.first_calls: dict[object, tuple[Sequence[Any], Any]] = {}  # arguments and result

    def add(self, case: Case) -> None:
        """Note a case, and end the check once there is nothing more to learn."""
        if self._is_needless(case.subject):
            return
        if self.failed:
            self.suspects = list(filter(case.fits, self.suspects))
        elif case.passed:
            self.passed.append(case)
        else:
            self.failed, self.suspects = case, list(filter(case.fits, case.causes))
            for earlier in self.passed:
                if earlier.subject == case.subject:
                    self.suspects = list(filter(earlier.fits, self.suspects))
        if self.failed and not self.suspects:
            raise WrongAnswer(self.report())

    def report(self) -> str:
        """What the first failure showed, and its cause if that is known."""
        assert self.failed
        listed = [cause for cause in self.suspects if cause not in COMMON_CAUSES]
        named = listed or self.suspects[:1]
        cause = named[0] if len(named) == 1 else self.failed.difference
        return f"{self.failed.message}\n{cause}".strip()

    def _is_needless(self, subject: object) -> bool:
        return self.failed is not None and self.failed.subject != subject

    def expect(
        self,
        function: Callable[..., Any],
        *arguments: Any,
        gives: Any,
        rtol: float = 1e-6,
        atol: float = 1e-12,
        mistakes: Mapping[str, Any] | None = None,
        large: bool = False,
    ) -> None:
        """Try the reader's function on one case.

        `mistakes` maps a sentence to what that mistake gives here, or to a function of `arguments`
        that makes the mistake. `large` marks a case that differs from the earlier ones only by
        totals that do not fit in 32 bits.
        """
        if self._is_needless(function) or (large and self.failed):
            return
        try:
            result = call(function, *arguments)
        except WrongAnswer as wrong:
            return self.add(Case(function, False, str(wrong)))
        self.first_calls.setdefault(function, (arguments, result))
        agree = partial(_agree, rtol=rtol, atol=atol)
        case = _call_text(function, arguments)
        seen = f"{case} gave {show(result)}, but should give {show(gives)}."
        if not agree(result, gives) and not self.failed:
            change = _change_on_repeating(function, *self.first_calls[function], agree)
            if change:
                return self.add(Case(function, False, f"{seen}\n{change}"))
        causes = _tests_of(mistakes, result, arguments, agree)
        for sentence, test in COMMON_CAUSES.items():
            causes[sentence] = partial(_holds, test, result, gives, agree)
        difference = _describe_difference(result, gives, agree)
        if large or _wrapped_round(result, gives):
            difference = OVERFLOW
        self.add(Case(function, agree(result, gives), seen, causes, difference))

    def expect_measured(
        self,
        subject: str,
        found: float,
        *,
        gives: float,
        atol: float,
        seen: str,
        mistakes: Mapping[str, float] | None = None,
    ) -> None:
        """Judge a number that the check has measured, such as what the reader's plan serves.

        `seen` is the message, and names no cause. `mistakes` gives what each would measure.
        """
        agree = partial(_agree, rtol=0, atol=atol)
        self.add(Case(subject, agree(found, gives), seen, _tests_of(mistakes, found, (), agree)))

    def expect_policy(
        self,
        policy: Callable[..., Any],
        *arguments: Any,
        like: Callable[..., Any],
        objects: int = 4,
        mistakes: Mapping[str, Callable[..., Any]] | None = None,
    ) -> None:
        """Compare the reader's class with a right one, on requests for so many objects.

        Both are made from `arguments`, as are the classes in `mistakes`. Only contents count.
        """
        names = "abcdefghijklmnopqrstuvwxyz"[:objects]
        skew = 1 / np.arange(1, objects + 1)
        shape = 30, 25 * objects
        trials = np.random.default_rng(1).choice(list(names), shape, p=skew / skew.sum()).tolist()

        def differs(other: Callable[..., Any], keys: Sequence[str]) -> bool:
            yours, others = (_contents(kind, arguments, keys, names) for kind in (policy, other))
            return any(a != b for a, b in zip(yours, others, strict=False))

        is_wrong = partial(differs, like)
        failing = [] if self.failed else list(islice(filter(is_wrong, trials), 3))

        def behaves_like(other: Callable[..., Any]) -> bool:
            return not any(differs(other, keys) for keys in [*failing, *trials[:6]])

        causes = {text: partial(behaves_like, kind) for text, kind in (mistakes or {}).items()}
        if self.failed:  # The example has been found, and only the causes are in question.
            return self.add(Case(policy, behaves_like(like), "", causes))
        if not failing:
            return self.add(Case(policy, True, "", causes))
        keys = min((_shorten(keys, is_wrong) for keys in failing), key=len)
        *_, yours = _contents(policy, arguments, keys, names)
        *_, right = _contents(like, arguments, keys, names)
        if yours.error:
            outcome = f"stopped with an error.\n{_explain(yours.error)}"
        elif yours.held == right.held:
            outcome = f"holds {_listed(yours.held)}, but its len() is {yours.length}."
        else:
            outcome = f"holds {_listed(yours.held)}, but should hold {_listed(right.held)}."
        seen = f"After the requests {' '.join(keys)}, {_call_text(policy, arguments)} {outcome}"
        self.add(Case(policy, False, seen, causes))


@dataclass
class Picture:
    """A chart of the reader's answer. `add` takes the roles of `rcwlib.plotting.draw`."""

    x: str
    y: str
    caption: str
    log_x: bool = False
    log_y: bool = False
    series: list[dict[str, Any]] = field(default_factory=list)

    def add(self, x: Any, y: Any, role: str, label: str, **look: str) -> None:
        """Add a line or points. `look` may change the `color`, by its name, and the `marker`."""
        pairs = zip(np.asarray(x, float).tolist(), np.asarray(y, float).tolist(), strict=True)
        points = [(a, b) for a, b in pairs if math.isfinite(b) and (b > 0 or not self.log_y)]
        self.series.append({"points": points, "role": role, "label": label, "look": look})


@dataclass
class Verdict:
    """What a check found."""

    right: bool
    message: str
    picture: Picture | None


def judge(answer: Mapping[str, Any], source: str) -> Verdict:
    """Run an exercise's check on the names that the reader's code has defined."""
    cases = Cases()
    tools = call, require, show, Picture, cases.expect, cases.expect_measured, cases.expect_policy
    check: dict[str, Any] = {"np": np, "rcw": rcw} | {tool.__name__: tool for tool in tools}
    exec(compile(source, CHECK_FILE, "exec"), check)
    picture = None
    # Odd cases are the check's doing, so their warnings and prints would only confuse.
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        try:
            remark = _apply(check["check"], answer)
            right, message = True, f"Right. {remark or 'It passes every case.'}"
        except WrongAnswer as wrong:
            right, message = False, str(wrong)
        except ERRORS_OF_THE_PAGE:
            raise
        except Exception as error:
            right, message = False, f"The check stopped with an error.\n{_explain(error)}"
        if cases.failed:
            right, message = False, cases.report()
        if "picture" in check:
            try:
                picture = _apply(check["picture"], answer)
            except Exception as error:  # A wrong answer has its message already.
                if right:
                    message += f"\nIt could not be drawn.\n{_explain(error)}"
    return Verdict(right, message, picture)


def checked_names(source: str) -> set[str]:
    """The reader's functions and classes that an exercise's check asks for."""
    functions = [node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)]
    wanted = [function for function in functions if function.name in ("check", "picture")]
    return {parameter.arg for function in wanted for parameter in function.args.args}


def in_page(answer: Mapping[str, Any], source: str) -> dict[str, Any]:
    """The verdict, with its picture in the form that the explorers' charts take."""
    from rcwlib._palette import MARKS

    verdict = judge(answer, source)
    report: dict[str, Any] = {"right": verdict.right, "message": verdict.message, "picture": None}
    if (picture := verdict.picture) is None:
        return report
    series, rows = [], {}
    for one in picture.series:
        look = MARKS[one["role"]]._asdict() | one["look"]
        shape = "points" if look["marker"] else "line"
        series.append(look | {"name": one["label"], "label": one["label"], "shape": shape})
        if one["points"]:
            rows[one["label"]] = [[x, y, 0] for x, y in one["points"]]
    axis: dict[str, Any] = {"low": None, "high": None, "names": [], "step": None}
    x = axis | {"label": picture.x, "log": picture.log_x}
    y = axis | {"label": picture.y, "log": picture.log_y}
    panel = {"x": x, "y": y, "series": series, "title": "", "height": 250, "wide": True}
    report["picture"] = {"panel": panel | {"note": None}, "rows": rows, "caption": picture.caption}
    return report


def in_notebook(answer: Mapping[str, Any], source: str) -> None:
    """Print the verdict and draw its picture. A wrong answer does not stop Run All."""
    verdict = judge(answer, source)
    print(verdict.message if verdict.right else f"Not yet. {verdict.message}")
    if (picture := verdict.picture) is None:
        return
    import matplotlib.pyplot as plt

    from rcwlib import plotting

    _, ax = plt.subplots()
    for one in picture.series:
        look = dict(one["look"], label=one["label"])
        if "color" in look:
            look["color"] = plotting.COLORS[look["color"]]
        x, y = np.reshape(one["points"], (-1, 2)).T
        plotting.draw(x, y, one["role"], ax, **look)
    ax.set(xlabel=picture.x, xscale="log" if picture.log_x else "linear")
    ax.set(ylabel=picture.y, yscale="log" if picture.log_y else "linear")
    ax.legend()
    plt.show()
    print(picture.caption)


def show(value: Any) -> str:
    """A value as a reader would type it, cut short if it is long."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        items = [show(item) for item in value[:SHOWN]]
        if len(value) > SHOWN:
            items.append(f"… {len(value):,} in all")
        return f"[{', '.join(items)}]" if isinstance(value, list) else f"({', '.join(items)})"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e6 <= abs(value) < 1e15 else f"{value:.6g}"
    text = getattr(value, "__name__", None) or repr(value)
    return text if len(text) < 200 else f"{text[:200]}…"


def _apply(function: Callable[..., Any], answer: Mapping[str, Any]) -> Any:
    """Call a check's function with the reader's definitions that its parameters name."""
    names = inspect.signature(function).parameters
    for name in names:
        require(name in answer, f"Your code does not define `{name}`. Keep the starter's names.")
    return function(*(answer[name] for name in names))


def _call_text(function: Callable[..., Any], arguments: Sequence[Any]) -> str:
    try:
        named = inspect.signature(function).bind(*arguments).arguments
        shown = [f"{name}={show(value)}" for name, value in named.items()]
    except (TypeError, ValueError):  # The call itself will say what is wrong.
        shown = [show(value) for value in arguments]
    return f"{show(function)}({', '.join(shown)})"


def _explain(error: Exception) -> str:
    """The error, with the lines of the reader's own code that led to it."""
    lines = []
    for frame, number in traceback.walk_tb(error.__traceback__):
        module, code = frame.f_globals.get("__name__") or "", frame.f_code
        ours = frame.f_globals is globals() or code.co_filename == CHECK_FILE
        if not ours and module in ("", "__main__"):
            text = traceback.FrameSummary(code.co_filename, number, code.co_name).line
            lines.append(f"Line {number}: {text}")
    if "ellipsis" in str(error):
        lines.append("A `...` is still waiting for your code.")
    return "\n".join([*lines[-3:], f"{type(error).__name__}: {error}"])


def _has_placeholder(result: Any) -> bool:
    parts = result if isinstance(result, tuple | list) else [result]
    return any(part is ... for part in parts)


def _is_unwritten(function: Callable[..., Any]) -> bool:
    """Whether the function's body is still only `...`, and perhaps a docstring."""
    try:
        definition = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    except (OSError, TypeError, SyntaxError):
        return False
    return isinstance(definition, ast.FunctionDef) and all(
        isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant)
        for line in definition.body
    )


def _is_many(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def _agree(result: Any, right: Any, rtol: float, atol: float) -> bool:
    """Lists, tuples and arrays are all alike, as are whole and real numbers."""
    if _is_many(right):
        if not _is_many(result) or len(result) != len(right):
            return False
        return all(_agree(a, b, rtol, atol) for a, b in zip(result, right, strict=True))
    if isinstance(right, set):
        return (_is_many(result) or isinstance(result, set)) and set(result) == right
    if isinstance(result, np.ndarray | np.generic) and result.size == 1:
        result = result.item()
    if isinstance(right, numbers.Real | np.bool_) and isinstance(result, numbers.Real):
        return math.isclose(result, float(right), rel_tol=rtol, abs_tol=atol)
    return not _is_many(result) and result == right


def _tests_of(
    mistakes: Mapping[str, Any] | None, result: Any, arguments: Sequence[Any], agree: Agree
) -> dict[str, Callable[[], bool]]:
    """For each mistake, a test of whether it gives this result. Only a wrong answer runs them."""

    def gives_result(mistake: Any) -> bool:
        return agree(result, mistake(*arguments) if callable(mistake) else mistake)

    return {text: partial(gives_result, mistake) for text, mistake in (mistakes or {}).items()}


def _holds(test: Callable[..., bool], *arguments: Any) -> bool:
    try:
        return bool(test(*arguments))
    except (TypeError, ValueError):  # The test is for another kind of value.
        return False


def _change_on_repeating(
    function: Callable[..., Any], arguments: Sequence[Any], before: Any, agree: Agree
) -> str:
    """A sentence if an earlier call now gives another result, and otherwise nothing."""
    try:
        now = call(function, *arguments)
    except WrongAnswer:
        return ""
    is_comparable = isinstance(now, numbers.Real | list | tuple | np.ndarray)
    if not is_comparable or show(now) == show(before) or agree(now, before):
        return ""
    return (
        f"{_call_text(function, arguments)} gave {show(before)} the first time, and {show(now)} "
        "the second. So it keeps something from one call to the next, or it is random."
    )


def _wrapped_round(result: Any, right: Any) -> bool:
    """Whether the result is what 32 bits would keep of the right one."""
    both_numbers = isinstance(result, numbers.Real) and isinstance(right, numbers.Real)
    return both_numbers and abs(right) >= 2**31 and (float(right) - float(result)) % 2**32 == 0


def _describe_difference(result: Any, right: Any, agree: Agree) -> str:
    """What can be said of a wrong result without knowing its cause."""
    if not _is_many(right):
        if _is_many(result):
            return "The answer is a single value."
        if isinstance(result, float | np.floating) and math.isnan(result):
            return "nan comes from such things as 0/0, or the logarithm of a negative number."
        return ""
    if not _is_many(result) or len(result) != len(right):
        return f"The answer has {len(right):,} values."
    for i, (found, wanted) in enumerate(zip(result, right, strict=True)):
        if not agree(found, wanted):
            return f"They first differ at index {i}: {show(found)} for {show(wanted)}."
    return ""


@dataclass
class _Contents:
    """What a cache holds after a request. A cache that raised an error has no length."""

    held: list[str]
    length: int | None
    error: Exception | None = field(default=None, compare=False)


def _contents(
    policy: Callable[..., Any], arguments: Sequence[Any], keys: Sequence[str], names: str
) -> Iterator[_Contents]:
    """Which of `names` a new cache holds after each request, up to its first error."""
    try:
        cache = policy(*arguments)
        for key in keys:
            cache.request(key)
            yield _Contents([name for name in names if name in cache], len(cache))
    except ERRORS_OF_THE_PAGE:
        raise
    except Exception as error:
        yield _Contents([], None, error)


def _shorten(keys: list[str], differs: Callable[[Sequence[str]], bool]) -> list[str]:
    """Drop requests for as long as the rest still shows the fault."""
    keys = next(keys[:end] for end in range(1, len(keys) + 1) if differs(keys[:end]))
    for i in reversed(range(len(keys))):
        shorter = keys[:i] + keys[i + 1 :]
        if differs(shorter):
            return _shorten(shorter, differs)
    return keys


def _listed(keys: list[str]) -> str:
    return ", ".join(keys) or "nothing"
