"""Starting from the times of a solution that may not be valid."""

import numpy as np

from app.reschedule import queueing
from app.reschedule.incumbent import Incumbent
from app.reschedule.search import Search
from app.reschedule.tables import NONE, UNDECIDED, Solution


def follow(incumbent: Incumbent, guide: Solution, seed: int) -> None:
    """No event earlier than the guide has it keeps the guide's orders, wherever tracks and units allow."""
    tables = incumbent.tables
    events, trains = tables.events.copy(), tables.trains.copy()
    events.in_force = np.where(events.earliest == events.latest, NONE, guide.time)
    trains.in_force_unit = np.where(guide.unit == UNDECIDED, trains.in_force_unit, guide.unit)
    guided = tables._replace(events=events, trains=trains)
    for order in queueing.ORDERS:
        search = Search(guided, seed)
        if search.construct(order(guided), follow_in_force=True, deadlines=incumbent.deadlines):
            incumbent.offer_unpriced(search.best)
