"""Times at the stations for which a train has none."""

from bisect import bisect_left, insort
from collections import defaultdict
from itertools import accumulate, pairwise

from app.formats.derive.hops import observe_hops, spans
from app.formats.draft import Draft, DraftCall, DraftTrain, Pair, unordered
from app.formats.plain_text import counted
from app.formats.report import Notes
from app.railway.network import Rules

# What a passing time is charged, in seconds, for implying something that a planner would not have planned.
_OVERTAKING = 1_000
_HEAD_ON = 10_000

_STEPS_EACH_WAY = 6
_MOST_SHIFT_S = 600
_FASTEST, _SLOWEST = 0.75, 1.6
_MOST_NEIGHBOURS = 20


def estimate_times(draft: Draft, rules: Rules, notes: Notes) -> None:
    """Shares each run out over its sections, then shifts it so that trains overtake and cross at stations."""
    traffic = _Traffic(draft, rules)
    gaps = []
    for train in draft.trains:
        for span in spans(train):
            if len(span) > 2:
                gaps.append((train, span))
            else:
                traffic.add(span)
    if not gaps:
        return
    hops = observe_hops(draft)
    # Short spans have the least freedom, so they go first.
    for train, span in sorted(gaps, key=lambda gap: len(gap[1])):
        runs = [(start.station, unordered(start.station, end.station)) for start, end in pairwise(span)]
        weights: list[float] = [draft.sections[ends].min_run_s.get(start, 0) for start, ends in runs]
        if not all(weights) and all(hops[ends].timed for _, ends in runs):
            times = [hops[ends].time_s for _, ends in runs]
            weights = [max(time - rules.start_extra_s - rules.stop_extra_s, time / 2) for time in times]
        if not all(weights):
            weights = [max(0.01, draft.sections[ends].length_km or 0) for _, ends in runs]
        fitted = traffic.fit([call.station for call in span], _shared_out(train, span, weights, rules))
        for call, time in zip(span[1:-1], fitted[1:-1], strict=True):
            call.arrival, call.departure, call.estimated = time, time, True
        traffic.add(span)
    calls, trains = sum(len(span) - 2 for _, span in gaps), len({train.id for train, _ in gaps})
    text = f"{counted(calls, 'time')} of {counted(trains, 'train')} at stations where the file gives none"
    notes.assumed("passing_time", f"{text}, in proportion to the running times and clear of other trains if possible")


def _shared_out(train: DraftTrain, span: list[DraftCall], weights: list[float], rules: Rules) -> list[int]:
    total = span[-1].arrival - span[0].departure
    stands = [train.stands_at(call) for call in span]
    extras = [rules.start_extra_s * starts + rules.stop_extra_s * stops for starts, stops in pairwise(stands)]
    if 2 * sum(extras) > total:
        extras = [0] * len(extras)
    per_weight = (total - sum(extras)) / sum(weights)
    runs = (extra + weight * per_weight for extra, weight in zip(extras, weights, strict=True))
    return [span[0].departure + round(elapsed) for elapsed in accumulate(runs, initial=0.0)]


class _Traffic:
    """The runs whose times are settled, by section and direction."""

    def __init__(self, draft: Draft, rules: Rules) -> None:
        self._runs: dict[Pair, list[tuple[int, int]]] = defaultdict(list)
        self._longest: dict[Pair, int] = defaultdict(int)
        self._single = {ends for ends, section in draft.sections.items() if section.tracks == 1}
        self._headway_s = min(rules.departure_headway_s, rules.arrival_headway_s)

    def add(self, span: list[DraftCall]) -> None:
        for start, end in pairwise(span):
            way = start.station, end.station
            insort(self._runs[way], (start.departure, end.arrival))
            self._longest[way] = max(self._longest[way], end.arrival - start.departure)

    def _near(self, way: Pair, since: int, until: int) -> list[tuple[int, int]]:
        runs = self._runs[way]
        first = bisect_left(runs, (since - self._longest[way] - self._headway_s,))
        near = runs[first : bisect_left(runs, (until + self._headway_s,))][-_MOST_NEIGHBOURS:]
        return [run for run in near if run[1] > since - self._headway_s]

    def _charge(self, leaves: int, arrives: int, along: list[tuple[int, int]], against: list[tuple[int, int]]) -> int:
        charge, headway_s = 0, self._headway_s
        for other_leaves, other_arrives in along:
            entry_gap, exit_gap = leaves - other_leaves, arrives - other_arrives
            if entry_gap * exit_gap <= 0:
                charge += _OVERTAKING
            if -headway_s < entry_gap < headway_s:
                charge += headway_s - abs(entry_gap)
            if -headway_s < exit_gap < headway_s:
                charge += headway_s - abs(exit_gap)
        for other_leaves, other_arrives in against:
            charge += _HEAD_ON * (leaves <= other_arrives and other_leaves <= arrives)
        return charge

    def fit(self, stations: list[str], even: list[int]) -> list[int]:
        """The cheapest choice, by dynamic programming, among a few times either side of the even ones."""
        step = max(5, min(_MOST_SHIFT_S, (even[-1] - even[0]) // 6) // _STEPS_EACH_WAY)
        reach = step * _STEPS_EACH_WAY
        others = [
            (
                self._near(way, leaves - reach, arrives + reach),
                self._near((way[1], way[0]), leaves - reach, arrives + reach)
                if unordered(*way) in self._single
                else [],
            )
            for way, (leaves, arrives) in zip(pairwise(stations), pairwise(even), strict=True)
        ]
        if not any(self._charge(*run, *near) for run, near in zip(pairwise(even), others, strict=True)):
            return even
        best: dict[int, tuple[float, list[int]]] = {even[0]: (0, even[:1])}
        for index, near in enumerate(others, 1):
            even_run = even[index] - even[index - 1]
            times = even[-1:] if index == len(others) else range(even[index] - reach, even[index] + reach + 1, step)
            reached = {}
            for time in times:
                choices = [
                    (cost + (time - left - even_run) ** 2 / max(1, even_run) + self._charge(left, time, *near), path)
                    for left, (cost, path) in best.items()
                    if _FASTEST * even_run <= time - left <= _SLOWEST * even_run
                ]
                if choices:
                    cost, path = min(choices)
                    reached[time] = cost, [*path, time]
            best = reached
        return best[even[-1]][1]
