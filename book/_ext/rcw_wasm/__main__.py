"""Rebuild the stale WebAssembly modules, and delete those whose explorer or kernel is gone.

With names, only those are built: `kernels`, `explorers`, or an explorer such as `SkewExplorer`.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numba

from rcwlib._runtime import bridge
from rcwlib.explorers import _bundle

from . import (
    LIBRARY,
    NUMBA,
    ExplorerModule,
    KernelModule,
    _compiler,
    explorer_modules,
    kernel_modules,
)

Modules = Sequence[ExplorerModule | KernelModule]


def without_folders(code: bytes) -> bytes:
    """Blank the builder's folders, which numba stores with each exception and nothing reads."""
    folder = rb"(?s)((?<=\x8c.)|(?<=File .))/[ -~]*/(?=(rcwlib|rcw_wasm|numba)/[\w/]+\.py\W)"
    return re.sub(folder, lambda found: b" " * len(found[0]), code)


def delete_others(folder: Path, modules: Modules) -> None:
    """Leave only these modules in a folder."""
    for path in set(folder.glob("*.wasm")) - {module.path for module in modules}:
        path.unlink()
        print("Deleted", path.name)


def main(names: Sequence[str] = ()) -> int:
    """Bring the modules up to date."""
    kernels, programs = kernel_modules(LIBRARY), explorer_modules()
    groups: dict[str, Modules] = {"kernels": kernels, "explorers": programs}
    groups |= {module.name: [module] for module in programs}
    if not set(names) <= set(groups):
        print(f"Choose from {', '.join(groups)}.", file=sys.stderr)
        return 2
    chosen = names or ("kernels", "explorers")
    if "kernels" in chosen:
        delete_others(LIBRARY / bridge.FOLDER, kernels)
    if "explorers" in chosen:
        delete_others(_bundle.MODULES, programs)
    modules = [module for name in chosen for module in groups[name]]
    # The digests come first, so that an edit during the build counts as newer.
    stale = [(module, module.digest()) for module in modules if module.is_stale()]
    if not stale:
        print("Every module is up to date.")
        return 0
    if numba.__version__.split(".")[:2] != NUMBA.split("."):
        print(
            f"A rebuild needs numba {NUMBA}, and this is numba {numba.__version__}. "
            f'Install it with `pip install "numba=={NUMBA}.*"`.',
            file=sys.stderr,
        )
        return 1
    if any(os.environ.get(name) != value for name, value in _compiler.NEUTRAL.items()):
        # numba has read its settings by now, so start again with the right ones.
        with tempfile.TemporaryDirectory() as cache:
            environment = os.environ | _compiler.NEUTRAL | {"NUMBA_CACHE_DIR": cache}
            return subprocess.call([sys.executable, "-m", __package__, *names], env=environment)
    status = 0
    for module, digest in stale:
        print(f"Compiling {module.name}", end="", flush=True)
        try:
            code = without_folders(module.build(digest))
        except (TypeError, RuntimeError, numba.core.errors.NumbaError) as error:
            print(f" failed: {error}")
            status = 1
            continue
        module.path.parent.mkdir(exist_ok=True)
        print(f": {module.path.write_bytes(code):,} bytes")
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
