"""What a build executes and when it fails, on a two-page book with the real configuration."""

import os
import subprocess
import sys

import pytest
from site_support import copy_project

TOC = "format: jb-book\nroot: book/one\nparts: [{chapters: [{file: book/two}]}]"
PAGE = """\
---
jupytext:
  text_representation: {{format_name: myst}}
kernelspec: {{name: python3, display_name: Python 3}}
---
# {name}

```{{code-cell}} ipython3
:tags: [{tag}]
with open("executed.txt", "a") as record:
    record.write("{name} ")
{code}
```
"""


class Book:
    def __init__(self, root):
        self.root = copy_project(root)
        (root / "_toc.yml").write_text(TOC)
        self.write("one")
        self.write("two")

    def write(self, name, code="", tag=""):
        (self.root / "book" / f"{name}.md").write_text(PAGE.format(name=name, code=code, tag=tag))

    def build(self):
        """Give the finished process, and the names of the pages that it executed."""
        record = self.root / "book" / "executed.txt"
        record.write_text("")
        # Started in the copy, Python imports the copy's rcwlib.
        main = "from jupyter_book.cli.main import main; main()"
        command = [sys.executable, "-c", main, "build", ".", "--all", "-W", "--keep-going"]
        env = {**os.environ, "RCW_PAGES": ""}
        done = subprocess.run(command, cwd=self.root, env=env, capture_output=True, text=True)
        return done, sorted(record.read_text().split())


@pytest.fixture
def book(tmp_path):
    return Book(tmp_path / "project")


def test_a_build_executes_only_what_changed(book):
    done, executed = book.build()
    assert done.returncode == 0, done.stderr
    assert executed == ["one", "two"]

    book.write("two", code="1 + 1")
    assert book.build()[1] == ["two"]

    with (book.root / "rcwlib" / "__init__.py").open("a") as library:
        library.write("# Changed\n")
    assert book.build()[1] == ["one", "two"]


def test_a_warning_or_an_exception_in_a_cell_fails_the_build(book):
    book.write("one", code="import warnings; warnings.warn('careful')")
    book.write("two", code="assert 1 == 2", tag="remove-cell")
    done, _ = book.build()
    assert done.returncode != 0
    assert "stderr was found in the cell outputs" in done.stderr
    assert "AssertionError" in done.stderr

    book.write("two")
    done, executed = book.build()
    assert executed == ["two"]
    assert done.returncode != 0, "the warning is in the cache, and must still count"
