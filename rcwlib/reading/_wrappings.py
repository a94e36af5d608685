"""Take off what Docker, Kubernetes and log collectors put around a server's lines."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from ._json import parse_objects
from ._lines import Block
from ._options import Options
from ._refusals import Unreadable

_DOCKER = re.compile(rb'\{(?=.*"stream": ?"std).*?"(log)": ?"')
# Fluent Bit and journald keep an access log's line in a field.
_COLLECTOR = re.compile(rb'\{.*?"(log|message|MESSAGE)": ?"[^"\n]*\] \\"[A-Z]+ ')
# Kubernetes marks a Full line, or a Part of one.
_KUBERNETES = re.compile(r"^\S+ std(?:out|err) ([FP])(?: |$)", re.MULTILINE)
_COLOURS = re.compile(rb"\x1b\[[\d;]*m")
_JOURNALCTL = re.compile(rb"^-- (Logs|Journal|Boot|Reboot) .*--$", re.MULTILINE)
# Only a line of JSON loses its prefix. Another line keeps it, as it may hold the only time.
_BEFORE_JSON = re.compile(
    rb"""^( \S+\ std(out|err)\ [FP]   # Kubernetes
          | \[[^\]\n]*\]              # kubectl
          | \S+\ +\|                  # Compose
          | [^{",;\t\n]*:             # syslog
          | \d{4}-\S+Z                # docker logs --timestamps
          | )\ +(?=\{")""",
    re.MULTILINE | re.VERBOSE,
)
_SAMPLE_BYTES = 20_000  # about a hundred lines: a wrapping shows on nearly every line


@dataclass(frozen=True)
class Wrapping:
    """What stands around each line. By default, nothing does."""

    json_field: str | None = None  # the line is this field of a JSON object
    docker_parts: bool = False  # and is only a part, unless it ends in a newline
    kubernetes_parts: bool = False
    noise: tuple[re.Pattern[bytes], ...] = ()  # what to delete, such as colour codes

    def remove(self, blocks: Iterable[Block], max_length: int) -> Iterator[Block]:
        """The server's own lines. They keep their numbers."""
        if self.json_field or self.kubernetes_parts:
            blocks = self._join_parts(blocks, max_length)
        for block in blocks:
            for noise in self.noise:
                block = Block(block.first, noise.sub(b"", block.data))
            yield block

    def _join_parts(self, blocks: Iterable[Block], max_length: int) -> Iterator[Block]:
        """Join the parts of long lines. A whole line gets the number of its last part."""
        held, number = "", 0
        for block in blocks:
            if self.kubernetes_parts and not held and not re.search(rb" P\b", block.data):
                yield block
                continue
            lines = []
            for number, (text, is_part) in enumerate(self._parts(block), block.first):
                if held:
                    text = held + _KUBERNETES.sub("", text)
                    if len(text) > max_length:
                        fault = f"line {number} has parts of over {max_length:,} characters in all"
                        raise Unreadable(f"{fault}. Raise max_line_length=", "max_line_length")
                held = text if is_part else ""
                lines.append("" if is_part else text)
            yield Block(block.first, "\n".join(lines).encode(errors="replace"))
        if held:
            yield Block(number, held.encode(errors="replace"))

    def _parts(self, block: Block) -> Iterator[tuple[str, bool]]:
        """Each line's text, and whether it goes on in the next line."""
        lines = block.every_line()
        if self.json_field is None:
            for line in lines:
                mark = _KUBERNETES.match(line)
                yield line, mark is not None and mark[1] == "P"
            return
        numbers = range(block.first, block.first + len(lines))
        for line, record in zip(lines, parse_objects(numbers, lines), strict=True):
            text = record.get(self.json_field) if record else None
            if isinstance(text, str):
                is_part = self.docker_parts and not text.endswith("\n")
                yield text.replace("\n", "").replace("\r", ""), is_part
            else:
                yield line, False


def find_wrapping(block: Block, options: Options) -> Wrapping:
    """The wrapping that a file's first block shows."""
    start = block.data.lstrip()
    docker, collector = _DOCKER.match(start), _COLLECTOR.match(start)
    if docker:
        wrapping = Wrapping(json_field="log", docker_parts=b'\\n"' in start)
    elif collector and options.key is None:
        wrapping = Wrapping(json_field=collector[1].decode())
    else:
        marked = _KUBERNETES.search(start[:_SAMPLE_BYTES].decode(errors="ignore"))
        wrapping = Wrapping(kubernetes_parts=marked is not None)
    inner = next(wrapping.remove([block], options.max_line_length)).data[:_SAMPLE_BYTES]
    for noise in (_COLOURS, _JOURNALCTL, _BEFORE_JSON):
        if noise.search(inner):
            inner = noise.sub(b"", inner)
            wrapping = replace(wrapping, noise=(*wrapping.noise, noise))
    return wrapping
