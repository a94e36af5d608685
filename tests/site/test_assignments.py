"""The assignments, as the site publishes them."""

import nbformat
import pytest

from rcw_assignments import names, solved, student


@pytest.mark.parametrize("served", [False, True], ids=["folder", "server"])
def test_each_link_downloads_the_student_version(open_page, served):
    page = open_page("book/appendices/assignments", served=served)
    for name in names():
        with page.expect_download() as started:
            page.get_by_role("link", name=f"Download {name}.ipynb").click()
        assert started.value.suggested_filename == f"{name}.ipynb"
        assert nbformat.read(started.value.path(), as_version=4) == student(name)


def test_no_file_of_the_site_holds_a_solution(site):
    cells = [cell for name in names() for cell in solved(name).cells]
    assert any("END SOLUTION" in cell.source for cell in cells)
    assert any("marks.)*" in cell.source for cell in cells)
    for path in site.rglob("*"):
        if path.suffix in {".html", ".ipynb", ".js", ".md", ".txt"}:
            content = path.read_bytes()
            assert b"END SOLUTION" not in content and b"marks.)" not in content, path
