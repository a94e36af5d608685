"""The committed WebAssembly modules, and the command that rebuilds them."""

import math
import re
import shutil
from pathlib import Path

import numba
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rcw_wasm
from rcw_wasm import __main__ as command
from rcw_wasm import _compiler, _math
from rcwlib.explorers import _bundle

ROOT = Path(__file__).resolve().parents[2]
MODULES = rcw_wasm.explorer_modules()
every_module = pytest.mark.parametrize("module", MODULES, ids=lambda module: module.name)
IMPORT_SECTION, EXPORT_SECTION, FUNCTION, TABLE, MEMORY, GLOBAL = 2, 7, 0, 1, 2, 3


def number(data):
    """Read one LEB128 number from an iterator of bytes."""
    byte = next(data)
    return byte if byte < 128 else byte - 128 + 128 * number(data)


def sized(data):
    return bytes(next(data) for _ in range(number(data)))


def section(module, wanted):
    data = iter(module.path.read_bytes()[8:])
    return next(iter(body) for kind in data if (body := sized(data)) and kind == wanted)


def stale():
    return {module.name.removesuffix("Explorer") for module in MODULES if module.is_stale()}


@pytest.fixture
def library(tmp_path, monkeypatch):
    """A copy of the library and of the compiler, which the digests and the command then look at."""
    copy, no_caches = tmp_path / "rcwlib", shutil.ignore_patterns("__pycache__")
    shutil.copytree(rcw_wasm.LIBRARY, copy, ignore=no_caches)
    shutil.copytree(rcw_wasm.FOLDER, tmp_path / "rcw_wasm", ignore=no_caches)
    monkeypatch.setattr(rcw_wasm, "LIBRARY", copy)
    monkeypatch.setattr(rcw_wasm, "FOLDER", tmp_path / "rcw_wasm")
    monkeypatch.setattr(_bundle, "MODULES", copy / "explorers" / "_compiled")
    return copy


def edit(path, old, new):
    assert old in (source := path.read_text("utf-8"))
    path.write_text(source.replace(old, new), "utf-8")


def test_no_module_is_stale_or_left_over():
    assert stale() == set(), "run `python run.py wasm`"
    assert set(_bundle.MODULES.glob("*")) == {module.path for module in MODULES}


@pytest.mark.parametrize(
    ("file", "old", "new", "touched", "spared"),
    [
        ("kernels/lru_rcw.py", "outcomes[:served]", "outcomes[served:]", "HitRate", "Bound"),
        ("kernels/bounds.py", '"mergesort"', '"quicksort"', "Bound", "HitRate"),
        ("kernels/_jit.py", "total += left", "total -= left", "Bound", None),
        ("_checks.py", "integers(2**64", "integers(2**63", "Skew", "Bound"),
        ("explorers/_figures/skew.py", '(rows, "law"', '(rows, "kept"', "Skew", "HitRate"),
        ("../rcw_wasm/_math.py", "x < -40", "x < -4", "Bound", None),
        ("../rcw_wasm/_compiler.py", "speed_level=2", "speed_level=1", "Bound", None),
        ("../rcw_wasm/own_heap.ll", "%bytes, 15", "%bytes, 7", "Bound", None),
        ("../rcw_wasm/own_heap.ll", "; Memory:", "; The memory:", None, "Bound"),
        ("explorers/_figures/skew.py", "of the catalogue", "of all objects", None, "Skew"),
    ],
)
def test_an_edit_makes_just_the_modules_that_use_it_stale(file, old, new, touched, spared, library):
    edit(library / file, old, new)
    modules = {module.name.removesuffix("Explorer"): module for module in MODULES}
    assert not touched or modules[touched].is_stale()
    assert not spared or not modules[spared].is_stale()


def test_the_order_and_types_of_the_settings_count():
    module = MODULES[0]
    reordered = dict(reversed(module.settings.items()))
    assert module._replace(settings=reordered).is_stale()
    assert module._replace(settings={**module.settings, "seed": "float64"}).is_stale()


@pytest.mark.slow
def test_the_command_builds_only_what_is_stale(library, monkeypatch, capsys):
    for name, value in _compiler.NEUTRAL.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(numba, "__version__", f"{rcw_wasm.NUMBA}.0")
    monkeypatch.setattr(_compiler, "build", lambda programs, settings, digest: digest)
    edit(library / "explorers/_figures/skew.py", "LARGEST, 37", "LARGEST, 38")
    (left_over := library / "explorers/_compiled/GoneExplorer.wasm").touch()
    assert command.main(["explorers"]) == 0 and not stale() and not left_over.exists()
    assert (
        capsys.readouterr().out == "Deleted GoneExplorer.wasm\nCompiling SkewExplorer: 32 bytes\n"
    )


@pytest.mark.slow
def test_a_rebuild_names_the_numba_that_it_needs(library, monkeypatch, capsys):
    monkeypatch.setattr(numba, "__version__", "0.62.1")
    assert command.main(["explorers"]) == 0  # nothing to build
    MODULES[0].path.unlink()
    assert command.main(["explorers"]) == 1
    assert f"needs numba {rcw_wasm.NUMBA}, and this is numba 0.62.1" in capsys.readouterr().err
    assert f"numba=={rcw_wasm.NUMBA}." in (ROOT / "requirements.txt").read_text("utf-8")
    assert f"numba {rcw_wasm.NUMBA}" in (ROOT / "docs" / "extending.md").read_text("utf-8")


@every_module
def test_a_module_imports_only_what_a_browser_has(module):
    data, functions = section(module, IMPORT_SECTION), set()
    for _ in range(number(data)):
        assert sized(data) == b"env"
        name, kind = sized(data).decode(), next(data)
        if kind == FUNCTION:
            functions.add(name)
        else:
            assert name in ("__linear_memory", "__stack_pointer", "__indirect_function_table")
        for _ in range({FUNCTION: 1, TABLE: 3, MEMORY: 2, GLOBAL: 2}[kind]):  # its type
            number(data)
    assert functions <= rcw_wasm.IMPORTS


@every_module
def test_a_module_exports_its_programs(module):
    data = section(module, EXPORT_SECTION)
    exports = {(sized(data).decode(), next(data), number(data))[0] for _ in range(number(data))}
    assert exports == {*module.programs, "allocate", "reset_heap"}


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.floats(-0.3, 0.3) | st.floats(-50, 50) | st.floats(max_value=700))
def test_the_stand_in_for_expm1_is_accurate(x):
    assert math.isclose(_math.expm1(x), math.expm1(x), rel_tol=1e-15)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.floats(-1, 1, exclude_min=True) | st.floats(0, 1e300))
def test_the_stand_in_for_log1p_is_accurate(x):
    assert math.isclose(_math.log1p(x), math.log1p(x), rel_tol=1e-15)


def test_no_module_names_the_folder_in_which_it_was_built():
    modules = [path.read_bytes() for path in _bundle.MODULES.glob("*.wasm")]
    assert modules and not any(re.search(rb"/(rcwlib|rcw_wasm|numba)/", code) for code in modules)
