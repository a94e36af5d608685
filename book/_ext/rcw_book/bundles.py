"""Join the style sheets into one file, and the theme's scripts into another.

A browser fetches six files at a time, so on a slow phone every six cost a round trip.
_templates/layout.html links to the two files, and leaves out what the book does not use.
"""

import posixpath
import re
import zlib
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

# The theme's template links to these itself, so Sphinx does not list them.
THEME_STYLES = ["basic.css", "styles/pydata-sphinx-theme.css"]
# In the order in which they run. The last one throws where a page may not use localStorage.
SCRIPTS = [
    "book.js",
    "edit-buttons.js",
    "enlarge.js",
    "folds.js",
    "navigation.js",
    "documentation_options.js",
    "doctools.js",
    "clipboard.min.js",
    "copybutton.js",
    "scripts/sphinx-book-theme.js",
    "scripts/bootstrap.js",
    "scripts/pydata-sphinx-theme.js",
]
# book.js fetches MathJax once the rest has arrived. search.js and folds.js replace the other two.
NOT_LINKED = ["mathjax/tex-chtml.js", "sphinx_highlight.js", "togglebutton.js"]
# Jupyter Book always adds sphinx-design's cards and tabs, which no page uses.
NOT_LINKED += ["design-tabs.js", "sphinx-design.min.css"]
# Scripts in the page that set options for features that are off, and would run before the bundle.
UNUSED_OPTIONS = ("DOCUMENTATION_OPTIONS.", "let toggle", "var togglebutton")
# Font Awesome's two thousand names, which icons.css makes needless.
ICON_GLYPH = re.compile(r"(?<=\})\.fa-[\w.,:-]+:before\{content:[^}]*\}")
RELATIVE_URL = re.compile(r"""url\((["']?)(?!["']|data:|#|%23)""")
# Only a comment that has its lines to itself, which is safe to find without a parser.
COMMENT = re.compile(r"^ *(//[^\n]*|/\*((?!\*/).)*\*/)\n", re.MULTILINE | re.DOTALL)
LICENCE = re.compile(r"/\*!|licen[cs]e|copyright", re.IGNORECASE)


def _name(asset: Any) -> str:
    return str(asset.filename or "").removeprefix("_static/")


def _styles(static: Path, name: str) -> str:
    folder = posixpath.dirname(name) or "."
    text = (static / name).read_text("utf-8-sig").removeprefix('@charset "UTF-8";')
    text = re.sub(r"(?m)(?<=\}) /\* [\w.]+ \*/$", "", text)  # Pygments names each of its rules.
    return RELATIVE_URL.sub(rf"url(\1{folder}/", ICON_GLYPH.sub("", text))


def _join(parts: list[str], separator: str = "") -> str:
    """One text, without the comments and indents that a reader would fetch for nothing."""
    text = re.sub(r"(?m)/[/*]# sourceMappingURL=.*$", "", separator.join(parts))
    text = COMMENT.sub(lambda comment: comment[0] if LICENCE.search(comment[0]) else "", text)
    return re.sub(r"(?m)^ +", "", text)


def setup(app: Sphinx) -> None:
    """Note the files as the pages are written, and join them once all have been copied."""
    styles = dict.fromkeys(THEME_STYLES)
    inputs = [app.srcdir / "requirements.txt", app.srcdir / "_config.yml", Path(__file__)]
    inputs += sorted((app.srcdir / "book" / "_static").rglob("*.*"))
    version = f"{zlib.crc32(b''.join(path.read_bytes() for path in inputs)):08x}"

    def unlink(
        app: Sphinx, page: str, template: str, context: dict[str, Any], tree: nodes.document | None
    ) -> None:
        styles.update(dict.fromkeys(map(_name, context["css_files"])))
        context["bundle_version"] = version
        context["script_files"] = [
            script
            for script in context["script_files"]
            if _name(script) not in SCRIPTS + NOT_LINKED
            and not script.attributes.get("body", "").startswith(UNUSED_OPTIONS)
        ]

    def write(app: Sphinx, error: Exception | None) -> None:
        if error or app.builder.format != "html":
            return
        static = app.outdir / "_static"
        sheets = [_styles(static, name) for name in styles if name not in NOT_LINKED]
        (static / "site.css").write_text(_join(['@charset "UTF-8";', *sheets], "\n"), "utf-8")
        scripts = [(static / name).read_text("utf-8") for name in SCRIPTS]
        (static / "site.js").write_text(_join(scripts, "\n;\n"), "utf-8")
        for script in static.glob("course/*.js"):
            script.write_text(_join([script.read_text("utf-8")]), "utf-8")
        for unused in static.glob("scripts/fontawesome.js*"):  # icons.css draws the icons
            unused.unlink()

    app.connect("html-page-context", unlink, priority=950)
    app.connect("build-finished", write, priority=950)
