"""Make a box of an exercise's `{starter}`, `{hint}` and `{check}`, and show a page's progress."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from .boxes import box_node

logger = logging.getLogger(__name__)

PROGRESS = """\
<details class="rcw-progress">
<summary>Your work</summary>
<ul></ul>
<p>Your code and answers stay in this browser. To take them elsewhere, save them to a file,
which holds your work on every page.</p>
<label class="rcw-entry">Your name, if the file is for a teacher
<input type="text" name="reader" autocomplete="name" maxlength="100"></label>
<div class="rcw-entry">
<button type="button" data-action="save">Save to a file</button>
<button type="button" data-action="load">Load a file</button>
</div>
<input type="file" accept=".json,application/json" hidden>
<p role="status"></p>
</details>"""
SCRIPTS = ["numbers.js", "questions.js"]


class Part(nodes.Element):
    """The code of a `{starter}` or a `{check}`, until its box is made."""


class PartDirective(SphinxDirective):
    """Holds Python code."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        part = Part(kind=self.name, code="\n".join(self.content))
        self.set_source_info(part)
        return [part]


def make_boxes(app: Sphinx, doctree: nodes.document) -> None:
    """The exercise's label names the box, so a reader's code follows it when the book is edited."""
    for starter in [part for part in doctree.findall(Part) if part["kind"] == "starter"]:
        content = starter.parent
        label = content.parent.get("label") if content.parent else None
        checks = [part for part in content.findall(Part) if part["kind"] == "check"]
        hints = list(content.findall(nodes.hint))
        if not label or len(checks) != 1 or len(hints) != 1:
            continue
        box = box_node(label, starter["code"], checks[0]["code"], hints[0].children)
        starter.replace_self(nodes.container("", box, rcw_task=label))
        content.remove(checks[0])
        content.remove(hints[0])
    for stray in list(doctree.findall(Part)):
        logger.warning("an {exercise} takes one {starter}, {hint} and {check}", location=stray)
        stray.parent.remove(stray)


def add_progress(app: Sphinx, doctree: nodes.document) -> None:
    """Note the page's tasks, and put its progress under the title."""
    tasks = [node["rcw_task"] for node in doctree.findall(nodes.container) if "rcw_task" in node]
    app.env.metadata[app.env.docname]["rcw_tasks"] = tasks
    title = doctree.next_node(nodes.title)
    if tasks and title:
        title.parent.insert(title.parent.index(title) + 1, nodes.raw("", PROGRESS, format="html"))


def refuse_repeated_names(app: Sphinx, env: BuildEnvironment) -> None:
    """Two tasks of one name would share a reader's answer."""
    pages: dict[str, str] = {}
    for page, metadata in env.metadata.items():
        for task in metadata.get("rcw_tasks", []):
            if task in pages:
                logger.warning("%s also names a task in %s", task, pages[task], location=page)
            pages[task] = page


def add_scripts(app: Sphinx, page: str, *unused: object) -> None:
    """Only a page with tasks loads their scripts."""
    if app.env.metadata.get(page, {}).get("rcw_tasks"):
        app.add_js_file("course/work.js", loading_method="defer", priority=400)
        for script in SCRIPTS:
            app.add_js_file(f"course/{script}", loading_method="defer")
        # Last, as it counts the marks that the others have restored.
        app.add_js_file("course/progress.js", loading_method="defer", priority=700)


def setup(app: Sphinx) -> None:
    """Add the directives. The boxes are made before Sphinx collects anything from a page."""
    app.add_directive("starter", PartDirective)
    app.add_directive("check", PartDirective)
    app.add_css_file("course/course.css")
    app.connect("doctree-read", make_boxes, priority=400)
    app.connect("doctree-read", add_progress, priority=900)
    app.connect("env-check-consistency", refuse_repeated_names)
    app.connect("html-page-context", add_scripts)
