"""Decide when a page's cached outputs can be used again."""

import hashlib
import importlib.util
import os
import shutil
import sys
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError

from rcw_kernels import use_sockets

CACHES_KEPT = 3  # So that undoing a change to the library finds its outputs still there.


def fingerprint(root: Path) -> str:
    """Hash what a page's outputs depend on, apart from its own code."""
    spec = importlib.util.find_spec("rcwlib")
    if spec is None or spec.origin is None:
        raise ConfigError("rcwlib is not installed: run `pip install -r requirements.txt`")
    library = Path(spec.origin).parent
    digest = hashlib.sha256(sys.version.encode())
    for path in [root / "requirements.txt", *sorted(library.rglob("*"))]:
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def cache_folder(root: Path) -> Path:
    """Where to keep what was made from the present state of the library."""
    return root / "_build" / ".jupyter_cache" / fingerprint(root)


def choose_cache(app: Sphinx, config: Config) -> None:
    """Give each state of the library a cache of its own: jupyter-cache sees only a page's code."""
    current = cache_folder(app.srcdir)
    current.mkdir(parents=True, exist_ok=True)
    os.utime(current)
    for old in sorted(current.parent.iterdir(), key=os.path.getmtime)[:-CACHES_KEPT]:
        shutil.rmtree(old, ignore_errors=True)
    # Sphinx reads every page again when this setting changes.
    config.nb_execution_cache_path = str(current)


def setup(app: Sphinx) -> None:
    """Set up the kernels' environment and the cache."""
    os.environ["RCW_PROGRESS"] = "0"
    use_sockets()
    # On a new machine this builds a font cache and says so on stderr, which would fail a cell.
    importlib.import_module("matplotlib.font_manager")
    app.connect("config-inited", choose_cache)
