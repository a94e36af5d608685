"""The source that some functions depend on, in a form that every Python writes alike.

It follows names from one top-level statement to the next, through imports, and runs nothing.
Where it is in doubt it takes more: a needless rebuild costs less than a stale module. It stops at
`_runtime/__init__.py`, which only chooses how the code is run.
"""

import ast
import functools
import os
from collections.abc import Iterable, Iterator
from importlib.util import resolve_name
from pathlib import Path

Name = tuple[str, str]  # a module and a name in it, which may be dotted
EVERYTHING = "*"
_DEFINITIONS = ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef
_NOT_CODE = "kind", "type_comment"


def reachable_code(folder: Path, roots: Iterable[Name]) -> list[str]:
    """The statements and imports that the roots need, from the packages in `folder` they are in."""
    waiting = list(roots)
    packages = {module.partition(".")[0] for module, _ in waiting}

    @functools.cache
    def file_of(module: str) -> Path | None:
        if module.partition(".")[0] not in packages or module == "rcwlib._runtime":
            return None
        stem = folder.joinpath(*module.split("."))
        paths = stem / "__init__.py", stem.with_suffix(".py")
        return next((path for path in paths if _is_listed(path)), None)

    seen: set[Name] = set()
    statements: dict[str, dict[int, str]] = {}
    imports = set()
    while waiting:
        module, dotted = wanted = waiting.pop()
        path = file_of(module)
        if wanted in seen or path is None:
            continue
        seen.add(wanted)
        name, _, rest = dotted.partition(".")
        if name != EVERYTHING and file_of(f"{module}.{name}"):
            waiting.append((f"{module}.{name}", rest or EVERYTHING))
        package = module if path.stem == "__init__" else module.rpartition(".")[0]
        body, aliases = _parse(path.read_text(encoding="utf-8"), package)
        for alias, source, original in aliases:
            if alias in (name, EVERYTHING) or name == EVERYTHING:
                imports.add(f"{module}: {alias} is {source} {original}")
                target = dotted if alias == EVERYTHING else f"{original}.{rest}".strip(".")
                waiting.append((source, target or EVERYTHING))
        for position, (subjects, statement) in enumerate(body):
            if name in subjects or name == EVERYTHING or not subjects:
                uses, text = _read(statement)
                statements.setdefault(module, {})[position] = text
                waiting.extend((module, use) for use in uses)
    return sorted(imports) + [
        f"{module}: {texts[position]}"
        for module, texts in sorted(statements.items())
        for position in sorted(texts)
    ]


def canonical(node: object) -> str:
    """As `ast.dump`, but without docstrings, or the empty parts that vary between Pythons."""
    if isinstance(node, list):
        return f"[{','.join(canonical(item) for item in node if not _is_remark(item))}]"
    if isinstance(node, ast.JoinedStr):  # Pythons split the plain text of an f-string differently
        parts = (
            str(part.value).encode().hex() if isinstance(part, ast.Constant) else canonical(part)
            for part in node.values
        )
        return f"JoinedStr({''.join(parts)})"
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = (
        f"{field}={canonical(value)}"
        for field, value in sorted(ast.iter_fields(node))
        if field not in _NOT_CODE and value is not None and value != []
    )
    return f"{type(node).__name__}({','.join(fields)})"


def _is_remark(node: object) -> bool:
    """Whether it is a docstring, or another constant that stands alone and does nothing."""
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _is_listed(path: Path) -> bool:
    """Whether a file exists, with its own and its folder's name in just that case."""
    return path.is_file() and all(p.name in os.listdir(p.parent) for p in (path, path.parent))


@functools.cache
def _parse(
    source: str, package: str
) -> tuple[list[tuple[set[str], ast.stmt]], list[tuple[str, str, str]]]:
    """Each statement with its subjects, and each import's alias, module and name."""
    tree = ast.parse(source)
    body = [
        (_subjects(node), node)
        for node in tree.body
        if not (isinstance(node, ast.Import | ast.ImportFrom) or _is_remark(node))
    ]
    aliases = []
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            aliases += [(item.asname or item.name, module, item.name) for item in node.names]
        elif isinstance(node, ast.Import):
            for item in node.names:
                module = item.name if item.asname else item.name.partition(".")[0]
                aliases.append((item.asname or module, module, ""))
    return body, aliases


@functools.cache
def _read(statement: ast.stmt) -> tuple[set[str], str]:
    """A statement's uses and text. Only those that are reached are read."""
    return set(_uses(statement)), canonical(statement)


def _subjects(statement: ast.stmt) -> set[str]:
    """The names that a statement defines. With none, it may affect any, as `x[0] = 1` does."""
    if isinstance(statement, _DEFINITIONS):
        # A decorator with arguments, such as @overload(dot), may define another function.
        registers = any(
            isinstance(decorator, ast.Call) and decorator.args
            for decorator in statement.decorator_list
        )
        return set() if registers else {statement.name}
    if isinstance(statement, ast.If) and ast.unparse(statement.test) == "TYPE_CHECKING":
        run = [_subjects(inner) for inner in statement.orelse]  # the other branch never runs
        return set().union(*run) if all(run) else set()
    if isinstance(statement, ast.Assign | ast.AnnAssign):
        targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
        parts = [part for target in targets for part in ast.walk(target)]
        if not any(isinstance(part, ast.Subscript | ast.Attribute) for part in parts):
            return {part.id for part in parts if isinstance(part, ast.Name)}
    return set()


def _uses(node: ast.AST) -> Iterator[str]:
    """The names in a statement, each with the attributes that follow it."""
    attributes: list[str] = []
    while isinstance(node, ast.Attribute):
        attributes.insert(0, node.attr)
        node = node.value
    if isinstance(node, ast.Name):
        yield ".".join([node.id, *attributes])
    for child in ast.iter_child_nodes(node):
        yield from _uses(child)
