"""Give each page the scripts it needs, and no others."""

from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

EXPLORER_SCRIPT = "rcw-explorers.js"
WIDGET_STATE = "application/vnd.jupyter.widget-state+json"


def write_explorer_script(app: Sphinx) -> None:
    """Write the script before the pages, whose links to it carry its checksum."""
    if app.builder.format != "html":
        return
    from rcwlib.explorers._bundle import site_script

    path = app.outdir / "_static" / EXPLORER_SCRIPT
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(site_script(), "utf-8")


def add_explorer_script(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Load the script on the pages that have an explorer."""
    if doctree and any("data-rcw-explorer" in raw.astext() for raw in doctree.findall(nodes.raw)):
        app.add_js_file(EXPLORER_SCRIPT, loading_method="defer")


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
    app.connect("builder-inited", write_explorer_script)
    app.connect("html-page-context", add_explorer_script)
    app.connect("html-page-context", drop_kernel_scripts, priority=900)
