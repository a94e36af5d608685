"""An explorer's WebAssembly module. `python run.py wasm` compiles it."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).with_name("_compiled")


class Module(NamedTuple):
    """What one explorer's WebAssembly is made from."""

    name: str
    programs: Mapping[str, Callable[..., None]]  # "analysis", and perhaps "simulation"
    settings: Mapping[str, str]  # in order, each with a type such as "float64" or "uint32[]"

    @property
    def path(self) -> Path:
        """The committed file. Its last bytes are the digest of what it was built from."""
        return FOLDER / f"{self.name}.wasm"
