"""A completed draft as a case, judged as any other case is."""

from typing import Any

from app.formats.derive.rules import ServiceKind
from app.formats.draft import Draft, DraftTrain
from app.formats.native import parse_case
from app.formats.report import Notes
from app.railway.case import Case
from app.railway.checker import require_sound_timetable
from app.railway.clock import format_clock, format_duration
from app.railway.errors import BadInputError
from app.railway.limits import MAX_HOURS
from app.railway.network import Rules

MAX_EXTRA_RUN_S = 300
_OPTIONAL_CALL_FIELDS = ("min_run_s", "min_dwell_s", "stop_id", "stop_sequence")


def assemble(draft: Draft, rules: Rules, kind: ServiceKind, notes: Notes) -> Case:
    stated = rules.model_dump()
    if "opposing_headway_s" not in draft.rules and all(section.tracks == 2 for section in draft.sections.values()):
        del stated["opposing_headway_s"]
    if derived := [f"{rule} {value}" for rule, value in stated.items() if rule not in draft.rules]:
        notes.assumed("rules", f"rules for a {kind.name} service, eased to suit the timetable: {', '.join(derived)}")
    raw = draft.rest | {"network": _network(draft, stated)}
    raw["timetable"] = raw.get("timetable", {}) | {"trains": [_train(train) for train in draft.trains]}
    raw["incident"] = {"now": "00:00"} | raw.get("incident", {})
    if "max_extra_run_s" not in raw.setdefault("policy", {}):
        raw["policy"]["max_extra_run_s"] = MAX_EXTRA_RUN_S
        text = f"a run may take {format_duration(MAX_EXTRA_RUN_S)} more than timetabled, so trains wait in stations"
        notes.assumed("policy", text)
    case = parse_case(raw, lambda warning: notes.dropped("setting", warning))
    require_sound_timetable(case)
    return case


def _network(draft: Draft, rules: dict[str, int]) -> dict[str, Any]:
    stations = [
        {
            "id": name,
            "km": station.km,
            "stabling": station.stabling,
            "spare_units": station.spare_units,
            "tracks": [
                {"id": track_name, "direction": track.direction, "uses": track.uses, "stop_id": track.stop_id}
                for track_name, track in station.tracks.items()
            ],
        }
        for name, station in draft.stations.items()
    ]
    sections = [
        {
            "from": section.from_,
            "to": section.to,
            "length_km": section.length_km,
            "tracks": section.tracks,
            "min_run_s": {"down": section.min_run_s[section.from_], "up": section.min_run_s[section.to]},
        }
        for section in draft.sections.values()
    ]
    return {"rules": rules, "stations": stations, "sections": sections}


def _train(train: DraftTrain) -> dict[str, Any]:
    if train.calls[-1].arrival >= (MAX_HOURS + 1) * 3600:
        raise BadInputError(f"{train.place}: train {train.id} runs past the limit of {MAX_HOURS} hours")
    calls = []
    for call in train.calls:
        raw: dict[str, Any] = {
            "station": call.station,
            "arrival": format_clock(call.arrival),
            "departure": format_clock(call.departure),
            "track": call.track,
            "stop": call.stop,
            "border": call.border,
        }
        for field in _OPTIONAL_CALL_FIELDS:
            if (value := getattr(call, field)) is not None:
                raw[field] = value
        calls.append(raw)
    del calls[0]["arrival"], calls[-1]["departure"]
    fields = ("id", "unit_type", "next", "cancellable", "priority", "trip")
    return {field: getattr(train, field) for field in fields} | {"calls": calls}
