"""The tables of a metro workbook: what each is called, and the field that each column fills."""

from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from app.formats.workbook.headings import vocabulary
from app.formats.workbook.named_tables import Layout
from app.metro import case, lines
from app.railway.clock import Clock
from app.railway.fields import Direction, Name, Record


class TripCall(Record):
    trip: Name
    direction: Direction
    station: Name
    departure: Clock


class Code(Record):
    code: Name
    station: Name


_WORDS = {
    "line": "lineid linename route 线路 线路名称 线别",
    "station": "stationid stationname stop 车站 站名 车站名称 换乘站",
    "from_": "fromline fromstation origin entry 从 起点 起点站 出发站 进站 换出线路",
    "to": "toline tostation destination exit 到 至 终点 终点站 到达站 出站 换入线路",
    "direction": "dir 方向 行别",
    "colour": "color 颜色",
    "loop": "ring circle 环线 是否环线",
    "top_speed_kmh": "topspeed maxspeed 最高速度",
    "capacity": "定员 载客量 容量",
    "peak_headway_s": "peakheadway headway headways 发车间隔 行车间隔 高峰间隔",
    "min_headway_s": "minheadway 最小间隔 最小发车间隔",
    "offset_s": "offset 首班偏移",
    "dwell_s": "dwell dwelltime 停站时间 停站时分",
    "metres_from_previous": "metersfromprevious distancefromprevious kmfromprevious spacing 站间距 区间距离",
    "walk_s": "walk walkingtime walktime 走行时间 换乘时间",
    "run_s": "run runtime runningtime 运行时间 运行时分",
    "kwh_per_tonne": "kwht 单位能耗",
    "from_m": "起始位置",
    "kmh": "limit speedlimit 限速",
    "permille": "gradient 坡度",
    "trip": "tripid 车次",
    "train": "trainid 列车 车次",
    "arrival": "到达 到达时间",
    "departure": "出发 发车 出发时间 发车时间",
    "arrivals_per_hour": "arrivalrate 进站量 每小时进站量 到达率",
    "alighting_share": "alighting 下车比例",
    "to_line": "换入线路",
    "to_direction": "换入方向",
    "share": "比例 换乘比例",
    "per_hour": "passengers trips journeys demand 客流 客流量 人数",
    "code": "代码 编码",
    "profile": "速度曲线",
    "lost_s": "lost 损失时间",
    "load": "载客人数",
    "waiting": "候车人数",
    "last_departure": "上次发车",
}


@dataclass(frozen=True)
class Form:
    title: str
    other_titles: str
    model: type[BaseModel]
    columns: str
    """An optional one ends in a question mark."""
    id_column: str | None = None
    """Fills the model's `id`."""

    @property
    def names(self) -> list[str]:
        return self.columns.replace("?", "").split()

    @property
    def layout(self) -> Layout:
        keys = ["from_" if name == "from" else name for name in self.names]
        required = [name for name in self.columns.split() if not name.endswith("?")]
        return Layout(vocabulary(**{key: _WORDS[key] for key in keys}), required)

    def field(self, column: str) -> str:
        return "id" if column == self.id_column else column


_LINE_COLUMNS = "line peak_headway_s? min_headway_s? capacity? top_speed_kmh? dwell_s? offset_s? loop? colour?"
_PLATFORM = "line station direction"
FORMS = {
    "lines": Form("Lines", "line 线路", lines.MetroLine, _LINE_COLUMNS, "line"),
    "stations": Form("Stations", "车站", lines.LineStation, "line station metres_from_previous dwell_s?", "station"),
    "transfers": Form("Transfers", "interchanges 换乘 换乘站", lines.Interchange, "station from to walk_s?"),
    "sections": Form("Sections", "区间", lines.MetroSection, "line from to run_s"),
    "profiles": Form("Profiles", "speedprofiles 速度曲线", lines.SpeedProfile, "line from to run_s kwh_per_tonne"),
    "speed_limits": Form("Speed limits", "限速", lines.SpeedLimit, "line from to from_m kmh"),
    "gradients": Form("Gradients", "坡度", lines.Gradient, "line from to from_m permille"),
    "trips": Form("Trips", "timetable 时刻表", TripCall, "line trip direction station departure"),
    "demand": Form("Demand", "客流 站台客流", case.PlatformDemand, f"{_PLATFORM} arrivals_per_hour alighting_share"),
    "transfer_shares": Form(
        "Transfer shares", "换乘比例", case.TransferDemand, f"{_PLATFORM} to_line to_direction share"
    ),
    "journeys": Form("Journeys", "od odmatrix od客流 od表", case.Journey, "from to per_hour"),
    "codes": Form("Codes", "stationcodes 车站代码", Code, "code station"),
    "trains_now": Form(
        "Trains now", "列车状态", case.TrainState, "line train station arrival? departure? profile? lost_s? load?"
    ),
    "platforms_now": Form("Platforms now", "站台状态", case.PlatformState, f"{_PLATFORM} waiting? last_departure?"),
}
TITLES = vocabulary(**{name: form.other_titles for name, form in FORMS.items()}, settings="设置 参数")
SETTINGS = Layout(vocabulary(setting="name key 设置 参数", value="值 取值", line="线路"), ("setting", "value"))
SETTING_GROUPS: dict[str, Any] = {
    "": case.MetroCase,
    "train": lines.RollingStock,
    "demand": case.MetroDemand,
    "rules": case.MetroRules,
    "weights": case.MetroWeights,
    "control": case.Control,
    "disturbances": case.Disturbances,
    "period": case.Period,
    "state": case.MeasuredState,
}
