"""The library in the page's own worker: the bridge, the library's tests, and Python's answers."""

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from library import every_loop
from platformdirs import user_cache_path
from python_support import PythonInPage
from site_support import ROOT, unavailable

from rcw_book.fetching import PLATFORM
from rcw_wasm._compiler import NEUTRAL

pytestmark = pytest.mark.xdist_group("library in page")

IN_PAGE = Path(__file__).with_name("in_page")
PURE_PYTHON = ["pytest", "_pytest", "py", "pluggy", "iniconfig", "packaging", "pygments"]
PURE_PYTHON += ["sortedcontainers", "mpmath", "cronsim"]
FOLDERS = ["library", "reading", "promises"]
# These files need processes, numba, pandas, plots, public traces or Varnish throughout.
LEFT_OUT = {"processes", "compiled_cache", "shared_machine", "frames", "plotting", "unseen_weeks"}
LEFT_OUT |= {"public_traces", "public_expiry", "varnish", "series", "prompt_cache"}
LEFT_OUT |= {"saved_work"}  # It reads the chapters.
# These spend seconds on floats and statistics, which are the same there, and add no new call.
TOO_LONG = [
    "test_95_percent_intervals_cover",
    "test_a_flat_optimum_does_not_stall_the_search",
    "test_cost_does_not_fall_as_the_target_rises",
    "test_direct_sums",
    "test_filling_takes_the_coupon_collectors_time",
    "test_lru_is_within_0_002_of_the_analysis",
    "test_stated_ranges_and_errors",
    "test_the_number_of_threads_changes_nothing",
]
TEST_FILES = [
    path.relative_to(ROOT).as_posix()
    for folder in FOLDERS
    for path in sorted((ROOT / "tests" / folder).glob("test_*.py"))
    if path.stem.removeprefix("test_") not in LEFT_OUT
]

BUILD_TOYS = """
from pathlib import Path
from rcw_wasm import kernel_modules

for module in kernel_modules(Path("in_page").resolve()):
    module.path.parent.mkdir(exist_ok=True)
    module.path.write_bytes(module.build(module.digest()))
"""
UNPACK = """async () => {
  const file = new File([await (await fetch("tests.zip")).blob()], "tests.zip");
  return rcwPython.run(`
import sys, zipfile
zipfile.ZipFile("tests.zip").extractall("/checkout")
sys.path += ["/checkout/packages", "/checkout/tests", "/checkout/tests/site"]
`, { files: [file] });
}"""


def hypothesis_wheel():
    """Fetched once, beside the page's Python."""
    pins = IN_PAGE / "hypothesis.txt"
    downloads = Path(os.environ.get("RCW_DOWNLOADS") or user_cache_path("rcw-book"))
    folder = downloads / f"hypothesis-{hashlib.sha256(pins.read_bytes()).hexdigest()[:16]}"
    if not any(folder.glob("*.whl")):
        command = [sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary=:all:"]
        command += [*PLATFORM, "--require-hashes", "--requirement", pins, "--dest", folder]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            unavailable(f"Hypothesis could not be fetched for the page: {done.stderr}")
    return next(folder.glob("*.whl"))


def write_checkout(folder):
    """The tests, the packages that they need, and the toy kernels' modules."""
    no_caches = shutil.ignore_patterns("__pycache__")
    for name in [*FOLDERS, "site/in_page"]:
        shutil.copytree(ROOT / "tests" / name, folder / "tests" / name, ignore=no_caches)
    shutil.copy(ROOT / "pyproject.toml", folder)
    with zipfile.ZipFile(hypothesis_wheel()) as wheel:
        wheel.extractall(folder / "packages")
    for name in PURE_PYTHON:
        path = Path(importlib.util.find_spec(name).origin)
        if path.stem == "__init__":
            shutil.copytree(path.parent, folder / "packages" / name, ignore=no_caches)
        else:
            shutil.copy(path, folder / "packages")
    path = os.pathsep.join([str(ROOT), str(ROOT / "book" / "_ext")])
    settings = NEUTRAL | {"NUMBA_CACHE_DIR": str(folder.parent / "numba"), "PYTHONPATH": path}
    command = [sys.executable, "-B", "-c", BUILD_TOYS]
    subprocess.run(command, cwd=folder / "tests" / "site", env=os.environ | settings, check=True)


@pytest.fixture(scope="module")
def python(browser, bare_site, bare_url, tmp_path_factory):
    """A Python of this file's own, since pytest leaves much behind in it."""
    checkout = tmp_path_factory.mktemp("in_page") / "checkout"
    write_checkout(checkout)
    shutil.make_archive(str(bare_site / "tests"), "zip", checkout)
    with browser.new_context() as window:
        tab = window.new_page()
        tab.goto(f"{bare_url}/index.html")
        assert tab.evaluate(UNPACK) == {}
        yield PythonInPage(tab)


def assert_passes(python, *arguments):
    outcome = python.call("in_page.library_tests.run", folder="/checkout", arguments=arguments)
    assert outcome["status"] == 0 and outcome["passed"], outcome["output"]


def test_the_page_prints_what_python_prints(python):
    assert python.call("library.every_loop.answers") == every_loop.answers()


def test_numbers_beyond_32_bits_give_what_they_give_in_python(python):
    assert python.call("library.every_loop.large_answers") == every_loop.large_answers()


@pytest.mark.parametrize(
    "call",
    [
        "rcw.simulate(rcw.LRU(10), rcw.Zipf(1e9))",
        "rcw.Zipf(10).sample(3e9)",
        "rcw.generate_trace(rcw.Zipf(10), rcw.RateProfile.from_counts([5e9]), days=1)",
    ],
)
def test_a_job_too_large_for_a_browser_is_refused_with_its_size(python, call):
    printed = python.run(
        f"import rcwlib as rcw\ntry:\n    {call}\nexcept MemoryError as error:\n    print(error)"
    )
    assert "GB of memory, and 2.1 GB is available" in printed


@pytest.mark.parametrize("path", TEST_FILES)
def test_the_librarys_own_tests_pass(python, path):
    assert_passes(python, "-m", "not slow", "-k", f"not ({' or '.join(TOO_LONG)})", path)


def test_the_bridge(python):
    assert_passes(python, "tests/site/in_page/bridge_checks.py")
