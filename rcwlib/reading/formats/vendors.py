"""Proxies and storage services that write their lines in one fixed way."""

import re

from .._lines import Block
from .._options import Options
from .._rows import Fields
from ._request_lines import ISO_TIME, LOG_TIME, may_be_log, prevails
from .pattern import PatternLayout

_SHOWN = ("host", "time", "size", "method", "status")
_HOSTS = ("host", "site", "tls_name")
_LOG_TIME, _ISO_TIME = f"(?P<time>{LOG_TIME})", f"(?P<time>{ISO_TIME})"
_REQUEST = r'(?P<method>[A-Z]+) (?:\w+://(?P<host>[^/\s"]*))?(?P<key>[^\s"]+)'

# The groups are those of `pattern=`, and three more: `site` and `tls_name` stand in for a host that
# the URL lacks, and `sent` is the reply's bytes where `size` is the object's.
# A line that matches with no key records that no request came. The first entry to match wins.
_LINES = {
    "an AWS load balancer": (
        rf"{_ISO_TIME} \S+ \S+:\d+ \S+ "  # the balancer, the client and the target
        r"(?:[-\d.]+ ){3}"  # three durations
        r"(?P<status>\S+) \S+ \d+ (?P<size>\d+) "  # between: the target's status, bytes received
        rf'"(?:{_REQUEST})?'
    ),
    "Envoy": (
        rf'\[{_ISO_TIME}\] "(?:- -|{_REQUEST}) \S+" (?P<status>\d+) \S+ '
        r'(?:\S+ \S+ "[^"]*" )?'  # Istio's details
        r"\d+ (?P<size>\d+) \d+ \S+ "  # bytes received and sent, and two durations
        r'(?:"[^"]*" ){3}"(?P<site>[^"]*)"'
    ),
    "HAProxy": (
        rf"\[{_LOG_TIME}\] \S+(?:: SSL | \S+ "  # a failed handshake ends here
        r"(?:[-+\d]+/){4}[-+\d]+ "  # five durations
        r'(?P<status>\S+) \+?(?P<size>\d+) [^"{]*'
        r'(?:\{(?P<site>[\w.-]+\.[A-Za-z]+(?::\d+)?)[|}])?[^"]*'  # the first captured header
        rf'"(?:{_REQUEST}(?:[^"]*" \S+ (?P<tls_name>[\w.-]+)/TLS)?)?)'
    ),
    "S3": (
        rf"(?<!\S)(?P<site>\S+) \[{_LOG_TIME}\] \S+ \S+ \S+ "  # the client, its user, an id
        r"[A-Z3]+\.\S+ \S+ "  # the operation and the object's name
        rf'(?:"{_REQUEST}[^"]*"|"?-"?) (?P<status>\S+) \S+ '
        r"(?:(?P<sent>\S+) (?P<size>\d+)?)?"
    ),
    "Squid": (
        r"(?P<time>\d{9,10}\.\d{3}) +-?\d+ \S+ "  # a duration and the client
        rf"[A-Z_]+/(?P<status>\d{{3}}) (?P<size>\d+) (?:\S+ error:|{_REQUEST})"
    ),
}


def detect(block: Block, options: Options) -> PatternLayout | None:
    if not may_be_log(block, options):
        return None
    for vendor, line in _LINES.items():
        regex = re.compile(line)
        if prevails(regex, block.sample):
            options.refuse_columns("an access log, whose key is the URL", key="url")
            groups = regex.groupindex
            at: dict[str, tuple[int, ...]] = {role: (i,) for role, i in groups.items()}
            at["host"] = tuple(groups[name] for name in _HOSTS if name in groups)
            fields = Fields(at=at, found=("URL", *(role for role in _SHOWN if role in groups)))
            kind = f"the log of {vendor}"
            return PatternLayout(kind=kind, fields=fields, regex=regex, source_name=vendor)
    return None
