"""A small synthetic timetable in every sheet that the reader knows, for people to type over."""

from typing import Any

from app.formats.workbook.saving import Rows, workbook_bytes

_SHEETS: dict[str, Rows] = {
    "Calls": [
        ["train", "station", "arrival", "departure", "track"],
        ["101", "Avon", None, "08:00", "1"],
        ["101", "Brook", "08:12", "08:14", "3"],
        ["101", "Castle", "08:27", "08:29", None],
        ["101", "Dale", "08:45", None, None],
        ["103", "Avon", None, "08:30", "2"],
        ["103", "Dale", "09:06", None, None],
        ["102", "Dale", None, "09:15", None],
        ["102", "Castle", "09:31", "09:33", None],
        ["102", "Brook", "09:46", "09:48", "4"],
        ["102", "Avon", "10:00", None, "1"],
        ["104", "Dale", None, "23:40", None],
        ["104", "Brook", "00:05", "00:07", None],
        ["104", "Avon", "00:19", None, None],
    ],
    "Trains": [
        ["train", "unit_type", "next", "cancellable", "priority"],
        ["101", "8-car", "102", "yes", 1],
        ["102", "8-car", None, "yes", 1],
        ["103", "8-car", "104", "no", 2],
        ["104", "8-car", None, "yes", 1],
    ],
    "Stations": [
        ["station", "km", "stabling", "spare_units"],
        ["Avon", 0, "yes", "8-car: 1"],
        ["Brook", 18, None, None],
        ["Castle", 38.5, None, None],
        ["Dale", 60, "yes", None],
    ],
    "Tracks": [
        ["station", "track", "direction", "uses"],
        ["Avon", "1", "both", "stop hold"],
        ["Avon", "2", "both", "stop hold"],
        ["Brook", "I", "down", "pass hold"],
        ["Brook", "II", "up", "pass hold"],
        ["Brook", "3", "down", "stop hold"],
        ["Brook", "4", "up", "stop hold"],
    ],
    "Sections": [
        ["from", "to", "length_km", "tracks", "min_run_down_s", "min_run_up_s"],
        ["Avon", "Brook", 18, "double", 540, 540],
        ["Brook", "Castle", None, "double", None, None],
        ["Castle", "Dale", None, "single", None, None],
    ],
    "Rules": [
        ["rule", "value"],
        ["departure_headway_s", 180],
        ["arrival_headway_s", 180],
        ["opposing_headway_s", 120],
        ["track_clearance_s", 120],
        ["min_dwell_s", 60],
        ["start_extra_s", 60],
        ["stop_extra_s", 60],
        ["turnaround_s", 900],
        ["origin_occupation_s", 300],
        ["terminus_occupation_s", 300],
    ],
}

_HELP: dict[str, Rows] = {
    "en": [
        ["sheet", "what to write"],
        [None, "The example is synthetic. Type over it, then run: railmend import FILE -o case.json"],
        [None, "Only Calls is needed. Delete any other sheet, or leave a cell blank, and it is derived and reported."],
        ["Calls", "One row per call, in order. Stations that a train runs through may be left out."],
        ["Calls", "Write 8:05, 08:05:30 or 0805. A time earlier than the one before is on the next day."],
        ["Trains", "next is the train that the unit works next. Units of one unit_type may be swapped."],
        ["Stations", "Where stabling is no, a turning unit stays on its platform."],
        [
            "Tracks",
            "List all of a station's tracks or none. pass: run through; stop: timetabled; hold: not timetabled.",
        ],
        [
            "Sections",
            "One row per pair of neighbours; from → to is down. Running times leave out starting and stopping.",
        ],
        ["Rules", "In seconds; 3 min is understood too."],
    ],
    "zh": [
        ["工作表", "填写方法"],
        [None, "示例数据为虚构。改写后运行：railmend import 文件 -o case.json"],
        [None, "只有“时刻表”必填。其他工作表可删除，单元格可留空，程序会推算并在导入报告中列出。"],
        ["时刻表", "每个车次每站一行，按运行顺序填写。通过站可以不写。"],
        ["时刻表", "时间可写作 8:05、08:05:30 或 0805。早于上一时刻的时间算作次日。"],
        ["列车", "“接续”是该车底担当的下一车次。同一车型的车底可以互换。"],
        ["车站", "“存车”为“否”时，折返车底一直占用到发线。"],
        ["股道", "一个车站的股道要么全部列出，要么不列。“待避”指时刻表以外的停车。"],
        ["区间", "相邻两站一行，起点到终点为下行。运行时间不含起停附加时分。"],
        ["规则", "单位为秒，也可写作“3分”。"],
    ],
}

_GLOSSARY = """
    Help=说明 Calls=时刻表 Trains=列车 Stations=车站 Tracks=股道 Sections=区间 Rules=规则
    train=车次 station=车站 arrival=到达 departure=出发 track=股道 unit_type=车型 next=接续 cancellable=可停运
    priority=优先级 km=里程 stabling=存车 spare_units=备用车底 direction=方向 uses=用途 from=起点 to=终点
    length_km=长度(km) tracks=单双线 min_run_down_s=下行运行时间(秒) min_run_up_s=上行运行时间(秒)
    yes=是 no=否 both=双向 down=下行 up=上行 pass=通过 stop=停车 hold=待避 single=单线 double=双线
    rule=规则 value=数值(秒) departure_headway_s=出发间隔 arrival_headway_s=到达间隔 opposing_headway_s=会车间隔
    track_clearance_s=股道间隔 min_dwell_s=最小停站时间 start_extra_s=起车附加 stop_extra_s=停车附加
    turnaround_s=折返时间 origin_occupation_s=始发占用 terminus_occupation_s=终到占用
    Avon=甲站 Brook=乙站 Castle=丙站 Dale=丁站
"""
_CHINESE = dict(pair.split("=") for pair in _GLOSSARY.split())


def template_workbook(language: str = "en") -> bytes:
    def translated(cell: Any) -> Any:
        if language != "zh" or not isinstance(cell, str):
            return cell
        return (
            cell.replace("8-car", "8编组")
            if "8-car" in cell
            else "、".join(_CHINESE.get(word, word) for word in cell.split())
        )

    sheets = {translated(title): [list(map(translated, row)) for row in rows] for title, rows in _SHEETS.items()}
    return workbook_bytes(sheets | {translated("Help"): list(_HELP[language])})
