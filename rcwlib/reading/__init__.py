"""Read a log of requests from a file.

`_bytes` decompresses and `_lines` decodes. `_table`, `_access_log` and `_key_list` cut lines
into keys and times, `_times` turns times into seconds, and `_requests` collects the result.
`_oracle` reads the one binary format, and `_read` chooses among them.
"""

from ._read import read_trace

__all__ = ["read_trace"]
