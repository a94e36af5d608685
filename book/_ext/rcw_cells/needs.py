"""Work out from their code which earlier cells each cell of a page needs.

A cell needs those that bound a name that it reads, and those that then changed the object. This is
a heuristic: nothing is run, so a change in place is seen only in the forms that are listed here.
"""

import ast
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

# Methods that change their own object, and functions that change their first argument.
CHANGE_SELF = {
    *("append", "extend", "insert", "remove", "pop", "clear", "sort", "reverse", "fill", "resize"),
    *("add", "discard", "update", "setdefault", "popitem", "move_to_end", "subtract"),
    *("appendleft", "extendleft", "popleft", "rotate"),
}
CHANGE_ARGUMENT = {
    *("next", "setattr", "shuffle", "put", "putmask", "place", "copyto", "fill_diagonal", "at"),
    *("heapify", "heappush", "heappop", "heapreplace", "heappushpop", "insort"),
}
# What these make is changed by any use: random generators, iterators, and axes to draw on.
CHANGED_BY_USE = {
    *("default_rng", "Generator", "RandomState", "Random", "SeedSequence", "defaultdict"),
    *("iter", "zip", "map", "filter", "enumerate", "reversed", "open"),
}
CHANGED_BY_USE_FROM = ("itertools.", "rcwlib.plotting.")
# The functions of these modules share one generator. Their classes, and default_rng, do not.
SHARED_GENERATOR = re.compile(r"((?:numpy\.)?random)\.(?!default_rng)[a-z_]+")

Function = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda
Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


@dataclass
class Needs:
    """What one cell takes from the others. A cell is known by its place in the page."""

    names: dict[int, set[str]] = field(default_factory=dict)  # what it reads, by earlier cell
    changes: set[int] = field(default_factory=set)  # the cells whose objects it changes in place
    binds: set[str] = field(default_factory=set)
    imports: set[str] = field(default_factory=set)  # dotted names that it imports or uses


def needs_of(codes: Sequence[str], avoided: Collection[int] = ()) -> list[Needs]:
    """What each cell needs. One that is not valid Python needs nothing, and binds nothing.

    No cell needs one of the `avoided` for an import that an earlier cell made too.
    """
    reader = _Reader(avoided)
    return [reader.read_cell(code) for code in codes]


def all_needed(needs: Sequence[Needs], cell: int) -> list[int]:
    """The cells to run before `cell`, in order: those that it needs, and those that they need."""
    wanted = set(needs[cell].names)
    for earlier in reversed(range(cell)):
        if earlier in wanted:
            wanted.update(needs[earlier].names)
    return sorted(wanted)


@dataclass(eq=False)
class _Value:
    """What is known of an object. Its parts, such as `a[0]` and `a.b`, count as the same object."""

    cells: set[int]  # the one that made it, and those that changed it
    imported: str = ""  # its dotted name
    definition: Function | ast.ClassDef | None = None
    is_constant: bool = False
    is_changed_by_use: bool = False
    alternatives: tuple["_Value", ...] = ()  # what else it may be, after an `if` or a `try`

    def possibilities(self) -> list["_Value"]:
        return [self, *self.alternatives]


