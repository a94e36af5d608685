"""Which cells of a page are live, and which earlier cells each of them needs.

`needs` uses only the standard library, as the page runs it too, on the reader's own code.
"""
