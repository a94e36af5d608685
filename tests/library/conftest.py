import os
import subprocess
import sys
import textwrap
import warnings
from pathlib import Path

import pytest

import rcwlib


@pytest.fixture(autouse=True)
def strict(monkeypatch):
    """Any warning fails a test, and no progress bar is drawn."""
    monkeypatch.setenv("RCW_PROGRESS", "0")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield


@pytest.fixture
def python():
    """Run a script in a new interpreter, and return what it prints."""

    def python(script, folder=Path(rcwlib.__file__).parents[1], **settings):
        environment = {k: str(v) for k, v in (os.environ | settings).items() if v is not None}
        command = [sys.executable, "-c", textwrap.dedent(script)]
        done = subprocess.run(
            command, cwd=folder, env=environment, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    return python
