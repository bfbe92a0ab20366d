"""A tiny training day, and the dispatcher's page as a user works it."""

from itertools import count

from playwright.sync_api import expect

from app.railway.clock import format_clock, parse_clock
from tests.browser.harness import HOSTILE

BLOCKAGE = {"kind": "blockage", "section": ["Birch", "Cedar"], "start": "08:30", "end": "08:44"}
"""D1 leaves Birch and reaches Cedar 10 minutes late, which costs 20."""

_AREAS = (f"desk{number}" for number in count())


def _train(name, route, start, track, **fields):
    """12 minutes from station to station, and 2 at each."""
    calls = []
    for index, station in enumerate(route):
        departure = parse_clock(start) + index * 14 * 60
        times = {"arrival": departure - 120} if index else {}
        times |= {"departure": departure} if station != route[-1] else {}
        calls.append({"station": station, "track": track} | {event: format_clock(at) for event, at in times.items()})
    return {"id": name, "unit_type": "EMU", "calls": calls, **fields}


def tiny_case():
    """Ash – Birch – Cedar, with a branch from Birch to Dale."""
    down, up = ["Ash", "Birch", "Cedar"], ["Cedar", "Birch", "Ash"]
    tracks = [{"id": track, "uses": ["pass", "stop", "hold"]} for track in "123"]
    rules = dict.fromkeys(("departure_headway_s", "arrival_headway_s"), 180)
    rules |= dict.fromkeys(("track_clearance_s", "min_dwell_s", "origin_occupation_s", "terminus_occupation_s"), 120)
    return {
        "network": {
            "rules": rules | {"start_extra_s": 60, "stop_extra_s": 60, "turnaround_s": 900},
            "stations": [{"id": station, "tracks": tracks} for station in [*down, "Dale"]],
            "sections": [
                {"from": start, "to": end, "length_km": km, "min_run_s": {"down": 600, "up": 600}}
                for start, end, km in (("Ash", "Birch", 20), ("Birch", "Cedar", 25), ("Birch", "Dale", 20))
            ],
        },
        "timetable": {
            "time_zone": "UTC",
            "trains": [
                _train("D1", down, "08:20", "1", next="U1"),
                _train("D2", down, "08:40", "1", next="U2"),
                _train(HOSTILE, down, "09:00", "1"),
                _train("U1", up, "09:50", "2"),
                _train("U2", up, "10:10", "2"),
                _train("B1", ["Birch", "Dale"], "13:00", "3"),
            ],
        },
        "incident": {"now": "00:00"},
    }


def new_day(client, content, time="08:00", date="2020-01-06"):
    """With its clock stopped. Gives its id."""
    uploaded = client.post("/timetables", files={"file": ("day.json", content)}, data={"area": next(_AREAS)})
    wanted = {"timetable_id": uploaded.raise_for_status().json()["id"], "date": date, "time_zone": "UTC"}
    activated = client.post("/days", json=wanted | {"clock": {"time": time, "running": False}})
    return activated.raise_for_status().json()["id"]


class Desk:
    def __init__(self, page):
        self.page = page
        self.side, self.lower = page.locator(".desk-side"), page.locator(".desk-lower")
        self.caption, self.decision = page.locator(".desk-caption"), page.locator(".desk-decision")
        self.diagram = page.locator(".desk-diagram .chart-scroll")
        self.gantt = self.lower.locator(".chart-scroll")
        self.diagram.locator("canvas[data-window]").wait_for()

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def tab(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()

    def find(self, train):
        self.page.get_by_label("Find a train").fill(train)
        self.page.keyboard.press("Enter")
        expect(self.page.get_by_role("tab", name=train, exact=True)).to_be_visible()

    def await_options(self):
        expect(self.side.locator("[data-state=done]")).to_be_visible()
        expect(self.caption.locator("[data-tone=info]")).to_be_visible()

    def window(self, chart=None):
        """The seconds at the two edges of what was last drawn."""
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        drawn = (chart or self.diagram).locator("canvas").get_attribute("data-window")
        return tuple(round(float(edge)) for edge in drawn.split())

    def point(self, chart, time, *rows):
        """On the named row, or midway between two."""
        (start, end), canvas = self.window(chart), chart.locator("canvas").bounding_box()
        boxes = [chart.get_by_text(row, exact=True).bounding_box() for row in rows]
        across = canvas["x"] + canvas["width"] * (parse_clock(time) - start) / (end - start)
        return across, sum(box["y"] + box["height"] / 2 for box in boxes) / len(boxes)

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=3)
        self.page.mouse.up()
