"""The tables of one GTFS feed."""

from collections import defaultdict
from collections.abc import Container, Iterator
from itertools import islice

from app.formats.delimited import delimited_rows
from app.formats.plain_text import counted
from app.formats.report import Notes
from app.formats.sources import Source
from app.formats.text import decode, folded
from app.railway.errors import BadInputError
from app.railway.timetable import known_time_zone

_CORE_TABLES = {"stop_times", "trips", "stops", "routes"}
_MOST_ROWS_BEFORE_HEADER = 20


class Feed:
    def __init__(self, folder: str, tables: dict[str, Source], encoding: str | None, notes: Notes) -> None:
        self.folder, self.notes = folder, notes
        self._tables, self._encoding = tables, encoding
        self._read: set[str] = set()

    def has(self, table: str) -> bool:
        return table in self._tables

    def rows(
        self,
        table: str,
        required: str,
        optional: str = "",
        only: Container[str] | None = None,
        known: Container[str] | None = None,
    ) -> Iterator[tuple[str, list[str]]]:
        """The place and the named columns of each row; with `only`, of the rows whose first column is in it.

        With `known`, the rows whose first column is not even in that are reported.
        """
        if table not in self._tables:
            if table in _CORE_TABLES:
                raise BadInputError(f"the GTFS feed has no {table}.txt")
            return
        source = self._tables[table]
        notes = Notes() if table in self._read else self.notes
        self._read.add(table)
        rows = delimited_rows(decode(source.read(), source.name, self._encoding, notes), source.name)
        columns = self._columns(rows, source, required.split(), optional.split(), table in _CORE_TABLES)
        key, width = columns[0], max(columns) + 1
        strays: dict[str, list[int]] = defaultdict(list)
        for line, row in rows:
            if len(row) < width:
                row += [""] * (width - len(row))
            if only is None or row[key].strip() in only:
                values = [row[column].strip() if column >= 0 else "" for column in columns]
                if any(values):
                    yield f"{source.name}, line {line}", values
            elif known is not None and row[key].strip() not in known and any(row):
                strays[row[key].strip()].append(line)
        for name, lines in strays.items():
            text = f"{counted(len(lines), 'row')} with the unknown {required.split()[0]} {name[:60]!r}"
            self.notes.dropped("row", text, f"{source.name}, line {lines[0]}")

    def ids(self, table: str, column: str) -> set[str]:
        return {values[0] for _, values in self.rows(table, column)}

    @staticmethod
    def _columns(
        rows: Iterator[tuple[int, list[str]]], source: Source, required: list[str], optional: list[str], needed: bool
    ) -> list[int]:
        missing: list[str] | None = None
        for _, row in islice(rows, _MOST_ROWS_BEFORE_HEADER):
            header = [folded(cell).strip('"').replace(" ", "_") for cell in row]
            absent = [name for name in required if name not in header]
            if not absent:
                return [header.index(name) if name in header else -1 for name in required + optional]
            if any(header) and (missing is None or len(absent) < len(missing)):
                missing = absent
        if missing or needed:
            raise BadInputError(f"{source.name}: the column {(missing or required)[0]} is missing")
        return [0]

    def agency(self) -> tuple[str | None, str | None]:
        """Its name and its time zone."""
        agencies = [values for _, values in self.rows("agency", "agency_name", "agency_timezone")]
        zone = next((zone for _, zone in agencies if zone), None)
        try:
            zone = zone and known_time_zone(zone)
        except ValueError as error:
            self.notes.dropped("time_zone", str(error), "agency.txt")
            zone = None
        return ", ".join(dict.fromkeys(name for name, _ in agencies))[:200] or None, zone


def find_feeds(sources: list[Source], encoding: str | None, notes: Notes) -> list[Feed]:
    """A feed is any folder with GTFS's own tables, however deep in folders and archives."""
    folders: dict[str, dict[str, Source]] = defaultdict(dict)
    for source in sources:
        if source.path.suffix.lower() in (".txt", ".csv"):
            folders[str(source.path.parent)][source.path.stem.lower()] = source
    return [
        Feed(folder, tables, encoding, notes)
        for folder, tables in folders.items()
        if len(_CORE_TABLES & tables.keys()) >= (2 if "stop_times" in tables else 3)
    ]
