"""Tell an answer's definitions from the lines that only try them out.

Check runs only the definitions, so a demonstration that fails or is slow is not in its way.
"""

import ast
import builtins
import symtable
from collections.abc import Iterable
from dataclasses import dataclass

IMPORTS = ast.Import, ast.ImportFrom
DEFINITIONS = ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef


@dataclass(eq=False)
class Statement:
    """A top-level statement, with the global names that it touches."""

    node: ast.stmt
    assigns: set[str]
    uses: set[str]  # now, or later in a function that it defines

    @classmethod
    def of(cls, node: ast.stmt) -> "Statement":
        table = symtable.symtable(ast.unparse(node), "<statement>", "exec")
        assigns = {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
        for target in node.targets if isinstance(node, ast.Assign) else []:
            while isinstance(target, ast.Attribute):  # as in `Cache.request = request`
                target = target.value
                assigns |= {target.id} if isinstance(target, ast.Name) else set()
        uses = _globals_in(table)
        if isinstance(node, ast.For):  # Another loop may have a variable of the same name.
            uses -= {name.id for name in ast.walk(node.target) if isinstance(name, ast.Name)}
        return cls(node, assigns, uses)


def _globals_in(table: symtable.SymbolTable) -> set[str]:
    own = {
        symbol.get_name()
        for symbol in table.get_symbols()
        if symbol.is_global() and (symbol.is_referenced() or symbol.is_declared_global())
    }
    return own.union(*map(_globals_in, table.get_children()))


def _reached_from(names: Iterable[str], statements: list[Statement]) -> set[str]:
    """These names, and all that the statements which assign them use in turn."""
    reached, count = set(names), -1
    while len(reached) > count:
        count = len(reached)
        for statement in statements:
            if statement.assigns & reached:
                reached |= statement.uses
    return reached


def _is_setting(node: ast.stmt) -> bool:
    """Such as `getcontext().prec = 60`, or an import of unknown names."""
    if isinstance(node, ast.ImportFrom):
        return node.names[0].name == "*"
    return isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Attribute)


def definitions(tree: ast.Module, checked: set[str]) -> list[ast.stmt]:
    """The statements that the `checked` functions and classes may depend on.

    Left out are those that use what is checked, and those after it that change nothing it needs.
    """
    statements = [Statement.of(node) for node in tree.body]
    fixed = [s.assigns for s in statements if isinstance(s.node, IMPORTS + DEFINITIONS)]
    variables = _reached_from(checked, statements).difference(vars(builtins), *fixed)
    last = max((i for i, s in enumerate(statements) if s.assigns & checked), default=-1)

    def prepares(place: int, statement: Statement) -> bool:
        reached = _reached_from(statement.uses, statements[:place])
        if reached & checked:
            return False
        return place < last or bool(reached & variables) or _is_setting(statement.node)

    kept = [s for place, s in enumerate(statements) if prepares(place, s)]
    needed = _reached_from(checked.union(*(s.uses for s in kept)), statements)
    return [s.node for s in statements if s in kept or s.assigns & needed]
