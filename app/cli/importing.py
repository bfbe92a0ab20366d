"""`railmend import`: a case from a timetable as a railway keeps it."""

import argparse
from pathlib import Path

from app.cli.console import Commands, date_argument, say
from app.formats.files import read_bytes, require_all_writable, write_bytes
from app.formats.native import write_case


def register(commands: Commands) -> None:
    parser = commands.add_parser("import", help="make a case from a spreadsheet, a train diagram or a GTFS feed")
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE", help="a file, folder or zip; or several tables")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="CASE", help="JSON, or .xlsx")
    parser.add_argument(
        "--date", type=date_argument, metavar="YYYY-MM-DD", help="the service date (GTFS: a typical weekday)"
    )
    parser.add_argument("--route", action="append", default=[], metavar="ID", help="a GTFS route (default: all rail)")
    parser.add_argument("--realtime", type=Path, metavar="FEED", help="apply GTFS-Realtime updates; FILE may be a case")
    parser.add_argument("--time-zone", metavar="NAME", help="such as Asia/Shanghai, where the file names none")
    parser.add_argument("--encoding", metavar="NAME", help="of text files (default: UTF-8, GBK or Windows-1252)")
    parser.add_argument(
        "--report", type=Path, metavar="FILE", help="write the report here, as JSON if it ends in .json"
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from app.formats.importer import Options, collector_paused, import_paths

    require_all_writable([options.output, options.report], [*options.files, options.realtime])
    realtime = options.realtime and read_bytes(options.realtime)
    chosen = Options(options.date, options.route, options.time_zone, options.encoding, realtime)
    with collector_paused():
        imported = import_paths(options.files, chosen)
        write_case(options.output, imported.case)
    report = imported.report
    if options.report:
        as_json = options.report.suffix.lower() == ".json"
        text = report.model_dump_json(indent=1) if as_json else "\n".join(report.lines())
        write_bytes(options.report, f"{text}\n".encode())
    for line in report.closing_lines() if options.report else report.lines():
        say(line)
    return 0
