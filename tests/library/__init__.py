"""The library's tests. Expected values come from theory, by hand, or from the helper modules."""
