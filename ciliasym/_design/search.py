"""Search a design space, judging each carpet quickly: to about four digits, on a grid of q."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import differential_evolution, minimize

from ciliasym._analysis.trial import array_admitting
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._design.space import DesignSpace
from ciliasym._flow.balance import flow_of_angle
from ciliasym._model.carpet import Carpet
from ciliasym._model.lattice import dimensions
from ciliasym._theory.search import laplacian
from ciliasym._theory.theories import rough_waves_of

_INVALID = -2.0  # below the merit of any valid carpet
_HEADROOM = 1.25  # on a required margin, as the search over all q will find a narrower one
_HALF_RING = 0.03 * np.exp(1j * np.pi * np.arange(8) / 8)[:, None].view(float)  # times 1/ℓ
_LONG_WAVES = {1: _HALF_RING[:1], 2: _HALF_RING}  # by the lattice's number of dimensions


@dataclass(frozen=True, eq=False)
class Goal:
    """With `least_margin`, pump most while keeping that margin; without, the widest margin."""

    k: Reals
    least_margin: float | None

    def merit(self, carpet: Carpet, theory: str) -> float:
        """The margin or the pumping, or a number in [−1, 0) while the wave is not stable enough."""
        lattice = carpet.lattice
        if np.linalg.norm(lattice.fold(self.k)) < np.linalg.norm(self.k) * (1 - 1e-9):
            raise InputError("the spacing is too wide for so short a wave")
        waves, (shape, k) = rough_waves_of(carpet, theory), array_admitting(lattice, self.k)
        grid = lattice.wavevectors(shape)[: shape[0] // 2 + 1].reshape(-1, 2)
        long_waves = _LONG_WAVES[dimensions(lattice)] / lattice.spacing
        groups = grid, long_waves  # apart, as "exact" is far quicker on a grid
        rates = np.concatenate([waves.growth_rate(np.broadcast_to(k, q.shape), q) for q in groups])
        typical = np.abs(rates).mean()
        if typical <= waves.tolerance:
            return -1.0
        margin = np.min((rates[0] - rates[1:]) / laplacian(lattice, np.vstack(groups)[1:]))
        if (shortfall := _HEADROOM * (self.least_margin or 0) - margin) >= 0:
            # Relative to the rates at hand, or the search would just switch the coupling off.
            return -shortfall / (shortfall + typical)
        if self.least_margin is None:
            return margin
        return float(np.linalg.norm(waves.time_average(flow_of_angle(carpet), k[None]).values))


@dataclass(frozen=True, eq=False)
class Optimiser:
    """Maximises the least merit under `theories`. Both optimisers only compare merits."""

    space: DesignSpace
    goal: Goal
    theories: tuple[str, ...]
    advance: Callable[[float], None]

    def globally(self, evaluations: int, rng: int) -> Reals:
        """The best point that differential evolution finds."""
        size = len(self.space.names)
        per_variable = int(np.ceil(np.sqrt(2 * evaluations) / size))
        best = differential_evolution(
            self._loss,
            [(0, 1)] * size,
            x0=self.space.start,
            popsize=per_variable,
            maxiter=max(0, evaluations // max(5, per_variable * size) - 1),
            tol=0,
            polish=False,
            rng=rng,
        )
        try:
            self._merit(best.x)
        except (InputError, ConvergenceError) as error:
            raise InputError(
                f"no carpet tried within the bounds is usable; in one, {error}"
            ) from None
        return best.x

    def locally(self, point: Reals, evaluations: int) -> Reals:
        """The best point that Nelder-Mead finds from `point`."""
        simplex = np.vstack([point, point + np.diag(np.where(point < 0.5, 0.05, -0.05))])
        options = {"maxfev": max(evaluations, len(simplex)), "initial_simplex": simplex}
        options |= {"xatol": 1e-3, "fatol": np.inf}
        cube = [(0, 1)] * len(point)
        return minimize(self._loss, point, method="Nelder-Mead", bounds=cube, options=options).x

    def _merit(self, point: Reals) -> float:
        carpet = self.space.carpet(point)
        return min(self.goal.merit(carpet, theory) for theory in self.theories)

    def _loss(self, point: Reals) -> float:
        self.advance(1)
        try:
            return -self._merit(point)
        except (InputError, ConvergenceError):
            return -_INVALID
