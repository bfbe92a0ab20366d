"""From what a file gives to everything that a dispatcher needs. What the file does give is kept."""

from app.formats.derive.assemble import assemble
from app.formats.derive.passing import estimate_times
from app.formats.derive.repairs import separate_trains
from app.formats.derive.routing import route_trains
from app.formats.derive.rules import derive_rules, service_kind
from app.formats.derive.runs import keep_sound_links, tidy_runs
from app.formats.derive.sections import derive_lengths, derive_running_times, lay_out_stations
from app.formats.derive.single_track import derive_single_track
from app.formats.derive.tracks import assign_tracks, fit_occupation
from app.formats.draft import Draft
from app.formats.report import Notes
from app.railway.case import Case


def derive_case(draft: Draft, notes: Notes) -> Case:
    """Each step completes the draft in place, and relies on those before it."""
    tidy_runs(draft, notes)
    keep_sound_links(draft, notes)
    kind = service_kind(draft)
    has_new_sections = route_trains(draft, notes)
    derive_lengths(draft, kind, notes)
    if has_new_sections:
        lay_out_stations(draft, notes)
    rules = derive_rules(draft, kind)
    estimate_times(draft, rules, notes)
    derive_single_track(draft, notes)
    separate_trains(draft, rules, notes)
    derive_running_times(draft, rules, notes)
    rules = fit_occupation(draft, rules)
    assign_tracks(draft, rules, kind, notes)
    return assemble(draft, rules, kind, notes)
