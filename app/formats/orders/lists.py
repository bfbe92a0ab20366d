"""The lists of orders, and their layout as plain text."""

from collections.abc import Iterator
from dataclasses import dataclass

from app.formats.changes import Comparison
from app.formats.orders.instructions import Instruction, Instructions, for_the_crew
from app.formats.orders.phrases import LANGUAGES, Phrases
from app.formats.orders.wording import Wording
from app.formats.plain_text import one_line
from app.railway.case import Case
from app.railway.errors import BadInputError
from app.railway.incident import Delay, Disruption
from app.railway.plan import Plan

MOST_DISRUPTIONS_NAMED = 10


@dataclass(frozen=True)
class Orders:
    """Only stations and trains with something to be told are listed."""

    heading: list[str]
    by_station: dict[str, list[str]]
    """In the network's order; each list is in order of time."""
    by_train: dict[str, list[str]]
    """In order of each train's first order."""
    phrases: Phrases

    def text(self) -> str:
        lines = list(self.heading)
        for title, lists, naming in (
            (self.phrases.by_station, self.by_station, str),
            (self.phrases.by_train, self.by_train, Wording(self.phrases, 0).train),
        ):
            lines += ["", title] if lists else []
            for name, orders in lists.items():
                lines += ["", one_line(naming(name)), *(f"  {order}" for order in orders)]
        return "\n".join(lines) + "\n"


def dispatch_orders(case: Case, plan: Plan, language: str = "en", plan_name: str | None = None) -> Orders:
    if language not in LANGUAGES:
        raise BadInputError(f"language: there are no orders in {language}; there are {', '.join(LANGUAGES)}")
    comparison, say = Comparison(case, plan), LANGUAGES[language]
    wording, source = Wording(say, case.incident.now), Instructions(comparison)
    told = [found for compared in comparison.trains if (found := list(source.about(compared)))]

    def line(subject: str, instruction: Instruction) -> str:
        return one_line(subject + say.colon + wording.instruction(instruction))

    by_station: dict[str, list[str]] = {station.id: [] for station in case.network.stations}
    for instruction in sorted((one for found in told for one in found), key=lambda one: one.time):
        by_station[instruction.call.timetabled.station].append(line(wording.train(instruction.train), instruction))
    by_train, trains = {}, case.timetable.trains_by_id()
    for found in sorted(told, key=lambda found: found[0].time):
        name = found[0].train
        if found[0].call.after is None:
            origin, destination = trains[name].calls[0].station, trains[name].calls[-1].station
            by_train[name] = [
                one_line(say.cancelled_run.format(origin=origin, destination=destination) + say.full_stop)
            ]
        else:
            by_train[name] = [line(one.call.timetabled.station, one) for one in for_the_crew(found)]
    heading = [*_heading(comparison, say, wording, plan_name), *([] if told else [say.nothing_changes])]
    return Orders(list(map(one_line, heading)), {k: v for k, v in by_station.items() if v}, by_train, say)


def _heading(comparison: Comparison, say: Phrases, wording: Wording, plan_name: str | None) -> Iterator[str]:
    case = comparison.case
    yield say.title + (say.colon + case.name if case.name else "")
    if plan_name:
        yield say.plan + say.colon + plan_name
    current = sorted(_current_disruptions(comparison), key=lambda disruption: isinstance(disruption, Delay))
    yield from map(wording.disruption, current[:MOST_DISRUPTIONS_NAMED])
    if len(current) > MOST_DISRUPTIONS_NAMED:
        yield say.more_disruptions.format(len(current) - MOST_DISRUPTIONS_NAMED)
    basis = say.against_plan_in_force if case.plan_in_force else say.against_timetable
    yield basis.format(now=wording.clock(case.incident.now))


def _current_disruptions(comparison: Comparison) -> Iterator[Disruption]:
    case, sections = comparison.case, comparison.case.network.sections_by_ends()
    pending = {
        delay
        for past in comparison.past.trains.values()
        for (index, event), delay in past.delays.items()
        if past.calls[index].time(event) is None
    }
    for disruption in case.incident.disruptions:
        if isinstance(disruption, Delay):
            if disruption in pending:
                yield disruption
        elif disruption.end > case.incident.now:
            # Single track has no down line and up line, and a disruption there affects both directions.
            single = disruption.kind != "track_closure" and sections[disruption.section][0].tracks == 1
            yield disruption.model_copy(update={"direction": "both"}) if single else disruption
