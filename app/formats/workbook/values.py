"""Times, durations and numbers in cells. Each raises ValueError with the cause."""

import math
import re
from collections.abc import Iterable
from datetime import date

from app.formats.report import Notes
from app.formats.text import is_blank
from app.formats.times import DAY_S, read_time
from app.formats.workbook.sheets import Sheet
from app.railway.limits import MAX_DURATION_S

_PASSES = re.compile(r"[|│↓↑レ]|通过|通|pass|passes", re.IGNORECASE)
_NO_TIME = re.compile(
    r"-+ ?: ?-+|始发站?|终到站?|终点站?|起点站?|source|origin|destination|none|nat|starts?|ends?", re.IGNORECASE
)
_ADORNED = re.compile(r"'(.+)'|(\d\d?:\d\d(?::\d\d)?) ?[*†‡#usx]")
"""In a database's quotes, or with the mark of a footnote, a request stop, or a stop to take up or set down."""
_DITTO = re.compile(r"[〃\"”]|''|′′|同上|ditto|do\.", re.IGNORECASE)
_DATED = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[ T](.+))?")
_DAYS_AND_TIME = re.compile(r"(\d{1,2}) days?,? (.+)")
_LONG_FRACTION = re.compile(r"[01][.,]\d{5,}")
_DECIMAL = re.compile(r"(\d{1,2})(?:[.,](\d+))?")
_DURATION = re.compile(
    r"(?:([\d.,]+) ?(?:minutes?|mins?|m|分钟|分))? ?(?:([\d.,]+) ?(?:seconds?|secs?|s|秒))?", re.IGNORECASE
)
_SAYS_MINUTES = re.compile(r"[\W_](min|mins|minutes)\W*$|分钟|\(分\)|时分$", re.IGNORECASE)
_SAYS_SECONDS = re.compile(r"[\W_](s|sec|secs|seconds)\W*$|秒", re.IGNORECASE)
_KM_PER_UNIT = (
    (re.compile(r"(?<![a-z])(mi|miles?|milepost|mileage)(?![a-z])|英里", re.IGNORECASE), 1.609344),
    (re.compile(r"[(\[_/ ](m|metres|meters|米)[)\]]?$", re.IGNORECASE), 0.001),
)
_SURELY_SECONDS = 30
_ONE_GROUP = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+|\d{1,3}(['’]\d{3})+|\d{1,3}(\.\d{3}){2,}")
_LAST_MARK = re.compile(r"[\d .,]*([.,])\d+(?:e[-+]?\d+)?", re.IGNORECASE)


def is_ditto(cell: str) -> bool:
    return _DITTO.fullmatch(cell) is not None


def marks_a_pass(cell: str) -> bool:
    return _PASSES.fullmatch(cell) is not None


class Times:
    """Reads one sheet's times. Whether 0.25 is 00:25 or a quarter of a day shows in the sheet's other times."""

    def __init__(self, sheet: Sheet, columns: list[int] | None = None) -> None:
        cells = {
            cell
            for _, row in sheet.rows
            for cell in (row if columns is None else [row[column] for column in columns if column < len(row)])
        }
        self._fractions = any(_LONG_FRACTION.fullmatch(cell) for cell in cells)
        self.with_colons = any(":" in cell and read_time(cell) is not None for cell in cells)
        pointed = sum(bool(re.fullmatch(r"[12]?\d[.,][0-5]\d?", cell)) for cell in cells)
        self._with_points = pointed > sum(cell.isdecimal() and len(cell) in (3, 4) for cell in cells)
        dated = (_DATED.fullmatch(cell) for cell in cells)
        self._first_day = min((day for found in dated if found and found[4] and (day := _day(found))), default=0)

    def read(self, cell: str) -> int | None:
        """None for any of the ways of writing that there is no time."""
        time = self.try_read(cell)
        if time is None and not (is_blank(cell) or marks_a_pass(cell) or _NO_TIME.fullmatch(cell)):
            raise ValueError(f"{cell[:40]!r} is not a time; write it as 8:05, 08:05:30 or 0805")
        return time

    def try_read(self, cell: str) -> int | None:
        if ":" not in cell and (decimal := _DECIMAL.fullmatch(cell)):
            whole, decimals = int(decimal[1]), decimal[2] or ""
            if self._fractions or (self.with_colons and whole == 0 and decimals) or len(decimals) > 2:
                return round(float(cell.replace(",", ".")) * DAY_S) if whole < 3 else None
            if decimals:
                return read_time(f"{whole}:{decimals:0<2}")  # A spreadsheet shortens 8.10 to 8.1,
            if self._with_points and not self.with_colons:
                return whole * 3600 if whole < 30 else None  # 8.00 to 8,
            return None if self.with_colons or whole > 59 else whole * 60  # and 0005 to 5.
        if (time := read_time(cell)) is not None:
            return time
        if adorned := _ADORNED.fullmatch(cell):
            return read_time(adorned[1] or adorned[2])
        if (dated := _DATED.fullmatch(cell)) and self._first_day and (day := _day(dated)):
            days, clock = day - self._first_day, dated[4] or "0:00"
        elif long := _DAYS_AND_TIME.fullmatch(cell):
            days, clock = int(long[1]), long[2]
        else:
            return None
        return None if days < 0 or (time := read_time(clock)) is None else days * DAY_S + time


def _day(match: re.Match[str]) -> int | None:
    try:
        return date(*map(int, match.groups()[:3])).toordinal()
    except ValueError:
        return None


def read_number(cell: str) -> float:
    """With a decimal point or comma, or as a kilometre post such as K12+300."""
    text = re.sub(r"(?i) ?(km|公里)$", "", cell).replace(" ", "").replace("−", "-")
    if post := re.fullmatch(r"(?i)d?k?(\d{1,5})\+(\d{3})", text):
        return int(post[1]) + int(post[2]) / 1000
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text):
        raise ValueError(f"{cell!r} could be {text.replace(',', '')} or {text.replace(',', '.')}; write one of these")
    if "," in text and "." in text:
        text = text.replace(min(",.", key=text.rindex), "")
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"{cell[:40]!r} is not a number")
    return number


