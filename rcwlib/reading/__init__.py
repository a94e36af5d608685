"""Read a log into a trace. The flow, and the file that does each step:

1. `_read_trace` checks the arguments. `_reading` then runs the rest, for one file after another,
   as `_files` lists them and `_order` sorts them.
2. `_bytes` decompresses a file, and `_lines` cuts its text into numbered blocks of lines.
   `_wrappings` takes off what Docker and its like put around each line.
3. `_detect` shows the first block to each of the `formats`. One answers with a frozen `Layout`.
   Where fields have names, `_columns` says which is the key, the time and so on.
4. The layout splits each block into `Rows`, whose columns are still text. The *plain reader* does
   so in Python, and gives lists of strings. In a long file one of the compiled `scanners` gives
   `Spans` of bytes instead, and leaves only the *odd* lines to the plain reader.
5. `_convert` turns either kind of column into a `Batch`, whose fields are numbers.
6. `_collect` applies `first=`, `skip_bad_rows=` and `cacheable=`, alike for every format. It adds
   the rows that are left to `_requests`, which numbers their `_keys` and becomes the trace.
7. `_doubts` looks the trace over for what would mislead.

`_opening` chains steps 2 to 5 as generators, so a block is read only when step 6 asks for it. It
recognises the binary formats itself, before any text is decoded.

The user is told in three ways. A *guess* is shown by `print(trace)`, a *doubt* becomes a warning,
and a *refusal* is a ValueError. A *fault* is one row that gives no request.

To add a format, see `formats/__init__.py`.
"""

from ._read_counts import read_counts
from ._read_trace import read_trace

__all__ = ["read_counts", "read_trace"]
