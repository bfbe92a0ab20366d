"""The tables of lines, of who rides them, and of candidate routes."""

import re
from collections.abc import Sequence
from itertools import pairwise

from app.formats.lineplan.demand import LIST
from app.formats.lineplan.draft import Draft, record
from app.formats.text import clean, is_blank
from app.formats.workbook.headings import vocabulary
from app.formats.workbook.literals import quote_list, unquote_list
from app.formats.workbook.named_tables import Layout, data_rows, open_table
from app.formats.workbook.sheets import Sheet
from app.formats.workbook.table import Row
from app.formats.workbook.values import Counts, read_whole
from app.lineplan.case import Flow, Line, Plan
from app.railway.errors import BadInputError

_ROUTE = vocabulary(route="path via 径路 路径 运行径路 经由")
_FIGURES = vocabulary(length_km="", journey_min="", load_factor="", fullest="")
LINES = Layout(
    _ROUTE
    | _FIGURES
    | vocabulary(
        line="id name train 线路 车次 编号 名称",
        stops="calls callsat pattern 停站 停靠站 停站方案",
        trains="frequency count 列车数 对数 开行对数 开行数量 频率",
    ),
    ["stops"],
)
FLOWS = Layout(
    LIST.headings | vocabulary(line="线路", change_at="换乘站", second_line="换乘线路"),
    [*LIST.required, "line"],
)
ROUTES = Layout(_ROUTE, ["route"])
_SEPARATORS = (r"\s*(?:-?>|→)\s*", r"\s*[;、|]\s*", r"\s*,\s*", r"\s*[–—]\s*|\s+-\s+", r"-", r"\s+")


def joined(names: Sequence[str]) -> str:
    """One cell that `_stations` reads back."""
    plain = all(name == clean(name) and not re.search(r'[>→\["]', name) for name in names)
    return " > ".join(names) if plain else quote_list(names)


def _stations(draft: Draft, row: Row, column: str) -> list[str]:
    """Names may hold commas, dashes and spaces, so the separator is the first that leaves only known stations."""
    cell, place = row.cell(column), row.table.sheet.place(row.number, row.table.columns[column])
    if listed := row.read(column, unquote_list):
        return [draft.known(name, place) for name in listed]
    names = {station.id for station in draft.stations}
    cuts = [parts for by in _SEPARATORS if len(parts := [part for part in re.split(by, cell) if part]) > 1]
    if not cuts:
        raise BadInputError(f"{place}: name two stations or more, as in A > B > C")
    best = next((parts for parts in cuts if all(draft.spelling(part) in names for part in parts)), cuts[0])
    return [draft.known(part, place) for part in best]


def read_routes(draft: Draft, sheet: Sheet) -> None:
    rows = open_table(sheet, ROUTES, draft.notes).rows(ROUTES.required)
    draft.routes = [_stations(draft, row, "route") for row in rows] or None


def read_lines(draft: Draft, sheet: Sheet) -> None:
    table = open_table(sheet, LINES, draft.notes)
    lines, routed = [], 0
    for number, row in enumerate(data_rows(table, LINES), 1):
        stops, trains = _stations(draft, row, "stops"), row.read("trains", read_whole)
        if trains is None and "trains" in table.columns:
            raise row.error("trains", "say how many trains run")
        if is_blank(row.cell("route")):
            route = _shortest_through(draft, stops, row.place)
            routed += route != stops
        else:
            route = _stations(draft, row, "route")
        if trains != 0:
            name = row.name("line") or f"C{number}"
            lines.append(record(Line, row.place, id=name, route=route, stops=stops, trains=trains or 1))
    if routed:
        draft.notes.assumed("route", "lines with no route take the shortest way between their stops", sheet.label)
    if "trains" not in table.columns:
        draft.notes.assumed("trains", "there is no column trains, so each row is one train", sheet.label)
    if lines:
        draft.current = record(Plan, sheet.label, lines=lines)


def _shortest_through(draft: Draft, stops: list[str], place: str) -> list[str]:
    import networkx as nx

    network: nx.Graph[str] = nx.empty_graph(stops)
    network.add_weighted_edges_from((section.from_, section.to, section.length_km) for section in draft.sections)
    route = stops[:1]
    for here, there in pairwise(stops):
        try:
            ahead = nx.restricted_view(network, {*route, *stops} - {here, there}, [])
            route += nx.dijkstra_path(ahead, here, there)[1:]
        except nx.NetworkXNoPath:
            raise BadInputError(f"{place}: no sections lead on from {here} to {there}") from None
    return route


def read_flows(draft: Draft, sheet: Sheet) -> None:
    if draft.current is None:
        raise BadInputError(f"{sheet.label}: passengers need a table of lines to ride")
    rows = data_rows(open_table(sheet, FLOWS, draft.notes), FLOWS)
    counts = Counts(sheet, (row.cell("passengers") for row in rows), draft.notes)
    flows = [
        record(
            Flow,
            row.place,
            from_=draft.known(row.required_name("from"), row.place),
            to=draft.known(row.required_name("to"), row.place),
            passengers=row.read("passengers", counts.read),
            lines=[row.required_name("line"), *filter(None, [row.name("second_line")])],
            change_at=(change := row.name("change_at")) and draft.known(change, row.place),
        )
        for row in rows
    ]
    draft.current = record(Plan, sheet.label, lines=draft.current.lines, flows=flows or None)
