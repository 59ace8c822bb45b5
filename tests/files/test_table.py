import gzip
import json
import zipfile
from datetime import datetime

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strew_server.errors import InputError
from strew_server.files import table_grid
from strew_server.files.table import parse_table, read_table
from strew_server.files.table_numbers import parse_number

CLEAN = (["Zoë", "b"], [0.5, 1234.25], [3, 1200])


def contents(table):
    return (
        table.require("project").texts,
        table.require("R1").numbers(),
        table.require("failed", "failures").counts(),
    )


@pytest.mark.parametrize(
    "text",
    [
        "project,R1,failures\nZoë,0.5,3\nb,1234.25,1200\n",
        "project\tR1\tfailures\nZoë\t0,5\t3\nb\t1234,25\t1200",
        "Project; r1 ;FAILURES\n\n Zoë ;0,5;3\n;;\nb;1.234,25;1.200\n",
        "```csv\nproject,R1,failures\nZoë,0.5,3\nb,1234.25,1200\n```\n",
        "sep=|\nproject|R1|failures|\nZoë|50%|3|\nb|1 234.25|1200.0|\n",
        'project,R1,failures\n"Zoë" , 5e-1,3\nb,"1,234.25","1,200"\n',
        "Past work, 2024\n\nproject,R1 (tests),failures\nZoë,.5,3\nb,1234.25,1200\n",
        "project,R1,failures\nZoë,0.5,3\nPROJECT,R1,failures\n# late\nb,1234.25,1200\n",
        ",,,\n,project,R1,failures\n,Zoë,0.5,3\n,b,1234.25,1200\n",
        json.dumps({"project": CLEAN[0], "R1": CLEAN[1], "failures": CLEAN[2]}),
        '{"rows": [{"project": "Zoë", "R1": "0,5", "failures": 3},'
        '{"failures": 1200, "project": "b", "R1": 1234.25}]}',
        '{"project": "Zoë", "R1": 0.5, "failures": 3}\n'
        '{"project": "b", "R1": 1234.25, "failures": 1200}\n',
        '[["project", "R1", "failures"], ["Zoë", 0.5, 3], ["b", 1234.25, 1200]]',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_every_spelling_gives_the_clean_table(tmp_path, text, encoding):
    (tmp_path / "t").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert contents(read_table(tmp_path / "t")) == CLEAN


def test_gzip_a_stray_byte_and_full_width_digits(tmp_path):
    text = "project,R1,failures\nZoë,０．５,3\nb,1234.25,1200\n# caf"
    (tmp_path / "t").write_bytes(gzip.compress(text.encode() + b"\xe9"))
    assert contents(read_table(tmp_path / "t")) == CLEAN


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_is_read_from_the_sheet_with_the_expected_names(tmp_path):
    rows = [["Title"], [], ["project", "R1", "failures", "day"], *zip(*CLEAN, strict=True)]
    rows[3] = [*rows[3], datetime(2024, 2, 1)]
    table = read_table(workbook(tmp_path / "t.xlsx", notes=[["Read me"]], data=rows), ["R1"])
    assert contents(table) == CLEAN
    assert table.require("day").texts == ["2024-02-01", ""]
    assert table.row_numbers == [4, 5]
    assert "only the sheet 'data'" in table.notes[-1]


def test_bad_workbooks_are_refused(tmp_path, monkeypatch):
    path = workbook(tmp_path / "t.xlsx", data=[["a", "b"], [1, "=A2*2"]])
    with pytest.raises(InputError, match="cell B2: its formula was never calculated"):
        read_table(path)
    monkeypatch.setattr(table_grid, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to over"):
        read_table(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("other.txt", "")
    with pytest.raises(InputError, match="not a readable"):
        read_table(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2\n\n3,x", "t, row 4, column 'b': 'x' is not a number"),
        ("a,b\n1,\n3,4", "t, row 2, column 'b': it has no value"),
        ('a,b\n1,"1,234"', "row 2, column 'b': '1,234' could be 1.234 or 1234"),
        ("a;b\n1;1.234", "could be 1.234 or 1234"),
        ("a,b\n1,2\n3,4,5\n6,7", "row 3, column 3: '5' lies beyond the header"),
        ('a,b\n1,2\n"3,4\n5,6', "row 3: a quote is not closed"),
        ("a,b,b\n1,2,3", "columns 2 and 3 are both called 'b'"),
        ("a,b\n1,1e999", "too large"),
        ("1,2\n3,4", "Add a header row"),
        ("\n\n", "is empty"),
    ],
)
def test_a_bad_cell_is_named(text, message):
    with pytest.raises(InputError, match=message):
        parse_table(text, "t").require("b").numbers()


@pytest.mark.parametrize("cell", ["-1", "2.5"])
def test_counts_are_whole_and_not_negative(cell):
    with pytest.raises(InputError, match=r"row 2, column 'b'.* not a count"):
        parse_table(f"a,b\n1,{cell}", "t").require("b").counts()


@pytest.mark.parametrize(
    ("text", "header", "rows"),
    [
        ("3\n4", [""], [["3"], ["4"]]),
        ("Bugs\ntime\n3\n4", ["time"], [["3"], ["4"]]),
        ("time\n1,5\n2,5", ["time"], [["1,5"], ["2,5"]]),
        ("2024-01-02\n2024-01-03", [""], [["2024-01-02"], ["2024-01-03"]]),
        ("t  n\n1  5\n2  6", ["t", "n"], [["1", "5"], ["2", "6"]]),
        ("1\n2,3,4\n5,6,7", [""] * 3, [["1", "", ""], ["2", "3", "4"], ["5", "6", "7"]]),
    ],
)
def test_narrow_and_headerless_tables_lose_no_row(text, header, rows):
    table = parse_table(text, "t")
    assert (table.header, table.rows) == (header, rows)


def test_repeated_names_are_all_found_and_what_is_left_out_is_told():
    table = parse_table("Export\nid,Label,Label\n1,a,b\nid,Label,Label\n2,c,", "t")
    assert [column.texts for column in table.find_all("label")] == [["a", "c"], ["b", ""]]
    assert table.notes == [
        "t: took the text above row 2 as a title.",
        "t: left out repeated headers and # comments, in row 4.",
    ]


@given(st.text(alphabet='ab1 ,;."\n\t[]{}:-e%#', max_size=40))
def test_any_text_gives_a_table_or_a_message(text):
    try:
        table = parse_table(text, "t", ["a"])
        for column in table.columns:
            assert len(column.optional_numbers()) == len(table.row_numbers)
    except InputError as error:
        message = str(error)
    else:
        message = "t"
    assert message.startswith("t")


@pytest.mark.parametrize("cell", ["1.200E+03", "1,200E+03"])
def test_an_exponent_settles_the_decimal_mark(cell):
    assert parse_number(cell, None, whole=True) == 1200


def test_a_cell_that_matches_a_name_does_not_make_its_row_the_header():
    table = parse_table("Laji,Luotu\nTask,2024-01-02\nBug,2024-01-03\n", "bugs", expect=["bug"])
    assert (table.header, len(table.rows)) == (["Laji", "Luotu"], 2)


def test_a_sheet_with_too_many_rows_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(table_grid, "_LAST_SHEET_ROW", 5)
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A7"] = "faults", 1
    book.save(tmp_path / "long.xlsx")
    with pytest.raises(InputError, match="over 5 rows"):
        read_table(tmp_path / "long.xlsx")