class _Reader(ast.NodeVisitor):
    """Goes through a page's code in the order in which it would run."""

    def __init__(self, avoided: Collection[int]) -> None:
        self.avoided = avoided
        self.first_imports: dict[str, set[int]] = {}  # binders to put back when this cell ends
        self.cell = -1
        self.needs = Needs()
        self.binders: dict[str, set[int]] = {}  # several, if a binding was under `if` or `try`
        self.values: dict[str, _Value] = {}
        self.scopes: list[dict[str, _Value]] = []  # of the functions that we are in
        self.entered: list[ast.AST] = []  # the same functions, so that recursion ends

    def read_cell(self, code: str) -> Needs:
        self.binders |= self.first_imports
        self.first_imports = {}
        self.cell += 1
        self.needs, self.scopes, self.entered = Needs(), [], []
        try:
            self.visit(ast.parse(code))
        except (SyntaxError, ValueError, RecursionError):
            return Needs()
        return self.needs

    # Reading, binding and changing

    def new(self) -> _Value:
        return _Value({self.cell})

    def scope_of(self, name: str) -> dict[str, _Value]:
        return next((scope for scope in reversed(self.scopes) if name in scope), self.values)

    def read(self, name: str) -> _Value:
        scope = self.scope_of(name)
        value = scope.get(name) or self.new()
        if scope is self.values:
            cells = self.binders.get(name, set()).union(*(v.cells for v in value.possibilities()))
            for cell in cells - {self.cell}:
                self.needs.names.setdefault(cell, set()).add(name)
        if value.is_changed_by_use:
            self.change(value)
        return value

    def bind(self, name: str, value: _Value) -> None:
        scope = self.scope_of(name)
        scope[name] = value
        if scope is self.values:
            self.binders[name] = {self.cell}
            self.needs.binds.add(name)

    def change(self, value: _Value) -> None:
        for one in value.possibilities():
            if not one.imported and not one.is_constant:
                self.needs.changes |= one.cells - {self.cell}
                one.cells.add(self.cell)

    def assign(self, target: ast.expr, value: _Value) -> None:
        match target:
            case ast.Name(name):
                self.bind(name, value)
            case ast.Tuple(parts) | ast.List(parts):
                for part in parts:
                    self.assign(part, value if value.cells != {self.cell} else self.new())
            case ast.Starred(rest):
                self.assign(rest, self.new())
            case _:
                self.change(self.evaluate(target))

    # Expressions

    def evaluate(self, node: ast.AST) -> _Value:
        """Visit an expression, and give what is known of its value."""
        return self.visit(node) or self.new()

    def visit_Constant(self, node: ast.Constant) -> _Value:
        return _Value({self.cell}, is_constant=True)

    def visit_Name(self, node: ast.Name) -> _Value:
        value = self.read(node.id)
        if value.imported:
            self.needs.imports.add(value.imported)
        if value.definition:  # Whoever is handed a function may call it.
            self.enter(value.definition)
        return value

    def visit_Attribute(self, node: ast.Attribute) -> _Value:
        value = self.evaluate(node.value)
        if value.imported:
            return _Value({self.cell}, imported=f"{value.imported}.{node.attr}")
        return value

    def visit_Subscript(self, node: ast.Subscript) -> _Value:
        self.visit(node.slice)
        return self.evaluate(node.value)

    def visit_NamedExpr(self, node: ast.NamedExpr) -> _Value:
        value = self.evaluate(node.value)
        self.assign(node.target, value)
        return value

    def visit_Call(self, node: ast.Call) -> _Value:
        function = self.evaluate(node.func)
        arguments = [self.evaluate(argument) for argument in node.args]
        keywords = {keyword.arg: self.evaluate(keyword.value) for keyword in node.keywords}
        name = getattr(node.func, "attr", None) or getattr(node.func, "id", "")
        if name in CHANGE_SELF and isinstance(node.func, ast.Attribute):
            self.change(function)
        if name in CHANGE_ARGUMENT and arguments:
            self.change(arguments[0])
        if "out" in keywords:
            self.change(keywords["out"])
        if shared := SHARED_GENERATOR.fullmatch(function.imported):
            self.use_generator(f"{shared[1]}'s state", is_seeded=name == "seed")
        result = self.new()
        result.is_changed_by_use = name in CHANGED_BY_USE or function.imported.startswith(
            CHANGED_BY_USE_FROM
        )
        if isinstance(function.definition, ast.ClassDef):  # Any of its methods may change it.
            result.definition, result.is_changed_by_use = function.definition, True
        elif function.definition:
            names = [parameter.arg for parameter in function.definition.args.args]
            self.enter(function.definition, dict(zip(names, arguments, strict=False)) | keywords)
            result.is_changed_by_use = any(map(_is_yield, ast.walk(function.definition)))
        return result

    def use_generator(self, name: str, is_seeded: bool) -> None:
        if is_seeded:
            self.values[name] = _Value({self.cell}, is_changed_by_use=True)
        self.read(name)

    def comprehension(self, node: Comprehension) -> _Value:
        with self.scope([]):
            for loop in node.generators:
                items = self.evaluate(loop.iter)
                self.scopes[-1] |= {name: self.new() for name in _bound_in(loop.target)}
                self.assign(loop.target, items)
                self.visit_all(loop.ifs)
            self.visit_all([node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt])
        return _Value({self.cell}, is_changed_by_use=isinstance(node, ast.GeneratorExp))

    visit_ListComp = visit_SetComp = visit_DictComp = visit_GeneratorExp = comprehension

    # Functions and classes. A function reads the page's names when it is called.

    @contextmanager
    def scope(self, names: Iterable[str]) -> Iterator[None]:
        self.scopes.append({name: self.new() for name in names})
        yield
        self.scopes.pop()

    def enter(self, node: Function | ast.ClassDef, arguments: dict | None = None) -> None:
        if node in self.entered:
            return
        self.entered.append(node)
        # A function of the page does not see its caller's variables.
        callers, self.scopes = self.scopes, self.scopes if not _is_top_level(node) else []
        with self.scope(_bound_in(node)):
            self.scopes[-1] |= arguments or {}
            self.visit_all([node.body] if isinstance(node, ast.Lambda) else node.body)
        self.scopes = callers
        self.entered.pop()

    def visit_Lambda(self, node: ast.Lambda) -> _Value:
        self.visit(node.args)
        self.enter(node)
        return _Value({self.cell}, definition=node)

    def definition(self, node: ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef) -> None:
        self.visit_all(child for child in ast.iter_child_nodes(node) if child not in node.body)
        if self.scopes or isinstance(node, ast.ClassDef):
            self.enter(node)
        self.bind(node.name, _Value({self.cell}, definition=node))

    visit_FunctionDef = visit_AsyncFunctionDef = visit_ClassDef = definition

    # Statements

    def visit_all(self, nodes: Iterable[ast.AST]) -> None:
        for node in nodes:
            self.visit(node)

    def visit_Assign(self, node: ast.Assign) -> None:
        match node:
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(parts)) if len(targets) == len(parts):
                pairs = list(zip(targets, map(self.evaluate, parts), strict=True))
            case _:
                value = self.evaluate(node.value)
                pairs = [(target, value) for target in node.targets]
        for target, value in pairs:
            self.assign(target, value)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> None:
        self.visit(node.annotation)
        if node.value:
            self.assign(node.target, self.evaluate(node.value))

    def visit_AugAssign(self, node: ast.AugAssign) -> None:
        self.visit(node.value)
        value = self.evaluate(node.target)
        self.change(value)
        self.assign(node.target, self.new() if value.is_constant else value)

    def visit_Delete(self, node: ast.Delete) -> None:
        for target in node.targets:
            self.visit(target)
            self.assign(target, self.new())

    def visit_For(self, node: ast.For) -> None:
        self.assign(node.target, self.evaluate(node.iter))
        self.visit_all(node.body + node.orelse)

    def visit_withitem(self, node: ast.withitem) -> None:
        value = self.evaluate(node.context_expr)
        if node.optional_vars:
            self.assign(node.optional_vars, value)

    def visit_ExceptHandler(self, node: ast.ExceptHandler) -> None:
        with self.scope([node.name or ""]):
            self.generic_visit(node)

    def visit_If(self, node: ast.If) -> None:
        self.visit(node.test)
        self.visit_one_of([node.body, node.orelse])

    def visit_Try(self, node: ast.Try) -> None:
        self.visit_one_of([node.body + node.orelse, *([handler] for handler in node.handlers)])
        self.visit_all(node.finalbody)

    def visit_one_of(self, paths: Sequence[Sequence[ast.AST]]) -> None:
        """Any of these may be what runs, so a name may then be what any of them left it."""
        before = self.binders, self.values
        binders: dict[str, set[int]] = {}
        values: dict[str, _Value] = {}
        for path in paths:
            self.binders, self.values = dict(before[0]), dict(before[1])
            self.visit_all(path)
            for name, cells in self.binders.items():
                binders[name] = binders.get(name, set()) | cells
            for name, value in self.values.items():
                values[name] = _either(values.get(name, value), value)
        self.binders, self.values = binders, values

    def imports(self, node: ast.Import | ast.ImportFrom) -> None:
        for alias in node.names:
            name = alias.asname or alias.name.partition(".")[0]
            dotted = (
                f"{node.module}.{alias.name}" if isinstance(node, ast.ImportFrom) else alias.name
            )
            self.needs.imports.add(dotted)
            earlier = self.binders.get(name)
            is_repeat = name in self.values and self.values[name].imported == dotted
            self.bind(name, _Value(set(), imported=dotted))
            if earlier and is_repeat and self.cell in self.avoided:
                self.first_imports[name] = earlier

    visit_Import = visit_ImportFrom = imports


