"""How fast the dispatcher's page draws and pans a 601-train day, in Chromium without a graphics card.

python -m benchmarks.screen
"""

import statistics
import sys
import tempfile
from collections.abc import Iterator
from typing import Any

from playwright.sync_api import Page, sync_playwright

from benchmarks.common import case_path, load_case, print_table
from tests.browser.harness import QUIET, Screens, find_chromium
from tests.service.processes import Server, wait_for

CASE = "jinghu-s10-1500-120"
SIZES = (1366, 768), (1920, 1080)
WINDOWS = {"3 hours": "14:30-17:30", "whole day": "05:30-24:00"}
LOADS, FRAMES = 5, 90

NOTE_FIRST_DRAW = """
new MutationObserver((_, observer) => {
  const drawn = document.querySelector(".desk-diagram canvas[data-window]");
  if (!drawn || !document.querySelector(".desk-caption [data-tone=info]")) return;
  observer.disconnect();
  requestAnimationFrame(() => setTimeout(() => { window.drawnMs = performance.now(); }));
}).observe(document, { subtree: true, childList: true, attributes: true });
"""
"""From the start of navigation until the frame with the proposal in it has been made."""

MOVE = """async ([frames, zooming]) => {
  const canvas = document.querySelector(".desk-diagram canvas");
  const { left, top } = canvas.getBoundingClientRect();
  const at = (x) => ({ bubbles: true, cancelable: true, view: window, clientX: left + x, clientY: top + 100 });
  const nextFrame = () => new Promise(requestAnimationFrame);
  if (!zooming) canvas.dispatchEvent(new MouseEvent("mousedown", at(600)));
  let [drawn, last] = [0, canvas.dataset.window];
  const began = await nextFrame();
  for (let frame = 1; frame <= frames; frame++) {
    const there = frame <= frames / 2;
    if (zooming) canvas.dispatchEvent(new WheelEvent("wheel", { ...at(400), deltaY: there ? -6 : 6 }));
    else canvas.dispatchEvent(new MouseEvent("mousemove", at(600 - 6 * (there ? frame : frames - frame))));
    await nextFrame();
    drawn += canvas.dataset.window !== last;
    last = canvas.dataset.window;
  }
  const seconds = ((await nextFrame()) - began) / 1000;
  canvas.dispatchEvent(new MouseEvent("mouseup", at(600)));
  return drawn / seconds;
}"""
"""One movement for each frame. Only frames that show a new window count."""


def blocked_day(server: Any) -> str:
    """With its clock stopped and its solve over, so that the browser has the machine to itself."""
    incident = load_case(CASE)["incident"]
    with server.client() as client:
        timetable = client.post("/timetables", files={"file": ("jinghu.json", case_path(CASE).read_bytes())}).json()
        clock = {"time": incident["now"], "running": False}
        wanted = {"timetable_id": timetable["id"], "date": "2026-01-05", "time_zone": "Asia/Shanghai", "clock": clock}
        day = client.post("/days", json=wanted).json()
        address = f"/days/{day['id']}"
        client.put(f"{address}/settings", json=day["settings"] | {"time_limit_s": 5}).raise_for_status()
        client.put(f"{address}/disruptions/1", json={"disruption": incident["disruptions"][0]}).raise_for_status()
        wait_for(lambda: client.get(address).json()["job"]["state"] == "done", "the solve")
    return str(day["id"])


def seconds_to_draw(page: Page) -> tuple[float, float]:
    """From the start of a reload, and from the arrival of the timetable."""
    page.reload()
    drawn_ms = page.wait_for_function("() => window.drawnMs", polling=250).json_value()
    arrived_ms = page.evaluate(
        'performance.getEntriesByType("resource").find((r) => r.name.endsWith("/case")).responseEnd'
    )
    return drawn_ms / 1000, (drawn_ms - arrived_ms) / 1000


def rows(screens: Any, day: str) -> Iterator[list[str]]:
    for size in SIZES:
        for name, window in WINDOWS.items():
            page = screens.open("dispatcher", f"desk?day={day}&time={window}", size=size)
            page.add_init_script(NOTE_FIRST_DRAW)
            loads = [seconds_to_draw(page) for _ in range(LOADS)]
            seconds = [f"{statistics.median(each):.2f}" for each in zip(*loads, strict=True)]
            rates = [f"{page.evaluate(MOVE, [FRAMES, zooming]):.0f}" for zooming in (False, True)]
            page.close()
            yield [f"{size[0]}×{size[1]}, {name}", *seconds, *rates]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server, sync_playwright() as playwright:
        day = blocked_day(server)
        screens = Screens(playwright.chromium.launch(executable_path=find_chromium(), args=QUIET), server)
        print_table(
            [
                "Screen and window",
                "Reload to drawn, s",
                "Timetable received to drawn, s",
                "Panning, frames/s",
                "Zooming, frames/s",
            ],
            rows(screens, day),
        )
        if complaints := screens.close():
            sys.exit("\n".join(complaints))


if __name__ == "__main__":
    main()
