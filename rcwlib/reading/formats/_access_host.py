"""Which field of an access log names the site. These are heuristics.

Many fields can look like a domain name: a client, a user, a backend, a session or a script. Taking
one of those for the site would split each object into many.
"""

import re

from .._grid import Choice
from .._lines import mostly
from .._names import MOST_SITES
from ._access_places import REACH, Places

# A field may have a label, as in host=example.org. These labels say that it is something else.
_NOT_THE_SITE = r"(?!\w*(upstream|backend|origin_|remote|client)\w*=)"
_DOMAIN = r"[\w.-]+\.[A-Za-z]{2,}"  # example.org
_WORD_AND_WEB_PORT = r"[A-Za-z][\w-]*:(80|443)"  # intranet:443
_NAME = rf"({_DOMAIN}|{_WORD_AND_WEB_PORT})(:\d+)?"
_HOST = rf'{_NOT_THE_SITE}(\w*(host|server)\w*=)?["\[]?{_NAME}["\]]?'
_LABELLED_HOST = r"\w*host\w*=.*"

# A site's name starts with www, or ends with a web port, a country or a common ending.
_COUNTRY = "(?!(js|py|rb|sh|do)$)[a-z]{2}"  # but these end the names of scripts
_ENDINGS = (
    "com|org|net|edu|gov|mil|int|info|biz|app|dev|xyz|site|online|shop|store|blog|cloud|tech|news"
    "|example|test"
)
_SITE = re.compile(rf"www\..*|.*:(80|443)|.*\.({_COUNTRY}|{_ENDINGS})(:\d+)?")
_RANDOM = re.compile(r"\d{4}|\d[A-Za-z]+\d|[a-z][A-Z]+[a-z]+[A-Z]")  # 88213, 3fa9 or xKpT

# The shapes by which the other names are found.
_BRACKETED_TIME = r"\[\d.*"  # [14/Mar/2024:09:00:00 +0000]
_NO_DIGITS = r"\D*"
_SYSLOG_TIME = r"(?=\d)(.*\d)?\d:\d\d:\d\d.*"  # 09:00:00, perhaps after a date
_SYSLOG_PROGRAM = r"[a-z][\w/-]*(\[\d+\])?:?"  # nginx[12]:
_WITH_HIGH_PORT = r".*:\d{4,}.?"  # app.example.org:8080
_REFERRER = re.compile('"(-|https?:.*)"')


def find_host(places: Places, status: int | None, size: Choice) -> Choice:
    """The first domain name that is not known to be something else."""
    doubt = ""
    for place in sorted(set(places.holding(_HOST)) - _places_of_other_names(places)):
        names = places.values(place)
        field = f"the field with {max(names)!r}"
        sizes_differ = _sizes_differ_between_names(places, place, status, size)
        if _is_where_servers_put_the_site(places, place):
            if sizes_differ or places.holds(place, _LABELLED_HOST) or not _look_like_ids(names):
                return Choice((place,))
            advice = "If it is the id of a visit or the like, pass key='url'"
            return Choice((place,), doubt=f"{field} was taken for the site. {advice}")
        if _look_like_sites(names):
            if sizes_differ is None or sizes_differ:
                return Choice((place,))
            doubt = (
                f"{field} was taken for the site, though a URL has the same size under every "
                "name. If it is a backend or the like, pass key='url'"
            )
            return Choice((place,), doubt=doubt)
        if sizes_differ and len(set(names)) <= MOST_SITES:
            doubt = (
                f"{field} was left out of the key. If it names the site, pass pattern= with the "
                "groups host, key, time and size. If not, pass key='url'"
            )
    return Choice(doubt=doubt)


def _is_where_servers_put_the_site(places: Places, place: int) -> bool:
    """Under a label, first in the line, or before a time that comes before the request."""
    is_first = place == min(places.used)
    is_before_time = any(place < time < 0 for time in places.holding(_BRACKETED_TIME))
    return places.holds(place, _LABELLED_HOST) or is_first or is_before_time


def _places_of_other_names(places: Places) -> set[int]:
    """The names that an access log is known to hold beside its site's."""
    others = set()
    for time in places.holding(_BRACKETED_TIME):
        client, identity, user = time - 3, time - 2, time - 1
        if places.holds(identity, _NO_DIGITS):
            others.add(client)
        if places.holds(identity, "-"):
            others.add(user)
    for time in places.holding(_SYSLOG_TIME):
        sender, program = time + 1, time + 2
        if places.holds(program, _SYSLOG_PROGRAM):
            others.add(sender)
    upstreams = [place for place in places.holding(_WITH_HIGH_PORT) if place > 0]
    others.update(upstreams)
    for referrer in range(1, REACH):
        if any(map(_REFERRER.fullmatch, places.fields[referrer])):
            user_agent = referrer + 1
            others.update([referrer, user_agent])
            break
    return others


def _look_like_sites(values: list[str]) -> bool:
    """Backends are numbered, as web1 and web2 are, and sessions seldom come twice."""
    names = {name.lower() for name in values} - {"", "-"}
    without_digits = {re.sub(r"\d+", "", name) for name in names}
    are_numbered = len(names) > 1 and len(without_digits) == 1
    seldom_repeat = len(names) > max(MOST_SITES, len(values) / 2)
    return mostly(_SITE.fullmatch, list(names)) and not are_numbered and not seldom_repeat


def _look_like_ids(values: list[str]) -> bool:
    """Whether names are random, or are many and unlike those of sites."""
    names = list(set(values) - {"", "-"})
    if len(names) > MOST_SITES and not mostly(_SITE.fullmatch, names):
        return True
    return len(names) > 2 and mostly(_RANDOM.search, names)


def _sizes_differ_between_names(
    places: Places, host: int, status: int | None, size: Choice
) -> bool | None:
    """Whether most URLs that come under several names have several sizes. None if none does so."""
    if status is None or not size.at:
        return None
    names, sizes = places.by_url(host, status), places.by_url(size.at[0], status)
    shared = [url for url in names if len(set(names[url])) > 1]
    if not shared:
        return None
    return mostly(lambda url: len(set(sizes[url])) > 1, shared)
