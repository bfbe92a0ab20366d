"""The three steps of a route: out of the origin, over a section, and through a station.

Each takes a label, adds the labels that follow from the first part of its span, and gives the time at which the rest
begins. The rest waits in the queue, so a train that finds its way early never looks at the remainder of the day.
"""

import numpy as np

from app.reschedule.kernels.board import Board
from app.reschedule.kernels.jit import inline, kernel
from app.reschedule.kernels.labels import add_label
from app.reschedule.kernels.lines import ahead, behind, headway, line_position
from app.reschedule.kernels.tracks import free_windows, when_full
from app.reschedule.kernels.units import has_start, terminus_until
from app.reschedule.tables import FOREVER, NONE, OWN, Tables

_LOOK_AHEAD_S = 600
_STRANDING_COST = 1000.0
"""Steers a unit with no siding to a track from which its next train can leave. It is no part of the cost."""


@inline
def _first_part(p: Tables, b: Board, index: int, event: int) -> int:
    label = b.labels[index]
    return int(min(label.high, label.low + max(_LOOK_AHEAD_S, (label.low - p.events[event].earliest) // 4)))


@inline
def _option_cost(p: Tables, b: Board, option: int, stands: bool) -> float:
    """The true cost, and what the style adds to steer the choice."""
    row, style = p.options[option], b.style[0]
    cost: float = row.cost + row.tie
    if stands and row.passes:
        cost += style.main_track_cost
    if style.track_noise > 0:
        cost += style.track_noise * np.random.random()
    return cost


@inline
def _opposite_span(p: Tables, b: Board, call: int, option: int, stands: bool, low: int, high: int) -> tuple[int, int]:
    """The part of `low..high` in which a hold may begin, given the rules for the other direction's tracks."""
    if not p.options[option].opposite:
        return low, high
    high = min(high, p.rules[0].opposite_until - 1)
    if p.rules[0].only_when_full and low <= high:
        return when_full(p, b, call, stands, low, high, 0)
    return low, high


@kernel
def leave_origin(p: Tables, b: Board, index: int) -> int:
    label = b.labels[index]
    call, unit = label.event >> 1, label.choice
    row, high = p.calls[call], _first_part(p, b, index, label.event + 1)
    mate = p.trains[unit].last if unit >= 0 else NONE
    for option in range(row.first_option, row.end_option):
        track, latest = p.options[option].track, FOREVER
        # From `since` the unit is on this track already, so a window that covers that moment needs no more room.
        since = row.standing_since if unit == OWN else FOREVER
        if mate != NONE and b.slots[mate].track == track:
            since = b.time[2 * mate]
        if not row.stabling and (mate != NONE or since != FOREVER):
            if since == FOREVER:
                continue
            start = max(since, p.rules[0].now) if mate != NONE else since
            if not free_windows(p, b, call, track, mate, start, start, False) or b.windows[0].floor > start:
                continue
            latest = b.windows[0].ceiling
        cost = label.base + _option_cost(p, b, option, False)
        has_closures = p.tracks[track].first_closure < p.tracks[track].end_closure
        for before_now in range(1 + has_closures):
            # A closure does not bind a hold of the timetabled track that began before now.
            if before_now and (track == row.planned_track or row.fact):
                standing = unit == OWN and since != FOREVER
                latest = latest if standing else min(latest, p.rules[0].now - 1 + row.before)
                if mate != NONE and p.rules[0].now <= since < FOREVER:
                    break
            elif before_now:
                break
            earliest = label.low - row.before
            if since != FOREVER:
                earliest = since if unit == OWN else max(earliest, since)
            count = free_windows(p, b, call, track, mate, earliest, max(earliest, high), not before_now)
            for window in range(count):
                opens, closes = b.windows[window].floor, min(b.windows[window].ceiling, latest)
                if opens > earliest and unit == OWN and since != FOREVER:
                    break
                low = label.low if opens == earliest else max(label.low, opens + row.before)
                span = _opposite_span(p, b, call, option, row.always_stands, low - row.before, closes - row.before)
                span = span[0] + row.before, span[1] + row.before
                add_label(p, b, label.event + 1, row.always_stands, span, (cost, 0.0), (index, label.low, 0), option)
    return high + 1


@inline
def _suits_next_train(p: Tables, train: int, track: int) -> bool:
    if p.trains[train].next == NONE:
        return True
    start = p.calls[p.trains[p.trains[train].next].first]
    suits = False
    for option in range(start.first_option, start.end_option):
        suits |= p.options[option].track == track
    return suits


@inline
def _end_run(p: Tables, b: Board, index: int, option: int, low: int, closes: int, cost: float) -> None:
    label = b.labels[index]
    call = label.event >> 1
    train, track = p.calls[call].train, p.options[option].track
    if terminus_until(p, b, train, track, low)[0] > closes:
        return
    onward = b.runs[train].onward
    if not p.calls[call].stabling and onward != NONE and b.slots[p.trains[onward].first].track != track:
        cost += 1 + p.options[option].cost  # The onward train would have to follow.
    if not p.calls[call].stabling and not _suits_next_train(p, train, track):
        cost += _STRANDING_COST
    add_label(p, b, label.event + 1, True, (low, low), (cost + label.slope * low, 0.0), (index, low, 0), option)


@kernel
def cross_station(p: Tables, b: Board, index: int) -> int:
    label = b.labels[index]
    call, high = label.event >> 1, _first_part(p, b, index, label.event)
    row, departure, mate = p.calls[call], label.event + 1, NONE
    if row.last and b.runs[row.train].onward != NONE and has_start(p, b, b.runs[row.train].onward):
        mate = p.trains[b.runs[row.train].onward].first
    kept = label.event < b.runs[row.train].resume
    # The best way out so far, so that a station's many equal tracks make one label rather than one each.
    best_low, best_closes, best_cost = FOREVER, 0, 0.0
    for option in range(b.slots[call].option if kept else row.first_option, row.end_option):
        if kept and option > b.slots[call].option:
            break
        if not (p.options[option].stands if label.stands else p.options[option].passes):
            continue
        cost = label.base + _option_cost(p, b, option, label.stands)
        if best_low == label.low and best_closes == FOREVER and best_cost <= cost:
            continue
        for window in range(free_windows(p, b, call, p.options[option].track, mate, label.low, high, not row.begun)):
            closes = b.windows[window].ceiling
            low, last = _opposite_span(p, b, call, option, label.stands, b.windows[window].floor, min(high, closes))
            if low > last or (low >= best_low and closes <= best_closes and cost >= best_cost):
                continue
            if row.last:
                _end_run(p, b, index, option, low, closes, cost)
                continue
            if label.stands:
                waited = cost + label.slope * low, 0.0
                add_label(p, b, departure, True, (low + row.dwell, closes), waited, (index, low, FOREVER), option)
            else:
                add_label(p, b, departure, False, (low, last), (cost, label.slope), (index, low, 0), option)
            if not p.options[option].opposite and (low < best_low or (low == best_low and closes > best_closes)):
                best_low, best_closes, best_cost = low, closes, cost
    return high + 1


@inline
def _add_arrivals(
    p: Tables, b: Board, index: int, entry: tuple[int, int], exit_: tuple[int, int], slow_run: int
) -> None:
    label, rules = b.labels[index], p.rules[0]
    row, reached = p.calls[label.event >> 1], p.calls[(label.event >> 1) + 1]
    for stands in range(not reached.may_pass, 1 + reached.may_stand):
        extras = rules.start_extra * label.stands + rules.stop_extra * stands
        shortest = max(0, max(row.run_min, slow_run) + extras)
        longest = min(FOREVER, max(row.run_planned, slow_run) + row.slack + extras)
        if shortest > longest:
            continue
        low, high = max(exit_[0], entry[0] + shortest), min(exit_[1], entry[1] + longest)
        # Up to `bend` the train enters as early as it can; a later exit drags the entry along, as the run is capped.
        bend, parent = entry[0] + longest, (index, entry[0], longest)
        early = label.base + label.slope * entry[0], 0.0
        add_label(p, b, label.event + 1, stands == 1, (low, min(high, bend)), early, parent, NONE)
        dragged = label.base - label.slope * longest, label.slope
        add_label(p, b, label.event + 1, stands == 1, (max(low, bend + 1), high), dragged, parent, NONE)


@inline
def _through_gap(p: Tables, b: Board, index: int, entry: tuple[int, int], exit_: tuple[int, int], holes: int) -> None:
    """Cut the entry and exit times into cells within which the same restrictions apply."""
    row = p.calls[b.labels[index].event >> 1]
    first, end = p.lines[row.line].first_restriction, 0 if row.left else p.lines[row.line].end_restriction
    entry_low = entry[0]
    while entry_low <= entry[1]:
        entry_high = entry[1]
        for number in range(first, end):
            if p.restrictions[number].end > entry_low:
                entry_high = min(entry_high, p.restrictions[number].end - 1)
        exit_low = max(exit_[0], entry_low)
        while exit_low <= exit_[1]:
            exit_high, slow_run = exit_[1], -FOREVER
            for number in range(first, end):
                restriction = p.restrictions[number]
                if restriction.end > entry_low and restriction.start < exit_low:
                    slow_run = max(slow_run, restriction.run)
                elif restriction.end > entry_low:
                    exit_high = min(exit_high, restriction.start)
            for hole in range(holes):
                if b.windows[hole].floor > exit_low:
                    exit_high = min(exit_high, b.windows[hole].floor - 1)
                elif b.windows[hole].ceiling >= exit_low:
                    exit_high, slow_run = min(exit_high, b.windows[hole].ceiling), FOREVER
            if slow_run != FOREVER:
                _add_arrivals(p, b, index, (entry_low, entry_high), (exit_low, exit_high), slow_run)
            exit_low = exit_high + 1
        entry_low = entry_high + 1


@kernel
def cross_section(p: Tables, b: Board, index: int) -> int:
    label = b.labels[index]
    call, arrival = label.event >> 1, b.bounds[label.event + 1]
    row, start, rule = p.calls[call], label.low, p.rules[0].departure_headway
    end = b.line_shelves[row.line].first + b.line_shelves[row.line].size
    place, low, found = line_position(b, row.line, start + row.left), start, False
    while low <= label.high and not (found and low > start):
        other = b.listed[place] if place < end else NONE
        # Most gaps in a queue are too short, which one look at the next train shows.
        follows = other != NONE and not row.left and p.calls[other].heading == row.heading
        if (
            not follows
            or low + headway(p, rule, label.event, 2 * other + 1) <= b.time[2 * other + 1] + b.style[0].push_s
        ):
            entry_low, exit_low, holes = behind(p, b, call, place, low, arrival.floor)
            entry_high, exit_high, holes = ahead(p, b, call, place, label.high, arrival.ceiling, holes)
            if entry_low <= entry_high and exit_low <= exit_high:
                _through_gap(p, b, index, (entry_low, entry_high), (exit_low, exit_high), holes)
                found = True
        if other == NONE or row.left:
            return FOREVER + 1
        if follows:
            low = max(low, b.time[2 * other + 1] + headway(p, rule, 2 * other + 1, label.event))
        else:
            low = max(low, b.time[2 * other + 2])
        place += 1
    return int(low)
