"""The kernels' committed WebAssembly, and the annotations from which it is made."""

import shutil
from typing import Any

import numpy as np
import pytest
from numpy.typing import NDArray

import rcwlib
from rcw_wasm import LIBRARY, KernelModule, _kernels, delete_stale_kernels, kernel_modules
from rcwlib._runtime import bridge, frames
from rcwlib.kernels._jit import Floats, Integers

MODULES = kernel_modules(LIBRARY)


def test_no_kernels_module_is_stale_missing_or_left_over():
    assert [module.name for module in MODULES if module.is_stale()] == [], f"run `{bridge.REBUILD}`"
    assert set((LIBRARY / bridge.FOLDER).glob("*")) == {module.path for module in MODULES}


def test_a_kernel_is_found_with_or_without_a_decorator():
    names = {module.name for module in MODULES}
    assert {"kernels.lru_rcw.serve_lru", "kernels.rates.shortest_interval"} <= names


@pytest.mark.parametrize(
    ("old", "new", "stale"),
    [
        ("MISS, INSERT, HIT = 0, 1, 2", "MISS, INSERT, HIT = 0, 2, 3", True),
        ("held: Integers", "held: Floats", True),
        ("MISS, INSERT, HIT = 0, 1, 2", "# A remark.\nMISS, INSERT, HIT = (0, 1, 2)", False),
    ],
)
def test_an_edit_makes_only_the_kernels_that_reach_it_stale(old, new, stale, tmp_path, monkeypatch):
    shutil.copytree(LIBRARY, tmp_path / "rcwlib", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(rcwlib, "__path__", [str(tmp_path / "rcwlib")])
    path = tmp_path / "rcwlib" / "kernels" / "outcomes.py"
    assert old in path.read_text("utf-8")
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    modules = {module.name: module for module in MODULES}
    assert modules["kernels.lru_rcw.serve_lru"].is_stale() == stale
    assert not modules["kernels.sampling.draw"].is_stale()


def test_the_page_gets_no_stale_module(tmp_path, monkeypatch):
    shutil.copytree(LIBRARY / bridge.FOLDER, tmp_path / bridge.FOLDER)
    monkeypatch.setattr(KernelModule, "is_stale", lambda module: module.name.endswith("serve_lru"))
    delete_stale_kernels(tmp_path)
    lacking = {module.name for module in MODULES} - {path.stem for path in tmp_path.glob("*/*")}
    assert lacking == {"kernels.lru_rcw.serve_lru"}


@pytest.mark.parametrize("hint", [Any, str, NDArray[Any], np.ndarray, tuple[int, ...], int | float])
def test_a_vague_annotation_is_refused_by_name(hint):
    def loop(first: int, second: hint) -> None:
        pass

    with pytest.raises(TypeError, match="loop: second is annotated as"):
        frames.signature(loop)


def test_a_result_that_belies_its_annotation_is_refused():
    def loop(values: Floats) -> Integers:
        return values

    with pytest.raises(TypeError, match=r"loop returns array\(float64.*says array\(int64"):
        _kernels.build(loop, b"")


def test_a_new_name_that_loads_on_first_use_makes_no_kernel_stale(tmp_path, monkeypatch):
    shutil.copytree(LIBRARY, tmp_path / "rcwlib", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(rcwlib, "__path__", [str(tmp_path / "rcwlib")])
    path, before = tmp_path / "rcwlib" / "__init__.py", MODULES[0].digest()
    text = path.read_text("utf-8")
    path.write_text(text.replace("_IMPORTS = {", '_IMPORTS = {"new": ".reading",'), "utf-8")
    assert path.read_text("utf-8") != text and MODULES[0].digest() == before
