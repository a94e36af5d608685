"""Call a function for the page, with JSON in and out. worker.js calls `answer`."""

import io
import json
import pkgutil
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from contextvars import copy_context
from typing import Any, ClassVar

# More than anyone reads in a box, and little enough for a phone to lay out at once.
MOST_CHARACTERS = 20_000

Send = Callable[[str], None]


def to_json(value: object) -> str:
    """NumPy's arrays and numbers become plain ones. JSON has no NaN or infinity: they are null."""
    loose = json.dumps(value, default=_plain)
    return json.dumps(json.loads(loose, parse_constant=lambda name: None))


def _plain(value: Any) -> object:
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"a {type(value).__name__} cannot be sent to the page as JSON")


class Output:
    """Sends what is printed to the page, up to a limit."""

    def __init__(self, send: Send) -> None:
        self.send = send
        self.room = MOST_CHARACTERS

    def write(self, stream: str, text: str) -> None:
        if self.room < 0 or not text:
            return
        self._post(stream, text[: self.room])
        self.room -= len(text)
        if self.room < 0:
            self._post("notice", f"The output is cut here, after {MOST_CHARACTERS:,} characters.")

    def _post(self, stream: str, text: str) -> None:
        self.send(json.dumps({"type": "output", "stream": stream, "text": text}))


class Stream(io.TextIOBase):
    """Stands in for sys.stdout or sys.stderr."""

    encoding = "utf-8"
    # The present call's. A stream may be kept beyond its own call, as by a handler of `logging`.
    output: ClassVar[Output]

    def __init__(self, name: str) -> None:
        self.name = name

    def writable(self) -> bool:
        return True

    def write(self, text: str) -> int:
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        self.output.write(self.name, text)
        return len(text)


def answer(request: str, send: Send) -> str:
    """Do what `request` asks, and give the last message to the page. `send` takes earlier ones."""
    job = json.loads(request)
    arguments = job["arguments"]
    if job["wantsProgress"]:
        arguments["progress"] = lambda value: send(to_json({"type": "progress", "value": value}))
    Stream.output = Output(send)
    stdout: Any = Stream("stdout")
    stderr: Any = Stream("stderr")
    try:
        with redirect_stdout(stdout), redirect_stderr(stderr):
            # NumPy keeps its settings in context variables, so a change to them ends with the call.
            value = copy_context().run(pkgutil.resolve_name(job["name"]), **arguments)
        return to_json({"type": "result", "value": value})
    except MemoryError:
        return '{"type": "error", "name": "MemoryError"}'  # There may be no room to build one.
    except BaseException as error:
        details = {"name": type(error).__name__, "message": str(error)}
        return to_json({"type": "error", "traceback": traceback.format_exc(), **details})
