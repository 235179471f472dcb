"""One table, saved in many ways, reads the same or is refused with the cause."""

import csv
import io
from datetime import datetime

import openpyxl
import pytest

from qlib.logs.sheets import SheetError, open_sheet

TABLE = [["id", "name"], ["007", "Müller, José"], ["010", 'Zoé "Z" Núñez'], ["120", "Li; Wei"]]


def read(path, **options):
    with open_sheet(path, **options) as sheet:
        return [sheet.header, *(cells for _, cells in sheet.rows)], sheet.notes


def saved(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "table.csv"
    path.write_bytes(text.encode(encoding))
    return path


def as_text(separator=",", end="\r\n"):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator, lineterminator=end).writerows(TABLE)
    return buffer.getvalue()


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"],
)
def test_encodings_and_separators(tmp_path, encoding, separator):
    table, notes = read(saved(tmp_path, as_text(separator), encoding))
    assert table == TABLE
    assert bool(notes) == (not encoding.startswith("utf"))  # a code page is never assumed silently


@pytest.mark.parametrize("above", ["sep=;\n", "Queueing, spring\n\n", "Class list;\n;\n", "\n\n"])
@pytest.mark.parametrize("end", ["\n", "\r", "\r\n;\r\n"])
def test_titles_and_empty_rows(tmp_path, above, end):
    assert read(saved(tmp_path, above + as_text(";", end)))[0] == TABLE


@pytest.mark.parametrize(("name", "page"), [("Łukasz Wałęsa", "cp1250"), ("Иван Петров", "cp1251")])
def test_other_alphabets(tmp_path, name, page):
    assert read(saved(tmp_path, f"id,name\n1,{name}\n", page))[0][1] == ["1", name]


def test_a_code_page_that_cannot_be_told_takes_an_option(tmp_path):
    path = saved(tmp_path, "id,name\n1,山田太郎\n2,佐藤花子\n", "cp932")
    with pytest.raises(SheetError, match="option `encoding`"):
        read(path)
    assert read(path, encoding="cp932")[0][1] == ["1", "山田太郎"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,name\n1,Ann\n2,Smith, Jr.\n3,Cy\n", "line 3: 'Jr.' is past the last column"),
        ('id,name\n1,Ann\n2,"Bob\n3,Cy\n', "line 3: a quote"),
        ("", "empty"),
    ],
)
def test_damage_is_named(tmp_path, text, cause):
    with pytest.raises(SheetError, match=cause):
        read(saved(tmp_path, text))


def test_a_stray_zero_byte_does_not_make_it_utf16(tmp_path):
    assert read(saved(tmp_path, "id,name\n1,Ann\0\n"))[0][0] == ["id", "name"]


def test_a_workbook_reads_as_it_is_shown(tmp_path):
    book = openpyxl.Workbook()
    rows = [
        ["Class list"],
        [],
        ["id", "value"],
        [7, 0.125],
        ["010", datetime(2027, 3, 5, 17)],
        [12.0],
    ]
    for row in rows:
        book.active.append(row)
    book.active["A4"].number_format = "00000"
    book.save(path := tmp_path / "list.xlsx")
    table = [["id", "value"], ["00007", "0.125"], ["010", "2027-03-05 17:00:00"], ["12", ""]]
    assert read(path)[0] == table
    book.create_sheet("Autumn").append(["id", "value"])
    book.save(path)
    with pytest.raises(SheetError, match="Sheet, Autumn"):
        read(path)
    assert read(path, sheet="Sheet")[0] == table