class Counts:
    """Reads one table's numbers of people. 1,250 is thousands unless another number has a decimal comma.

    In a text file 1.250 may be a German thousand, so it is a fraction only if another number has a decimal point.
    """

    def __init__(self, sheet: Sheet, cells: Iterable[str], notes: Notes) -> None:
        self._label, self._notes, self._noted = sheet.label, notes, False
        marked = (_LAST_MARK.fullmatch(cell) for cell in cells if not _ONE_GROUP.fullmatch(cell))
        self._decimal_marks = {found[1] for found in marked if found and found[0].count(found[1]) == 1}
        if sheet.row_word == "row":
            self._decimal_marks.add(".")

    def read(self, cell: str) -> float:
        if grouped := _ONE_GROUP.fullmatch(cell):
            if (grouped[1] in self._decimal_marks) == (grouped[1] == ","):
                whole = cell.replace(grouped[1], "")
                raise ValueError(f"{cell} could be thousands or a fraction; write {whole} or {cell}0")
            if grouped[1] == "," and not self._noted:
                self._notes.assumed("number", f"the comma in {cell} separates thousands", self._label)
                self._noted = True
        return _without_groups(cell)


def read_whole(cell: str) -> float:
    """For what is never a fraction, so that 1,250 is thousands."""
    if "." in cell and _ONE_GROUP.fullmatch(cell):
        raise ValueError(f"{cell} could be thousands or a fraction; write it without the point")
    return _without_groups(cell)


def _without_groups(cell: str) -> float:
    return float(re.sub(r"\D", "", cell)) if _THOUSANDS.fullmatch(cell) else read_number(cell)


def read_distance(cell: str, heading: str) -> float:
    """In kilometres. A bare number takes its unit from the heading."""
    number = read_number(cell)
    if not re.search(r"(?i)km|公里|\d\+", cell) and "km" not in heading.lower():
        for says, km in _KM_PER_UNIT:
            if says.search(heading):
                return round(number * km, 3)
    return number


def read_duration(cell: str, heading: str) -> int:
    """In seconds. A bare number takes its unit from the heading."""
    if clock := re.fullmatch(r"(\d{1,3}):([0-5]\d):([0-5]\d)", cell):
        seconds: float = int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3])
    elif ":" in cell:
        raise ValueError(f"{cell[:40]!r} could be hours or minutes; write HH:MM:SS, or a number of seconds")
    elif worded := _DURATION.fullmatch(cell):
        seconds = 60 * read_number(worded[1] or "0") + read_number(worded[2] or "0")
    elif _SAYS_MINUTES.search(heading):
        seconds = 60 * read_number(cell)
    elif 0 < (seconds := read_number(cell)) < _SURELY_SECONDS and not _SAYS_SECONDS.search(heading):
        raise ValueError(f"{cell} could be minutes or seconds; write {cell} min or {cell} s")
    if not 0 <= seconds <= MAX_DURATION_S:
        raise ValueError(f"{cell[:40]} is not between 0 and {MAX_DURATION_S} s")
    return round(seconds)
