"""Class lists, as spreadsheets save them and as people spoil them."""

import pytest

from rcw_teaching.class_list import read_class_list
from rcw_teaching.errors import InputError

CLASS = [("007", "Müller, Zoë"), ("s2", "O'Neil")]
PLAIN = 'id,name\n007,"Müller, Zoë"\ns2,O\'Neil\n'


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "class.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_class_list(path)

    return read


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
        PLAIN.replace("\n", "\r").encode("cp1252"),
        "ID\tName\n007\tMüller, Zoë\ns2\tO'Neil".encode("utf-16"),
        "sep=;\nCaching, 1;\n\nFull name; Student ID ;Group\nMüller, Zoë;007;A\n;;\nO'Neil;s2\n",
        'id,name,,\n="007", "Müller,\nZoë",,\nid,name,,\n s2 ,O\'Neil,,\n',
    ],
)
def test_one_class_in_many_forms(content, read):
    assert read(content) == CLASS


def test_names_are_optional(read):
    assert read("id\n1\n2e5\n") == [("1", ""), ("2e5", "")]


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("", "has no column `id`"),
        ("007,Ann\n008,Bo\n", "has no column `id`"),
        ("id,name\n", "no students"),
        ("id,ID\n1,2\n", "two columns `id`"),
        ("id,name\n1,Ann\n,Bo\n", "line 3: this row has no id"),
        ("id\nab1\n\nAB1\n", "line 4: the id 'AB1' is on line 2 too"),
        ("id,name\n1,Müller, Zoë\n", "line 2: there are more values than columns"),
        ('id,name\n1,"Ann\n2,Bo\n', "line 2: the row cannot be read"),
        ("id\n2.02501E+11\n", "reformatted as a number"),
        ("id\n17.0\n", "reformatted as a number"),
        *[(f"id\n{id}\n", "cannot be an id") for id in ["../key", "a/b", "=1+1", "nul", "x" * 81]],
        (b"PK\x03\x04\x14\x00", "is a workbook"),
        (b"\x00\x01\x02", "not a text file"),
    ],
)
def test_a_bad_list_is_named_with_its_fault(content, complaint, read):
    with pytest.raises(InputError) as caught:
        read(content)
    assert "class.csv" in str(caught.value) and complaint in str(caught.value)
