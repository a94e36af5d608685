"""Build, test or open the book. Needs Python 3.11 or later and nothing else."""

from __future__ import annotations

import argparse
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import venv
import webbrowser
from contextlib import redirect_stdout, suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

ROOT = Path(__file__).resolve().parent
BUILD = ROOT / "_build"
PREVIEW = BUILD / "preview"
EXTENSIONS = ROOT / "book" / "_ext"
BUILDER = "book/_ext/rcw_build.py"
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTEST = ["pytest", "-q", "-rfEs", "-n", "auto", "--maxprocesses", "4"]
LIBRARY_TESTS = [*PYTEST, "--dist", "worksteal", "--ignore", "tests/site"]
TEACHING = {
    "exam": "write a paper for each student, with solutions, a key and a Moodle question bank",
    "progress": "print a table of students by tasks, from a folder of their saved work",
}


def start(tool: str, *args: str, log: int | None = None, **env: str) -> subprocess.Popen[bytes]:
    """Start one of the tools in .venv, writing to the file descriptor `log` if there is one."""
    print(f"\n==> {tool} {' '.join(args)}", flush=True)
    path = f"{BIN}{os.pathsep}{os.environ.get('PATH', '')}"
    # Prefer .venv's Jupyter kernel to one of the same name that the user has installed.
    env = {**os.environ, "PATH": path, "JUPYTER_PREFER_ENV_PATH": "1", "PYTHONUTF8": "1", **env}
    return subprocess.Popen([str(BIN / tool), *args], cwd=ROOT, env=env, stdout=log, stderr=log)


def prepare_venv() -> None:
    """Make .venv, or bring it up to date if the requirements or the checkout's place changed."""
    import tomllib  # Here, so that an old Python gets as far as the version check.

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    inputs = (ROOT / "requirements.txt").read_text("utf-8"), project
    wanted = f"{ROOT}\n{hashlib.sha256(repr(inputs).encode()).hexdigest()}"
    stamp = VENV / "installed.txt"
    installed = stamp.read_text("utf-8") if stamp.exists() else ""
    # The scripts in a virtual environment hold its absolute path, so it cannot be moved.
    moved = bool(installed) and not installed.startswith(f"{ROOT}\n")
    if moved or not all(shutil.which(tool, path=BIN) for tool in ("python", "pip")):
        print(f"Making {VENV}", flush=True)
        venv.create(VENV, clear=moved, symlinks=os.name != "nt", with_pip=True)
    elif installed == wanted:
        return
    print("Installing the book's tools. The first time takes a few minutes.", flush=True)
    pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if start("python", *pip, "-r", "requirements.txt").wait():
        sys.exit("The installation failed: see pip's message above.")
    stamp.write_text(wanted, "utf-8")


def start_build(log: int | None = None) -> subprocess.Popen[bytes]:
    """Start a full build. Only execution is cached, so no old page or warning is carried over."""
    shutil.rmtree(BUILD / "html", ignore_errors=True)
    return start("python", BUILDER, "--all", "-W", "--keep-going", log=log, RCW_PAGES="")


def site_folder(preview: bool) -> Path:
    """Where a build leaves the site."""
    return PREVIEW / "_build" / "html" if preview else BUILD / "html"


def book(pages: list[str]) -> int:
    """Build the site, or a preview of the named pages alone."""
    if pages:
        options = ["--all", "--quiet", "--path-output", str(PREVIEW)]
        status = start("python", BUILDER, *options, RCW_PAGES=" ".join(pages)).wait()
    else:
        status = start_build().wait()
    if status:
        print("\nThe build failed: see above.")
    else:
        command = "python run.py serve --preview" if pages else "python run.py serve"
        print(f"\nThe site is in {site_folder(bool(pages))}. To read it, run: {command}")
    return status


class SiteHandler(SimpleHTTPRequestHandler):
    """Serves files quietly, and has the browser look for a newer build at each visit."""

    # On Windows the registry decides these, and is often wrong.
    extensions_map = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")
        super().end_headers()

    def handle(self) -> None:
        with suppress(ConnectionError):  # The reader left the page, or pressed Stop.
            super().handle()

    def log_message(self, format: str, *args: object) -> None:
        pass


def serve(preview: bool, port: int, browser: bool) -> int:
    """Serve the built site to this computer only, until Ctrl-C."""
    folder = site_folder(preview)
    if not (folder / "index.html").exists():
        command = "python run.py book PAGE" if preview else "python run.py book"
        sys.exit(f"There is no site in {folder}: run `{command}` first.")
    try:
        server = ThreadingHTTPServer(("127.0.0.1", port), partial(SiteHandler, directory=folder))
    except (OSError, OverflowError) as error:
        # A browser keeps a reader's work for each port, so moving to a free one would hide it.
        sys.exit(f"Port {port} cannot be used ({error}). Choose another with --port.")
    with server, suppress(KeyboardInterrupt):
        address = f"http://127.0.0.1:{server.server_port}/"
        print(f"The book is at {address} until you press Ctrl-C.", flush=True)
        if browser:  # In a thread, as some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.serve_forever()
    return 0


