"""The product's own files: `railmend-case/1` and `railmend-plan/1`."""

from pathlib import Path
from typing import Any

from app.formats.documents import Warn, blaming, fields_by_holder, misspelling, parse_document
from app.formats.files import names_a_workbook, read_bytes, write_bytes
from app.formats.json_text import parse_json, write_json
from app.railway.case import Case
from app.railway.errors import BadInputError
from app.railway.limits import MAX_CALLS, MAX_TRAINS
from app.railway.plan import Plan
from app.railway.validation import find_problems


def read_case(path: Path, warn: Warn | None = None) -> Case:
    with blaming(path):
        return parse_case(parse_json(read_bytes(path)), warn)


def read_plan(path: Path, warn: Warn | None = None) -> Plan:
    with blaming(path):
        return parse_plan(parse_json(read_bytes(path)), warn)


def parse_case(raw: Any, warn: Warn | None = None) -> Case:
    """`warn` hears of each unknown field, which is also removed from `raw`."""
    _refuse_oversize(isinstance(raw, dict) and raw.get("timetable"))
    case = parse_document(Case, raw, warn, _slip)
    if problems := find_problems(case):
        raise BadInputError(problems)
    return case


def parse_plan(raw: Any, warn: Warn | None = None) -> Plan:
    _refuse_oversize(raw)
    return parse_document(Plan, raw, warn, _slip_in_plan)


def _refuse_oversize(holder: Any) -> None:
    trains = holder.get("trains") if isinstance(holder, dict) else None
    if not isinstance(trains, list):
        return
    calls = sum(len(train["calls"]) for train in trains if isinstance(train, dict) and type(train.get("calls")) is list)
    for what, number, limit in (("trains", len(trains), MAX_TRAINS), ("calls", calls, MAX_CALLS)):
        if number > limit:
            raise BadInputError(f"{number:,} {what}, and the limit is {limit:,}")


def _slip(holder: str, field: str) -> str | None:
    """What is wrong with an unknown field, if it is one of ours misspelt, or a setting in the wrong place."""
    holders = fields_by_holder(Case)
    if homes := [home for home in ("incident", "policy", "weights", "rules") if field in holders[home]]:
        near_the_top = holder in ("", "network", "incident", "policy", "weights", "rules")
        return f"this field belongs in {homes[0]}" if near_the_top else None
    if field in ("pins", "plan_in_force", "policy"):
        return "this field belongs at the top level of the case"
    return misspelling(Case, holder, field)


def _slip_in_plan(holder: str, field: str) -> str | None:
    return _slip(holder or "plan_in_force", field)


def case_as_json(case: Case) -> dict[str, Any]:
    """Fields at their defaults are left out, but for those that other programs may rely on finding."""
    raw: dict[str, Any] = {"format": case.format} | case.model_dump(mode="json", exclude_defaults=True)
    for station, written in zip(case.network.stations, raw["network"]["stations"], strict=True):
        written["tracks"] = [
            {"id": track.id, "direction": track.direction} | rest
            for track, rest in zip(station.tracks, written["tracks"], strict=True)
        ]
    disruptions = zip(case.incident.disruptions, raw["incident"].get("disruptions", []), strict=True)
    raw["incident"]["disruptions"] = [{"kind": disruption.kind} | rest for disruption, rest in disruptions]
    if case.pins:
        raw["pins"] = [{"kind": pin.kind} | rest for pin, rest in zip(case.pins, raw["pins"], strict=True)]
    if case.plan_in_force:
        raw["plan_in_force"] = plan_as_json(case.plan_in_force)
    return raw


def plan_as_json(plan: Plan) -> dict[str, Any]:
    raw: dict[str, Any] = {"format": plan.format, "status": plan.status} | plan.model_dump(
        mode="json", exclude_defaults=True
    )
    if plan.explanation:
        raw["explanation"] = plan.explanation.model_dump(mode="json", exclude_none=True)
    return raw


def write_case(path: Path, case: Case) -> None:
    if names_a_workbook(path):
        from app.formats.workbook import write_case_workbook

        write_bytes(path, write_case_workbook(case))
    else:
        write_json(path, case_as_json(case))


def write_plan(path: Path, plan: Plan) -> None:
    write_json(path, plan_as_json(plan))
