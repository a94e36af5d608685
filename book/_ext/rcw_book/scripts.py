"""Give each page the scripts it needs, and no others."""

import base64
import hashlib
import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

EXPLORER_SCRIPTS = "rcw-explorers"  # a folder in _static, with a script for each kind
WIDGET_STATE = "application/vnd.jupyter.widget-state+json"
_KIND = re.compile(r'<div [^>]*data-rcw-kind="(\w+)"')
_STILL = re.compile(r'(data-rcw-explorer="[^"]*"><img [^>]*src=")data:image/png;base64,([^"]*)')


def write_explorer_scripts(app: Sphinx) -> None:
    """Write the scripts before the pages, whose links to them carry their checksums."""
    if app.builder.format != "html":
        return
    from rcw_explorers.scripts import site_script
    from rcwlib.explorers import Explorer

    folder = app.outdir / "_static" / EXPLORER_SCRIPTS
    folder.mkdir(parents=True, exist_ok=True)
    for kind in Explorer.__subclasses__():
        (folder / f"{kind.__name__}.js").write_text(site_script(kind), "utf-8")


def add_explorer_scripts(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Load the scripts of the explorers that a page shows."""
    for kind in dict.fromkeys(_KIND.findall(context.get("body", ""))):
        app.add_js_file(f"{EXPLORER_SCRIPTS}/{kind}.js", loading_method="async")


def move_stills_to_files(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Keep the explorers' pictures out of the page, which then comes sooner and needs no data:."""

    def moved(still: re.Match[str]) -> str:
        picture = base64.b64decode(still[2])
        path = app.outdir / "_images" / f"explorer-{hashlib.sha256(picture).hexdigest()[:16]}.png"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(picture)
        return f"{still[1]}{context['pathto'](f'_images/{path.name}', True)}"

    if "body" in context:
        context["body"] = _STILL.sub(moved, context["body"])


def drop_kernel_scripts(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Drop Thebe, which Jupyter Book always adds and which throws, and saved widget state."""

    def needs_kernel(script: Any) -> bool:
        text = f"{script.filename} {script.attributes.get('body', '')}"
        return script.attributes.get("type") == WIDGET_STATE or "thebe" in text.lower()

    context["script_files"][:] = [s for s in context["script_files"] if not needs_kernel(s)]


def setup(app: Sphinx) -> None:
    """Connect the handlers. Dropping comes last, once the other extensions have added theirs."""
    app.connect("builder-inited", write_explorer_scripts)
    app.connect("html-page-context", add_explorer_scripts)
    app.connect("html-page-context", move_stills_to_files)
    app.connect("html-page-context", drop_kernel_scripts, priority=900)
