"""Code that was pasted from somewhere else: a console, a notebook or a word processor."""

import re

_PROMPT = re.compile(r"\s*(>>>|\.\.\.)( |$)")
PROMPTS_DROPPED = (
    "This has the >>> of a console, so only the lines after >>> and ... were run. "
    "To write more code here, delete those marks and the lines of output."
)
# What a line that Python refuses may hold, and what to do about it.
_REMEDIES = {
    r"^\s*(>>>|In \[\d*\]:)": "Delete the prompts, such as >>>, and the lines of output.",
    r"^\s*[!%]?(python3? -m )?(pip3?|conda) +install": (
        "Nothing can be installed in the page, which has NumPy, rcwlib and the standard library "
        "already. Delete that line."
    ),
    r"^\s*%%?time": (
        "%time and %timeit work only in a notebook. Here, import timeit, and write such as\n"
        "    timeit.timeit(lambda: sum(range(1000)), number=100)"
    ),
    r"^\s*[%!]": "Lines that start with % or ! work only in a notebook. Delete that line.",
}
_LOOKALIKES = {
    "“”„": 'a curly quote. Type a straight one, ", in its place',
    "‘’": "a curly quote. Type a straight one, ', in its place",
    "\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}": "a dash. Type a hyphen, -, in its place",
    "×·": "a multiplication sign. Type * in its place",
    "\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}\N{EM SPACE}\N{EN SPACE}": (
        "a special space, such as a non-breaking one. Delete it, and type an ordinary space"
    ),
    "\N{ZERO WIDTH SPACE}\N{ZERO WIDTH NO-BREAK SPACE}": (
        "an invisible character. Type that part of the line again"
    ),
}


def is_console_text(code: str) -> bool:
    """Whether the code starts at a console's prompt, as the API's examples do."""
    return code.lstrip().startswith(">>>")


def without_prompts(code: str) -> str:
    """What was typed at the prompts. Lines of output become empty, so line numbers stay."""
    matches = [_PROMPT.match(line) for line in code.split("\n")]
    return "\n".join(match.string[match.end() :] if match else "" for match in matches)


def remedy(error: SyntaxError) -> str:
    """What to do about a line that Python refused, if pasting explains it."""
    line = error.text or ""
    for pattern, sentence in _REMEDIES.items():
        if re.search(pattern, line):
            return sentence
    # Python's message gives the character's number, as in "invalid character '“' (U+201C)".
    if number := re.search(r"U\+([0-9A-F]{4})\b", error.msg):
        for characters, words in _LOOKALIKES.items():
            if chr(int(number[1], 16)) in characters:
                return f"Line {error.lineno} has {words}."
    return ""
