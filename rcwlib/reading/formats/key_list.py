"""One key a line, perhaps under the column's name."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from .._layout import Layout
from .._lines import SAMPLE, Block, mostly
from .._names import KEYS, WEAK_KEYS, named, plain
from .._options import Options
from .._refusals import Unreadable, show
from .._rows import Fault, Fields, Rows
from ._header import TITLE_LINES, unknown_header
from ._scan import scan_delimited

_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
# "#python" and "%20" may be keys, and "# seed 7" is none.
_COMMENT = re.compile(r"#(.*[\s=:#]|$)|// |%+(\s|$)|%+[A-Za-z]{3}.*\s")
_PASSED_OVER = "Lines such as '# note' were passed over. With format='keys' they are keys."
_LOG_LINE = re.compile(r'["\[]| \w+=| GET ')
_MOST_SPACED = 0.8  # of the lines: names of places or people hold a space less often than columns


@dataclass(frozen=True, kw_only=True)
class KeyListLayout(Layout):
    first_line: int  # of the keys
    quoted: bool  # whether quotes are those of CSV, and so no part of a key
    may_have_comments: bool

    def rows(self, blocks: Iterator[Block], options: Options) -> Iterator[Rows]:
        for block in blocks:
            block = block.since(self.first_line)
            if block.is_worth_scanning:
                scan = scan_delimited(block, self.fields, [""], "\n", self.quoted)
                yield scan.merge(self._split(*scan.odd_lines()))
            else:
                yield self._split(*block.lines())

    def _split(self, lines: Sequence[int], texts: list[str]) -> Rows:
        fields, numbers, keys, faults = self.fields, [], [], []
        for number, key in zip(lines, map(str.strip, texts), strict=True):
            if self.may_have_comments and key[0] in "#%/" and _COMMENT.match(key):
                fields = fields if fields.guesses else replace(fields, guesses=(_PASSED_OVER,))
                continue
            if self.quoted and key.startswith('"'):
                quoted = _QUOTED.fullmatch(key)
                if quoted is None:
                    faults.append(Fault(number, "a stray quote", key))
                    continue
                key = quoted[1].replace('""', '"').strip()
            if key:
                numbers.append(number)
                keys.append(key)
        return Rows(fields, numbers, lambda _: keys, faults)


def detect(block: Block, file_name: str, options: Options) -> KeyListLayout:
    """The last resort: a file that is nothing else is a list of keys, or is refused."""
    texts = [line.strip() for line in block.sample]
    keys = [text for text in texts if not _COMMENT.match(text)]
    may_have_comments = options.format != "keys" and len(keys) > 0
    has_comments = may_have_comments and len(keys) < len(texts)
    if options.format:
        quoted = options.format == "csv"
    else:
        is_named_csv = re.search(r"(?i)\.[ct]sv(\.\w+)?$", file_name) is not None
        quoted = is_named_csv or all(map(_QUOTED.fullmatch, texts))
    if not (options.format or quoted or isinstance(options.key, str)):
        _refuse_spaced_lines(keys if has_comments else texts)
    wants_more = options.columns("time") or options.columns("size") or options.columns("repeat")
    if wants_more or not (isinstance(options.key, str) or options.key in (None, 0, -1)):
        advice = "If there are more, pass delimiter="
        raise Unreadable(f"there is one column, as in {show(texts[-1])}. {advice}", "delimiter")

    numbered = zip(*block.lines(), strict=True)
    filled = ((number, text.strip()) for number, text in numbered if text.strip() != '""')
    lines = list(islice(filled, SAMPLE))
    first_line, doubts = 1, tuple[str, ...]()
    if options.header or isinstance(options.key, str) or options.format != "keys":
        header = _find_header(lines, options)
        if header is not None:
            first_line = header + 1
        elif options.header is None:
            doubts = unknown_header(keys if has_comments else [text for _, text in lines])
    return KeyListLayout(
        kind="a list of keys",
        fields=Fields(
            at={"key": (0,)},
            found=("one a line",),
            guesses=(_PASSED_OVER,) * has_comments,
            doubts=doubts,
        ),
        first_line=first_line,
        quoted=quoted,
        has_scanner=True,
        may_have_comments=may_have_comments,
    )


def _refuse_spaced_lines(texts: list[str]) -> None:
    """Lines that nearly all hold spaces are more likely an unknown log, or columns."""
    if sum(" " in text for text in texts) < _MOST_SPACED * len(texts):
        return
    fault = f"the key is ambiguous in lines such as {show(texts[-1])}"
    message = (
        f"{fault}. Pass pattern= with a regex that has (?P<key>...), and perhaps time and size"
    )
    if mostly(_LOG_LINE.search, texts):
        raise Unreadable(message, "pattern", rows=zip(texts))
    message += ", or delimiter=' ' and key= for columns (or format='keys' for a key list)"
    raise Unreadable(message, "delimiter", "key", "format", "pattern", rows=zip(texts))


def _find_header(lines: list[tuple[int, str]], options: Options) -> int | None:
    """The line that names the one column. Lines above it are a title."""
    asked = options.key if isinstance(options.key, str) else None
    texts = [text for _, text in lines]
    for i, (number, text) in enumerate(lines[:TITLE_LINES] if options.header is not False else []):
        if asked:
            is_name = plain(text) == plain(asked)
        else:  # punctuation counts here: "/page" is a key, and "page" is a name
            is_word = re.fullmatch(r'"?[^\W_][\w -]*"?', text) is not None
            is_name = is_word and named(f"{KEYS}|{WEAK_KEYS}", text)
            if is_name and not options.header and text in texts[i + 1 :]:
                if i > 0:
                    continue
                advice = "could be a header or a key. Pass header=True or header=False"
                message = f"line {number} is ambiguous: {show(text)} {advice}"
                raise Unreadable(message, "header", rows=zip(texts))
        under_title = all(re.search(" |^#|^sep=", above) for above in texts[:i])
        set_apart = i == 0 or lines[i - 1][0] < number - 1 or " " not in "".join(texts[i + 1 :])
        if is_name and under_title and set_apart:
            return number
    if asked:
        raise Unreadable(f"no column is named {asked!r} in {show(''.join(texts[:1]))}", "key")
    return lines[0][0] if options.header and lines else None
