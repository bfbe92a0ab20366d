import csv
import io
import random

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from app.formats.cells import csv_bytes, guard, sheet_row, text_cell, unguard
from app.railway.errors import BadInputError

AWKWARD = [
    "=1+1", "+1", "-1", "@SUM(A1)", "＝1", " =1", "\t=1", "'=1", "''=1", "'plain", "#N/A", "007", "08:05", "TRUE",
    " padded ", "a\rb", "a\r\nb", "bell\x07", "nul\x00", "_x0041_", "_x0041\x01", "_x005F_", "<b>&amp;", "北京南",
    "🚄", 'a"b,c', "a;=1",
]  # fmt: skip


def awkward_texts():
    chance = random.Random(1)
    pieces = ["_", "x", "_x", "0041", "000D", "005F", "\x01", "\r", "\n", "=", "'", " ", "a", ";", '"']
    return AWKWARD + ["".join(chance.choices(pieces, k=chance.randint(1, 8))) + "z" for _ in range(500)]


def saved(rows, write_only=True):
    book = openpyxl.Workbook(write_only=write_only)
    sheet = book.create_sheet() if write_only else book.active
    for row in rows:
        sheet.append(sheet_row(sheet, row))
    book.save(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


@pytest.mark.parametrize("write_only", [True, False])
def test_text_reads_back_unchanged_from_a_workbook(write_only):
    rows = [[text, 5] for text in awkward_texts()]
    assert CalamineWorkbook.from_filelike(saved(rows, write_only)).get_sheet_by_index(0).to_python() == rows


def test_no_cell_is_a_formula_or_an_error():
    sheet = openpyxl.load_workbook(saved([[*AWKWARD, "\uffff"]])).active
    assert {cell.data_type for cell in sheet[1]} == {"s"}


def test_text_too_long_for_a_cell_is_refused_rather_than_cut():
    with pytest.raises(BadInputError, match="too long for a spreadsheet cell"):
        text_cell(openpyxl.Workbook().active, "\x01" * 5000)


def test_csv_holds_no_formula_and_reads_back_unchanged():
    texts = awkward_texts()
    rows = list(csv.reader(io.StringIO(csv_bytes([text] for text in texts).decode("utf-8-sig"), newline="")))
    assert not [cell for (cell,) in rows if cell.lstrip().startswith(tuple("=+-@＝"))]
    assert [unguard(cell) for (cell,) in rows] == texts


def test_csv_leaves_ordinary_text_and_numbers_alone():
    assert guard("'plain") == "'plain"
    assert csv_bytes([["北京南", -5, None, "-5"], ["a;=1", 2]]) == '\ufeff北京南,-5,,\'-5\r\n"a;=1",2\r\n'.encode()
