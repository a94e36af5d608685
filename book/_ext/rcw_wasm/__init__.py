"""Compile the library to WebAssembly: a module for each explorer, and one for each kernel.

Rebuild them with ``python run.py wasm``.
"""

import hashlib
import importlib
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import rcwlib
from rcwlib._runtime import LOOPS, bridge
from rcwlib.explorers import Explorer, _bundle

from ._source import Name, reachable_code

FOLDER, LIBRARY = Path(__file__).parent, Path(rcwlib.__file__).parent
NUMBA = "0.68"  # the build edits numba's IR and stands in for its runtime, and both change

# All that a browser must supply. Anything else means that a program needs numba's C helpers.
IMPORTS = {"cos", "exp", "exp2", "fmod", "log", "log10", "log2", "pow", "sin", "sqrt"}


class ExplorerModule(NamedTuple):
    """One explorer's WebAssembly, with the means to build it."""

    name: str
    programs: Mapping[str, Callable[..., None]]  # "analysis", and perhaps "simulation"
    settings: Mapping[str, str]  # in order, each with a type such as "float64" or "uint32[]"

    @classmethod
    def of(cls, kind: type[Explorer]) -> "ExplorerModule":
        """The module of an explorer that has programs of its own."""
        programs = {"analysis": kind._analysis, "simulation": kind._simulation}
        settings = {
            name: "float64" if isinstance(getattr(kind, name).default_value, float) else "int64"
            for name in [*kind._controls(), "seed"]
        }
        settings |= {name: f"{dtype}[]" for name, dtype in kind._array_types.items()}
        return cls(kind.__name__, {role: f for role, f in programs.items() if f}, settings)

    @property
    def path(self) -> Path:
        """The committed file. Its last bytes are the digest of what it was built from."""
        return _bundle.MODULES / f"{self.name}.wasm"

    def digest(self) -> bytes:
        """A fingerprint of the code that goes into the module. Comments and layout do not count."""
        programs = {role: (f.__module__, f.__name__) for role, f in self.programs.items()}
        return _digest(
            "_compiler", "own_heap.ll", [*programs.values()], programs, dict(self.settings)
        )

    def is_stale(self) -> bool:
        """Whether the file is missing, or was built from other code."""
        return _is_stale(self.path, self.digest())

    def build(self, digest: bytes) -> bytes:
        """The content of the file."""
        from . import _compiler

        return _compiler.build(self.programs, self.settings, digest)


class KernelModule(NamedTuple):
    """One kernel's WebAssembly, for Python in the browser. It is built like an explorer's."""

    loop: Callable[..., Any]

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def path(self) -> Path:
        return bridge.module_path(self.loop)

    def digest(self) -> bytes:
        roots = [(bridge.frames.__name__, "*")]
        code = reachable_code(self.path.parents[2], [(self.loop.__module__, self.loop.__name__)])
        own = hashlib.sha256(ascii(code).encode()).digest()
        return _digest("_kernels", "shared_heap.ll", roots) + own

    def is_stale(self) -> bool:
        return _is_stale(self.path, self.digest())

    def build(self, digest: bytes) -> bytes:
        from . import _kernels

        return _kernels.build(self.loop, digest)


def explorer_modules() -> list[ExplorerModule]:
    """A module for each explorer that has programs."""
    kinds = [kind for kind in Explorer.__subclasses__() if not kind._own_layout]
    return [ExplorerModule.of(kind._owner()) for kind in kinds]


def kernel_modules(package: Path) -> list[KernelModule]:
    """A module for each kernel of a package."""
    for path in sorted(package.rglob("*.py")):
        if re.search(r"@kernel|@scanner|\bkernel\(", path.read_text(encoding="utf-8")):
            parts = path.relative_to(package.parent).with_suffix("").parts
            importlib.import_module(".".join(parts).removesuffix(".__init__"))
    ours = [loop for loop in LOOPS if loop.__module__.partition(".")[0] == package.name]
    return sorted(map(KernelModule, ours), key=lambda module: module.name)


def delete_stale_kernels(copy: Path) -> None:
    """In a copy of the library, leave only modules that match their code. The page checks none."""
    for module in kernel_modules(LIBRARY):
        if module.is_stale():
            (copy / module.path.relative_to(LIBRARY)).unlink(missing_ok=True)


def _digest(builder: str, heap: str, roots: list[Name], *more: object) -> bytes:
    ir = "".join((FOLDER / name).read_text(encoding="utf-8") for name in ("runtime.ll", heap))
    compiler = reachable_code(FOLDER.parent, [(f"{__name__}.{builder}", "build")])
    parts = *more, re.sub(";.*", "", ir).split(), compiler, reachable_code(LIBRARY.parent, roots)
    return hashlib.sha256(ascii(parts).encode()).digest()


def _is_stale(path: Path, digest: bytes) -> bool:
    return not (path.exists() and path.read_bytes().endswith(digest))
