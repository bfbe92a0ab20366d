"""The words of the orders. A further language is one more `Phrases`."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Phrases:
    comma: str
    semicolon: str
    colon: str
    full_stop: str
    and_: str
    aside: str
    train: str
    track: str
    other_days: dict[int, str]
    any_day: str

    title: str
    plan: str
    against_timetable: str
    against_plan_in_force: str
    nothing_changes: str
    by_station: str
    by_train: str

    blockage: str
    speed_restriction: str
    lines: dict[str, str]
    track_closure: str
    delay: dict[str, str]
    more_disruptions: str

    cancelled: str
    cancelled_here: str
    cancelled_run: str
    reinstated: str
    hold: str
    no_hold: str
    events: dict[str, str]
    late: str
    on_time: str
    minutes: str
    seconds: str
    same_track: str
    other_track: str
    opposite_track: str
    overtaken: str
    crosses: str
    many_trains: str
    units: dict[str, str]
    unit_works: str
    unit_works_instead: str
    unit_freed: str


ENGLISH = Phrases(
    comma=", ",
    semicolon="; ",
    colon=": ",
    full_stop=".",
    and_=", ",
    aside=" ({})",
    train="{}",
    track="track {}",
    other_days={0: "{}", 1: "{} tomorrow", -1: "{} yesterday"},
    any_day="{} on day {:+}",
    title="Dispatch orders",
    plan="Plan",
    against_timetable="Changes to the timetable, as of {now}.",
    against_plan_in_force="Changes to the plan in force, as of {now}. Lateness is against the timetable.",
    nothing_changes="Nothing changes.",
    by_station="BY STATION",
    by_train="BY TRAIN",
    blockage="{a}–{b}{line} is blocked from {start} to {end}.",
    speed_restriction="{a}–{b}{line} is limited to {speed:g} km/h from {start} to {end}.",
    lines={"both": "", "down": ", down line,", "up": ", up line,"},
    track_closure="At {station}, {track} is closed from {start} to {end}.",
    delay={
        "arrival": "{train} will reach {station} at least {delay} late.",
        "departure": "{train} will leave {station} at least {delay} late.",
    },
    more_disruptions="Further disruptions: {}.",
    cancelled="cancelled",
    cancelled_here="was due {}",
    cancelled_run="Cancelled from {origin} to {destination}",
    reinstated="runs again",
    hold="hold",
    no_hold="do not hold",
    events={"arrival": "arrive {}", "departure": "depart {}", "pass": "pass {}", "end": "terminate {}"},
    late="{} late",
    on_time="on time",
    minutes="{} min",
    seconds="{} s",
    same_track="{new}",
    other_track="{new} instead of {old}",
    opposite_track="opposite {new} instead of {old}",
    overtaken="let {} go first",
    crosses="cross {}",
    many_trains="{count} trains (the last is {last})",
    units={"own": "use its own unit", "spare": "use a spare unit", "train": "use the unit of {}"},
    unit_works="its unit works {new}",
    unit_works_instead="its unit works {new} instead of {old}",
    unit_freed="its unit no longer works {old}",
)

CHINESE = Phrases(
    comma="，",
    semicolon="；",
    colon="：",
    full_stop="。",
    and_="、",
    aside="（{}）",
    train="{}次",
    track="{}道",
    other_days={0: "{}", 1: "次日{}", -1: "前一日{}"},
    any_day="{}（{:+}日）",
    title="调度命令",
    plan="调整方案",
    against_timetable="自{now}起，对图定计划调整如下。",
    against_plan_in_force="自{now}起，对现行调整计划变更如下。晚点时分按图定时刻计算。",
    nothing_changes="无变更。",
    by_station="一、各车站",
    by_train="二、各次列车",
    blockage="{a}至{b}间{line}自{start}至{end}区间封锁。",
    speed_restriction="{a}至{b}间{line}自{start}至{end}限速{speed:g} km/h。",
    lines={"both": "", "down": "下行线", "up": "上行线"},
    track_closure="{station}{track}自{start}至{end}封锁。",
    delay={"arrival": "{train}{station}预计晚到{delay}。", "departure": "{train}{station}预计晚开{delay}。"},
    more_disruptions="另有{}项。",
    cancelled="停运",
    cancelled_here="原定{}",
    cancelled_run="{origin}至{destination}间停运",
    reinstated="恢复开行",
    hold="临时停车",
    no_hold="取消临时停车",
    events={"arrival": "{}到", "departure": "{}开", "pass": "{}通过", "end": "{}终到"},
    late="晚点{}",
    on_time="正点",
    minutes="{}分",
    seconds="{}秒",
    same_track="{new}",
    other_track="由{old}变更为{new}",
    opposite_track="由{old}变更为对向到发线{new}",
    overtaken="待避{}",
    crosses="会{}",
    many_trains="{count}列（最后一列为{last}）",
    units={"own": "由原定车底担当", "spare": "启用备用车底担当", "train": "由{}车底担当"},
    unit_works="车底接续{new}",
    unit_works_instead="车底改接续{new}，不再接续{old}",
    unit_freed="车底不再接续{old}",
)

LANGUAGES = {"en": ENGLISH, "zh": CHINESE}
