"""The explorers' programs as WebAssembly. Rebuild with ``python -m rcwlib.explorers._wasm``."""

import ast
import hashlib
from pathlib import Path

FOLDER = Path(__file__).parent
DIGEST = FOLDER / "programs.sha256"

# All that a browser must supply. Anything else means that a program needs numba's C helpers.
IMPORTS = {"exp", "exp2", "fmod", "log", "log10", "log2", "pow", "sqrt"}
_NEVER_COMPILED = {"_bundle.py", "_still.py", "_words.py", "depths.py"}


def source_digest() -> str:
    """A fingerprint of the code that goes into the module. Comments and layout do not count."""
    library = FOLDER.parents[1]
    digest = hashlib.sha256((FOLDER / "runtime.ll").read_text(encoding="utf-8").encode())
    for folder in ("kernels", "explorers", "explorers/_wasm"):
        for path in sorted((library / folder).glob("*.py"), key=lambda path: path.name):
            if path.name in _NEVER_COMPILED:
                continue
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                digest.update(_essence(node).encode())
    return digest.hexdigest()


def _essence(node: ast.AST) -> str:
    """A node's kind, with its name or number. Unlike `ast.dump`, it is alike in every Python."""
    value = getattr(node, "value", None)
    number = value if isinstance(value, int | float) else ""
    names = (getattr(node, field, "") for field in ("id", "attr", "arg", "name"))
    if isinstance(node, ast.Constant) and isinstance(value, str):
        return ""
    return f"{type(node).__name__}{number}{[name for name in names if isinstance(name, str)]}"
