"""Column names that are recognised without being asked for."""

import re

KEYS = {
    "key", "keys", "cache_key", "url", "urls", "uri", "request_url", "request_uri", "path",
    "request_path", "obj", "object", "obj_id", "objid", "object_id", "objectid", "item",
    "item_id", "page",
}  # fmt: skip
# These may as well number the rows or describe them, so they count only when nothing else could.
WEAK_KEYS = {"id", "request", "name", "file", "filename", "resource", "block", "lba"}
TIMES = {
    "time", "timestamp", "time_stamp", "ts", "t", "date", "datetime", "date_time", "epoch",
    "unix_time", "seconds", "clock_time", "time_local", "time_iso8601",
}  # fmt: skip
SIZES = {"size", "bytes", "length", "obj_size", "object_size", "size_bytes"}


def plain(name: str) -> str:
    """A name without its letter case and punctuation: "# Object ID" becomes "object_id"."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_") or name.strip()


def is_time(name: str) -> bool:
    """Whether a plain name is a time's, perhaps followed by a unit."""
    return re.sub(r"_(utc|[mun]?s|sec|(milli|micro|nano)?seconds|millis)$", "", name) in TIMES


def is_known(name: str) -> bool:
    return name in KEYS or name in WEAK_KEYS or name in SIZES or is_time(name)
