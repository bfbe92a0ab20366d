"""The metro benchmark's cases, made from the real data."""

from functools import cache

from app.formats.metro.reading import read_metro
from app.formats.report import Notes
from app.formats.sources import Source, Unpacker
from app.metro.case import MetroCase
from app.metro.solve import with_demand_as_rates
from benchmarks.common import data_folder

PEAK_HOUR_SHARE = 0.1
"""Of BART's daily journeys. An assumption: the table has no times of day."""

# BART's ridership codes and the stop ids of its feed, model-matched by the stations' names and order.
_BART_CODES = """RM:RICH EN:DELN EP:PLZA NB:NBRK BK:DBRK AS:ASHB MA:MCAR 19:19TH 12:12TH LM:LAKE FV:FTVL CL:COLS SL:SANL
BF:BAYF HY:HAYW SH:SHAY UC:UCTY FM:FRMT CN:CONC PH:PHIL WC:WCRK LF:LAFY OR:ORIN RR:ROCK OW:WOAK EM:EMBR MT:MONT PL:POWL
CC:CIVC 16:16TH 24:24TH GP:GLEN BP:BALB DC:DALY CM:COLM CV:CAST ED:DUBL NC:NCON WP:PITT SS:SSAN SB:SBRN SO:SFIA MB:MLBR
WD:WDUB OA:OAKL WS:WARM PC:PCTR AN:ANTC"""


def changed(case: MetroCase, part: str, **values: float) -> MetroCase:
    return case.model_copy(update={part: getattr(case, part).model_copy(update=values)})


def _read(*names: str, more: Source | None = None) -> MetroCase:
    unpacker = Unpacker()
    sources = [source for name in names for source in unpacker.from_path(data_folder() / name)]
    return read_metro([*sources, more] if more else sources, Notes())


def _table_1() -> MetroCase:
    """The paper's capacity, walking time and mass, on the real train's forces. Its other figures are the defaults."""
    case = _read("metro/beijing-10-lines.json", "metro/CN_Beijing_Subway.json")
    lines = [line.model_copy(update={"capacity": 1700}) for line in case.lines]
    return changed(case.model_copy(update={"lines": lines, "transfers": []}), "train", mass_kg=224_000)


@cache
def beijing() -> MetroCase:
    """Trains are planned at the file's peak headways. The demand is synthetic."""
    return with_demand_as_rates(_table_1(), "simulate")


def beijing_with_peak_as_minimum() -> MetroCase:
    """No two trains may be closer than the file's peak headway, and they are planned a quarter further apart."""
    case = _table_1()
    headways = [line.peak_headway_s or 0 for line in case.lines]
    lines = [
        line.model_copy(update={"min_headway_s": headway, "peak_headway_s": round(1.25 * headway)})
        for line, headway in zip(case.lines, headways, strict=True)
    ]
    return case.model_copy(update={"lines": lines})


def bart() -> MetroCase:
    """Passengers there go by the timetable, so no train may leave early."""
    codes = "\n".join(["code,station", *_BART_CODES.replace(":", ",").split()]).encode()
    case = _read("gtfs/bart-2019.zip", "metro/bart-od-2019-08-weekday.csv", more=Source("codes.csv", lambda: codes))
    case = changed(changed(case, "demand", scale=PEAK_HOUR_SHARE), "rules", max_early_s=0)
    return changed(case, "period", duration_s=3600)
