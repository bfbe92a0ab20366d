"""A convex quadratic programme, its solution by OSQP, and a lower bound that holds however inexact that is."""

from dataclasses import dataclass, replace

import numpy as np
import osqp
from scipy import sparse

from app.metro.optimiser.stage import Array

_MOST_ITERATIONS = 1000
_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Solution:
    point: Array
    bound: float


@dataclass(frozen=True)
class Quadratic:
    """Minimise `value + slope·x + x·curvature·x / 2` with `rows·x` from `lower` to `upper`, and x in a finite box."""

    curvature: sparse.csr_matrix
    slope: Array
    value: float
    rows: sparse.csr_matrix
    lower: Array
    upper: Array
    lowest: Array
    highest: Array

    def part(self, variables: slice, rows: slice) -> "Quadratic":
        return Quadratic(
            self.curvature[variables, variables],
            self.slope[variables],
            0,
            self.rows[rows, variables],
            self.lower[rows],
            self.upper[rows],
            self.lowest[variables],
            self.highest[variables],
        )

    def with_rows(self, rows: sparse.csr_matrix, lower: Array) -> "Quadratic":
        return replace(
            self,
            rows=sparse.vstack([self.rows, rows], format="csr"),
            lower=np.concatenate([self.lower, lower]),
            upper=np.concatenate([self.upper, np.full(len(lower), np.inf)]),
        )

    def solve(self, seconds: float) -> Solution:
        solver = osqp.OSQP(algebra="builtin")
        solver.setup(
            sparse.triu(self.curvature, format="csc"),
            self.slope,
            sparse.vstack([self.rows, sparse.identity(len(self.slope), format="csr")], format="csr").tocsc(),
            np.concatenate([self.lower, self.lowest]),
            np.concatenate([self.upper, self.highest]),
            verbose=False,
            eps_abs=_TOLERANCE,
            eps_rel=_TOLERANCE,
            max_iter=_MOST_ITERATIONS,
            adaptive_rho_interval=25,  # In iterations, so that the answer does not depend on the clock.
            check_dualgap=False,
            time_limit=max(seconds, 1e-3),
        )
        found = solver.solve(raise_error=False)
        point, prices = np.array(found.x, dtype=float), np.array(found.y, dtype=float)[: len(self.lower)]
        if not (np.abs(point).max() < 1e8 and np.isfinite(prices).all()):
            point, prices = np.zeros_like(self.slope), np.zeros_like(self.lower)
        return Solution(np.clip(point, self.lowest, self.highest), self._bound(point, prices))

    def _bound(self, point: Array, prices: Array) -> float:
        """Weak duality, with the objective replaced by its tangent at `point`, which lies under it everywhere."""
        side = np.where(prices > 0, self.upper, self.lower)
        prices, side = np.where(np.isfinite(side), prices, 0), np.where(np.isfinite(side), side, 0)
        bent = self.curvature @ point
        residual = self.slope + bent + self.rows.T @ prices
        in_box = np.minimum(residual * self.lowest, residual * self.highest).sum()
        return float(self.value - (point * bent).sum() / 2 - (prices * side).sum() + in_box)
