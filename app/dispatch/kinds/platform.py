"""Replatforming a station as a job."""

from app.dispatch.kinds.kind import Kind
from app.formats.platforming.reading import parse_station_case, station_case_from
from app.formats.platforming.writing import front_workbook
from app.platforming import METHODS
from app.platforming.case import StationCase
from app.platforming.result import Front

KIND = Kind[StationCase, Front](
    command="platform",
    methods=METHODS,
    parse=parse_station_case,
    read=station_case_from,
    solver="app.platforming.solve",
    cost=lambda front: round(front.points[-1].delay_s / 60, 2),
    exports={"xlsx": lambda _, front: front_workbook(Front.model_validate(front))},
)
