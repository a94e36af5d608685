"""The HTML of a box of Python, before any script has run, and the playground's directive."""

import json
from collections.abc import Sequence
from html import escape

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.writers.html5 import HTML5Translator

from rcw_exercises.marks import stored_digest
from rcw_notebooks.blocks import examples_in

# box.js removes this, or puts another reason in its place.
NOTE = '<p class="rcw-python-note">This code can be run here only with JavaScript.</p>'


class python_box(nodes.container):
    """Its `data` become the attributes that box.js reads."""


class python_hint(nodes.container):
    """A fold at the foot of a box."""


def box_node(
    id: str, code: str, check: str = "", hint: Sequence[nodes.Node] = ()
) -> nodes.Element:
    """A box that starts with `code`, and keeps the reader's under `id`. A check adds its button."""
    data = {"id": id}
    if check:
        data |= {"check": check, "task": stored_digest(check)}
    box = python_box("", nodes.literal_block(code, code, language="python"), data=data)
    if hint:
        box += python_hint("", *hint)
    return box


def opening_tag(data: dict[str, str]) -> str:
    """The start of a box's HTML."""
    attributes = "".join(f' data-{name}="{escape(value)}"' for name, value in data.items())
    return f'<div class="rcw-python"{attributes}>'


class Playground(SphinxDirective):
    """A box with a menu of examples and a way to add files. `# %% Title` starts an example.

    The argument is the name under which the reader's code is kept, which is unique in the book.
    """

    has_content = True
    optional_arguments = 1

    def run(self) -> list[nodes.Node]:
        try:
            examples = examples_in("\n".join(self.content))
        except ValueError as error:
            raise self.error(str(error)) from None
        name = self.arguments[0] if self.arguments else "playground"
        box = box_node(name, next(iter(examples.values())))
        box["data"]["examples"] = json.dumps(examples)
        return [box]


def _open_box(writer: HTML5Translator, node: python_box) -> None:
    writer.body.append(opening_tag(node["data"]))


def _close_box(writer: HTML5Translator, node: python_box) -> None:
    writer.body.append(f"{NOTE}</div>\n")


def _open_hint(writer: HTML5Translator, node: python_hint) -> None:
    writer.body.append('<details class="rcw-hint"><summary>Hint</summary>')


def _close_hint(writer: HTML5Translator, node: python_hint) -> None:
    writer.body.append("</details>")


def setup(app: Sphinx) -> None:
    """Register the nodes and the directive."""
    app.add_node(python_box, html=(_open_box, _close_box))
    app.add_node(python_hint, html=(_open_hint, _close_hint))
    app.add_directive("playground", Playground)
