"""Join the browser's modules, styles and WebAssembly into one script that fetches nothing."""

import base64
import json
import re
from collections.abc import Iterable
from pathlib import Path

from .._palette import DARK, LIGHT

WEB = Path(__file__).with_name("web")
WASM = Path(__file__).with_name("_wasm") / "programs.wasm"
_MODULES = ("format", "dom", "axes", "chart", "controls", "engine", "explorer")
_DARK_PAGES = 'html[data-theme="dark"], body[data-jp-theme-light="false"], body.vscode-dark'


def _styles() -> str:
    light = "".join(f"--rcw-{name}:{color};" for name, color in LIGHT.items())
    dark = "".join(f"--rcw-{name}:{DARK[color]};" for name, color in LIGHT.items())
    themes = f".rcw-explorer{{{light}}}@media screen{{:is({_DARK_PAGES}) .rcw-explorer{{{dark}}}}}"
    return themes + (WEB / "explorer.css").read_text(encoding="utf-8")


def _code(*modules: str) -> str:
    """The modules in one scope, after the constants STYLES, WORKER and WASM."""
    assets = {
        "STYLES": _styles(),
        "WORKER": (WEB / "worker.js").read_text(encoding="utf-8"),
        "WASM": base64.b64encode(WASM.read_bytes() if WASM.exists() else b"").decode(),
    }
    constants = "".join(f"const {name} = {json.dumps(text)};\n" for name, text in assets.items())
    source = "\n".join((WEB / f"{name}.js").read_text(encoding="utf-8") for name in modules)
    return constants + re.sub(r"^(import .*\n|export )", "", source, flags=re.MULTILINE)


def widget_module() -> str:
    """The ES module that anywidget loads."""
    return _code(*_MODULES) + "\nexport default { render };\n"


def site_script() -> str:
    """A classic script that starts every explorer of a static page, even from a file:// URL."""
    return '(() => {\n"use strict";\n' + _code(*_MODULES, "site") + "\n})();\n"


def bare_page(elements: Iterable[str]) -> str:
    """A page with nothing but explorers, for tests and measurements that need no book."""
    head = '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">'
    return f"{head}<body>{''.join(elements)}<script>{site_script()}</script>"
