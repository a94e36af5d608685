"""The script that starts a static page's explorers."""

import json
from collections.abc import Iterable
from pathlib import Path

from rcwlib.explorers import Explorer, LogExplorer
from rcwlib.explorers._bundle import script

from .own_log import FIELDS

WEB = Path(__file__).with_name("web").resolve()


def site_script(kind: type[Explorer]) -> str:
    """A classic script that starts a static page's explorers of one kind, even from file://."""
    if issubclass(kind, LogExplorer):
        fields = [[name, label, choices] for name, (label, choices) in FIELDS.items()]
        code = f"const FIELDS = {json.dumps(fields)};\n"
        code += script(kind, WEB / "uploads.js", WEB / "site.js")
    else:
        code = script(kind, WEB / "site.js")
    return f'(() => {{\n"use strict";\n{code}}})();\n'


def bare_page(parts: Iterable[Explorer | str], stills: bool = False) -> str:
    """A page of explorers and pieces of HTML, for tests and measurements that need no book."""
    body, kinds = [], {}
    for part in parts:
        body.append(
            part if isinstance(part, str) else part._element(part._still() if stills else "")
        )
        if not isinstance(part, str):
            kinds[part._owner().__name__] = type(part)
    head = '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">'
    head += '<meta name="viewport" content="width=device-width">'
    scripts = (f"<script>{site_script(kind)}</script>" for kind in kinds.values())
    return f"{head}<body>{''.join(body)}{''.join(scripts)}"
