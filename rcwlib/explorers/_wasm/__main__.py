"""Compile the programs: numba makes LLVM IR, and llvmlite retargets that to wasm32."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
import numba
from numba import types

from ... import explorers
from .._bundle import WASM
from . import DIGEST, FOLDER, IMPORTS, _math, source_digest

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


def _entry_point(program: Any, stepped: bool) -> Any:
    """A C function that reads the settings from memory, and writes the rows back."""

    def entry(settings: Any, count: int, step: int, output: Any) -> int:
        rows = [(0.0, 0.0, 0.0, 0.0) for _ in range(0)]
        if stepped:
            program(numba.carray(settings, count), int(step), rows)
        else:
            program(numba.carray(settings, count), rows)
        table = numba.carray(output, (MAX_ROWS, 4))
        assert len(rows) <= MAX_ROWS
        for i, row in enumerate(rows):
            table[i, 0], table[i, 1], table[i, 2], table[i, 3] = row
        return len(rows)

    floats = types.CPointer(types.float64)
    return numba.cfunc(types.int32(floats, types.int32, types.int32, floats))(entry)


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
    return ir.replace("@llvm.smul.with.overflow.i64", "@multiply_unchecked")


def _exported(name: str, program: Callable[..., None], stepped: bool) -> str:
    """The program's IR, with its entry point exported under the name."""
    function = _entry_point(program, stepped)
    return _renamed(function, f"export_{name}", f'"wasm-export-name"="{name}"')


def build() -> bytes:
    """The module with every explorer's programs."""
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    target = llvm.Target.from_triple(TRIPLE)
    machine = target.create_target_machine("generic", opt=3, reloc="static", codemodel="default")
    module = _parse((FOLDER / "runtime.ll").read_text(encoding="utf-8"), machine)
    for function in (_math.expm1, _math.log1p):
        compiled = numba.cfunc("float64(float64)", error_model="numpy")(function)
        module.link_in(_parse(_renamed(compiled, function.__name__, ""), machine))
    for kind in explorers.Explorer.__subclasses__():
        print("Compiling", kind.__name__, flush=True)
        for role, program in (("analysis", kind._analysis), ("simulation", kind._simulation)):
            if program is not None:
                ir = _exported(f"{kind.__name__}_{role}", program, role == "simulation")
                module.link_in(_parse(ir, machine))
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
    if missing := {name for name in needed - IMPORTS if not name.startswith("llvm.")}:
        users = [f.name[:80] for f in module.functions if any(f"@{m}(" in str(f) for m in missing)]
        raise RuntimeError(f"a browser does not have {sorted(missing)}, needed in {users}")
    return bytes(machine.emit_object(module))


def main() -> int:
    """Write the module and its fingerprint."""
    if any(os.environ.get(name) != value for name, value in NEUTRAL.items()):
        # numba has read its settings by now, so start again with the right ones.
        with tempfile.TemporaryDirectory() as cache:
            environment = os.environ | NEUTRAL | {"NUMBA_CACHE_DIR": cache}
            return subprocess.call([sys.executable, "-m", __package__], env=environment)
    digest = source_digest()  # first, so that an edit during the build counts as newer
    WASM.write_bytes(build())
    DIGEST.write_text(digest + "\n", encoding="utf-8")
    print(f"Wrote {WASM.name}: {WASM.stat().st_size:,} bytes")
    return 0


if __name__ == "__main__":
    sys.exit(main())
