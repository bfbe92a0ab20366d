"""The words around the plot: the title above it; the legend and the notes below."""

from collections.abc import Collection
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from app.formats.plain_text import counted
from app.formats.time_distance.corridor import place_of
from app.formats.time_distance.frame import Frame
from app.formats.time_distance.scene import Scene
from app.formats.time_distance.svg import add, group, shortened, text_width
from app.formats.time_distance.symbols import INK, MEANINGS, MUTED, RED, Pen
from app.formats.time_distance.trouble import MOST_CONFLICTS_DRAWN, MOST_CONFLICTS_LISTED, draw_badge, shown_conflicts
from app.railway.clock import short_clock

FONT, LINE_HEIGHT = 11, 17
WIDEST_TEXT = 1500
"""On a wide diagram the words stay within the first screen."""
MOST_DISRUPTIONS_LISTED = 4


@dataclass(frozen=True)
class Note:
    text: str
    badge: int | None = None


def title_of(scene: Scene) -> str:
    first, last = scene.corridor.stations[0], scene.corridor.stations[-1]
    return scene.case.name or (f"Loop from {first}" if first == last else f"{first}–{last}")


def draw_title(sheet: Element, scene: Scene, frame: Frame, plan_name: str | None) -> None:
    heading, width = group(sheet, "heading"), min(frame.width - 2 * frame.margin, WIDEST_TEXT)
    x, y = frame.margin, frame.margin + 15
    add(heading, "text", shortened(title_of(scene), 17, width * 0.9), x=x, y=y, font_size=17, font_weight="bold")
    total, conflicts = len(scene.trains), len(scene.verdict.conflicts)
    subject = "Plan" if scene.has_plan else "Plan in force" if scene.case.plan_in_force else "Timetable"
    if scene.has_plan and plan_name:
        subject += " " + shortened(plan_name, 12, 240)
    verdict = f"keeps every rule, cost {scene.verdict.cost:,.2f}" if scene.has_plan else "no conflicts"
    if conflicts:
        verdict = ("NOT VALID, " if scene.has_plan else "") + counted(conflicts, "conflict")
    line = add(heading, "text", x=x, y=y + 19, font_size=12, fill=MUTED)
    add(line, "tspan", f"{subject}: {verdict}", fill=RED if conflicts else INK, font_weight="bold")
    facts = [
        f"{short_clock(scene.start)}–{short_clock(scene.end)}",
        (f"{len(scene.journeys):,} of " if len(scene.journeys) < total else "") + counted(total, "train"),
        f"now {short_clock(scene.case.incident.now)}",
    ]
    add(line, "tspan", "".join(f" · {fact}" for fact in facts))


def notes_on(scene: Scene) -> list[Note]:
    """The disruptions and the conflicts in words, with a count of any that the diagram leaves out."""
    notes, unseen = [], 0
    for position, disruption in enumerate(scene.disruptions):
        seen = any(scene.shows(place_of(disruption), *period) for period in scene.periods(disruption))
        if position < MOST_DISRUPTIONS_LISTED:
            text = disruption.describe().removeprefix("the ")
            notes.append(Note(text[0].upper() + text[1:] + ("." if seen else " (outside this diagram).")))
        else:
            unseen += not seen
    if (more := len(scene.disruptions) - MOST_DISRUPTIONS_LISTED) > 0:
        outside = f", {unseen:,} outside this diagram" if unseen else ""
        notes.append(Note(f"And {counted(more, 'more disruption')}{outside}."))
    shown, total = shown_conflicts(scene), len(scene.verdict.conflicts)
    listed = shown[:MOST_CONFLICTS_LISTED]
    notes += [Note(str(conflict), position) for position, conflict in enumerate(listed, start=1)]
    if more := total - len(listed):
        unseen = total - min(len(shown), MOST_CONFLICTS_DRAWN)
        outside = f", {unseen:,} not drawn here" if unseen else ""
        notes.append(Note(f"And {counted(more, 'more conflict')}{outside}."))
    return notes


def _legend_places(kinds: Collection[str], width: float) -> dict[str, tuple[float, int]]:
    """Each entry's distance from the left, and its line."""
    places: dict[str, tuple[float, int]] = {}
    x, line = 0.0, 0
    for kind, meaning in MEANINGS.items():
        if kind in kinds:
            needed = 30 + text_width(meaning, FONT)
            if x + needed > min(width, WIDEST_TEXT):
                x, line = 0, line + 1
            places[kind] = x, line
            x += needed + 10
    return places


def most_footer_height(notes: list[Note], width: float) -> float:
    """With every sign in the legend, and a line of remarks."""
    return LINE_HEIGHT * (max(line for _, line in _legend_places(MEANINGS, width).values()) + 2 + len(notes)) + 12


def draw_footer(sheet: Element, frame: Frame, pen: Pen, notes: list[Note]) -> float:
    """Gives the height at which it ends."""
    width, top = min(frame.width - 2 * frame.margin, WIDEST_TEXT), frame.bottom + 36
    legend, places = group(sheet, "legend", font_size=FONT, color=INK), _legend_places(pen.used, width)
    y = top
    for kind, meaning in MEANINGS.items():
        if kind in places:
            x, y = frame.margin + places[kind][0], top + places[kind][1] * LINE_HEIGHT
            pen.sample(legend, kind, x, y)
            add(legend, "text", meaning, x=x + 30, y=y + 4)
    layer, y = group(sheet, "notes", font_size=FONT), y + 4
    for note in notes:
        y += LINE_HEIGHT
        indent = 18 if note.badge else 0
        if note.badge:
            draw_badge(layer, note.badge, frame.margin + 7, y)
        add(layer, "text", shortened(note.text, FONT, width - indent), x=frame.margin + indent, y=y + 4)
    return y + 6
