"""The sheets of a station workbook: each one's columns, what people call them, and what they hold."""

from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel

from app.formats.workbook.headings import vocabulary
from app.formats.workbook.named_tables import Layout
from app.platforming.case import Closure, Delay, Fixed, Train
from app.platforming.station import Line, Route, Separation, Throat, Track

Holds = Literal["name", "text", "names", "chain", "flag", "time", "duration", "durations", "whole", "wholes", "call"]


@dataclass(frozen=True)
class Column:
    holds: Holds | dict[str, str]
    """A kind of value, or one of some words."""
    words: str = ""
    """Other headings for it."""
    refers_to: str | None = None
    """What it names, so that `g7` can be taken for `G7`."""


@dataclass(frozen=True)
class Form:
    title: str
    words: str
    model: type[BaseModel] | None
    columns: dict[str, Column]
    required: tuple[str, ...]
    id_column: str | None = None

    @property
    def layout(self) -> Layout:
        words = {
            f"{name}_": f"{name.removesuffix('_s').replace('_', '')} {c.words}" for name, c in self.columns.items()
        }
        return Layout(vocabulary(**words), self.required)


KINDS = vocabulary(
    through="pass passing nonstop 通过 通过列车 不停站通过",
    stopping="stop stops 停站 停车 停站列车 停站通过",
    originating="origin starting starts 始发 始发列车 出库 出所",
    terminating="terminus terminates 终到 终到列车 入库 入所",
    turning="turn turnback turnaround 折返 折返列车 立折",
)
_EVENTS = vocabulary(arrival="arr in 到达 接车", departure="dep out 出发 发车")

_TRAIN = Column("name", "trainno trainnumber trainid headcode service id 车次 車次 列车", "train")
_TRACK = Column("name", "trackno plannedtrack 股道 股道号 到发线", "track")
_THROAT = Column("name", "咽喉 咽喉区", "throat")
_LINE = Column("name", "线路 衔接方向", "line")
_ARRIVAL = Column("time", "arr arrive arrives arrivaltime 到达 到达时刻 到达时间 到点")
_DEPARTURE = Column("time", "dep depart departs departuretime 出发 出发时刻 出发时间 发车 发点")
_WATER = Column("flag", "watering 上水")
_EVENT = Column(_EVENTS, "事件 到发 类型")
_DELAY = Column("duration", "late 晚点 晚点时间 晚点时分")
_CIRCUITS = "trackcircuits 轨道区段 轨道电路 区段"
_FIXED = {
    "train": _TRAIN,
    "track": _TRACK,
    "arrival": _ARRIVAL,
    "departure": _DEPARTURE,
    "arrival_route": Column("name", "接车进路"),
    "departure_route": Column("name", "发车进路"),
}

