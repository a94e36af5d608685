"""Find the request in a line of an access log, and the fields on either side of it."""

import re
from functools import cache

from .._lines import Block
from .._names import KNOWN, named
from .._options import Options
from .._rows import NO_REQUEST

LOG_TIME = r"\d\d?/\w{3}/\d{4}[: ]\d\d:\d\d:\d\d(?:[.,]\d+)?(?: ?[-+]\d{4})?"
ISO_TIME = r"\d{4}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z| ?[-+]\d\d:?\d\d)?"
BRACKETED_TIME = re.compile(r"\[(\d\d?/\w{3}/\d{4}:[^\]]{8,24}|\d{4}-\d\d-\d\d[^\]]{6,28})\]")
TIMES = (  # the surest first
    BRACKETED_TIME,
    re.compile(f"({LOG_TIME})"),
    re.compile(f"({ISO_TIME})"),
    re.compile(r"(\d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT)"),
    re.compile(r"\b(1\d{9}(?:\d{3}|\.\d+)?)\b"),
)
COMMON = re.compile(BRACKETED_TIME.pattern + r'[ \t]+"')  # the mark of the common log format

# A request in quotes, which may take in the status too, and one that is only a method and a URL.
QUOTED_REQUEST = re.compile(r'"([A-Z]+) ([^ "]+) HTTP/[\d.]+(?:"|(?= \d{3}[ "]))')
BARE_REQUEST = re.compile(
    r'(?<![^\s|])"?(GET|HEAD|POST|PUT|DELETE|OPTIONS|PATCH|PURGE)"?[\s|]+'
    r'"?((?:/|https?://)[^\s"|]*)(?: HTTP/[\d.]+)?"?'
)
# Any other request. Old servers do not escape quotes, so it ends at one that a status follows.
_OPENING = re.compile(r'(?<=\])\s+"\s*(?!null )(?=[A-Za-z][A-Za-z_-]* )|"(?=[A-Z]+ +(?:/|http))')
_CLOSING = re.compile(r'(?<![^\\]\\)"(?=[ \t]+(?:\d{1,3}|-)(?:\s|$)|\s*$)|(?<=HTTP/\d\.\d)"')
_PROTOCOL = re.compile(r"(?:^| )HTTP/(?:[\d.]*$|\d[\d.]* )", re.IGNORECASE)
# A server's record of a timeout or of junk: a status in the 400s, or a dash for the request.
_REFUSED = re.compile(r'\s4\d\d\s[^"]{0,99}"|"[\s,;]+"?4\d\d\b|\|4\d\d\||\] "(-?"|- error:\S+) \S')
# A line of data in any format: a request, a JSON object, or a key or a row that has no spaces.
_DATA = re.compile(rf'{QUOTED_REQUEST.pattern}|{BARE_REQUEST.pattern}|^\{{"|^(?=\S+$).*[\d/,;|]')
_HEADER = re.compile(r'[\w "]+([,;|\t][\w "]+)+')

Cut = tuple[str, str, str, str]  # the text before the request, its method and URL, the text after


class NoRequest(Exception):
    """A line that cannot be cut. The message is the reason."""


def prevails(mark: re.Pattern[str], lines: list[str]) -> bool:
    """Whether more lines have a format's mark than are data of another format.

    A server's other messages do not count, as they may well outnumber its requests.
    """
    if not any(map(mark.search, lines)):
        return False
    others = [line for line in lines if not mark.search(line)]
    is_table = _HEADER.fullmatch(lines[0]) and any(map(_is_known, re.findall(r"\w+", lines[0])))
    rivals = others[1:] if is_table else list(filter(_DATA.search, others))
    return len(lines) - len(others) >= len(rivals)


def _is_known(word: str) -> bool:
    return bool(re.fullmatch("[A-Za-z_]+", word)) and named(KNOWN, word)


def may_be_log(block: Block, options: Options) -> bool:
    """False if a header or an argument shows a table, whose cells may hold requests too."""
    if options.format == "log":
        return True
    if options.delimiter:
        return False
    words = re.split(r'[\s",;|]+', block.sample[0]) if block.sample else []
    seems_table = options.key not in (None, "url") or sum(map(_is_known, words)) > 1
    return not seems_table or prevails(COMMON, block.sample)


def cut(line: str, request: re.Pattern[str]) -> Cut:
    """Cut a line around its request, which usually has this shape."""
    found = request.search(line)
    if found and line.count('] "') <= 1:
        return line[: found.start()], found[1], found[2], line[found.end() :]
    return _cut_unusual(line)


def _cut_unusual(line: str) -> Cut:
    """Cut a line with no protocol, with spaces or quotes in its URL, or with no end."""
    if len(COMMON.findall(line)) > 1:
        raise NoRequest("two log lines have run together")
    opening = _OPENING.search(line)
    if opening is None:
        if _REFUSED.search(line) and any(time.search(line) for time in TIMES):
            raise NoRequest(NO_REQUEST)
        raise NoRequest('expected a log line with [time] "request"')
    # `after` and `after_protocol` each hold one text, or none if their mark is missing.
    request, *after = _CLOSING.split(line[opening.end() :], maxsplit=1)
    method, _, target = request.strip().partition(" ")
    url, *after_protocol = _PROTOCOL.split(target, maxsplit=1)
    if not after_protocol and '" "' in url:  # the request ended there, before more quoted fields
        url = url.partition('" "')[0]
        if " " in url:
            raise NoRequest("the URL's end is unclear (see pattern=)")
        after = [line[opening.end() :].partition('" ')[2]]
    if not url.strip() or not (after or after_protocol):
        raise NoRequest("no whole URL")
    return line[: opening.start()], method, url.strip(), "".join(after or after_protocol)


@cache
def field_regex(separator: str) -> re.Pattern[str]:
    """What matches one field, where a space, a comma or a semicolon comes between fields."""
    quoted = r'"[^"\\]*(?:\\.[^"\\]*)*"'
    if separator != " ":
        return re.compile(f"{quoted}|[^{separator}]+")
    enclosed = rf"(?:[\w.-]+=)?(?:{quoted}|\[[^\]]*\])"  # perhaps under a label
    word = rf"(?:{enclosed}[^\s|]*|[^\s|]+)"
    return re.compile(rf"{word}(?:(?<=,) {word})*")  # a list of forwarded addresses is one field


def split_fields(texts: list[str], separator: str) -> list[list[str]]:
    """The fields of each text."""
    together = "".join(texts)
    if separator == " " and not any(mark in together for mark in '"[,|'):
        return list(map(str.split, texts))
    return list(map(field_regex(separator).findall, texts))


@cache
def nth_field_regex(separator: str, n: int) -> re.Pattern[str]:
    """What matches the first n fields of a text, with the last as its group."""
    gap = r"[\s|]*" if separator == " " else f"{separator}*"
    field = f"(?>{field_regex(separator).pattern})"  # atomic: one field must never count as two
    return re.compile((gap + field) * (n - 1) + f"{gap}({field})")


def value(field: str) -> str:
    """A field without its label, quotes and brackets."""
    if "=" in field:
        field = re.sub(r"^\w+=", "", field)
    return field.strip('"[]')
