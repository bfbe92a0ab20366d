"""Small synthetic timetables, and the ways in which the tests import them."""

import io
import zipfile

import pytest
from openpyxl import Workbook

from app.formats.importer import Options, import_bytes
from app.railway.clock import short_clock
from app.railway.errors import BadInputError


def _bytes(content):
    return content if isinstance(content, bytes) else content.encode()


@pytest.fixture
def zipped():
    def pack(files):
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
        return packed.getvalue()

    return pack


@pytest.fixture
def xlsx():
    def save(**sheets):
        book, saved = Workbook(), io.BytesIO()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(saved)
        return saved.getvalue()

    return save


@pytest.fixture
def load(zipped):
    """Imports text or bytes, or a dictionary of files as a zip."""

    def run(content, **options):
        content = zipped(content) if isinstance(content, dict) else _bytes(content)
        return import_bytes(content, "upload", Options(**options))

    return run


@pytest.fixture
def refusal(load):
    def run(content, **options):
        with pytest.raises(BadInputError) as raised:
            load(content, **options)
        return str(raised.value)

    return run


@pytest.fixture
def runs():
    """Each train as `A 08:00, B 08:10-08:12, C (08:20), D 08:30`, with the stations it runs through in brackets."""

    def describe(imported):
        def call_text(call):
            times = "-".join(dict.fromkeys(short_clock(time) for _, time in call.events()))
            return f"{call.station} {times}" if call.stands else f"{call.station} ({times})"

        return {train.id: ", ".join(map(call_text, train.calls)) for train in imported.case.timetable.trains}

    return describe


@pytest.fixture
def notes():
    return lambda imported, topic: [str(note) for note in imported.report.notes if note.topic == topic]


@pytest.fixture
def feed():
    """A line A-B-C with a local and an express on weekdays, and a bus."""
    return {
        "agency.txt": "agency_name,agency_timezone\nTest Rail,Europe/Berlin\n",
        "routes.txt": "route_id,route_short_name,route_type\nR,S1,2\nBUS,9,3\n",
        "stops.txt": "stop_id,stop_name,stop_lat,stop_lon\na,A,50.0,8\nb,B,50.1,8\nc,C,50.2,8\n",
        "calendar.txt": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
        "week,1,1,1,1,1,0,0,20240304,20240308\n",
        "trips.txt": "route_id,service_id,trip_id,block_id\nR,week,local,\nR,week,express,\nBUS,week,bus,\n",
        "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
        "local,08:00:00,08:00:00,a,1\nlocal,08:10:00,08:11:00,b,2\nlocal,08:21:00,08:21:00,c,3\n"
        "express,09:00:00,09:00:00,c,10\nexpress,09:16:00,09:16:00,a,20\n"
        "bus,07:00:00,07:00:00,a,1\nbus,07:30:00,07:30:00,b,2\n",
    }
