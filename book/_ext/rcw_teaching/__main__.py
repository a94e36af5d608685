"""What `run.py` starts in the book's environment, with the command's name first."""

import argparse
import importlib
import sys

from .errors import InputError


def main(arguments: list[str]) -> None:
    """Each command is a module with `add_options` and `run`."""
    command = importlib.import_module(f"{__package__}.{arguments[0]}")
    parser = argparse.ArgumentParser(f"python run.py {arguments[0]}", description=command.__doc__)
    command.add_options(parser)
    try:
        command.run(parser.parse_args(arguments[1:]))
    except InputError as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}." if error.filename else str(error))


if __name__ == "__main__":
    main(sys.argv[1:])