def check_source() -> dict[str, int]:
    """Lint the code and check its types."""
    return {
        "lint": start("ruff", "check", ".").wait(),
        "JavaScript lint": start("deno", "lint", DENO_NO_UPDATE_CHECK="1").wait(),
        "types": start("mypy").wait(),
    }


def fast_checks() -> dict[str, int]:
    """The checks that need no build and no browser, less the tests that are marked slow."""
    of_the_book = ["--ignore", "tests/assignments", "--ignore", "tests/exercises"]
    of_the_book += ["--ignore", "tests/teaching"]
    tests = [*LIBRARY_TESTS, "-m", "not slow", *of_the_book]
    return check_source() | {"library tests": start(*tests).wait()}


def all_checks() -> dict[str, int]:
    """Every check. The book builds in the background while the library is checked."""
    with tempfile.TemporaryFile() as log:
        with start_build(log.fileno()) as build:
            status = check_source()
            status["library tests"] = start(*LIBRARY_TESTS).wait()
            checked = start(*LIBRARY_TESTS, "-m", "bounds", NUMBA_BOUNDSCHECK="1")
            status["bounds checks"] = checked.wait()
            print("\n==> Waiting for the book", flush=True)
        status["book"] = build.returncode
        if build.returncode:
            log.seek(0)
            sys.stdout.buffer.write(log.read())
        else:
            status["site tests"] = start(*PYTEST, "--dist", "loadgroup", "tests/site").wait()
    return status


def test(fast: bool) -> int:
    """Run the checks, and say at the end which ones failed."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The jobs already fill the cores.
    status = fast_checks() if fast else all_checks()
    print()
    for name, code in status.items():
        print(f"{'FAILED' if code else 'ok':6} {name}")
    return int(any(status.values()))


def lab(options: list[str]) -> int:
    """Open the chapters in JupyterLab, with settings that apply to this run only."""
    server = start("jupyter-lab", f"--config={EXTENSIONS / 'lab' / 'config.py'}", *options)
    while True:
        try:
            return server.wait()
        except KeyboardInterrupt:
            pass  # JupyterLab gets the Ctrl-C too, and asks whether to stop.


def wasm(names: list[str]) -> int:
    """Rebuild the library's stale WebAssembly modules."""
    return start("python", "-m", "rcw_wasm", *names, PYTHONPATH=str(EXTENSIONS)).wait()


def teach(command: str, options: list[str]) -> int:
    """Run a command for instructors. It keeps the user's folder, and has stdout to itself."""
    with redirect_stdout(sys.stderr):
        prepare_venv()
    env = {**os.environ, "PYTHONPATH": str(EXTENSIONS), "PYTHONUTF8": "1"}
    return subprocess.call([BIN / "python", "-P", "-m", "rcw_teaching", command, *options], env=env)


def main() -> int:
    """Run the command named on the command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("book", help="execute the chapters and build _build/html").add_argument(
        "pages", nargs="*", help="preview: build only the pages whose names start so, as in 04"
    )
    serving = commands.add_parser("serve", help="open the built site, where its Python can run")
    serving.add_argument("--preview", action="store_true", help="what `book PAGE` built")
    serving.add_argument("--port", type=int, default=8000, help="by default 8000")
    serving.add_argument("--no-browser", action="store_true", help="only print the address")
    commands.add_parser(
        "test", help="lint, check types, test the library, build and test the site"
    ).add_argument("--fast", action="store_true", help="no build, no browser and no slow tests")
    commands.add_parser("lab", help="open the chapters in JupyterLab, which gets any other options")
    commands.add_parser("wasm", help="rebuild the library's stale WebAssembly").add_argument(
        "names", nargs="*", help="only these: kernels, explorers, or one such as SkewExplorer"
    )
    for name, summary in TEACHING.items():
        commands.add_parser(name, help=summary, add_help=False)  # Each parses its own options.
    args, others = parser.parse_known_args()
    if others and args.command not in ("lab", *TEACHING):
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    if sys.version_info < (3, 11):  # noqa: UP036
        parser.error(f"Python 3.11 or later is needed, and this is {sys.version.split()[0]}")
    if args.command == "serve":
        return serve(args.preview, args.port, not args.no_browser)
    if args.command in TEACHING:
        return teach(args.command, others)
    prepare_venv()
    if args.command == "book":
        return book(args.pages)
    if args.command == "wasm":
        return wasm(args.names)
    return test(args.fast) if args.command == "test" else lab(others)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
