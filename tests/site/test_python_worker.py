"""Running a reader's code in the page's worker, and calling a function there."""

import gzip

import pytest
from python_support import NUMBERS, printed_by_python

pytestmark = pytest.mark.xdist_group("python in the page")

# A module in the worker, as the library's are.
DEFINE = """
import sys, types
module = sys.modules["trial"] = types.ModuleType("trial")
exec({source!r}, vars(module))
"""
READ_FILES = """
import gzip, os
def read(paths, progress):
    lines = []
    for path in paths:
        with gzip.open(path, "rt") as file:
            lines.append([os.path.basename(path), sum(1 for line in file)])
        progress({"files": len(lines)})
    return lines
"""
CALL_WITH_FILES = """async () => {
  const [files, told] = [document.querySelector("input").files, []];
  const options = { files, onProgress: (value) => told.push(value) };
  const failure = ({ name, message }) => ({ name, message });
  return [await rcwPython.call("trial.read", {}, options).catch(failure), told];
}"""


def choose(page, paths):
    page.evaluate("""document.body.innerHTML = "<input type=file multiple>" """)
    page.locator("input").set_input_files(paths)


def test_it_shows_what_is_printed_and_the_value_of_the_last_line(python_in_page):
    assert python_in_page.run("print('é', 1, end='|')\n1 + 1\n'a' * 2") == "é 1|'aa'\n"
    assert python_in_page.run("") == python_in_page.run("x = 1  # nothing") == ""
    assert python_in_page.run("import sys\nprint(1)\nsys.exit()\nprint(2)") == "1\n"


def test_it_gives_pythons_numbers(python_in_page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert python_in_page.run(NUMBERS) == printed_by_python(NUMBERS)


def test_each_run_starts_afresh(python_in_page):
    python_in_page.run(
        "import sys, warnings, numpy as np\nleft = 1\nopen('left.txt', 'w').close()\n"
        "np.set_printoptions(precision=1)\nwarnings.simplefilter('error')\nsys.stdout = None"
    )
    look = "import os, numpy as np\nprint('left' in dir(), os.listdir(), np.array([0.125]))"
    assert python_in_page.run(look) == "False [] [0.125]\n"
    assert python_in_page.run("import warnings; warnings.warn('w')").startswith("UserWarning")


def test_a_readers_class_belongs_to_a_real_main_module(python_in_page):
    code = "import dataclasses, pickle\n@dataclasses.dataclass\nclass A:\n    x: 'int'\n"
    assert python_in_page.run(f"{code}pickle.loads(pickle.dumps(A(1))), __name__") == (
        "(A(x=1), '__main__')\n"
    )


def test_a_traceback_shows_only_the_readers_lines(python_in_page):
    code = "import rcwlib as rcw\ndef make():\n    return rcw.LRU(-1)\nprint('before')\nmake()"
    outcome = python_in_page.attempt(code)
    assert outcome["printed"] == "before\n"
    places = [line.strip() for line in outcome["traceback"].splitlines() if "File " in line]
    assert places == [
        'File "<your code>", line 5, in <module>',
        'File "<your code>", line 3, in make',
    ]
    assert "return rcw.LRU(-1)" in outcome["traceback"]
    assert outcome["traceback"].splitlines()[-1].startswith("ValueError: capacity")


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("x = 1\nif x\n    pass", ["line 2", "if x", "SyntaxError: expected ':'"]),
        ("rate = 1\nrat", ["line 2", "NameError", "Did you mean: 'rate'?"]),
        ("def f():\n    f()\nf()", ["Previous line repeated", "RecursionError"]),
        ("try:\n    1 / 0\nexcept Exception:\n    [][0]", ["ZeroDivisionError", "IndexError"]),
        ("raise ValueError('x' * 10**6)", ["line 1", "ValueError: xxx", "[...]"]),
        ("import sys\nsys.exit(3)", ["SystemExit: 3"]),
    ],
)
def test_an_error_is_reported_briefly(python_in_page, code, words):
    report = python_in_page.attempt(code)["traceback"]
    assert [word for word in words if word not in report] == []
    assert len(report) < 5000 and ".py" not in report


