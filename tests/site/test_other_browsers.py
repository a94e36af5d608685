"""Firefox and WebKit give Python's numbers, on the welcome page, in every explorer and in a box."""

import importlib.util
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from explorer_support import every_kind
from python_support import NUMBERS, documented_policy, printed_by_python
from site_support import CHAPTERS, PAGES, unavailable

from rcw_exercises.coding import coding_exercises
from rcw_explorers.scripts import bare_page
from rcwlib import explorers

# One worker runs both, so Python's numbers are computed once.
pytestmark = pytest.mark.xdist_group("other browsers")

ENGINES = {  # its programs, its Python package, and Debian's packages
    "firefox": (["firefox-esr", "firefox"], "marionette_driver", "firefox-esr"),
    "webkit": (["WebKitWebDriver"], "selenium", "webkit2gtk-driver, xvfb and xauth"),
}
NO_NETWORK = ["unshare", "-rn", "sh", "-c", 'PATH=$PATH:/sbin ip link set lo up && exec "$@"', "sh"]


def one_step(kind):
    """An explorer's first slider, a key that moves it, and the summary that Python then gives."""
    explorer = kind()
    before = explorer.summary()
    name, spec = next(item for item in kind._controls().items() if "names" not in item[1])
    position = spec["stops"].index(getattr(explorer, name))
    key, step = ("ArrowLeft", -1) if position else ("ArrowRight", 1)
    setattr(explorer, name, spec["stops"][position + step])
    assert explorer.summary() != before
    return name, key, explorer.summary()


@pytest.fixture(scope="module")
def trial(site, tmp_path_factory):
    """A folder to serve, the jobs for other_browsers.py, and the summaries to expect."""
    folder = tmp_path_factory.mktemp("browsers")
    (folder / "site").symlink_to(site)
    _, kinds = every_kind.args
    gap = '<div style="height: 1500px"></div>'  # so that one computes at a time
    parts = [part for kind in kinds for part in (kind(), gap)]
    (folder / "all.html").write_text(bare_page(parts), "utf-8")
    steps = {kind: one_step(kind) for kind in kinds}
    places = [(f"site/{PAGES[0].docname}.html", 0, explorers.HitRateExplorer)]
    places += [("all.html", place, kind) for place, kind in enumerate(kinds)]
    jobs = [("slider", page, place, *steps[kind][:2]) for page, place, kind in places]
    return folder, jobs, [steps[kind][2] for _, _, kind in places]


def launcher(engine):
    """A function that does jobs in this browser, with the pages of a folder."""
    programs, package, debian = ENGINES[engine]
    binary = next(filter(None, map(shutil.which, programs)), None)
    screen = ["xvfb-run", "-a"] if engine == "webkit" else []
    if not binary or (screen and not (shutil.which("xvfb-run") and shutil.which("xauth"))):
        unavailable(f"{engine} is not on PATH: on Debian, install {debian}")
    if not importlib.util.find_spec(package):
        unavailable(f"{package} is not installed: requirements.txt asks for it on Linux")
    if not shutil.which("unshare") or subprocess.run([*NO_NETWORK, "true"]).returncode:
        unavailable("`unshare -rn` and `ip` are needed to keep the browser off the network")

    def launch(folder, jobs):
        program = Path(__file__).with_name("other_browsers.py")
        driver = [sys.executable, program, engine, binary, folder, documented_policy()]
        command = [*NO_NETWORK, "env", f"HOME={folder}", *screen, *driver]
        done = subprocess.run(command, input=json.dumps(jobs), capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout.splitlines()[-1])

    return launch


@pytest.mark.parametrize("engine", ENGINES)
def test_a_slider_gives_python_s_numbers(engine, request):
    launch = launcher(engine)
    folder, jobs, summaries = request.getfixturevalue("trial")
    assert launch(folder, jobs) == summaries


@pytest.mark.parametrize("engine", ENGINES)
def test_a_box_gives_python_s_numbers_and_passes_a_solution(engine, site, tmp_path, monkeypatch):
    launch = launcher(engine)
    (tmp_path / "site").symlink_to(site)
    chapter = CHAPTERS[2]
    exercise = next(one for one in coding_exercises(chapter) if "def picture" in one.check)
    box = "box", f"site/{chapter.docname}.html", exercise.label
    ran, checked = launch(tmp_path, [(*box, NUMBERS, "Run"), (*box, exercise.solution, "Check")])
    monkeypatch.chdir(tmp_path)
    assert ran == [printed_by_python(NUMBERS), None, False]
    assert checked[1:] == ["right", True], checked[0]
