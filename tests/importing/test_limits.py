"""Input past a limit, and input that is no timetable."""

import io
import random
import struct

import pytest
from openpyxl import Workbook

from app.formats.sources import MAX_UNPACKED_BYTES
from app.formats.workbook.template import template_workbook
from app.railway.errors import BadInputError

TABLE = "train,station,arr,dep\n1,A,,8:00\n1,B,8:10,\n"


def declaring(archive, size):
    at = archive.index(b"PK\x01\x02") + 24
    return archive[:at] + struct.pack("<I", size) + archive[at + 4 :]


def test_an_archive_that_unpacks_too_far(refusal, zipped):
    assert "limit of 512 MB" in refusal(declaring(zipped({"t.csv": TABLE}), MAX_UNPACKED_BYTES + 1))
    half = declaring(zipped({"t.csv": TABLE}), MAX_UNPACKED_BYTES // 2 + 1)
    assert "limit of 512 MB" in refusal({"a.zip": half, "b.zip": half})


def test_an_archive_that_understates_its_size(refusal, zipped):
    assert "damaged" in refusal(declaring(zipped({"t.csv": TABLE * 100}), 10))


def test_archives_nested_too_deep_or_too_full(refusal, zipped):
    assert "nested deeper" in refusal({"a.zip": zipped({"b.zip": zipped({"c.zip": zipped({"t.csv": TABLE})})})})
    assert "limit of 1,000 files" in refusal({f"{number}.csv": "" for number in range(1001)})


def test_a_cell_in_the_far_corner_of_a_sheet(refusal):
    book, saved = Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(saved)
    assert "10,000,000 cells" in refusal(saved.getvalue())


def test_too_many_trains(refusal):
    assert "limit of 20,000 trains" in refusal(TABLE + "".join(f"{number},A,,8:00\n" for number in range(20_001)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (b"%PDF-1.7\n", "not a spreadsheet or CSV file"),
        (b"Dear all,\nthe timetable follows.", "no timetable found"),
        (b"PK\x03\x04 cut short", "the archive is damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "cannot be read as a workbook"),
    ],
)
def test_what_is_no_timetable(refusal, content, message):
    assert message in refusal(content)


def test_a_failed_import_leaves_the_old_case_and_never_overwrites_its_input(railmend, tmp_path):
    source, case = tmp_path / "t.csv", tmp_path / "case.json"
    source.write_text(TABLE.replace("8:10", "soon"))
    case.write_text("old")
    status, _, error = railmend("import", source, "-o", case)
    assert (status, case.read_text(), "line 3, column C" in error) == (2, "old", True)
    assert railmend("import", source, "-o", source)[0] == 2


def test_damage_never_gives_a_traceback(load, feed):
    chance, outcomes = random.Random(1), set()
    grid = "Station,km,1,2\nA,0,8:00,9:20\nB,5,8:10/8:12,|\nC,9,8:20,9:00"
    for _ in range(600):
        name = chance.choice([*feed, TABLE, grid])
        text = feed.get(name, name)
        at = chance.randrange(len(text))
        text = (
            text[:at] + chance.choice(["", ",", "\n", '"', "9", "-", "é", "99999"]) + text[at + chance.randrange(4) :]
        )
        try:
            outcomes.add(bool(load(feed | {name: text} if name in feed else text).case.timetable.trains))
        except BadInputError:
            outcomes.add(False)
    assert outcomes == {True, False}
    workbook = template_workbook()
    with pytest.raises(BadInputError):
        load(workbook[:200] + bytes(2000) + workbook[2200:])
