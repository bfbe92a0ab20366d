"""The tables of stations and sections."""

import re

from app.formats.lineplan.draft import Draft, record
from app.formats.plain_text import counted
from app.formats.workbook.headings import vocabulary
from app.formats.workbook.named_tables import Layout, data_rows, open_table
from app.formats.workbook.sheets import Sheet
from app.formats.workbook.table import Row
from app.formats.workbook.values import read_duration, read_whole
from app.lineplan.case import MAX_SECTIONS, MAX_STATIONS, Section, Station
from app.railway.errors import BadInputError

ENDS = vocabulary(
    from_="fromstation origin o source 起点 起点站 出发站 发站 始发站 区间起点",
    to="tostation destination dest d target 终点 终点站 到达站 到站 终到站 区间终点",
)
STATIONS = Layout(
    vocabulary(
        station="id name stationname stop 车站 站名 车站名称",
        tracks="trackcount platforms 股道 股道数 车站股道数 到发线数 到发线数量",
        turns="terminal terminus canturn turnback 折返 可折返 始发终到 始发终到能力",
        least_trains="mintrains leastservice minservice 最少停站 最少停站次数 最低服务频率",
        x="east easting",
        y="north northing",
    ),
    ["station"],
)
SECTIONS = Layout(
    ENDS
    | vocabulary(
        length_km="km length distance miles 里程 距离 长度 区间长度 站间距",
        run_s="run runtime runningtime time minutes rt 运行时间 运行时分",
        least_trains="mintrains minfrequency 最少列车数",
        most_trains="maxtrains maxfrequency capacity 通过能力 最多列车数",
    ),
    ["from", "to"],
)


def read_stations(draft: Draft, sheet: Sheet) -> None:
    table = open_table(sheet, STATIONS, draft.notes)
    _require_few(sheet, MAX_STATIONS, "stations")
    rows = data_rows(table, STATIONS)
    draft.stations = [
        record(
            Station,
            row.place,
            id=draft.spelling.declare(row.required_name("station")),
            tracks=row.read("tracks", read_whole),
            turns=row.flag("turns") if "turns" in table.columns else True,
            least_trains=row.read("least_trains", read_whole),
            x=row.decimal("x"),
            y=row.decimal("y"),
        )
        for row in rows
    ]
    if untracked := sum(row.read("tracks", read_whole) is None for row in rows):
        draft.notes.assumed("tracks", f"2 tracks at {counted(untracked, 'station')} with no number", sheet.label)
    if "turns" not in table.columns:
        draft.notes.assumed("turns", "there is no column turns, so every station can turn trains", sheet.label)


def read_sections(draft: Draft, sheet: Sheet) -> None:
    """Without a table of stations, the sections' ends are the stations."""
    table = open_table(sheet, SECTIONS, draft.notes)
    _require_few(sheet, 2 * MAX_SECTIONS, "sections")
    rows = data_rows(table, SECTIONS)
    if not draft.stations:
        names = dict.fromkeys(draft.spelling(row.required_name(end)) for row in rows for end in ("from", "to"))
        draft.stations = [Station(id=name, turns=True) for name in names]
        draft.notes.assumed("stations", "there is no table of stations, so each has 2 tracks and can turn trains")
    found: dict[frozenset[str], Section] = {}
    for row in rows:
        section = _section(draft, row)
        first = found.setdefault(section.ends, section)
        if first is not section and first != section.model_copy(update={"from_": first.from_, "to": first.to}):
            raise BadInputError(f"{row.place}: section {section.label} is listed again, with other figures")
    draft.sections = list(found.values())
    unmeasured = [row for row in rows if row.distance("length_km") is None]
    if 0 < len(unmeasured) < len(rows):
        raise unmeasured[0].error("length_km", "give this section a length, as the others have")
    if unmeasured:
        assumed = f"lengths follow from the running times at {draft.settings.speed_kmh:g} km/h"
        draft.notes.assumed("length", f"{assumed}; the setting speed_kmh changes that", sheet.label)


def _section(draft: Draft, row: Row) -> Section:
    heading = row.table.header[row.table.columns.get("run_s", 0)]
    if not re.search(r"(?i)[\W_](s|secs?|seconds|mins?|minutes)\W*$|[秒分]", heading):
        if row.cell("run_s") and not any(note.topic == "run" for note in draft.notes.all):
            draft.notes.assumed("run", f"bare numbers under {heading} are minutes", row.table.sheet.label)
        heading += " (min)"
    km, seconds = row.distance("length_km"), row.read("run_s", lambda cell: read_duration(cell, heading))
    if km is None and seconds is None:
        raise BadInputError(f"{row.place}: a section needs length_km or a running time")
    return record(
        Section,
        row.place,
        from_=draft.known(row.required_name("from"), row.place),
        to=draft.known(row.required_name("to"), row.place),
        length_km=round((seconds or 0) * draft.settings.speed_kmh / 3600, 3) if km is None else km,
        run_s=seconds,
        least_trains=row.read("least_trains", read_whole),
        most_trains=row.read("most_trains", read_whole),
    )


def _require_few(sheet: Sheet, most: int, what: str) -> None:
    if len(sheet.rows) > 2 * most:
        raise BadInputError(f"{sheet.label}: {len(sheet.rows):,} rows are more {what} than can be planned")
