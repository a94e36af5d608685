"""The numeric core: every formula and simulator loop, written once.

These functions run in Python and, compiled to WebAssembly, in the explorers. They check nothing and
are not public API: read them freely, but call the names in `rcwlib`.
"""
