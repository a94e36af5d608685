"""Describe an error or a warning in terms of the reader's own lines."""

import re
import sys
import traceback
from types import FrameType

from . import pasting

READER = "<your code>"  # the name under which a box's code is compiled
_READERS = re.compile(r"<your code( \d+)?>")  # A live cell has its number too.
LONGEST_REPORT = 4000  # characters: a message may hold a whole list, and recursion a thousand lines
IN_A_NOTEBOOK = {"scipy", "pandas", "numba", "ipywidgets", "anywidget", "traitlets"}
ONLY_HERE = "Python in the page has only NumPy, rcwlib and the standard library"
TO_PLOT = """\
The page has no matplotlib. In its place, write
    from rcwlib import plotting
and draw with
    ax = plotting.draw(x, y, "analysis", label="My curve")
Pass ax to a second call for a second curve. ax.set(xlabel="C", xscale="log") sets the axes."""
# Where an address has 32 bits, a huge array is refused in these words, and not with MemoryError.
TOO_LARGE = re.compile(
    "array is too big|Maximum allowed (dimension|size) exceeded|index-sized integer|C ssize_t"
)


def _causes(error: BaseException | None) -> list[BaseException]:
    """The error, and those that led to it."""
    chain: list[BaseException] = []
    while error is not None and error not in chain:
        chain.append(error)
        error = error.__cause__ or error.__context__
    return chain


def advice(error: BaseException) -> str:
    """A sentence for an error that is due to the page, or to pasting. Other errors have none."""
    if isinstance(error, SyntaxError):
        return pasting.remedy(error)
    if isinstance(error, EOFError) and "reading a line" in str(error):
        return "A box cannot ask for input. Put the value in the code."
    if isinstance(error, ValueError | OverflowError) and TOO_LARGE.search(str(error)):
        return "That needs more memory than the page's 2 GB. Try a smaller case."
    if isinstance(error, OverflowError) and re.search("C long|for int32", str(error)):
        return "In the page NumPy's integers have 32 bits unless you ask for dtype=np.int64."
    if not isinstance(error, ImportError):
        return ""
    missing = [cause.name for cause in _causes(error) if isinstance(cause, ModuleNotFoundError)]
    package = (missing[-1] or "").partition(".")[0] if missing else ""
    if package == "matplotlib":
        return TO_PLOT
    if package in IN_A_NOTEBOOK:
        where = "download a chapter's notebook, with the button at the top of its page"
        return f"{ONLY_HERE}: to use {package}, {where}."
    if package and package not in sys.modules:
        return f"{ONLY_HERE}."
    return ""


def _keep_readers_frames(report: traceback.TracebackException) -> None:
    report.stack[:] = [frame for frame in report.stack if _READERS.match(frame.filename)]
    for other in [report.__cause__, report.__context__, *(report.exceptions or [])]:
        if other is not None:
            _keep_readers_frames(other)


def describe(error: BaseException) -> str:
    """Python's own traceback, without the lines of the library or of the page."""
    report = traceback.TracebackException.from_exception(error)
    _keep_readers_frames(report)
    earlier = report.__cause__ or report.__context__
    # An error that the library raised and handled by itself is not the reader's concern.
    text = "".join(report.format(chain=bool(earlier and earlier.stack))).rstrip()
    if len(text) > LONGEST_REPORT:
        half = LONGEST_REPORT // 2
        text = f"{text[:half]}\n[...]\n{text[-half:]}"
    return text


def show_warning(message: Warning | str, category: type[Warning], *ignored: object) -> None:
    """Stands in for `warnings.showwarning`, and names the reader's line that led to the warning."""
    frame: FrameType | None = sys._getframe()
    while frame and not _READERS.match(frame.f_code.co_filename):
        frame = frame.f_back
    place = f" at line {frame.f_lineno}" if frame else ""
    sys.stderr.write(f"{category.__name__}{place}: {message}\n")
