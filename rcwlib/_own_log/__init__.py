"""What the page "Try your own log" shows, worked out with the rest of the library.

`report.report` turns a `Log` and `Settings` into the page's words and numbers. It runs in the
page's Python and in a notebook's kernel, so nothing here imports a widget or plotting library.
"""
