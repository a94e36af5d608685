"""One file for each format. The files whose names start with `_` are their helpers.

If one regular expression describes the lines, add it to `_LINES` in `vendors.py`, with the groups
that `pattern=` takes. That is all.

Any other text format is a file with two parts. `json_lines.py` is the one to copy.

- A frozen subclass of `Layout`, whose `rows` splits blocks of lines into `Rows`. Its `Fields` say
  which column has each role. A line that does not fit becomes a `Fault`.
- `detect(block, options)`, which returns that layout, or None if the lines are not its own.
  List it in `_SERVER_LOGS` in `_detect.py`.

A format whose fields have names leaves their meaning to `_columns.find_columns`.
"""
