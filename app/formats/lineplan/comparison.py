"""Plans' figures side by side, for the terminal and the workbook."""

from collections.abc import Sequence
from typing import NamedTuple

from app.lineplan.result import Assessment

_FIGURES = (
    ("objective", "Objective (lower is better)", ".4f"),
    ("profit", "Profit", ",.0f"),
    ("passenger_hours", "Passenger hours", ",.0f"),
    ("load_spread", "Spread of station loads", ".3f"),
    ("paper_balance", "Balance, the paper's figure", ".3f"),
    ("demand", "Demand", ",.0f"),
    ("carried", "Passengers carried", ",.0f"),
    ("changing", "Passengers who change", ",.0f"),
    ("passenger_km", "Passenger-km", ",.0f"),
    ("seat_km", "Seat-km", ",.0f"),
    ("empty_seat_km", "Empty seat-km", ",.0f"),
    ("load_factor", "Load factor", ".1%"),
    ("trains", "Trains", ",.0f"),
    ("mean_train_km", "Mean run, km", ",.1f"),
    ("train_hours", "Train hours", ",.1f"),
    ("intermediate_stops", "Intermediate stops", ",.0f"),
    ("stopping_patterns", "Stopping patterns", ",.0f"),
    ("nonstop_trains", "Non-stop trains", ",.0f"),
)


class Figure(NamedTuple):
    label: str
    values: list[float]
    style: str
    """For `format`."""


def comparison(plans: Sequence[Assessment]) -> list[Figure]:
    known = [plan.scores.model_dump() | plan.indicators.model_dump() for plan in plans]
    return [Figure(label, [figures[name] for figures in known], style) for name, label, style in _FIGURES]
