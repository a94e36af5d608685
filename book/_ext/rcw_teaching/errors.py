"""The one error that the commands report without a traceback."""


class InputError(Exception):
    """A file or an option that the instructor must mend. The message names it."""
