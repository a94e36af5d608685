"""The little that a linker would do: edit the sections of the object file that LLVM writes."""

import io
from collections.abc import Iterator

CUSTOM, IMPORT, ELEMENTS, DATA, DATA_COUNT = 0, 2, 9, 11, 12  # kinds of section
_FUNCTION, _TABLE, _MEMORY, _GLOBAL = range(4)  # kinds of import
_HEADER_BYTES = 8
_GLOBAL_GET, _END = 0x23, 0x0B  # instructions


def _read_number(stream: io.BytesIO) -> int:
    """A number in base 128, lowest digit first. A byte's top bit says that more follow."""
    (byte,) = stream.read(1)
    return byte if byte < 128 else byte - 128 + 128 * _read_number(stream)


def _read_sized(stream: io.BytesIO) -> bytes:
    return stream.read(_read_number(stream))


def _number(value: int) -> bytes:
    return bytes([value]) if value < 128 else bytes([128 + value % 128]) + _number(value // 128)


def _sized(content: bytes) -> bytes:
    return _number(len(content)) + content


def sections(code: bytes) -> Iterator[tuple[int, bytes]]:
    """The kind and the content of each section."""
    stream = io.BytesIO(code[_HEADER_BYTES:])
    for kind in iter(lambda: stream.read(1), b""):
        yield kind[0], _read_sized(stream)


def _joined(code: bytes, parts: list[tuple[int, bytes]], digest: bytes) -> bytes:
    parts = [*parts, (CUSTOM, _sized(b"source") + digest)]
    return code[:_HEADER_BYTES] + b"".join(bytes([kind]) + _sized(body) for kind, body in parts)


def program(code: bytes, digest: bytes) -> bytes:
    """A module with a memory of its own. The digest takes the place of the linker's sections."""
    return _joined(code, [part for part in sections(code) if part[0] != CUSTOM], digest)


def shared_library(code: bytes, digest: bytes) -> bytes:
    """A module that Emscripten can load into Python's memory, from position-independent code.

    The format is in DynamicLinking.md, of WebAssembly's tool conventions.
    """
    for kind, body in sections(code):
        if kind == ELEMENTS or (kind == CUSTOM and body.startswith(_sized(b"reloc.DATA"))):
            raise RuntimeError("it keeps the address of a function or a constant, as a dict does")
    parts = {kind: body for kind, body in sections(code) if kind not in (CUSTOM, DATA_COUNT)}
    parts[IMPORT], variables = _emscripten_imports(parts[IMPORT])
    constants = _constants(parts.pop(DATA, _number(0)))
    if b"__memory_base" in variables:  # where the loader has made room for the constants
        place = bytes([_GLOBAL_GET, variables.index(b"__memory_base"), _END])
        parts[DATA] = _number(1) + _number(0) + place + _sized(constants)
    # The room that it needs: so many bytes, aligned to 2**4, and no table of functions.
    room = _number(len(constants)) + _number(4) + _number(0) + _number(0)
    needs = CUSTOM, _sized(b"dylink.0") + bytes([1]) + _sized(room)
    return _joined(code, [needs, *parts.items()], digest)


def _emscripten_imports(section: bytes) -> tuple[bytes, list[bytes]]:
    """The imports with the memory under Emscripten's name, and the names of the variables."""
    stream, variables = io.BytesIO(section), []
    for _ in range(_read_number(stream)):
        _read_sized(stream)  # "env"
        name, kind = _read_sized(stream), _read_number(stream)
        for _ in range({_FUNCTION: 1, _TABLE: 3, _MEMORY: 2, _GLOBAL: 2}[kind]):  # its type
            _read_number(stream)
        if kind == _GLOBAL:
            variables.append(name)
    return section.replace(_sized(b"__linear_memory"), _sized(b"memory")), variables


def _constants(section: bytes) -> bytes:
    """All the segments of data as one, each at its own offset."""
    stream, joined = io.BytesIO(section), b""
    for _ in range(_read_number(stream)):
        stream.read(2)  # the memory's number, and the instruction i32.const
        offset = _read_number(stream)
        stream.read(1)  # the instruction end
        joined = joined.ljust(offset, b"\0") + _read_sized(stream)
    return joined
