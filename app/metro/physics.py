"""How long a run takes and what it draws, for each way of driving it: accelerate, hold a speed, coast, brake."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.metro.lines import RollingStock

Floats = NDArray[np.float64]

GRAVITY = 9.81
STEPS = 100
_HELD_SHARES = (1, 0.95, 0.9, 0.85, 0.8, 0.72, 0.62, 0.5, 0.35, 0.15)
_COASTING_FROM = (1, 0.7, 0.5, 0.35, 0.25, 0.15)
_SLOWEST_COASTING = 0.6
"""As a share of the held speed. Below it the train draws power again, so that it never stalls on a climb."""


@dataclass(frozen=True)
class Way:
    """One section in one direction. Limits (km/h) and gradients (per mille) each hold from their metre onwards."""

    metres: float
    top_speed_kmh: float
    limits: tuple[tuple[float, float], ...] = ()
    gradients: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class Tradeoff:
    """The drivings that no other beats in both time and energy, fastest first. Empty if the train cannot run."""

    seconds: Floats
    kwh_per_tonne: Floats


def tradeoffs(train: RollingStock, passengers: int, ways: Sequence[Way]) -> list[Tradeoff]:
    """For a full train, so that every profile can be kept at any load."""
    mass = train.mass_kg + passengers * train.passenger_kg
    step = np.array([way.metres / STEPS for way in ways])[:, None]
    slope = np.array([_slopes(way) for way in ways]) * GRAVITY
    ceiling = np.array([_limits(way) for way in ways])
    ceiling[:, -1] = 0
    braking = np.maximum(train.braking_kn * 1000 / mass + slope, 0)
    for at in reversed(range(STEPS)):
        stoppable = np.sqrt(ceiling[:, at + 1] ** 2 + 2 * braking[:, at] * step[:, 0])
        ceiling[:, at] = np.minimum(ceiling[:, at], stoppable)
    shares, coasting = (grid.ravel() for grid in np.meshgrid(_HELD_SHARES, _COASTING_FROM))
    held = ceiling.max(axis=1)[:, None] * shares
    speed, seconds, work = np.zeros_like(held), np.zeros_like(held), np.zeros_like(held)
    for at in range(STEPS):
        kmh = 3.6 * speed
        resistance = train.resistance_kn + kmh * (train.resistance_kn_per_kmh + kmh * train.resistance_kn_per_kmh2)
        drag = resistance * (1000 / mass) + slope[:, at, None]
        pull = np.minimum(train.traction_kn, train.power_kw / np.maximum(speed, 0.1)) * (1000 / mass)
        rolling = speed**2 - 2 * drag * step
        wanted = np.where(at < coasting * STEPS, held, _SLOWEST_COASTING * held) ** 2
        squared = np.minimum(np.clip(wanted, rolling, rolling + 2 * pull * step), ceiling[:, at + 1, None] ** 2)
        reached = np.sqrt(np.maximum(squared, 0))
        work += np.maximum(squared - rolling, 0) / 2
        seconds += 2 * step / np.maximum(speed + reached, 1e-9)
        if at < STEPS - 1:
            seconds[reached == 0] = np.inf
        speed = reached
    energy = work / train.efficiency / 3600  # From J/kg to kWh/t.
    return [_unbeaten(*pair) for pair in zip(seconds, energy, strict=True)]


def _limits(way: Way) -> Floats:
    """In m/s at the ends of each step: the lowest limit that touches the step on either side."""
    speeds = np.full(STEPS + 1, way.top_speed_kmh, dtype=float)
    ends = [start for start, _ in way.limits[1:]] + [way.metres]
    for (start, kmh), end in zip(way.limits, ends, strict=False):
        touched = slice(int(start / way.metres * STEPS), int(np.ceil(end / way.metres * STEPS)) + 1)
        speeds[touched] = np.minimum(speeds[touched], kmh)
    speeds /= 3.6
    return speeds


def _slopes(way: Way) -> Floats:
    if not way.gradients:
        return np.zeros(STEPS)
    marks = np.array([*(start for start, _ in way.gradients), way.metres])
    heights = np.cumsum([0, *(np.diff(marks) * [permille / 1000 for _, permille in way.gradients])])
    rises = np.diff(np.interp(np.linspace(0, way.metres, STEPS + 1), marks, heights))
    return np.asarray(rises * (STEPS / way.metres))


def _unbeaten(seconds: Floats, energy: Floats) -> Tradeoff:
    order = np.lexsort((energy, seconds))
    seconds, energy = seconds[order], energy[order]
    kept = np.isfinite(seconds) & (energy < np.minimum.accumulate(np.concatenate([[np.inf], energy[:-1]])))
    return Tradeoff(seconds[kept], energy[kept])
