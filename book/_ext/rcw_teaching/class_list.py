"""Read a class list, however a spreadsheet saved it."""

import codecs
import csv
import io
import re
import sys
import unicodedata
from pathlib import Path
from typing import NamedTuple

from .errors import InputError

# In order of preference, without case, spaces or punctuation.
ID_HEADINGS = ["id", "studentid", "idnumber", "studentnumber"]
NAME_HEADINGS = ["name", "fullname", "studentname"]
# An id names a file on any system, and no spreadsheet takes it for a formula.
SAFE_ID = re.compile(r"(?!(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))[^\W_][\w.@+'-]{0,79}", re.I)
REFORMATTED = re.compile(r"\d[.,]\d+E\+?\d+|\dE\+\d+|\d+[.,]0+", re.I)

Row = tuple[int, list[str]]  # its line, and its cells


class Student(NamedTuple):
    """The name may be empty."""

    id: str
    name: str


def read_class_list(path: Path) -> list[Student]:
    """The students, in the file's order. Any row that cannot be used is an error."""
    (_, headings), *rows = _table(path, _text(path))
    id_column = _column(path, headings, ID_HEADINGS)
    name_column = _column(path, headings, NAME_HEADINGS)
    students: list[Student] = []
    lines: dict[str, int] = {}
    for line, cells in rows:
        where = f"{path}, line {line}"
        if cells == headings:  # Two lists were joined.
            continue
        if any(cells[len(headings) :]):
            raise InputError(
                f"{where}: there are more values than columns. Quote any name that has a comma."
            )
        by_column = dict(enumerate(cells))
        student = Student(by_column.get(id_column, ""), by_column.get(name_column, ""))
        _check_id(student.id, where)
        first = lines.setdefault(student.id.casefold(), line)
        if first != line:
            raise InputError(f"{where}: the id {student.id!r} is on line {first} too.")
        students.append(student)
    if not students:
        raise InputError(f"{path} has its headings, but no students.")
    return students


def _text(path: Path) -> str:
    data = path.read_bytes()
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path} is a workbook or an archive. Save the class list as CSV.")
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
        print(
            f"{path} is not UTF-8, and was read as Windows-1252. If names come out wrong, save it"
            " as CSV UTF-8.",
            file=sys.stderr,
        )
    if "\0" in text:
        raise InputError(f"{path} is not a text file. Save the class list as CSV UTF-8.")
    return unicodedata.normalize("NFC", text)


def _table(path: Path, text: str) -> list[Row]:
    """The rows that are not empty, from the headings on. Titles above the headings are skipped."""
    lines = io.StringIO(text, newline=None).readlines()
    for start, line in enumerate(lines):
        for delimiter in ",;\t|":
            headings = next(csv.reader([line[:10_000]], delimiter=delimiter, skipinitialspace=True))
            if _column(path, headings, ID_HEADINGS) >= 0:
                return _rows(path, lines, start, delimiter)
    raise InputError(f"{path} has no column `id`. Its first row should be like: id,name")


def _rows(path: Path, lines: list[str], start: int, delimiter: str) -> list[Row]:
    # Spaces beside a delimiter, or at a line's end, would hide or spoil a quote.
    reader = csv.reader(
        (line.rstrip(" \n") + "\n" for line in lines[start:]),
        delimiter=delimiter,
        skipinitialspace=True,
        strict=True,
    )
    rows, line = [], start + 1
    try:
        for cells in reader:
            rows.append((line, [_cell(cell) for cell in cells]))
            line = start + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: the row cannot be read ({error}).") from None
    return [(line, cells) for line, cells in rows if any(cells)]


def _cell(cell: str) -> str:
    """A cell on one line, without the ="007" or '007 that keeps a number's leading zeros."""
    cell = " ".join(cell.replace("\ufeff", "").replace("\u200b", "").split())
    kept = re.fullmatch(r'="(\w+)"|\'(\d+)', cell)
    return kept[1] or kept[2] if kept else cell


def _column(path: Path, headings: list[str], wanted: list[str]) -> int:
    """The position of the first wanted heading that there is, or -1."""
    plain = [re.sub(r"[\W_]", "", heading).casefold() for heading in headings]
    for heading in wanted:
        if plain.count(heading) > 1:
            raise InputError(f"{path} has two columns `{heading}`.")
        if heading in plain:
            return plain.index(heading)
    return -1


def _check_id(id: str, where: str) -> None:
    if not id:
        raise InputError(f"{where}: this row has no id.")
    if REFORMATTED.fullmatch(id):
        raise InputError(
            f"{where}: the id {id!r} seems to have been reformatted as a number. Make the column"
            " text, and check the ids."
        )
    if not SAFE_ID.fullmatch(id):
        raise InputError(
            f"{where}: {id!r} cannot be an id, which must do as a file's name. Use up to 80 letters"
            " and digits, perhaps with . _ - + ' or @ after the first."
        )
