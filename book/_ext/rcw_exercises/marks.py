"""Which of a reader's marks for a coding exercise still stand.

A mark is stored with a digest of the check that gave it. The digest covers only what decides
between right and wrong, so an author may reword a check, or change its mistakes or its picture.
"""

import ast
import hashlib
import tomllib
from collections.abc import Iterator
from pathlib import Path

SAME_ANSWER = tomllib.loads(Path(__file__).with_name("same_answer.toml").read_text("utf-8"))
# The arguments of a check's tools that hold only words for the reader.
WORDING_OPTIONS = {"mistakes", "seen"}


class _DropWording(ast.NodeTransformer):
    def visit_Call(self, node: ast.Call) -> ast.AST:
        node.keywords = [one for one in node.keywords if one.arg not in WORDING_OPTIONS]
        if isinstance(node.func, ast.Name) and node.func.id == "require":
            node.args = node.args[:1]
        return self.generic_visit(node)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        if node.name == "check":  # What it returns is a remark.
            node.body = [line for line in node.body if not isinstance(line, ast.Return)]
        return self.generic_visit(node)

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        is_docstring = isinstance(node.value, ast.Constant)
        return None if is_docstring else self.generic_visit(node)


def _names_defined(node: ast.AST) -> set[str]:
    match node:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return {name}
        case ast.Import(names=aliases) | ast.ImportFrom(names=aliases):
            return {alias.asname or alias.name.partition(".")[0] for alias in aliases}
        case ast.Assign(targets=targets):
            return {one.id for t in targets for one in ast.walk(t) if isinstance(one, ast.Name)}
    return set()


def _drop_unused(tree: ast.Module) -> None:
    """Remove the definitions and assignments that `check` does not use."""
    changed = True
    while changed:
        names = [node for node in ast.walk(tree) if isinstance(node, ast.Name)]
        used = {"check"} | {name.id for name in names if isinstance(name.ctx, ast.Load)}
        changed = False
        for node in ast.walk(tree):
            body = getattr(node, "body", None)
            if isinstance(body, list) and not isinstance(node, ast.ClassDef):
                kept = [s for s in body if not _names_defined(s) or _names_defined(s) & used]
                changed |= len(kept) < len(body)
                body[:] = kept


def _tokens(node: ast.AST, own_names: set[str], numbers: dict[str, int]) -> Iterator[object]:
    """The tree, in a form that no version of Python and no renaming of a variable changes."""
    yield type(node).__name__
    if isinstance(node, ast.Constant):
        yield node.value
    for field in ("id", "name", "arg", "attr"):
        if isinstance(name := getattr(node, field, None), str):
            is_own = name in own_names and not isinstance(node, ast.Attribute | ast.keyword)
            yield numbers.setdefault(name, len(numbers)) if is_own else name
    for child in ast.iter_child_nodes(node):
        yield from _tokens(child, own_names, numbers)
    yield ")"


def digest(check: str) -> str:
    """Of a check's cases, expected values and tolerances."""
    tree = _DropWording().visit(ast.parse(check))
    _drop_unused(tree)
    own_names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            own_names.add(node.id)
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            own_names.add(node.name)
    return hashlib.sha256(ascii(list(_tokens(tree, own_names, {}))).encode()).hexdigest()[:12]


def stored_digest(check: str) -> str:
    """What marks are stored with: an earlier check's digest, if that had the same right answer."""
    own = digest(check)
    return SAME_ANSWER.get(own, own)
