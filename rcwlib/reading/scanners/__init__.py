"""The compiled loops of the reader. They work on bytes and numbers, and check nothing."""