@pytest.mark.parametrize(
    ("code", "advice"),
    [
        ("from scipy.stats import norm", "to use scipy, download a chapter's notebook"),
        ("import pandas as pd", "to use pandas, download a chapter's notebook"),
        ("import matplotlib.pyplot as plt", "write\n    from rcwlib import plotting\n"),
        ("import sklearn", "only NumPy, rcwlib and the standard library."),
        ("import numpy as np; np.ones(10**9)", "more memory"),
        ("import numpy as np; np.ones(10**10)", "more memory"),
        ("import numpy as np; np.arange(10**10)", "more memory"),
        ("[0] * 10**10", "more memory"),
        ("import numpy as np; np.arange(3) * 10**10", "dtype=np.int64"),
        ("input('Capacity?')", "cannot ask for input"),
        ("x = 1\n>>> x", "Delete the prompts"),
        ("%timeit sum(range(9))", "timeit.timeit("),
        ("%matplotlib inline", "only in a notebook"),
        ("!pip install scipy", "Nothing can be installed"),
        ("pip install scipy", "Nothing can be installed"),
        ("x = 1\nprint(“a”)", "Line 2 has a curly quote"),
        ("if 1:\n    x\N{NO-BREAK SPACE}= 1", "Line 2 has a special space"),
        ("if 1:\n\N{NO-BREAK SPACE}   pass", "Line 2 has a special space"),
        ("x = 2 \N{MINUS SIGN} 1", "Type a hyphen"),
    ],
)
def test_what_the_page_lacks_gets_a_sentence(python_in_page, code, advice):
    assert advice in python_in_page.attempt(code)["advice"]


def test_an_ordinary_syntax_error_is_not_blamed_on_pasting(python_in_page):
    assert python_in_page.attempt("print('“a”', 5 %)")["advice"] == ""


def test_text_from_a_console_runs_without_its_prompts(python_in_page):
    outcome = python_in_page.attempt(">>> for x in [2]:\n...     print(x)\n2\n>>> x + 1\n3")
    assert outcome["printed"] == "2\n3\n" and ">>>" in outcome["advice"]


@pytest.mark.parametrize(
    "link", ["Node(chain)", "[chain]", "(chain,)", "{0: chain}", "Row([chain])"]
)
def test_a_long_chain_of_objects_is_freed(python_in_page, link):
    code = f"""import weakref
class Node:
    def __init__(self, next): self.next = next
class Row(list): pass
chain = Node(None)
last = weakref.ref(chain)
for _ in range(20_000): chain = {link}
del chain
print(last())"""
    assert python_in_page.run(code) == "None\n"


def test_logging_starts_afresh_in_each_run(python_in_page):
    code = """import logging
logging.basicConfig(level=logging.INFO, format="{0} %(message)s")
for i in range({0}): logging.info("request %d", i)"""
    assert "The output is cut" in python_in_page.run(code.format(2000))
    assert python_in_page.run(code.format(2)) == "2 request 0\n2 request 1\n"


def test_a_mistyped_part_of_numpy_is_not_blamed_on_the_page(python_in_page):
    assert python_in_page.attempt("import numpy.randon")["advice"] == ""


def test_all_of_numpys_own_modules_survive_its_trimming(python_in_page):
    code = """import numpy as np
np.testing.assert_allclose(np.linalg.solve([[2, 0], [0, 4]], [1, 1]), [0.5, 0.25])
np.testing.assert_allclose(np.fft.fft([1, 1]), [2, 0])
np.testing.assert_allclose(np.polynomial.legendre.leggauss(2)[1], [1, 1])
print(np.ma.masked_equal([1, 2], 1).sum(), np.random.default_rng(1).integers(1))"""
    assert python_in_page.run(code) == "2 0\n"


