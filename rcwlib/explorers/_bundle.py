"""Join an explorer's JavaScript, styles and WebAssembly into one script that fetches nothing."""

import base64
import json
import re
from pathlib import Path
from typing import TYPE_CHECKING

from .._palette import DARK, LIGHT

if TYPE_CHECKING:
    from ._explorer import Explorer

WEB = Path(__file__).with_name("web").resolve()
MODULES = Path(__file__).with_name("_compiled")  # `python run.py wasm` makes them
_DARK_PAGES = 'html[data-theme="dark"], body[data-jp-theme-light="false"], body.vscode-dark'
_IMPORT = re.compile(r'^import (?:\{[^}]*\}|(\w+)) from "(.+?)".*\n', re.MULTILINE)
_COMMENT = re.compile(r"^ *(//[^\n]*|/\*((?!\*/).)*\*/)\n", re.MULTILINE | re.DOTALL)


def _palette() -> str:
    light = "".join(f"--rcw-{name}:{color};" for name, color in LIGHT.items())
    dark = "".join(f"--rcw-{name}:{DARK[color]};" for name, color in LIGHT.items())
    light, dark = f"{light}--rcw-paper:#fff", f"{dark}--rcw-paper:#14181e"
    return f".rcw-explorer{{{light}}}@media screen{{:is({_DARK_PAGES}) .rcw-explorer{{{dark}}}}}"


def _constant(name: str, text: str) -> str:
    return f"const {name} = {json.dumps(text)};\n"


def _join(path: Path, joined: set[Path]) -> str:
    """A file with its imports, in one scope. `import NAME from` gives a joined file as text."""
    if path in joined:
        return ""
    joined.add(path)

    def imported(match: re.Match[str]) -> str:
        other = (path.parent / match[2]).resolve()
        return _constant(match[1], _join(other, set())) if match[1] else _join(other, joined)

    source = _COMMENT.sub("", path.read_text(encoding="utf-8"))
    return _IMPORT.sub(imported, re.sub(r"^export (?!default)", "", source, flags=re.MULTILINE))


def script(kind: "type[Explorer]", *entries: Path) -> str:
    """An explorer's WebAssembly and view, and then the files that start it, in one scope."""
    name, joined = kind._owner().__name__, set[Path]()
    module = MODULES / f"{name}.wasm"
    code = module.read_bytes() if module.exists() else b""
    constants = {"NAME": name, "PALETTE": _palette(), "WASM": base64.b64encode(code).decode()}
    views = [WEB / f"views/{kind._view}.js"] if kind._view else []
    parts = [_constant(key, text) for key, text in constants.items()]
    return "".join(parts + [_join(path, joined) for path in (*views, *entries)])
