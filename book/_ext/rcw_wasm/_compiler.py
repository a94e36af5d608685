"""Compile an explorer's programs: numba makes LLVM IR, and llvmlite retargets that to wasm32."""

import functools
import os
import re
from collections import namedtuple
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from numba import types
from numba.extending import intrinsic

from . import IMPORTS, _binary, _math, _overloads

TRIPLE = "wasm32-unknown-unknown"
MAX_ROWS = (2**20 - 2048) // 32  # the space between the settings and the heap
# numba must not tune the IR to this machine, whose pointers are wider than WebAssembly's.
NEUTRAL = {
    "NUMBA_OPT": "0",
    "NUMBA_CPU_NAME": "generic",
    "NUMBA_CPU_FEATURES": "",
    "NUMBA_LOOP_VECTORIZE": "0",
    "NUMBA_SLP_VECTORIZE": "0",
    "NUMBA_DISABLE_INTEL_SVML": "1",
    "NUMBA_BOUNDSCHECK": "0",
}


def _settings_reader(kinds: Mapping[str, str]) -> Any:
    """Makes named settings of a vector. An array takes two places: its address and its length."""
    fields = [_type_of(kind) for kind in kinds.values()]
    named = types.BaseTuple.from_types(fields, namedtuple("Settings", list(kinds)))  # type: ignore[misc]

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        places = iter(range(2 * len(fields)))

        def take(kind: Any) -> Any:
            place = builder.gep(arguments[0], [context.get_constant(types.int32, next(places))])
            return context.cast(builder, builder.load(place), types.float64, kind)

        def take_array(kind: Any) -> Any:
            pointer = types.CPointer(kind.dtype)
            data = builder.inttoptr(take(types.int64), context.get_value_type(pointer))
            view = kind(pointer, types.int64)
            return context.compile_internal(builder, _array_at, view, [data, take(types.int64)])

        values = [take_array(f) if isinstance(f, types.Array) else take(f) for f in fields]
        return context.make_tuple(builder, named, values)

    return intrinsic(lambda typing_context, vector: (named(vector), lower))


def _type_of(kind: str) -> Any:
    number = getattr(types, kind.removesuffix("[]"))
    return number[::1] if kind.endswith("[]") else number


def _array_at(data: Any, length: int) -> Any:
    return numba.carray(data, length)


def _entry_point(program: Any, read: Any, stepped: bool) -> Any:
    """A C function that reads the settings from memory, and writes the rows back."""

    def entry(settings: Any, step: int, output: Any) -> int:
        rows = [(0.0, 0.0, 0.0, 0.0) for _ in range(0)]
        if stepped:
            program(read(settings), int(step), rows)
        else:
            program(read(settings), rows)
        table = numba.carray(output, (MAX_ROWS, 4))
        assert len(rows) <= MAX_ROWS
        for i, row in enumerate(rows):
            table[i, 0], table[i, 1], table[i, 2], table[i, 3] = row
        return len(rows)

    floats = types.CPointer(types.float64)
    return numba.cfunc(types.int32(floats, types.int32, floats))(entry)


def _parse(ir: str, machine: Any) -> Any:
    ir = re.sub(r"^target (triple|datalayout).*$", "", ir, flags=re.MULTILINE)
    header = f'target triple = "{TRIPLE}"\ntarget datalayout = "{machine.target_data}"\n'
    return llvm.parse_assembly(header + ir)


def _renamed(function: Any, symbol: str, attribute: str) -> str:
    """The IR of a C function, under another name."""
    pattern = rf'^(define [^@\n]*)@"?{re.escape(function.native_name)}"?(\([^\n]*\))[^()\n]*\{{$'
    renamed = rf"\1@{symbol}\2 {attribute} {{"
    ir, found = re.subn(pattern, renamed, function.inspect_llvm(), flags=re.MULTILINE)
    if found != 1:
        raise RuntimeError(f"numba's IR for {symbol} has no entry point of the expected form")
    return ir


@functools.cache
def _stand_in(function: Callable[[float], float]) -> str:
    compiled = numba.cfunc("float64(float64)", error_model="numpy")(function)
    return _renamed(compiled, function.__name__, "")


def ir_file(name: str) -> str:
    """The text of one of the `.ll` files beside this one."""
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def build(
    programs: Mapping[str, Callable[..., None]], settings: Mapping[str, str], digest: bytes
) -> bytes:
    """The module that exports an explorer's programs."""
    _overloads.register()
    parts = [ir_file("own_heap.ll"), _stand_in(_math.expm1), _stand_in(_math.log1p)]
    read = _settings_reader(settings)
    for role, program in programs.items():
        entry = _entry_point(program, read, role == "simulation")
        parts.append(_renamed(entry, f"export_{role}", f'"wasm-export-name"="{role}"'))
    return _binary.program(link(parts, IMPORTS), digest)


def link(parts: list[str], imports: set[str], position_independent: bool = False) -> bytes:
    """One object file from pieces of IR. numba must have started with NEUTRAL set."""
    if any(os.environ.get(name) != value for name, value in NEUTRAL.items()):
        raise RuntimeError("numba is tuned to this machine: run `python run.py wasm`")
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    machine = llvm.Target.from_triple(TRIPLE).create_target_machine(
        "generic", opt=3, reloc="pic" if position_independent else "static", codemodel="default"
    )
    module = _parse(ir_file("runtime.ll"), machine)
    for part in parts:
        part = part.replace("@llvm.smul.with.overflow.i64", "@multiply_unchecked")
        module.link_in(_parse(part, machine))
    for symbol in (*module.functions, *module.global_variables):
        if not symbol.is_declaration and not symbol.name.startswith("export_"):
            symbol.linkage = "internal"

    tuning = llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization = tuning.slp_vectorization = tuning.loop_unrolling = False
    for _ in range(2):
        builder = llvm.create_pass_builder(machine, tuning)
        passes = builder.getModulePassManager()
        # Inlining leaves numba's reference counting in the inner loops, at a cost to each request.
        passes.add_refprune_pass()
        passes.run(module, builder)
    module.verify()
    needed = {s.name for s in (*module.functions, *module.global_variables) if s.is_declaration}
    if missing := {name for name in needed - imports if not name.startswith("llvm.")}:
        users = [f.name[:80] for f in module.functions if any(f"@{m}(" in str(f) for m in missing)]
        raise RuntimeError(f"a browser does not have {sorted(missing)}, needed in {users}")
    return bytes(machine.emit_object(module))
