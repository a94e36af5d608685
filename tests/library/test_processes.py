"""The library as part of a process: imports, memory, Ctrl-C, and awkward places to be installed."""

import ast
import shutil
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from importlib.util import resolve_name
from pathlib import Path

import pytest

import rcwlib as rcw

PACKAGE = Path(rcw.__file__).parent
REPLAY = "import rcwlib as rcw; print(rcw.__file__, rcw.replay(rcw.LRU(2), list('abacab')).hits)"
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and modes")

# A module may import from its own group and from lower numbers.
LAYERS = {"kernels": 0, "analysis": 2, "simulation": 2, "closed_forms": 3, "planning": 3}
LAYERS |= {"_runtime": -1, "_units": -1}
LAYERS |= {"plotting": 4, "_own_log": 4, "explorers": 5, "__init__": 3.5}
WORKLOADS_AND_CACHES = 1


def imported_groups(path):
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = ""
            if isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), package) + "."
            for alias in node.names:
                top, group, *_ = f"{base}{alias.name}.__init__".split(".")
                if top == "rcwlib":
                    is_module = (PACKAGE / group).is_dir() or (PACKAGE / f"{group}.py").exists()
                    yield group if is_module else "__init__"


def test_imports_run_one_way():
    edges = {
        (path.relative_to(PACKAGE).parts[0].removesuffix(".py"), group)
        for path in PACKAGE.rglob("*.py")
        for group in imported_groups(path)
    }
    assert {("planning", "analysis"), ("simulation", "kernels")} <= edges
    assert not edges & {("analysis", "simulation"), ("simulation", "analysis")}
    layer = lambda group: LAYERS.get(group, WORKLOADS_AND_CACHES)  # noqa: E731
    assert [edge for edge in edges if layer(edge[0]) < layer(edge[1])] == []


def test_importing_and_analysing_load_no_extras_and_compile_nothing(python):
    script = """
        import gc, sys
        import rcwlib as rcw
        from numba.core.dispatcher import Dispatcher

        rcw.optimize(rcw.Zipf(1e12), rcw.RateProfile.triangle(), 0.1, 500)
        extras = {"matplotlib", "ipywidgets", "anywidget", "IPython", "pandas"} & set(sys.modules)
        kernels = [item for item in gc.get_objects() if issubclass(type(item), Dispatcher)]
        print(sorted(extras), len(kernels) > 0, [item for item in kernels if item.signatures])
    """
    assert python(script) == "[] True []"


def peak_memory(function, *arguments):
    tracemalloc.start()
    try:
        function(*arguments)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("cache", [rcw.LRU(50, 2), rcw.RCW(50, 2)])
def test_memory_does_not_grow_with_the_requests(cache):
    pop = rcw.Zipf(100)
    rcw.simulate(cache, pop, 10)
    short, long = (peak_memory(rcw.simulate, cache, pop, 2e6, warmup) for warmup in (0, 1e7))
    assert long < short + 500_000 < 4e6  # less than a byte for each of the ten million


def test_analysing_a_trillion_objects_takes_no_memory_to_speak_of():
    assert peak_memory(rcw.steady_state, rcw.LRU(1e9, 2), rcw.Zipf(1e12, 0.8)) < 1e6


@posix_only
def test_ctrl_c_stops_a_long_run_cleanly(python):
    # A timer raises KeyboardInterrupt just as Ctrl-C does. It mostly lands inside a kernel.
    # Python waits for threads before it exits, so one that ran on would make this time out.
    script = """
        import signal
        import numpy as np
        import rcwlib as rcw

        def interrupt(*_):
            if armed:
                raise KeyboardInterrupt

        signal.signal(signal.SIGALRM, interrupt)
        pop, trace = rcw.Zipf(100), rcw.Trace(np.arange(500_000) % 999)
        runs = [
            lambda n: rcw.simulate(rcw.LRU(5), pop, n),
            lambda n: rcw.simulate(rcw.RCW([5, 6, 7]), pop, n, threads=2),
            lambda n: rcw.simulate_transient(rcw.LRU(5), pop, n),
            lambda n: [rcw.steady_state(rcw.RCW(5, k + 1), trace) for k in range(n)],
        ]
        stopped = 0
        for run in runs:
            run(2)
            for delay in (0.011, 0.017, 0.023, 0.029, 0.037):
                try:
                    armed = True
                    # Python drops an interrupt that lands in a destructor, so press again.
                    signal.setitimer(signal.ITIMER_REAL, delay, 2)
                    run(10**9)
                except KeyboardInterrupt:
                    armed = False
                    signal.setitimer(signal.ITIMER_REAL, 0)
                    stopped += 1
        print(stopped, rcw.replay(rcw.LRU(2), list("abacab")).hits)
    """
    assert python(script) == "20 2"


@pytest.fixture
def install(tmp_path):
    """A copy of the package with nothing compiled, and an empty home folder beside it."""
    shutil.copytree(PACKAGE, tmp_path / "rcwlib", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "home").mkdir()
    return {
        "folder": tmp_path,
        "HOME": tmp_path / "home",
        "XDG_CACHE_HOME": None,
        "NUMBA_CACHE_DIR": None,
    }


@posix_only
def test_a_read_only_install_with_no_writable_home(python, install):
    folder = install["folder"]
    # Root ignores modes, but nobody can make a folder where a file is in the way.
    for package in folder.rglob("__init__.py"):
        (package.parent / "__pycache__").touch()
    for name in (".cache", "Library"):
        (install["HOME"] / name).touch()
    paths = sorted(folder.rglob("*"))
    for path in paths:
        path.chmod(0o555)
    try:
        assert python(REPLAY, **install) == f"{folder / 'rcwlib' / '__init__.py'} 2"
        assert sorted(folder.rglob("*")) == paths
    finally:
        for path in paths:
            path.chmod(0o755)


@pytest.mark.slow
def test_several_processes_compile_at_once_and_leave_a_usable_cache(python, install):
    expected = f"{install['folder'] / 'rcwlib' / '__init__.py'} 2"
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lambda _: python(REPLAY, **install), range(2))) == [expected] * 2
    loaded = "; print(len(rcw.kernels.lru_rcw.serve_lru.stats.cache_hits))"
    assert python(REPLAY + loaded, **install).splitlines() == [expected, "1"]


def test_the_import_is_small_and_the_reader_comes_on_first_use(python):
    script = """
        import sys
        from pathlib import Path
        import rcwlib as rcw

        loaded = {name: module for name, module in sys.modules.items() if name.startswith("rcwlib")}
        lines = sum(Path(module.__file__).read_bytes().count(b"\\n") for module in loaded.values())
        assert lines <= 9000, lines
        assert not {"rcwlib.reading", "rcwlib._time.series", "rcwlib._own_log"} & set(loaded)
        assert set(rcw.__all__) <= set(dir(rcw)) and not hasattr(rcw, "read_traces")
        from rcwlib import *
        print(read_trace.__name__, read_trace is rcw.read_trace)
    """
    assert python(script) == "read_trace True"
