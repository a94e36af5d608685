"""JupyterLab's settings for `run.py lab`. The user's own settings are left alone."""

import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent))

c = get_config()  # type: ignore[name-defined]  # noqa: F821
c.ServerApp.root_dir = str(HERE.parents[2])
c.ServerApp.contents_manager_class = "rcw_notebooks.contents.ChapterContentsManager"
c.LabApp.app_settings_dir = str(HERE)
c.LabApp.default_url = "/lab/tree/book/welcome.md"
# nbgrader is installed to make the assignments. Readers have no use for its servers or its menus.
c.ServerApp.jpserver_extensions = {
    f"nbgrader.server_extensions.{name}": False
    for name in ("assignment_list", "course_list", "formgrader", "validate_assignment")
}
