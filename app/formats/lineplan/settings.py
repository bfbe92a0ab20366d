"""Settings and weights by name, as a sheet or a flag gives them."""

from typing import Any

from app.formats.lineplan.draft import Draft, record
from app.formats.workbook.headings import meaning, vocabulary
from app.formats.workbook.literals import unquote
from app.formats.workbook.values import read_duration, read_number, read_whole
from app.lineplan.case import LinePlanCase, Settings, Weights
from app.railway.errors import BadInputError, did_you_mean

CASE_FORMAT = LinePlanCase.model_fields["format"].default
NAMES = vocabulary(
    format="",
    name="名称",
    description="说明",
    fleet="fleetsize 列车数上限 可用列车数",
    seats="capacity 定员",
    min_load_factor="最小上座率 最低上座率",
    max_load_factor="最大上座率 最高上座率",
    speed_kmh="speed 速度 平均速度",
    stop_s="stop stoptime 停站时间",
    change_s="change changepenalty 换乘时间 换乘惩罚",
    fare_per_km="fare 票价率",
    cost_per_train_km="开行成本",
    cost_per_stop="停站成本",
    cost_per_line="停站方式成本",
    routes_per_pair="备选径路数",
    max_detour="最大绕行系数",
    failure_samples="",
    failure_seed="",
    weights_profit="收益权重",
    weights_time="时间权重",
    weights_balance="均衡权重",
    weights_unserved="未运送权重",
    weights_balance_figure="balancefigure 均衡指标",
)


def listed(case: LinePlanCase) -> list[tuple[str, Any]]:
    texts = [("format", case.format), ("name", case.name), ("description", case.description)]
    return [*texts, *case.settings, *((f"weights.{name}", value) for name, value in case.weights)]


def apply(draft: Draft, label: str, text: str, place: str) -> None:
    if (name := meaning(label, NAMES)) is None:
        known = [*Settings.model_fields, *(f"weights.{weight}" for weight in Weights.model_fields)]
        advice = did_you_mean(label.lower(), known, cutoff=0.5) or f"; there are {', '.join(known)}"
        raise BadInputError(f"{place}: there is no setting {label[:60]!r}{advice}")
    if name == "format":
        if text != CASE_FORMAT:
            raise BadInputError(f"{place}: expected the format {CASE_FORMAT}, not {text[:60]}")
    elif name in ("name", "description"):
        setattr(draft, name, unquote(text))
    elif name.startswith("weights_"):
        changed = {name.removeprefix("weights_"): _value(name, label, text, place)}
        draft.weights = record(Weights, place, **draft.weights.model_dump() | changed)
    else:
        draft.settings = record(
            Settings, place, **draft.settings.model_dump() | {name: _value(name, label, text, place)}
        )


def _value(name: str, label: str, text: str, place: str) -> float | str:
    try:
        if name == "weights_balance_figure":
            return text.lower()
        if name.endswith("_s"):
            return read_duration(text, label)
        if name in ("fleet", "seats"):
            return read_whole(text)
        return read_number(text[:-1]) / 100 if text.endswith("%") else read_number(text)
    except ValueError as error:
        raise BadInputError(f"{place}: {label}: {error}") from None
