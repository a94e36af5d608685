"""Hand out the assignments.

As a Sphinx extension it shows them on a page. As a script it writes an nbgrader course folder.
"""

import argparse
import html
import shutil
from pathlib import Path

import nbformat
from docutils import nodes
from docutils.statemachine import StringList
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.util.osutil import relative_uri
from sphinx.util.typing import ExtensionMetadata

from rcw_marking.versions import COMMON
from rcw_notebooks.assignments import SOLVED, names, solved, student, summary, why_left_out
from rcw_notebooks.installing import FOLDER
from rcw_notebooks.pages import read_toc

MARKING = Path(__file__).with_name("rcw_marking")
CONFIG = """\
import os
import sys

sys.path.insert(0, os.path.dirname(__file__))

from nbgrader.converters import Autograde
from rcw_marking.autograding import DropClaimedMarks, RestoreCells, rename_a_lone_notebook
from rcw_marking.autograding import UseFolderId

c = get_config()
c.Execute.timeout = 120  # The first simulation on a new machine waits for numba.
c.Autograde.pre_convert_hook = rename_a_lone_notebook
c.Autograde.sanitize_preprocessors = [RestoreCells, *Autograde.sanitize_preprocessors.default()]
execute, *scoring = Autograde.autograde_preprocessors.default()
c.Autograde.autograde_preprocessors = [UseFolderId, execute, DropClaimedMarks, *scoring]
c.ExportApp.plugin_class = "rcw_marking.exporting.ExportWithNotes"
"""


class Assignment(SphinxDirective):
    """`{assignment} NAME` shows an assignment's summary, and a link to its student notebook."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        (name,) = self.arguments
        if name not in names():
            raise self.error(f"there is no assignment {name!r}: choose from {names()}")
        self.env.note_dependency(str(SOLVED / f"{name}.md"))
        self.env.note_dependency(__file__)
        self.env.note_dependency(str(self.env.srcdir / "_toc.yml"))
        if excuse := why_left_out(name, read_toc(self.env.srcdir)):
            return [nodes.paragraph(text=excuse)]
        notebook = student(name)
        body = nodes.Element()
        self.state.nested_parse(StringList(summary(name).splitlines()), self.content_offset, body)
        href = relative_uri(self.env.docname, f"{FOLDER}/{name}.ipynb")
        text = html.escape(nbformat.writes(notebook))
        # book.js offers the copy in data-notebook when the site is read from a folder.
        link = (
            f'<p><a class="rcw-download" href="{href}" download data-notebook="{text}">'
            f"Download {name}.ipynb</a></p>"
        )
        return [*body.children, nodes.raw("", link, format="html")]


def setup(app: Sphinx) -> ExtensionMetadata:
    """Register the directive."""
    app.add_directive("assignment", Assignment)
    return {"parallel_read_safe": True}


def main(arguments: list[str] | None = None) -> None:
    """Write both versions of every assignment, and the means to mark them, into a folder."""
    parser = argparse.ArgumentParser(description=main.__doc__)
    parser.add_argument("course", type=Path, help="gets source/ (solved) and release/ (student)")
    parser.add_argument("--force", action="store_true", help="replace notebooks that are there")
    parser.add_argument("--word", help="give each student a version of their own, made from this")
    args = parser.parse_args(arguments)
    if args.word is not None and not args.word.strip():
        parser.error("--word is empty")
    # A course with a word keeps the common version too, for whoever hands that in.
    words = {args.course: args.word, args.course / COMMON: ""} if args.word else {args.course: ""}
    notebooks = {
        root / folder / name / f"{name}.ipynb": version(name, word)
        for root, word in words.items()
        for folder, version in [("source", solved), ("release", student)]
        for name in names()
    }
    for path in notebooks:
        if path.exists() and not args.force:
            parser.error(f"{path} exists: pass --force to replace it")
    config = args.course / "nbgrader_config.py"
    if args.word and config.exists() and "UseFolderId" not in config.read_text("utf-8"):
        parser.error(f"{config} cannot mark personal versions. Delete it, or give it:\n{CONFIG}")
    for path, notebook in notebooks.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, path)
        print(path)
    ignored = shutil.ignore_patterns("__pycache__")
    print(shutil.copytree(MARKING, args.course / MARKING.name, ignore=ignored, dirs_exist_ok=True))
    if not config.exists():
        config.write_text(CONFIG, "utf-8")
        print(config)
    elif config.read_text("utf-8") != CONFIG:
        print(f"\n{config} is left as it is. It should have these settings:\n{CONFIG}")


if __name__ == "__main__":
    main()
