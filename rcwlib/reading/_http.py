"""Methods and statuses, and the operations that a key-value trace has in their place."""

import re
from collections.abc import Iterable
from http import HTTPStatus

CACHEABLE_STATUSES = (200, 206, 304)
PARTIAL_CONTENT = 206
STATUS_CODES = "|".join(str(status.value) for status in HTTPStatus)

_READS = "m?gets?|gats?|get_?lease|getex|hget(all)?|read|r"
_WRITES = "set(_?lease|ex|nx)?|put|add|replace|cas|write|w"
_ONLY_HTTP = "head|post|options|patch"
READ = re.compile(_READS, re.IGNORECASE)
WRITE = re.compile(_WRITES, re.IGNORECASE)
METHOD = re.compile(f"{_READS}|{_WRITES}|{_ONLY_HTTP}|del(ete)?", re.IGNORECASE)


def status_code(text: str) -> int:
    """The code in "404", "404.0", "404 Not Found" or "TCP_MISS/404", or else 0."""
    code = re.search(r"(?<![\d.])\d{3}(?!\d)", text)
    return int(code[0]) if code else 0


def are_operations(methods: Iterable[str], name: str = "", of_urls: bool = False) -> bool:
    """Whether the column `name` holds a key-value store's operations, and not HTTP methods."""
    seen = {method.upper() for method in methods if METHOD.fullmatch(method)}
    if not seen or any(re.fullmatch(_ONLY_HTTP, method.lower()) for method in seen):
        return False
    both_have = {"GET", "PUT", "DELETE"}
    if not seen <= both_have:
        return True
    return not of_urls and not re.search("method|verb", name.lower())
