"""Search a design space with a quick, rough version of the theory."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import differential_evolution, minimize

from ciliasym._base.arrays import Reals
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._model.carpet import Carpet
from ciliasym._studies.design_space import DesignSpace
from ciliasym._studies.transport import wave_pumping
from ciliasym._theory.search import Search
from ciliasym._theory.theories import rough_waves_of

_GLOBAL_SHARE = 0.7
_INVALID = -2.0  # below the merit of any valid carpet


@dataclass(frozen=True, eq=False)
class Candidate:
    parameters: dict[str, float]
    carpet: Carpet
    margin: float
    merit: float


@dataclass(frozen=True, eq=False)
class Goal:
    """With `least_margin`, pump most while keeping that margin; without, the widest margin."""

    k: Reals
    theory: str
    least_margin: float | None

    def judge(self, carpet: Carpet) -> tuple[float, float]:
        """The margin, and a merit that lies in (−1, 0) until the wave is stable enough."""
        if np.linalg.norm(carpet.lattice.fold(self.k)) < np.linalg.norm(self.k) * (1 - 1e-9):
            raise InputError("the spacing is too wide for so short a wave")
        waves = rough_waves_of(carpet, self.theory)
        search = Search(waves, carpet.lattice, self.k)
        margin = search.margin()
        shortfall = (self.least_margin or 0) - margin
        if margin == 0:
            return margin, -1.0
        if shortfall > 0:
            # Relative to the rates at hand, or the search would just switch the coupling off.
            return margin, -shortfall / (shortfall + search.typical_rate)
        if self.least_margin is None:
            return margin, margin
        return margin, float(np.linalg.norm(wave_pumping(waves, carpet, self.k[None])))


def explore(
    space: DesignSpace, goal: Goal, evaluations: int, rng: int, advance: Callable[[float], None]
) -> list[Candidate]:
    """Every valid carpet tried, best first: differential evolution, then Nelder-Mead."""
    candidates, reasons = [], []

    def loss(point: Reals) -> float:
        advance(1)
        try:
            carpet = space.carpet(point)
            margin, merit = goal.judge(carpet)
        except (InputError, ConvergenceError) as error:
            reasons.append(error)
            return -_INVALID
        candidates.append(Candidate(space.parameters(point), carpet, margin, merit))
        return -merit

    # Both optimisers only compare values, so the merit's units do not matter.
    size = len(space.names)
    cube, per_variable = [(0, 1)] * size, int(np.ceil(np.sqrt(2 * evaluations) / size))
    generations = max(0, int(_GLOBAL_SHARE * evaluations / max(5, per_variable * size)) - 1)
    rough = differential_evolution(
        loss,
        cube,
        x0=space.start,
        popsize=per_variable,
        maxiter=generations,
        tol=0,
        polish=False,
        rng=rng,
    )
    if evaluations > rough.nfev:
        inward = np.diag(np.where(rough.x < 0.5, 0.05, -0.05))
        options = {"maxfev": evaluations - rough.nfev, "xatol": 1e-3, "fatol": np.inf}
        options["initial_simplex"] = np.vstack([rough.x, rough.x + inward])
        minimize(loss, rough.x, method="Nelder-Mead", bounds=cube, options=options)
    if not candidates:
        raise InputError(f"no carpet tried within the bounds is usable; for one, {reasons[0]}")
    return sorted(candidates, key=lambda candidate: -candidate.merit)
