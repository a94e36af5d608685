"""The fields around the request in an access log, and which of them holds the status.

A field's place counts from the request:

    ::1  -   -   [14/Mar/2024:09:00:00 +0000]  "GET /a HTTP/1.1"  200  512  "-"  "Agent"
    -4   -3  -2  -1                                               1    2    3    4
"""

import re

from .._http import STATUS_CODES
from .._lines import mostly
from ._request_lines import Cut, field_regex, value

REACH = 20  # fields on each side of the request: more than any usual format has
Replies = dict[str, list[str]]  # see `Places.by_url`

# As in 404, status=404 or "404 Not Found". The codes go between the braces.
_STATUS = r'(\w*(status|code)\w*=)?"?({})( [A-Za-z ]+)?"?'
_STANDARD_STATUS = _STATUS.format(STATUS_CODES)
_ANY_STATUS = _STATUS.format(rf"{STATUS_CODES}|4\d\d")  # with the codes that servers make up


class Places:
    """The fields at each place, over the lines of a sample. A shape is a regular expression."""

    def __init__(self, cuts: list[Cut], separator: str) -> None:
        self.methods = [method for _, method, _, _ in cuts]
        self.urls = [url for _, _, url, _ in cuts]
        nearest_first = [place for step in range(1, REACH + 1) for place in (-step, step)]
        self.fields = {place: [""] * len(cuts) for place in nearest_first}
        find_fields = field_regex(separator).findall
        for line, (before, _, _, after) in enumerate(cuts):
            for distance, field in enumerate(find_fields(after)[:REACH], 1):
                self.fields[distance][line] = field
            for distance, field in enumerate(reversed(find_fields(before)[-REACH:]), 1):
                self.fields[-distance][line] = field
        self.used = [place for place in nearest_first if any(self.fields[place])]

    def holds(self, place: int, shape: str) -> bool:
        """Whether most of the lines have a field of this shape at a place."""
        return place in self.used and mostly(re.compile(shape).fullmatch, self.fields[place])

    def holding(self, shape: str) -> list[int]:
        """The places that hold a shape, nearest to the request first."""
        return [place for place in self.used if self.holds(place, shape)]

    def values(self, place: int) -> list[str]:
        """The fields at a place, without their labels and quotes."""
        return [value(field) for field in self.fields[place]]

    def by_url(self, place: int, status: int) -> Replies:
        """For each URL, the values at a place in the GETs that were answered with status 200."""
        lines = zip(self.methods, self.values(status), self.urls, self.values(place), strict=True)
        replies: Replies = {}
        for method, code, url, text in lines:
            if method == "GET" and code == "200":
                replies.setdefault(url, []).append(text)
        return replies


def find_status(places: Places, has_common_mark: bool) -> int | None:
    """The place that holds status codes: just after the request, or else the nearest to it."""
    found = places.holding(_STANDARD_STATUS) or places.holding(_ANY_STATUS)
    if 1 in found:
        return 1
    if found:
        return found[0]
    return 1 if has_common_mark else None
