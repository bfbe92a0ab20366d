"""Which routes of a feed are imported."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from app.formats.gtfs.feed import Feed
from app.formats.plain_text import counted
from app.formats.text import folded
from app.railway.errors import BadInputError

_RAIL = {1, 2, 12, *range(100, 200), *range(300, 500)}
_LIGHT_RAIL = {0, 5, 7, *range(900, 1000), 1400}
_MOST_LISTED = 40


class _Route(NamedTuple):
    feed: Feed
    id: str
    name: str
    type: int | None


def choose_routes(feeds: list[Feed], asked: Sequence[str]) -> tuple[Feed, set[str]]:
    """By id or else by short name. By default the railways and metros, or the trams of a feed that has none."""
    routes = [
        _Route(feed, route_id, name, int(float(kind)) if re.fullmatch(r"\d{1,4}(\.0)?", kind) else None)
        for feed in feeds
        for _, (route_id, kind, name) in feed.rows("routes", "route_id route_type", "route_short_name")
    ]
    chosen = [route for name in asked for route in _named(name, routes)]
    for types in (_RAIL, _LIGHT_RAIL):
        chosen = chosen or [route for route in routes if route.type in types]
    if not chosen:
        raise BadInputError(f"routes.txt: no route is a railway; name those to import with --route: {_listed(routes)}")
    feed, ids = chosen[0].feed, {route.id for route in chosen}
    if len(holders := {route.feed.folder for route in chosen}) > 1:
        advice = "choose one feed's routes with --route, or unpack the archive and import one feed"
        raise BadInputError(f"several feeds have such routes ({', '.join(sorted(holders))}); {advice}")
    for other in feeds:
        if other is not feed:
            feed.notes.dropped("feed", "this feed has none of the chosen routes", other.folder)
    if left := [route for route in routes if route.feed is feed and route.id not in ids]:
        why = "not asked for" if asked else "of other kinds than rail, which --route imports"
        feed.notes.dropped("route", f"{counted(len(left), 'route')} {why}: {_listed(left)}", "routes.txt")
    return feed, ids


def _named(name: str, routes: list[_Route]) -> list[_Route]:
    found = [route for route in routes if route.id == name]
    found = found or [route for route in routes if folded(name) in (folded(route.id), folded(route.name) or None)]
    if not found:
        raise BadInputError(f"--route {name}: routes.txt has no such route; it has {_listed(routes)}")
    return found


def _listed(routes: list[_Route]) -> str:
    more = f" and {len(routes) - _MOST_LISTED} more" if len(routes) > _MOST_LISTED else ""
    return ", ".join(route.id for route in routes[:_MOST_LISTED]) + more
