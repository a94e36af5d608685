"""Which field of an access log holds the reply's size. These are heuristics.

The size usually follows the status. But some formats put a duration or the request's own length
there, so that number is compared with its neighbours: a size stays the same for one object, and
differs widely between objects.
"""

import re
from itertools import chain

from .._grid import Choice
from ._access_places import REACH, Places, Replies

# A field may have a label, as in bytes_sent=512. These labels say that it is something else.
_NOT_THE_REPLY = r"(?!(\w*(received|header)\w*|req(uest)?_\w*|\w*_in)=)"
_SIZE = _NOT_THE_REPLY + r'(\w*(bytes|size|sent)\w*=)?"?\d{1,12}"?'
_EPOCH_TIME = r"1\d{9}"
_NUMBER_OR_DASH = r"\d+|-"
_NUMBER = re.compile(r"\d{1,12}")
_POSITIVE_NUMBER = re.compile(r"[1-9]\d{0,11}")

# Of the objects that the sample repeats, the share that keep one value in a field.
_STEADY_SHARE = 0.5  # at least, for a size: only some pages change
_UNSTEADY_SHARE = 0.2  # at most, for a duration
_HEADER_JITTER = 0.05  # of a size. Where it counts the headers too, it differs a little each time
# A GET with its headers takes this many bytes. Servers refuse one that is much longer.
_SHORTEST_REQUEST, _LONGEST_REQUEST = 16, 8192
_SPREAD_RATIO = 4  # replies span orders of magnitude, far more than requests do

_UNCLEAR = (
    "sizes were left out, as their field is unclear. "
    "Pass pattern= with the groups key, time and size"
)
_MAY_BE_REQUESTS = (
    "the number after the status was read as the size, but it may be the request's length. "
    "If so: pass pattern= with the groups key, time and size"
)


def find_size(places: Places, status: int | None) -> Choice:
    """The number after the status, or else the only whole number."""
    times = places.holding(_EPOCH_TIME)
    numbers = [place for place in places.holding(_SIZE) if place != status and place not in times]
    if status is not None:
        usual = _number_after_status(places, status, numbers)
        if usual is not None:
            neighbours = [place for place in numbers if place in (status - 1, usual + 1)]
            return _against_neighbours(places, status, usual, neighbours)
    return _only_number(places, numbers)


def _number_after_status(places: Places, status: int, numbers: list[int]) -> int | None:
    """The usual place of the size, if it holds a number."""
    if status == -1 or status + 2 > REACH:  # the request comes next, or the fields end
        return None
    place = status + 1
    pairs = zip(places.fields[place], places.fields[status], strict=True)
    is_upstream_status = all(field in (code, "-") for field, code in pairs)  # as a proxy logs it
    if is_upstream_status and place + 1 in numbers:
        place += 1
    as_in_common_log = place == 2 and places.holds(place, _NUMBER_OR_DASH)
    return place if place in numbers or as_in_common_log else None


def _only_number(places: Places, numbers: list[int]) -> Choice:
    """The one place with numbers. Among several, those with only zeros do not count."""
    if len(numbers) > 1:
        numbers = [place for place in numbers if set(places.values(place)) - {"0", "-", ""}]
    if len(numbers) > 1:
        return Choice(doubt=_UNCLEAR)
    return Choice(tuple(numbers))


def _against_neighbours(places: Places, status: int, usual: int, neighbours: list[int]) -> Choice:
    """The usual place, unless a number beside it behaves more like a size."""
    at_usual = places.by_url(usual, status)
    objects_repeat = any(len(texts) > 1 for texts in at_usual.values())
    for neighbour in neighbours:
        at_neighbour = places.by_url(neighbour, status)
        usual_is_of_requests = _are_request_lengths(at_usual, beside=at_neighbour)
        if not objects_repeat:  # so nothing shows which number is steady
            if usual_is_of_requests:
                return Choice((usual,), doubt=_MAY_BE_REQUESTS)
            continue
        # Requests' lengths are all about equal, so such numbers are steady only if exactly so.
        jitter = 0 if _are_request_lengths(at_neighbour, beside=at_usual) else _HEADER_JITTER
        is_steady = _steady_share(at_neighbour, jitter) >= _STEADY_SHARE
        if is_steady and _tells_objects_apart(at_neighbour):
            if usual_is_of_requests:
                return Choice((neighbour,))
            if _steady_share(at_usual, jitter) < _UNSTEADY_SHARE:
                return Choice(doubt=_UNCLEAR)
    return Choice((usual,))


def _steady_share(replies: Replies, jitter: float) -> float:
    """The share of the repeated objects that always have about the same value."""
    repeated = [texts for texts in replies.values() if len(texts) > 1]
    return sum(_about_equal(texts, jitter) for texts in repeated) / len(repeated)


def _about_equal(texts: list[str], jitter: float) -> bool:
    if not all(map(_NUMBER.fullmatch, texts)):
        return len(set(texts)) == 1
    numbers = list(map(int, texts))
    return max(numbers) - min(numbers) <= jitter * max(numbers)


def _tells_objects_apart(replies: Replies) -> bool:
    """Whether most objects have a value of their own, which a port or a flag has not."""
    return len(set(chain(*replies.values()))) > len(replies) / 2


def _are_request_lengths(replies: Replies, beside: Replies) -> bool:
    """Whether some numbers could be requests' lengths, and those beside them replies' sizes."""
    lengths = [int(text) if _NUMBER.fullmatch(text) else 0 for text in chain(*replies.values())]
    sizes = [int(text) for text in chain(*beside.values()) if _POSITIVE_NUMBER.fullmatch(text)]
    if not sizes or min(lengths) < _SHORTEST_REQUEST or max(lengths) > _LONGEST_REQUEST:
        return False
    sizes_vary_more = max(sizes) / min(sizes) > _SPREAD_RATIO * max(lengths) / min(lengths)
    return sizes_vary_more and max(sizes) > max(lengths)
