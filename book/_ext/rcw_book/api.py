"""The `api` directive: a summary table and the docstrings of everything in a module's `__all__`."""

import importlib
import inspect

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

logger = logging.getLogger(__name__)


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


def setup(app: Sphinx) -> None:
    """Add the directive."""
    app.add_directive("api", ApiDirective)