def test_time_zones_are_known(python_in_page):
    code = "import datetime, zoneinfo\nzone = zoneinfo.ZoneInfo('Europe/Stockholm')\n"
    code += "print(*(datetime.datetime(2024, m, 1, tzinfo=zone).utcoffset() for m in (1, 7)))"
    assert python_in_page.run(code) == "1:00:00 2:00:00\n"


def test_a_warning_names_the_readers_line_once_in_every_run(python_in_page):
    code = "import numpy as np\nfor _ in range(3):\n    x = np.nanmax([np.nan])"
    for _ in range(2):
        assert python_in_page.run(code) == "RuntimeWarning at line 3: All-NaN axis encountered\n"


def test_the_playground_is_right_about_what_numpy_does_in_silence(python_in_page):
    code = "import numpy as np\nprint(np.full(1000, 5_000_000).sum(), np.ones(1) / 0)"
    assert python_in_page.run(code) == f"{5 * 10**9 - 2**32} [inf]\n"


def test_long_output_is_cut_and_the_error_after_it_is_still_shown(python_in_page):
    outcome = python_in_page.attempt("print('x' * 10**7)\nprint('more')\n1 / 0")
    assert outcome["printed"] == "x" * 20_000 + "The output is cut here, after 20,000 characters."
    assert "ZeroDivisionError" in outcome["traceback"]


def test_a_call_takes_and_gives_json(python_in_page):
    source = "import numpy as np\ndef f(a, b): return {'a': np.array([a, np.nan]), 'b': b}"
    python_in_page.run(DEFINE.format(source=source))
    assert python_in_page.call("trial.f", a=1.5, b=[None, "é"]) == {
        "a": [1.5, None],
        "b": [None, "é"],
    }
    failure = "rcwPython.call('json.loads', {s: '['}).catch((e) => [e.name, e.message])"
    name, message = python_in_page.page.evaluate(failure)
    assert name == "JSONDecodeError" and message.startswith("Expecting value")


def test_a_call_reads_files_and_tells_of_progress(python_in_page, tmp_path):
    paths = [tmp_path / folder / "å log.gz" for folder in ("one", "two")]
    for path, lines in zip(paths, (3, 100_000), strict=True):
        path.parent.mkdir()
        path.write_bytes(gzip.compress("".join(f"{i}\n" for i in range(lines)).encode()))
    python_in_page.run(DEFINE.format(source=READ_FILES))
    choose(python_in_page.page, paths)
    assert python_in_page.page.evaluate(CALL_WITH_FILES) == [
        [["å log.gz", 3], ["å log.gz", 100_000]],
        [{"files": 1}, {"files": 2}],
    ]


def test_a_file_that_has_changed_is_named_and_python_lives_on(python_in_page, tmp_path):
    path = tmp_path / "live.gz"
    path.write_bytes(gzip.compress(b"a\n"))
    python_in_page.run(DEFINE.format(source=READ_FILES))
    choose(python_in_page.page, [path])
    assert python_in_page.page.evaluate(CALL_WITH_FILES)[0] == [["live.gz", 1]]
    path.unlink()
    failure, _ = python_in_page.page.evaluate(CALL_WITH_FILES)
    assert failure["name"] == "FileError" and "live.gz has changed" in failure["message"]
    assert python_in_page.run("import trial; trial.__name__") == "'trial'\n"


def test_calls_take_turns_and_one_that_waits_can_be_dropped(python_in_page):
    script = """async () => {
      const [dropped, printed] = [new AbortController(), []];
      const run = (n, signal) => rcwPython.run(`print(${n}, end="")`, {
        signal, onOutput: (stream, text) => printed.push(text),
      }).then(() => "done", (error) => error.name);
      const runs = [run(1), run(2, dropped.signal), run(3), run(4, AbortSignal.abort())];
      dropped.abort();
      return [await Promise.all(runs), printed];
    }"""
    ends, printed = python_in_page.page.evaluate(script)
    assert ends == ["done", "AbortError", "done", "AbortError"] and printed == ["1", "3"]
