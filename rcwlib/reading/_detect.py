"""Choose the format of a text file, by showing its start to each format in turn."""

import re
from dataclasses import replace

from ._layout import Layout
from ._lines import CONTROL, Block, mostly
from ._options import Options
from ._refusals import Unreadable, show
from ._wrappings import find_wrapping
from .formats import access_log, json_lines, key_list, pattern, table, vendors, w3c

# The first to answer wins, so the formats with the surest marks come first.
_SERVER_LOGS = (w3c.detect, json_lines.detect, vendors.detect, access_log.detect)

_ARCHIVE = re.compile(rb"(?s)PK\x03\x04|\xd0\xcf\x11\xe0|.{257}ustar[\0 ][0 ][0\0]|%PDF-\d")
_MARKUP = re.compile(r'(?i)[{\[]$|\[\s*[{"\[]|\[[^,]*,.*\]$|<[?!]|<html')
_MOST_CONTROLS = 0.01  # of the characters of damaged text. Random bytes have ten times as many


def detect(block: Block, file_name: str, options: Options) -> Layout:
    """The layout of a text file."""
    if options.pattern is not None:
        return pattern.detect(block, options)
    if options.format in (None, "log"):
        wrapping = find_wrapping(block, options)
        inner = next(wrapping.remove([block], options.max_line_length))
        for detect_log in _SERVER_LOGS:
            layout = detect_log(inner, options)
            if layout is not None:
                return replace(layout, wrapping=wrapping)
    if options.format is None:
        _refuse_other_files(block)
    return table.detect(block, options) or key_list.detect(block, file_name, options)


def refuse_archive(start: bytes) -> None:
    """Refuse the files that people mistake for a log, before they are taken for text."""
    if _ARCHIVE.match(start):
        message = "this is a zip, tar, Excel or PDF file. Extract it, or save it as CSV"
        raise Unreadable(message, kind="no log")


def _refuse_other_files(block: Block) -> None:
    text, first_line = "".join(map(str.strip, block.sample)), block.sample[0].strip()
    if len(CONTROL.findall(text)) > 1 + _MOST_CONTROLS * len(text):
        advice = (
            "If it is an array of keys, use Trace(np.fromfile(path, dtype)) with their type. "
            "If it is text, pass encoding="
        )
        fault = f"the file is binary, and starts {show(text[:40])}"
        raise Unreadable(f"{fault}. {advice}", "encoding", kind="no log")
    if _MARKUP.match(first_line):
        fault = f"the file starts like JSON, HTML or XML: {show(first_line)}"
        raise Unreadable(f"{fault}. Save it as CSV, or as one JSON object a line", kind="no log")
    statements = [line.strip() for line in block.sample if not line.lstrip().startswith("#")]
    opening = next((line for line in statements if re.fullmatch(r"\w.* \{", line)), None)
    if opening and mostly(lambda line: line[-1] in ";{}", statements):
        fault = f"this looks like a configuration file or a program, with {show(opening)}"
        raise Unreadable(f"{fault}. If it is a list of keys, pass format='keys'", kind="no log")
