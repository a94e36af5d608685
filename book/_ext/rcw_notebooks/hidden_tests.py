"""Make a hidden test depend on a student's answers, and on nothing else in their notebook.

nbgrader runs a test among the student's variables, where any helper can be replaced, on purpose or
by accident. So each test becomes a function with an empty namespace and copies of its helpers.
"""

import ast
import re
from collections.abc import Iterable, Iterator
from functools import cache
from textwrap import indent

REGION = re.compile(r"(?<=### BEGIN HIDDEN TESTS\n).*?(?=### END HIDDEN TESTS)", re.DOTALL)

# It calls nothing by name, so there is nothing to redefine.
SEALED = """\
import sys as _sys


def _test({answers}):
{body}


_stderr, _sys.stderr = _sys.stderr, _sys.stdout  # nbgrader would take a warning for a failure.
try:
    _test.__class__(_test.__code__, {{"__builtins__": __builtins__}})({answers})
finally:
    _sys.stderr = _stderr
"""


def seal(source: str, helpers: Iterable[str], answers: Iterable[str], passed_in: set[str]) -> str:
    """Seal the hidden tests in a cell's `source`.

    A test may use the top-level names of the code in `helpers`, and the functions and classes of
    the code in `answers`, which are taken from the student's notebook. The variables
    `passed_in` are taken from there too, if the test or one of its helpers names them.
    """
    definitions = [definition for code in helpers for definition in _all_definitions(code)]
    asked = {
        node.name
        for code in answers
        for node in ast.parse(code).body
        if isinstance(node, ast.FunctionDef | ast.ClassDef)
    }

    def sealed(region: re.Match[str]) -> str:
        needed, size = set(_names(region[0])), 0
        while size < len(needed):
            size = len(needed)
            needed.update(*(_names(code) for names, code in definitions if names & needed))
        copies = dict.fromkeys(code for names, code in definitions if names & needed)
        body = indent("\n\n".join([*copies, region[0].rstrip()]), "    ")
        arguments = asked & _names(region[0]) | passed_in & needed
        return SEALED.format(answers=", ".join(sorted(arguments)), body=body)

    return REGION.sub(sealed, source)


@cache
def _all_definitions(code: str) -> list[tuple[set[str], str]]:
    return list(_definitions(code))


def _definitions(code: str) -> Iterator[tuple[set[str], str]]:
    """The names that each top-level statement binds, and its text."""
    lines = code.splitlines()
    for node in ast.parse(code).body:
        text = "\n".join(lines[node.lineno - 1 : node.end_lineno])
        match node:
            case ast.FunctionDef() | ast.ClassDef():
                decorators = "".join(f"@{ast.unparse(d)}\n" for d in node.decorator_list)
                yield {node.name}, decorators + text
            case ast.Import() | ast.ImportFrom():
                for alias in list(node.names):
                    node.names = [alias]
                    yield {alias.asname or alias.name.partition(".")[0]}, ast.unparse(node)
            case ast.Assign():
                yield set(_names(text, ast.Store)), text


@cache
def _names(code: str, use: type[ast.expr_context] = ast.Load) -> frozenset[str]:
    nodes = ast.walk(ast.parse(code))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    return frozenset(name.id for name in names if isinstance(name.ctx, use))
