"""What the modules' digests see of the source, on a small made-up package."""

import ast

import pytest

from rcw_wasm._source import canonical, reachable_code

FILES = {
    "main.py": """
import math as maths
import pack.far
from . import near
from .near import helper as renamed
from .starred import *

SCALE: float = 2.0

@decorated
def program(x, y=1, *, z=None):
    'A docstring.'
    from .late import lazy
    part = x[:y] + x[y, :] + {**x, y: z}[f"{x:>{y}}!"]
    if x < y and not z:
        part = renamed(x, b=y)
        part += 1
    return part, near.other(SCALE), pack.far.away, starry, lazy, maths.exp, "word"

def unused():
    return 5
""",
    "near.py": """
TABLE = [10]
TABLE[0] = 11
LIMIT = 20
LIMIT = 21

def helper(a, b):
    return TABLE

def other(a):
    return LIMIT

@overload(other)
def compiled_other(a):
    return 30

def spare():
    return 40
""",
    "far.py": "away = 50",
    "starred.py": "starry = 60",
    "late.py": "lazy = 70",
    "apart.py": "lazy = 80",
}


def code(folder, old="", new=""):
    assert not old or sum(source.count(old) for source in FILES.values()) == 1
    (folder / "pack").mkdir(exist_ok=True)
    for name, source in {"__init__.py": "", **FILES}.items():
        (folder / "pack" / name).write_text(source.replace(old, new), "utf-8")
    return reachable_code(folder, [("pack.main", "program")])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("x[:y]", "x[y:]"),
        ("x[:y]", "x[::y]"),
        ("x[y, :]", "x[:, y]"),
        ("{**x, y: z}", "{y: x, **z}"),
        ("x < y", "y < x"),
        ("x < y", "x <= y"),
        ("b=y", "a=y"),
        ("y=1,", "y=1.0,"),
        ("y=1,", "y=True,"),
        ("y=1, *, z", "y=1, z"),
        ("z=None", "z"),
        ("z=None", "z=0"),
        ("        part += 1", "    part += 1"),
        ('"word"', '"ward"'),
        ('"word"', 'b"word"'),
        ('}!"', '}?"'),
        ("{x:>", "{x!r:>"),
        ("@decorated\n", ""),
        ("import math as", "import cmath as"),
        ("helper as renamed", "other as renamed"),
        (".late", ".apart"),
        ("2.0", "2.5"),
        *((number, "99") for number in ("10", "11", "20", "21", "30", "50", "60", "70")),
    ],
)
def test_a_change_of_code_is_noticed(old, new, tmp_path):
    assert code(tmp_path) != code(tmp_path, old, new)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("A docstring.", "Other words."),
        ("'A docstring.'", "# a remark"),
        ("2.0", "(\n    2.00\n)"),
        ('"word"', "'wo' 'rd'"),
        ("return 5", "return 6"),
        ("return 40", "return 41"),
        ("80", "81"),
        ("import helper as", "import spare, helper as"),
        ("SCALE: float", "NEW = 1\nSCALE: float"),
    ],
)
def test_remarks_layout_and_unused_code_are_not(old, new, tmp_path):
    assert code(tmp_path) == code(tmp_path, old, new)


def test_every_python_writes_the_same_text():
    """Python 3.12 added `type_params`, and splits f-strings in its own way."""
    assert canonical(ast.parse("class A: x = f'a' f'b{y:{z}}é'").body[0]) == (
        "ClassDef(body=[Assign(targets=[Name(ctx=Store(),id='x')],value=JoinedStr(6162"
        "FormattedValue(conversion=-1,format_spec=JoinedStr("
        "FormattedValue(conversion=-1,value=Name(ctx=Load(),id='z'))),"
        "value=Name(ctx=Load(),id='y'))c3a9))],name='A')"
    )
