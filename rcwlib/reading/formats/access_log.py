"""A web server's access log, with its fields in any order around the request."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from .._grid import Choice
from .._layout import Layout
from .._lines import Block, mostly
from .._options import Options
from .._rows import Fault, Fields, Rows
from ..scanners.common_log import ROLES, split_log
from . import _request_lines as lines
from ._access_host import find_host
from ._access_places import Places, find_status
from ._access_size import find_size
from ._request_lines import Cut, NoRequest
from ._scan import Scan

_USUAL_HOST = -5  # as in Apache's vhost_combined: host client identity user [time] "request"


@dataclass(frozen=True, kw_only=True)
class AccessLog(Layout):
    """A place counts fields from the request: 1 is the one after it, and -1 the one before."""

    request: re.Pattern[str]
    time: re.Pattern[str]
    separator: str
    places: dict[str, int]  # of the status, the size and the host, if the log has them

    def rows(self, blocks: Iterator[Block], options: Options) -> Iterator[Rows]:
        for block in blocks:
            if block.is_worth_scanning:
                scan = Scan(block, range(len(ROLES)), split_log, "host" in self.places)
                yield scan.merge(self._split(*scan.odd_lines()))
            else:
                yield self._split(*block.lines())

    def _split(self, numbers: Sequence[int], texts: list[str]) -> Rows:
        kept, cuts, faults = [], [], []
        for number, text in zip(numbers, texts, strict=True):
            try:
                cuts.append(lines.cut(text, self.request))
                kept.append(number)
            except NoRequest as reason:
                faults.append(Fault(number, str(reason), text))
        # Several roles may need the fields before the request, so split those at most once.
        leading = cache(lambda: lines.split_fields([cut[0] for cut in cuts], self.separator))
        return Rows(self.fields, kept, lambda i: self._column(cuts, leading, ROLES[i]), faults)

    def _column(
        self, cuts: list[Cut], leading: Callable[[], list[list[str]]], role: str
    ) -> list[str]:
        """Each line's text for a role, or nothing if the line is too short."""
        if role == "key":
            return [url for _, _, url, _ in cuts]
        if role == "method":
            return [method for _, method, _, _ in cuts]
        if role == "time":
            find_time = self.time.search
            times = [find_time(before) or find_time(after) for before, _, _, after in cuts]
            return [time[1] if time else "" for time in times]
        place = self.places[role]
        if place > 0:
            regex = lines.nth_field_regex(self.separator, place)
            matches = [regex.match(after) for _, _, _, after in cuts]
            fields = [match[1] if match else "" for match in matches]
        else:
            fields = [found[place] if len(found) >= -place else "" for found in leading()]
        values = fields if "".join(fields).isdecimal() else list(map(lines.value, fields))
        return [text if text.isdecimal() else "0" for text in values] if role == "size" else values


def detect(block: Block, options: Options) -> AccessLog | None:
    """Cut the sample's lines at their requests, and judge the fields on either side."""
    if not lines.may_be_log(block, options):
        return None
    has_common_mark = lines.prevails(lines.COMMON, block.sample)
    has_quoted_request = lines.prevails(lines.QUOTED_REQUEST, block.sample)
    has_bare_request = any(re.search(r" GET /\S* HTTP/", line) for line in block.sample)
    request = lines.QUOTED_REQUEST
    if not has_quoted_request and (has_bare_request or not has_common_mark):
        request = lines.BARE_REQUEST
    cuts = []
    for line in block.sample:
        with suppress(NoRequest):
            cuts.append(lines.cut(line, request))

    around = [f"{before} {after}" for before, _, _, after in cuts]
    times = [time for time in lines.TIMES if mostly(time.search, around)]
    separator = _separator([after for _, _, _, after in cuts])
    places = Places(cuts, separator)
    status = find_status(places, has_common_mark)
    most_lines_fit = 2 * len(cuts) > len(block.sample)
    seems_log = most_lines_fit and times and (status or has_quoted_request)
    if not (has_common_mark or seems_log or options.format == "log"):
        return None
    options.refuse_columns("an access log, whose key is the URL", key="url")

    size = find_size(places, status)
    host = Choice() if options.key else find_host(places, status, size)
    if options.size is False:
        size = Choice()
    is_common = (
        has_common_mark
        and (request, separator, status) == (lines.QUOTED_REQUEST, " ", 1)
        and (size.at == (2,) or options.size is False)
        and host.at in ((), (_USUAL_HOST,))
    )
    found = {} if status is None else {"status": status}
    found |= {
        role: choice.at[0] for role, choice in {"size": size, "host": host}.items() if choice.at
    }
    return AccessLog(
        kind="an access log",
        fields=_describe(places, found, tuple(filter(None, [size.doubt, host.doubt]))),
        request=request,
        time=times[0] if times and not has_common_mark else lines.BRACKETED_TIME,
        separator=separator,
        places=found,
        has_scanner=is_common,
    )


def _separator(texts_after_request: list[str]) -> str:
    """A log may be written as CSV. Otherwise spaces, tabs or bars come between its fields."""
    for separator in ",;":
        if mostly(re.compile(separator + r"\S").match, texts_after_request):
            return separator
    return " "


def _describe(places: Places, found: dict[str, int], doubts: tuple[str, ...]) -> Fields:
    roles, guessed, guesses = ["key", "time", "method", *found], [], []
    for role, place in found.items():
        example = next(filter(None, places.values(place)), "")
        side = "after" if place > 0 else "before"
        guessed.append(f"the {role} is field {abs(place)} {side} the request ({example!r})")
    # Apache and nginx both write `"request" status size "referrer"`, so that is no guess.
    is_standard = found == {"status": 1, "size": 2} and not places.holds(3, r"\d+")
    if guessed and not is_standard:
        advice = f"To be certain, pass pattern= with the groups {', '.join(roles)}"
        guesses.append(f"Guessed by position: {', '.join(guessed)}. {advice}.")
    if "host" in found:
        guesses.append("With key='url', the host stays out of the key.")
    return Fields(
        at={role: (ROLES.index(role),) for role in roles},
        found=("URL", *roles[1:], *([] if "size" in found else ["no sizes"])),
        guesses=tuple(guesses),
        doubts=doubts,
    )
