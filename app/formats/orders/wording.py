"""Instructions and disruptions as sentences."""

from app.formats.changes import ComparedCall
from app.formats.orders.instructions import Instruction
from app.formats.orders.phrases import Phrases
from app.formats.times import DAY_S
from app.railway.clock import short_clock
from app.railway.incident import Blockage, Delay, Disruption, TrackClosure

MOST_TRAINS_NAMED = 4


class Wording:
    def __init__(self, phrases: Phrases, now: int) -> None:
        self._say, self._today = phrases, now // DAY_S

    def clock(self, time: int) -> str:
        """As the clock on the wall shows it: nobody reads out 25:10."""
        day = time // DAY_S - self._today
        return self._say.other_days.get(day, self._say.any_day).format(short_clock(time % DAY_S), day)

    def train(self, name: str) -> str:
        return _titled(self._say.train, name)

    def _track(self, name: str) -> str:
        return _titled(self._say.track, name)

    def _duration(self, seconds: int) -> str:
        return self._say.minutes.format(seconds // 60) if seconds >= 60 else self._say.seconds.format(seconds)

    def disruption(self, disruption: Disruption) -> str:
        say = self._say
        if isinstance(disruption, Delay):
            train, delay = self.train(disruption.train), self._duration(disruption.delay_s)
            return say.delay[disruption.event].format(train=train, station=disruption.station, delay=delay)
        period = {"start": self.clock(disruption.start), "end": self.clock(disruption.end)}
        if isinstance(disruption, TrackClosure):
            return say.track_closure.format(station=disruption.station, track=self._track(disruption.track), **period)
        place = {"a": disruption.section[0], "b": disruption.section[1], "line": say.lines[disruption.direction]}
        if isinstance(disruption, Blockage):
            return say.blockage.format(**place, **period)
        return say.speed_restriction.format(speed=disruption.speed_kmh, **place, **period)

    def instruction(self, instruction: Instruction) -> str:
        say, call = self._say, instruction.call
        if call.after is None:
            return (
                say.cancelled
                + say.aside.format(say.cancelled_here.format(self.clock(instruction.time)))
                + say.full_stop
            )
        clauses = [say.reinstated] if "reinstated" in call.changes else []
        if call.events_to_come():
            clauses.append(say.comma.join([*self._times(call), self._track_taken(call, call.after.track)]))
        for phrase, trains in ((say.overtaken, instruction.overtaken_by), (say.crosses, instruction.crosses)):
            if trains:
                clauses.append(phrase.format(self._trains(trains)))
        if unit := instruction.unit:
            clauses.append(say.units[unit.source].format(self.train(unit.train or "")))
        if instruction.onward:
            old, new = instruction.onward
            phrase = say.unit_works_instead if old and new else say.unit_works if new else say.unit_freed
            clauses.append(phrase.format(old=self.train(old or ""), new=self.train(new or "")))
        return say.semicolon.join(clauses) + say.full_stop

    def _times(self, call: ComparedCall) -> list[str]:
        """With the lateness after the last time that changes."""
        say, activity = self._say, call.activity
        words = [say.hold] if activity == "hold" else [say.no_hold] if "pass" in call.changes else []
        events = call.events_to_come()[-1:] if activity == "pass" else call.events_to_come()
        changed = [event for event, _ in events if event in call.changes]
        for event, time in events:
            words.append(say.events[activity if activity in ("pass", "end") else event].format(self.clock(time)))
            if changed[-1:] == [event]:
                late_s = call.delay_s(event)
                words[-1] += say.aside.format(say.late.format(self._duration(late_s)) if late_s else say.on_time)
        return words

    def _track_taken(self, call: ComparedCall, track: str) -> str:
        say = self._say
        phrase = say.other_track if "track" in call.changes else say.same_track
        phrase = say.opposite_track if "opposite_track" in call.changes else phrase
        return phrase.format(new=self._track(track), old=self._track((call.before or call.timetabled).track))

    def _trains(self, names: list[str]) -> str:
        if len(names) > MOST_TRAINS_NAMED:
            return self._say.many_trains.format(count=len(names), last=self.train(names[-1]))
        return self._say.and_.join(map(self.train, names))


def _titled(phrase: str, name: str) -> str:
    """A track that the timetable calls 3道 or Track 3 does not get the word a second time."""
    before, after = (word.strip() for word in phrase.split("{}"))
    return name if name.lower().startswith(before) and name.endswith(after) else phrase.format(name)
