"""Fetch what book/_python/pinned lists, once for all of a user's checkouts.

pip and Deno do the fetching, so both check hashes, and follow the user's own registry settings.
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from platformdirs import user_cache_path

SOURCE = Path(__file__).resolve().parents[2] / "_python"
PINNED = SOURCE / "pinned"
PLATFORM = ["--platform", "pyemscripten_2026_0_wasm32", "--python-version", "3.14"]
# Some hosts do not know that .mjs is JavaScript, and a browser would then refuse the file.
PYODIDE_FILES = {
    "pyodide.mjs": "pyodide.js",
    "pyodide.asm.mjs": "pyodide.asm.js",
    "pyodide.asm.wasm": "pyodide.asm.wasm",
    "python_stdlib.zip": "python_stdlib.zip",
}
REVEAL = "reveal"  # a folder among the fetched files, for the slides
REVEAL_FILES = {
    "dist/reveal.js": "reveal.js",
    "dist/reveal.css": "reveal.css",
    "dist/plugin/notes.js": "notes.js",
    "LICENSE": "licence.txt",
}
# Half of NumPy's wheel is for those who test it, or compile against it.
UNUSED_FOLDERS = {"tests", "include", "f2py", "_examples", "_pyinstaller"}
UNUSED_ENDINGS = {".pyi", ".pxd", ".a"}
PATIENCE = 600  # seconds for one tool, as a network that drops packets never says no


class FetchError(Exception):
    """A download failed. The message holds what the tool said."""


def _run(module: str, *arguments: str, folder: Path) -> None:
    # Deno trusts only its own list of certificates unless told, which fails behind many proxies.
    env = {"DENO_TLS_CA_STORE": "system,mozilla", **os.environ}
    env |= {"DENO_DIR": str(folder / "deno"), "DENO_NO_UPDATE_CHECK": "1", "NO_COLOR": "1"}
    command = [sys.executable, "-m", module, *arguments]
    name = f"`{module} {arguments[0]}`"
    try:
        done = subprocess.run(
            command, cwd=folder, env=env, capture_output=True, encoding="utf-8", timeout=PATIENCE
        )
    except subprocess.TimeoutExpired:
        raise FetchError(f"{name} did not finish in {PATIENCE} seconds") from None
    if done.returncode:
        raise FetchError(f"{name} failed:\n{done.stderr.strip()}")


def _licence(title: str, text: str) -> str:
    return f"\n\n{'=' * 80}\n{title}\n{'=' * 80}\n\n{text}"


def _fetch_from_npm(work: Path, result: Path) -> list[str]:
    """Write Pyodide, CodeMirror and reveal.js, and return their licences."""
    _run("deno", "install", "--frozen", "--quiet", folder=work)
    options = ["--frozen", "--minify", "--platform=browser", f"--output={result / 'codemirror.js'}"]
    _run("deno", "bundle", *options, "codemirror.js", folder=work)

    (result / REVEAL).mkdir()
    for name, published in REVEAL_FILES.items():
        shutil.copyfile(work / "node_modules" / "reveal.js" / name, result / REVEAL / published)

    pyodide = work / "node_modules" / "pyodide"
    for name, published in PYODIDE_FILES.items():
        shutil.copyfile(pyodide / name, result / published)
    # With no packages listed, Pyodide never looks for one on its makers' servers.
    info = json.loads((pyodide / "pyodide-lock.json").read_text("utf-8"))["info"]
    (result / "pyodide-lock.json").write_text(json.dumps({"info": info, "packages": {}}), "utf-8")

    # Pyodide's package comes without its licence or Python's.
    version = json.loads((pyodide / "package.json").read_text("utf-8"))["version"]
    titles = {"pyodide.txt": f"Pyodide {version}", "python.txt": f"Python {info['python']}"}
    licences = [
        _licence(title, (SOURCE / "licences" / name).read_text("utf-8"))
        for name, title in titles.items()
    ]
    for package in json.loads((work / "deno.lock").read_text("utf-8"))["npm"]:
        name = package.rpartition("@")[0]
        folder = work / "node_modules" / ".deno" / package.replace("/", "+") / "node_modules" / name
        licences += [_licence(package, path.read_text("utf-8")) for path in folder.glob("LICENSE*")]
    return licences


def _fetch_wheels(work: Path, result: Path) -> list[str]:
    """Write NumPy and tzdata, and return their licences."""
    options = ["--require-hashes", "--no-deps", "--only-binary=:all:", *PLATFORM]
    _run("pip", "download", *options, "--requirement", "wheels.txt", folder=work)
    licences = []
    for path in sorted(work.glob("*.whl")):
        package, version = path.name.split("-")[:2]
        with (
            zipfile.ZipFile(path) as wheel,
            zipfile.ZipFile(result / f"{package}.zip", "w") as trimmed,
        ):
            for entry in wheel.infolist():
                name, content = Path(entry.filename), wheel.read(entry)
                if "licenses" in name.parts and not entry.is_dir():
                    title = f"{package} {version}: {entry.filename.partition('/licenses/')[2]}"
                    licences.append(_licence(title, content.decode()))
                if UNUSED_FOLDERS.isdisjoint(name.parts) and name.suffix not in UNUSED_ENDINGS:
                    trimmed.writestr(entry, content)
    return licences


def _digest() -> str:
    """Changes with the pins, and with what this file makes of them."""
    inputs = [*sorted(PINNED.glob("*.*")), *sorted(SOURCE.glob("licences/*")), Path(__file__)]
    return hashlib.sha256(b"".join(path.read_bytes() for path in inputs)).hexdigest()[:16]


def destination() -> Path:
    """The folder that `fetch` fills. It exists once a fetch has succeeded."""
    cache = Path(os.environ.get("RCW_DOWNLOADS") or user_cache_path("rcw-book")).resolve()
    return cache / _digest()


def fetch() -> Path:
    """The folder of files to publish. Only the first call needs the network."""
    folder = destination()
    cache = folder.parent
    if folder.exists():
        return folder
    try:
        cache.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache, ignore_cleanup_errors=True) as scratch:
            work, result = Path(scratch, "work"), Path(scratch, "result")
            shutil.copytree(PINNED, work, ignore=shutil.ignore_patterns("node_modules"))
            result.mkdir()
            licences = [*_fetch_from_npm(work, result), *_fetch_wheels(work, result)]
            preface = (SOURCE / "licences" / "README.txt").read_text("utf-8")
            (result / "licences.txt").write_text(preface + "".join(licences), "utf-8")
            result.rename(folder)  # All at once, so that a broken-off fetch is never used.
    except OSError as error:
        if not folder.exists():  # If it does, another build got there first.
            raise FetchError(f"{error}. RCW_DOWNLOADS can name another folder.") from error
    return folder
