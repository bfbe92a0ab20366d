"""Which services run on which dates, and which date is typical."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date
from statistics import median_low

from app.formats.gtfs.feed import Feed
from app.railway.errors import BadInputError

_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
_DAYS_SEARCHED = 400
_YES = ("1", "1.0")


@dataclass
class _Service:
    periods: list[tuple[date, date, list[bool]]] = field(default_factory=list)
    exceptions: dict[date, bool] = field(default_factory=dict)

    def runs_on(self, day: date) -> bool:
        if day in self.exceptions:
            return self.exceptions[day]
        return any(first <= day <= last and weekdays[day.weekday()] for first, last, weekdays in self.periods)

    def bounds(self) -> list[date]:
        added = [day for day, runs in self.exceptions.items() if runs]
        return added + [day for first, last, _ in self.periods for day in (first, last)]


class Calendar:
    def __init__(self, feed: Feed, trips: Counter[str]) -> None:
        """`trips` counts the chosen trips of each service."""
        self._trips = trips
        self._services: dict[str, _Service] = defaultdict(_Service)
        for place, (name, first, last, *days) in feed.rows(
            "calendar", f"service_id start_date end_date {_WEEKDAYS}", only=trips
        ):
            weekdays = [day in _YES for day in days]
            self._services[name].periods.append((_date(first, place), _date(last, place), weekdays))
        for place, (name, day, kind) in feed.rows("calendar_dates", "service_id date exception_type", only=trips):
            self._services[name].exceptions[_date(day, place)] = kind in _YES

    def knows(self, service: str) -> bool:
        return service in self._services

    def services_on(self, day: date) -> frozenset[str]:
        return frozenset(name for name, service in self._services.items() if service.runs_on(day))

    def period(self) -> str:
        days = [day for service in self._services.values() for day in service.bounds()]
        return f"from {min(days)} to {max(days)}" if days else "on no date"

    def typical_day(self) -> date | None:
        """A weekday with the commonest set of services, leaving aside thin days such as holidays."""
        starts = [min(bounds) for service in self._services.values() if (bounds := service.bounds())]
        if not starts:
            return None
        first = max(min(starts).toordinal(), median_low(starts).toordinal() - _DAYS_SEARCHED // 4)
        days = map(date.fromordinal, range(first, min(first + _DAYS_SEARCHED, date.max.toordinal())))
        running = {day: services for day in days if (services := self.services_on(day))}
        running = {day: services for day, services in running.items() if day.weekday() < 5} or running
        if not running:
            return None
        repeats = Counter(running.values())
        size = {services: sum(self._trips[name] for name in services) for services in repeats}
        full = [services for services in repeats if 2 * size[services] > max(size.values())]
        most = max(repeats[services] for services in full)
        commonest = sorted((services for services in full if repeats[services] == most), key=size.__getitem__)
        alike = [day for day, services in running.items() if services == commonest[len(commonest) // 2]]
        return alike[len(alike) // 2]


def _date(text: str, place: str) -> date:
    try:
        return date.fromisoformat(text.removesuffix(".0"))
    except ValueError:
        raise BadInputError(f"{place}: {text[:40]!r} is not a date; write YYYYMMDD") from None
