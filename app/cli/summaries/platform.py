"""A front, and one of its plans, for the terminal."""

from collections.abc import Iterator

from app.formats.plain_text import counted
from app.formats.platforming.wording import reasons
from app.platforming.case import EVENTS
from app.platforming.result import Front
from app.railway.clock import short_clock


def headline(front: Front) -> str:
    points, proved = front.points, sum(point.proved for point in front.points)
    return f"{counted(len(points), 'plan')}, {proved} proved; least delay {points[-1].delay_s / 60:.1f} min"


def front_lines(front: Front) -> Iterator[str]:
    state = "the whole front, proved" if front.complete else "there may be better ones, or others between them"
    yield f"{front.station}: {counted(len(front.points), 'plan')}; {state}."
    yield "plan  penalty  track changes  delay (min)  of it knock-on  trains held"
    for number, point in enumerate(front.points, 1):
        proof = "proved" if point.proved else f"delay at least {point.least_delay_s / 60:.1f}"
        delays = f"{point.delay_s / 60:11.1f}  {point.knock_on_s / 60:14.1f}"
        yield f"{number:4}  {point.penalty:7}  {point.track_changes:13}  {delays}  {point.trains_held:11}  {proof}"


def plan_lines(front: Front, index: int) -> list[str]:
    lines = []
    for train, stay in zip(front.trains, front.plan(index), strict=True):
        changes = [f"track {stay.track}" + f", not {train.track}" * bool(train.track)] * (stay.track != train.track)
        for event, due in zip(EVENTS, (train.arrival, train.departure), strict=True):
            if due is not None and (time := stay.time(event)) is not None and time > due:
                changes.append(f"{event} {short_clock(time)} (+{round((time - due) / 60, 1):g} min)")
        if changes:
            lines.append(f"  {train.id}: {'; '.join(changes)}")
        if why := reasons(stay):
            lines.append(f"      {why}")
    return [f"Plan {index + 1}:", *(lines or ["  Every train runs as timetabled."])]
