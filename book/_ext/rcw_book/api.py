"""The `api` directive: a summary table and the docstrings of everything in a module's `__all__`."""

import ast
import doctest
import importlib
import inspect
import re
import sys
from symtable import symtable

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

logger = logging.getLogger(__name__)

IMPORT = re.compile(r"\s*>>> from rcwlib import (?!.*\b(plotting|explorers|closed_forms)\b).*")
NOT_IN_THE_PAGE = re.compile(r"^rcwlib\.explorers|matplotlib|pandas|scipy|\.to_frame\(")
NEEDS_NOTEBOOK = "# This example needs a notebook: it does not run in the page."


class ApiDirective(SphinxDirective):
    """Document the module named by the argument."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        name = self.arguments[0]
        try:
            module = importlib.import_module(name)
            public = [
                item for item in module.__all__ if not inspect.ismodule(getattr(module, item))
            ]
        except (ImportError, AttributeError) as error:
            logger.warning("cannot document %s: %s", name, error, location=self.get_location())
            return []
        # Autodoc writes reStructuredText, which a MyST page accepts only inside eval-rst.
        lines = [
            "```{eval-rst}",
            f".. automodule:: {name}",
            "",
            ".. autosummary::",
            "   :nosignatures:",
            "",
            *(f"   {item}" for item in public),
        ]
        for item in public:
            value = getattr(module, item)
            if inspect.isclass(value):
                lines += ["", f".. autoclass:: {item}", "   :members:", *_inherited(value)]
            else:
                lines += ["", f".. auto{'function' if callable(value) else 'data'}:: {item}"]
        return self.parse_text_to_nodes("\n".join([*lines, "```"]))


def _inherited(cls: type) -> list[str]:
    """The option that shows members inherited from rcwlib's classes, and from no others."""
    foreign = [base.__name__ for base in cls.__mro__ if not base.__module__.startswith("rcwlib")]
    return [f"   :inherited-members: {', '.join(foreign)}"]


def _with_imports(lines: list[str], name: str) -> list[str]:
    """The docstring of the object `name`, with an example that runs when it is copied.

    As a doctest, an example has its module's names. A reader has none, so it gets their imports.
    """
    start = next((i for i, line in enumerate(lines) if line.lstrip().startswith(">>>")), None)
    if start is None:
        return lines
    indent = lines[start].partition(">>>")[0]
    # The example's own imports from rcwlib are written anew, in one line with the others.
    rest = [line for line in lines[start:] if not IMPORT.fullmatch(line)]
    code = "".join(one.source for one in doctest.DocTestParser().get_examples("\n".join(rest)))
    used = {node.id for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)}
    own = {one.get_name() for one in symtable(code, name, "exec").get_symbols() if one.is_local()}
    missing = used - own

    opening = [NEEDS_NOTEBOOK] if NOT_IN_THE_PAGE.search(f"{name}\n{code}") else []
    if "np" in missing:
        opening.append("import numpy as np")
    for module in ["rcwlib", ".".join(name.split(".")[:2])]:
        exported = getattr(sys.modules.get(module), "__all__", [])
        if names := sorted(missing.intersection(exported)):
            opening.append(f"from {module} import {', '.join(names)}")
            missing.difference_update(names)
    return [*lines[:start], *(f"{indent}>>> {line}" for line in opening), *rest]


def _complete_example(
    app: Sphinx, kind: str, name: str, value: object, options: object, lines: list[str]
) -> None:
    lines[:] = _with_imports(lines, name)


def setup(app: Sphinx) -> None:
    """Add the directive."""
    app.add_directive("api", ApiDirective)
    app.connect("autodoc-process-docstring", _complete_example)
