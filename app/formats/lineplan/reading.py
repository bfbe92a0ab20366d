"""A case from any set of files. Whole cases are read first, then timetables, then plans and single tables."""

from collections.abc import Sequence
from typing import Any

from app.formats.documents import Warn, blaming, parse_document
from app.formats.json_text import parse_json
from app.formats.lineplan import demand, lines, lintim, network, settings
from app.formats.lineplan.draft import Draft
from app.formats.lineplan.timetable import read_timetable
from app.formats.native import parse_case
from app.formats.report import Notes
from app.formats.sources import Source
from app.formats.text import folded
from app.formats.workbook.headings import COLUMNS, meaning, vocabulary
from app.formats.workbook.named_tables import Layout, open_table, sheets_of
from app.formats.workbook.sheets import Sheet
from app.formats.workbook.table import MOST_ROWS_BEFORE_HEADER
from app.lineplan.case import LinePlanCase, Plan
from app.lineplan.result import LinePlanResult
from app.lineplan.validation import require_sound
from app.railway.errors import BadInputError

TITLES = vocabulary(
    settings="parameters 参数 设置",
    stations="stops nodes 车站 车站表",
    sections="edges links network 区间 区间表 路网",
    demand="od matrix odmatrix 客流 客流需求 需求 od客流",
    routes="pool 备选径路 径路",
    lines="plan current currentplan lineplan 开行方案 现行方案",
    flows="客流分配",
    figures="summary whorides stationloads sectionloads unserved failures brokenrules currentlines "
    "stoppingchart help 说明",
)
SETTINGS = Layout(COLUMNS, ["setting", "value"])
_TABLE_ENDINGS = ("", ".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def parse_lineplan(raw: Any, warn: Warn | None = None) -> LinePlanCase:
    require_sound(case := parse_document(LinePlanCase, raw, warn))
    return case


def read_lineplan(
    sources: Sequence[Source], notes: Notes, changes: Sequence[tuple[str, str]] = (), encoding: str | None = None
) -> LinePlanCase:
    """`changes` are settings by name, which outrank those in the files."""
    draft = Draft(notes)
    in_lintim = [source for source in sources if source.path.suffix.lower() in lintim.ENDINGS]
    documents = [source for source in sources if source not in in_lintim and source.holds_json()]
    tables = [source for source in sources if source not in in_lintim and source not in documents]
    for source in tables[:] if len(sources) > 1 else ():
        if source.path.suffix.lower() not in _TABLE_ENDINGS:
            notes.dropped("file", "not a table", source.name)
            tables.remove(source)
    if in_lintim:
        lintim.read_lintim(draft, in_lintim, encoding)
    later = _read_whole_case(draft, documents, encoding)
    sheets = _sort_sheets(sheets_of(tables, notes, encoding), notes)
    if later:
        _keep_later_plan(later[0][0], sheets, sources, notes)
    if "settings" in sheets:
        for row in open_table(sheets["settings"], SETTINGS, notes).rows(SETTINGS.required):
            if row.cell("value"):
                settings.apply(draft, row.cell("setting"), row.cell("value"), row.place)
    for name, text in changes:  # Now, since the speed can decide a section's length.
        settings.apply(draft, name, text, "--set")
    for name, read in (("stations", network.read_stations), ("sections", network.read_sections)):
        if name in sheets:
            read(draft, sheets[name])
    for source, raw in later:
        with blaming(source.name):
            _read_plan(draft, raw, source.name)
    for name, read in (
        ("demand", demand.read_demand),
        ("routes", lines.read_routes),
        ("lines", lines.read_lines),
        ("flows", lines.read_flows),
    ):
        if name in sheets and draft.sections:
            read(draft, sheets[name])
    return draft.case()


def _warner(notes: Notes, name: str) -> Warn:
    return lambda warning: notes.dropped("field", warning, name)


def _read_whole_case(draft: Draft, documents: list[Source], encoding: str | None) -> list[tuple[Source, Any]]:
    """Gives the documents that hold only a plan."""
    later = []
    for source in documents:
        text = source.json_text(encoding, draft.notes)
        with blaming(source.name):
            raw = parse_json(text)
            if isinstance(raw, dict) and raw.keys() & {"timetable", "plan", "lines"} and "stations" not in raw:
                later.append((source, raw))
            elif draft.sections:
                raise BadInputError("a second case; give one, and any tables that replace parts of it")
            else:
                draft.start_from(parse_lineplan(raw, _warner(draft.notes, source.name)))
    if len(later) > 1:
        raise BadInputError(f"a second current plan, after {later[0][0].name}", later[1][0].name)
    return later


def _keep_later_plan(document: Source, sheets: dict[str, Sheet], sources: Sequence[Source], notes: Notes) -> None:
    """Tables are read last, so a workbook's lines would otherwise oust a plan that was given after it."""
    if (table := sheets.get("lines")) is None or len(table.rows) < 2:
        return
    earlier = {source.name for source in sources[: sources.index(document)]}
    if table.label.split(", sheet ")[0] in earlier:
        notes.dropped("plan", f"replaced by {document.name}", table.label)
        del sheets["lines"]
        sheets.pop("flows", None)
    else:
        notes.dropped("plan", f"replaced by {table.label}", document.name)


def _read_plan(draft: Draft, raw: dict[str, Any], name: str) -> None:
    warn = _warner(draft.notes, name)
    if "timetable" in raw:
        read_timetable(draft, parse_case(raw, warn))
    elif "plan" in raw:
        draft.current = parse_document(LinePlanResult, raw, warn).plan.as_plan()
    else:
        draft.current = parse_document(Plan, raw, warn)


def _sort_sheets(sheets: list[Sheet], notes: Notes) -> dict[str, Sheet]:
    """By its name, or else by its columns. A table in a later file replaces one in an earlier workbook."""
    found: dict[str, Sheet] = {}
    for sheet in sheets:
        name = meaning(sheet.title, TITLES) or _by_columns(sheet)
        if name is None:
            notes.dropped("sheet", f"neither its name nor its columns are those of {_NEEDED}", sheet.label)
        elif name != "figures":
            if earlier := found.get(name):
                if earlier.row_word != "row" or earlier.label.split(", sheet ")[0] == sheet.label.split(", sheet ")[0]:
                    raise BadInputError(f"{sheet.label}: a second table of {name}, after {earlier.label}")
                notes.dropped("sheet", f"replaced by {sheet.label}", earlier.label)
            if name == "lines" and earlier:
                found.pop("flows", None)
            found[name] = sheet
    return found


_NEEDED = "stations, sections, demand, lines, routes or settings"


def _by_columns(sheet: Sheet) -> str | None:
    signs = (
        ("flows", lines.FLOWS, ()),
        ("demand", demand.LIST, ()),
        ("lines", lines.LINES, ()),
        ("sections", network.SECTIONS, ("length_km", "run_s")),
        ("stations", network.STATIONS, ("tracks", "turns")),
        ("settings", SETTINGS, ()),
    )
    for _, cells in sheet.rows[:MOST_ROWS_BEFORE_HEADER]:
        for name, layout, one_of in signs:
            columns = {meaning(cell, layout.headings) for cell in cells}
            if columns >= {*layout.required} and (not one_of or columns & {*one_of}):
                return name
    # A matrix names its stations twice: across the top, and down the side.
    side = {folded(next(cell for cell in cells if cell)) for _, cells in sheet.rows}
    return (
        "demand"
        if any(len(side & {*map(folded, cells[1:])}) > 1 for _, cells in sheet.rows[:MOST_ROWS_BEFORE_HEADER])
        else None
    )