FORMS = {
    "tracks": Form(
        "Tracks",
        "track 股道 到发线",
        Track,
        {
            "track": _TRACK,
            "yard": Column("name", "车场 到发场", "yard"),
            "main": Column("flag", "mainline 正线"),
            "platform": Column("flag", "站台"),
            "water": _WATER,
        },
        ("track",),
        "track",
    ),
    "throats": Form(
        "Throats",
        "throat 咽喉 咽喉区",
        Throat,
        {
            "throat": _THROAT,
            "end": Column(vocabulary(down="下行 下行端", up="上行 上行端"), "端 端别"),
            "run_s": Column("duration", "runningtime 走行时间"),
            "through_run_s": Column("duration", "通过走行时间"),
            "circuits": Column("names", _CIRCUITS),
        },
        ("throat", "end"),
        "throat",
    ),
    "leads": Form(
        "Leads",
        "lead 径路",
        None,
        {"throat": _THROAT, "lead": Column("chain", f"径路 {_CIRCUITS}")},
        ("throat", "lead"),
    ),
    "lines": Form(
        "Lines",
        "line 线路 衔接方向",
        Line,
        {
            "line": _LINE,
            "throat": _THROAT,
            "depot": Column("flag", "动车所"),
            "entry": Column("names", "进站区段 入口"),
            "exit": Column("names", "出站区段 出口"),
            "neighbour": Column("name", "neighbor 邻站"),
        },
        ("line", "throat"),
        "line",
    ),
    "trains": Form(
        "Trains",
        "train timetable 列车 车次 时刻表",
        Train,
        {
            "train": _TRAIN,
            "kind": Column(KINDS, "type 作业 作业类型 类型"),
            "arrival": _ARRIVAL,
            "departure": _DEPARTURE,
            "from": Column("name", "接入方向 来向", "line"),
            "to": Column("name", "发往方向 去向", "line"),
            "track": _TRACK,
            "water": _WATER,
            "tracks": Column("names", "allowedtracks 可用股道", "track"),
            "platform": Column("flag", "办客"),
            "min_dwell_s": Column("duration", "最小停站时间"),
            "max_dwell_s": Column("duration", "最大停站时间"),
            "arrives_as": Column("call"),
            "leaves_as": Column("call"),
            "delay_s": _DELAY,
        },
        ("train", "arrival", "departure", "from", "to"),
        "train",
    ),
    "delays": Form(
        "Delays", "delay 晚点", Delay, {"train": _TRAIN, "event": _EVENT, "delay_s": _DELAY}, ("train", "delay_s")
    ),
    "closures": Form(
        "Closures",
        "closure 封锁",
        Closure,
        {
            "track": _TRACK,
            "circuit": Column("name", _CIRCUITS),
            "start": Column("time", "from 开始 开始时刻"),
            "end": Column("time", "to until 结束 结束时刻"),
        },
        ("start", "end"),
    ),
    "actuals": Form("Actuals", "实绩 实际", Fixed, _FIXED, ("train",)),
    "pins": Form("Pins", "锁定 固定", Fixed, _FIXED, ("train",)),
    "separations": Form(
        "Separations",
        "隔开设备",
        Separation,
        {"shunts": Column("names", "调车"), "trains": Column("names", "列车 行车")},
        ("shunts", "trains"),
    ),
    "routes": Form(
        "Routes",
        "route 进路",
        Route,
        {
            "route": Column("name", "进路"),
            "event": _EVENT,
            "line": _LINE,
            "track": _TRACK,
            "circuits": Column("chain", _CIRCUITS),
            "run_s": Column("duration", "走行时间"),
            "lock_ahead_s": Column("duration", "提前锁闭时间"),
            "clear_s": Column("durations", "出清时间"),
            "track_clear_s": Column("duration", "股道出清时间"),
        },
        ("route", "event", "line", "track", "circuits"),
        "route",
    ),
}

SETTINGS_FORM = Form(
    "Settings",
    "rules 设置 参数 规则",
    None,
    {"setting": Column("text", "rule parameter 设置 参数 规则"), "value": Column("text", "值 数值 取值")},
    ("setting", "value"),
)
SETTINGS: dict[str, tuple[tuple[str, ...], Column]] = {
    name: ((*holder.split(), "id" if name == "station" else name), column)
    for holder, columns in {
        "": {
            "format": Column("text"),
            "name": Column("text", "名称"),
            "description": Column("text", "说明"),
            "source_plan": Column("whole"),
            "now": Column("time", "当前时刻"),
        },
        "station": {"station": Column("name", "车站 站名"), "alternatives": Column("whole", "备选进路数")},
        "station rules": {
            "headway_s": Column("duration", "追踪间隔 追踪间隔时间"),
            "track_clearance_s": Column("duration", "到发线安全间隔 股道间隔"),
            "arrival_lock_ahead_s": Column("duration", "接车进路提前锁闭时间"),
            "departure_lock_ahead_s": Column("duration", "发车进路提前锁闭时间"),
            "shunt_s": Column("duration", "调车作业时间"),
            "arrival_margin_s": Column("duration", "接车停调时机"),
            "departure_margin_s": Column("duration", "发车停调时机"),
            "release": Column(vocabulary(sectional="分段解锁", whole="一次解锁"), "解锁方式"),
        },
        "policy": {
            "dwell": Column(vocabulary(planned="图定", minimum="最小"), "停站时间"),
            "min_dwell_s": Column("duration", "最小停站时间"),
            "min_turn_s": Column("duration", "最小折返时间"),
            "min_origin_s": Column("duration", "最小始发作业时间"),
            "min_terminus_s": Column("duration", "最小终到作业时间"),
            "keep_order": Column("flag", "保持到达顺序"),
            "delay": Column(vocabulary(both="到发", last="最后"), "晚点统计"),
            "track_change": Column("wholes", "股道变更罚值"),
        },
    }.items()
    for name, column in columns.items()
}
"""Each setting, with its path in a case."""
