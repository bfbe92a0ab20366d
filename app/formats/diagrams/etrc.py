"""ETRC's `.trc`: a line, then each train's rows, all comma-separated."""

import math
import re
from collections import defaultdict
from itertools import pairwise

from app.formats.diagrams.lines import Journey, Line, LineStation, lay_on_lines, link_journeys
from app.formats.draft import Draft, DraftCall, DraftTrain
from app.formats.report import Notes
from app.formats.text import clean, is_blank
from app.formats.times import read_time
from app.railway.errors import BadInputError

_LINE_MARK = "***circuit***"
_TRAIN_MARK = "===train==="
_OTHER_MARK = re.compile(r"(---|\.\.\.|\*\*\*|===)[a-z]+\1")
_TURN = re.compile(r"(.+)_(\d{1,6})")
"""After a train's numbers: its unit's circuit, and its turn in that."""

Block = list[tuple[str, list[str]]]
"""The place and the fields of each line, from the mark that opens the block."""


def is_etrc(text: str) -> bool:
    return any(clean(line).lower().rstrip(",") == _LINE_MARK for line in text[:2000].splitlines())


def read_etrc(text: str, notes: Notes) -> Draft:
    blocks: dict[str, list[Block]] = {_LINE_MARK: [], _TRAIN_MARK: []}
    block: Block = []
    for number, line in enumerate(text.splitlines(), 1):
        fields = [clean(field) for field in clean(line).split(",")]
        if _OTHER_MARK.fullmatch(mark := fields[0].lower()):
            blocks.setdefault(mark, []).append(block := [])  # The other blocks hold colours and display settings.
        if any(fields):
            block.append((f"line {number}", fields))
    lines = [_line(block) for block in blocks[_LINE_MARK]]
    journeys = [_journey(block, notes) for block in blocks[_TRAIN_MARK]]
    draft, parts = lay_on_lines(lines, journeys, notes)
    circuits: dict[str, list[tuple[int, str, str]]] = defaultdict(list)
    for block, journey in zip(blocks[_TRAIN_MARK], journeys, strict=True):
        if turn := _TURN.fullmatch("".join(block[1][1][4:5])):
            circuits[turn[1]].append((int(turn[2]), journey.train.id, journey.train.place))
    for turns in circuits.values():
        for (_, before, _), (_, after, place) in pairwise(sorted(turns)):
            link_journeys(parts, before, after, place, notes)
    draft.rest["name"] = next((line.name[:200] for line in lines if line.name), None)
    return draft


def _line(block: Block) -> Line:
    headings = [fields[0] for _, fields in block[1:3] if not any(fields[1:])]
    stations = []
    for place, fields in block[1 + len(headings) :]:
        try:
            km = float(fields[1])
        except (IndexError, ValueError):
            km = math.nan
        if not fields[0] or not math.isfinite(km):
            raise BadInputError(f"{place}: expected a station and its kilometre, as in 南京,0,1,false")
        stations.append(LineStation(fields[0], km))
    return Line(headings[0] if headings else "", block[0][0], stations)


def _journey(block: Block, notes: Notes) -> Journey:
    place, numbers = block[min(1, len(block) - 1)]
    name = next((number for number in numbers[numbers[0].lower().startswith("trf") :][:3] if number), None)
    if name is None or len(block) < 2:
        raise BadInputError(f"{place}: expected a train's numbers, as in trf2,K101,K101,")
    train = DraftTrain(name, place)
    ends: list[str] = []
    for place, fields in block[2:]:
        if not train.calls and len(ends) < 2 and not any(fields[1:]):
            ends.append(fields[0])
            continue
        written = [field for field in fields[1:3] if not is_blank(field)]
        times = [time for field in written if (time := read_time(field)) is not None]
        if len(times) < len(written):
            raise BadInputError(f"{place}: expected a station and two times, as in 南京,07:30,07:38,true")
        if not times:
            notes.dropped("call", f"train {name} has no time at {fields[0]}", place)
            continue
        track = fields[5] if len(fields) > 5 and fields[5] != "NA" and not is_blank(fields[5]) else None
        train.calls.append(DraftCall(fields[0], times[0], times[-1], place, track))
    origin, destination = ends if len(ends) == 2 else ("", "")
    return Journey(train, origin, destination)
