"""The reason for a wait, in words."""

from app.platforming.result import Cause, Stay, Wait

_CAUSES: dict[Cause, str] = {
    "track": "{train} to clear track {place}",
    "route": "{train}'s {event} to release circuit {place}",
    "headway": "the headway behind {train}'s {event}",
    "shunt_margin": "the margin between shunt and train, after {train}'s {event}",
    "order": "{train}, which is ahead on line {place}",
    "track_closed": "track {place} to reopen",
    "circuit_closed": "circuit {place} to reopen",
    "dwell": "its dwell",
    "pin": "its pinned time",
    "now": "its route to be set from now",
}


def reason(wait: Wait) -> str:
    cause = _CAUSES[wait.cause].format(train=wait.train, event=wait.train_event, place=wait.place)
    if wait.at_departure:
        return f"arrival is put back, as its dwell is fixed and its departure waits for {cause}"
    return f"{wait.event} waits for {cause}"


def reasons(stay: Stay) -> str | None:
    """A departure that is late only because the arrival was needs no reason of its own."""
    return "; ".join(reason(wait) for wait in stay.waits if wait.cause != "dwell" or len(stay.waits) == 1) or None