def _either(first: _Value, second: _Value) -> _Value:
    if first is second:
        return first
    known = first if first.definition or first.imported else second
    return _Value(
        set(),
        known.imported,
        known.definition,
        first.is_constant and second.is_constant,
        first.is_changed_by_use or second.is_changed_by_use,
        tuple(dict.fromkeys(first.possibilities() + second.possibilities())),
    )


def _is_yield(node: ast.AST) -> bool:
    return isinstance(node, ast.Yield | ast.YieldFrom)


def _is_top_level(node: Function | ast.ClassDef) -> bool:
    return node.col_offset == 0


def _bound_in(node: ast.AST) -> set[str]:
    """The parameters and variables of a function, or the names in a loop's target."""
    bound, declared_global = set(), set()
    waiting: list[ast.AST] = (
        [node] if isinstance(node, ast.Name) else list(ast.iter_child_nodes(node))
    )
    while waiting:
        match child := waiting.pop():
            case ast.Name(name, ast.Store()) | ast.arg(name):
                bound.add(name)
            case ast.alias(name, asname):
                bound.add(asname or name.partition(".")[0])
            case ast.Global(names):
                declared_global.update(names)
            case ast.FunctionDef(name) | ast.ClassDef(name):
                bound.add(name)
            case ast.Lambda():
                pass
            case ast.comprehension(_, items, conditions):
                waiting += [items, *conditions]
            case _:
                waiting += ast.iter_child_nodes(child)
    return bound - declared_global
