"""What people call each column, in English and Chinese. Earlier words are preferred where a sheet has several."""

import re
from functools import lru_cache

from app.formats.text import folded


def vocabulary(**meanings: str) -> dict[str, str]:
    """From each word to its meaning, which is also a word for itself."""
    return {word: name.rstrip("_") for name, words in meanings.items() for word in (_letters(name), *words.split())}


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text)


COLUMNS = vocabulary(
    train="trainno trainnumber trainnum trainnr trainid traincode stationtraincode trains trainname headcode service "
    "serviceno 车次 車次 车次号 列车车次 列车号 列车编号 列车",
    station="stationname stopname stations stn location stationid stationcode "
    "车站 站名 车站名 车站名称 車站 站点 站点名称 停靠站 途经站 站",
    arrival="arr arrive arrives arrivaltime arrtime arrivetime arrivalat scheduledarrival plannedarrival sta "
    "bookedarrival 图定到达 计划到达 图定到点 "
    "到达 到達 到达时间 到达时刻 到站 到站时间 到点 到时 到",
    departure="dep depart departs departuretime deptime departtime scheduleddeparture planneddeparture std "
    "dept depttime leaves bookeddeparture 图定出发 计划出发 图定发点 图定开点 "
    "leave starttime 出发 出發 出发时间 出发时刻 发车 发车时间 发车时刻 开车 开车时间 开车时刻 "
    "离站 离站时间 发点 开点 发时 发 开",
    pass_="passes passing passtime passingtime 通过 通过时间 通过时刻",
    time="时刻 时间",
    day="dayoffset 天数 日序",
    track="trackno tracknumber trackid platform platformno plat 股道 股道号 到发线 站台",
    sequence="seq order stopno stationno callno 站序 站次 顺序 序号",
    km="kilometre kilometer kilometres kilometers kmpost chainage distance miles mile milepost mileage "
    "里程 公里 公里标 累计里程",
    stop="stops 停车 停站 是否停车",
    border="边界 分界",
    next="nexttrain forms formstrain nextworking 接续 接续车次 后续车次 折返车次",
    unit_type="stock stocktype rollingstock 车型 车底类型 动车组类型",
    unit="diagram unitdiagram unitid circuit block blockid 交路 交路号 车底 车底交路",
    cancellable="可停运 可取消",
    priority="优先级 权重",
    min_run_s="minrun minruntime minrunningtime runningtime runtime 最小运行时间 运行时间 运行时分",
    min_run_down_s="minrundown down 下行 下行运行时间 下行最小运行时间 下行运行时分",
    min_run_up_s="minrunup up 上行 上行运行时间 上行最小运行时间 上行运行时分",
    min_dwell_s="mindwell 最小停站时间",
    stabling="存车 存车线 可存车",
    spare_units="spares 备用车 备用车底 热备",
    tracks="trackcount numberoftracks 股道数 股道数量 正线数 正线数目 单双线 线数",
    direction="方向 行别",
    uses="use 用途",
    from_="fromstation 起点 起点站 起始站 发站 区间起点",
    to="tostation 终点 终点站 区间终点",
    length_km="length 长度 区间长度 距离 站间距",
    rule="rules parameter 规则 参数",
    setting="设置",
    value="值 数值 取值",
    stop_id="",
    stop_sequence="",
    trip_id="trip",
    trip_route="",
    trip_start_time="",
)

SHEETS = vocabulary(
    stations="station 车站 车站表",
    tracks="track 股道 股道表",
    sections="section 区间 区间表",
    rules="规则 参数",
    trains="units diagrams unitdiagrams circuits 列车 车次 交路 车底交路",
    settings="",
    disruptions="",
    actuals="",
    cancelled="",
    pins="",
    plan_trains="",
    plan_calls="",
    help="说明",
)

RULES = vocabulary(
    departure_headway_s="departureheadway 出发间隔 发车间隔 出发追踪间隔",
    arrival_headway_s="arrivalheadway 到达间隔 到达追踪间隔",
    headway_s="headway 追踪间隔",
    opposing_headway_s="opposingheadway 会车间隔 对向间隔",
    track_clearance_s="trackclearance 股道间隔 股道占用间隔",
    min_dwell_s="mindwell minimumdwell 最小停站时间",
    start_extra_s="startextra 起车附加 起车附加时分",
    stop_extra_s="stopextra 停车附加 停车附加时分",
    turnaround_s="turnaround 折返时间 接续时间",
    origin_occupation_s="originoccupation 始发占用 始发占用时间",
    terminus_occupation_s="terminusoccupation 终到占用 终到占用时间",
)

YES_NO = vocabulary(yes="y true 1 x 是 有 停", no="n false 0 pass 否 无 通过")
DIRECTIONS = vocabulary(down="下行", up="上行", both="双向 上下行")
USES = vocabulary(pass_="通过", stop="停车 停站", hold="待避 扣停", none="无")
LINE_TRACKS = vocabulary(single="1 singletrack 单线 单", double="2 doubletrack 双线 复线 双")
_REMARKS = vocabulary(
    remark="remarks note notes zone farezone no cars coaches carriages seats class days fare price duration "
    "journeytime traveltime totaltime runtime runningtime total "
    "备注 编组 辆数 定员 票价 历时 全程 全程时间 旅行时间 运行时间 运行时分 区间时分 区间运行时分 站间距 区间距离 合计"
)

_TOTALS = vocabulary(total="totals sum grandtotal grandtotals all entries exits 合计 总计 小计")
_BRACKETED = re.compile(r"[(\[【].*?[)\]】]")
_UNIT_ENDING = re.compile(r"(minutes|mins?|seconds|secs?|分钟|分|秒)$")


@lru_cache(maxsize=4096)
def _spellings(text: str) -> tuple[str, ...]:
    """As written; then without a unit; then each language's half of a heading in two."""
    bare = _letters(_BRACKETED.sub("", folded(text)))
    halves = re.fullmatch(r"([a-z]+)([^\x00-\x7f]+)|([^\x00-\x7f]+)([a-z]+)", bare)
    return _letters(folded(text)), bare, _UNIT_ENDING.sub("", bare), *filter(None, halves.groups() if halves else ())


def word_in(text: str, words: dict[str, str]) -> str | None:
    return next((spelling for spelling in _spellings(text) if spelling in words), None) if len(text) < 80 else None


def meaning(text: str, words: dict[str, str] = COLUMNS) -> str | None:
    return words.get(word_in(text, words) or "")


def is_remark(text: str) -> bool:
    """Heads a grid's row or column of figures that are not clock times."""
    return meaning(text, _REMARKS) is not None


def is_total(text: str) -> bool:
    return meaning(text, _TOTALS) is not None
