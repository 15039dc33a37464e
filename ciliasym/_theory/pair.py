"""Two cilia alone: how the lag between their phases drifts."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from ciliasym._base import checks
from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import InputError
from ciliasym._hydrodynamics.reductions import REDUCTIONS
from ciliasym._model.cilium import Cilium
from ciliasym._model.collisions import require_no_collision
from ciliasym._model.series import uniform_angles
from ciliasym.generated.waves import drift_term, potential_term

_NEUTRAL = 1e-9  # a drift this far below the coupling itself is taken as none


@dataclass(frozen=True, eq=False)
class Pair(Described):
    """The lag is φ̄1 − φ̄2, with cilium 2 rooted at `separation` from cilium 1. Made by `pair`."""

    cilium: Cilium
    separation: Reals
    theory: str
    _harmonics: Complexes = field(repr=False)  # frequency × H_n, on cilium 1 and on cilium 2

    def drift(self, lag: ArrayLike) -> Reals:
        """d(lag)/dt."""
        lags = checks.reals("lag", lag)
        return self._mean_drift + drift_term(*self._terms, lags[..., None]).sum(axis=-1)

    def potential(self, lag: ArrayLike) -> Reals:
        """U, with drift = −dU/d(lag) and U(0) = 0."""
        lags = checks.reals("lag", lag)
        return potential_term(*self._terms, lags[..., None]).sum(axis=-1) - self._mean_drift * lags

    @cached_property
    def stable_lags(self) -> Reals:
        """The lags in (−π, π] at which the pair locks. Empty if it slips, or if no lag drifts."""
        # The offset keeps the common roots, 0 and π, off the ends of the intervals.
        lags = 0.01 + np.append(uniform_angles(64 * self._harmonics.shape[1]), 2 * np.pi)
        drift = self.drift(lags)
        if np.abs(drift).max() <= _NEUTRAL * np.abs(self._harmonics).max():
            return np.empty(0)
        falling = np.flatnonzero((drift[:-1] > 0) & (drift[1:] <= 0))
        roots = np.array([brentq(self.drift, lags[i], lags[i + 1], xtol=1e-14) for i in falling])
        return np.sort(np.where(roots > np.pi + 1e-9, roots - 2 * np.pi, np.minimum(roots, np.pi)))

    @property
    def _mean_drift(self) -> float:
        return float((self._harmonics[0, 0] - self._harmonics[1, 0]).real)

    @property
    def _terms(self) -> tuple[Reals, Complexes, Complexes]:
        on_first, on_second = self._harmonics[:, 1:]
        return np.arange(1, len(on_first) + 1), on_first, on_second

    def _facts(self) -> dict[str, str]:
        return {
            "separation": "({:.4g}, {:.4g})".format(*self.separation),
            "theory": self.theory,
            "stable lags": ", ".join(f"{round(lag, 4) + 0:g}" for lag in self.stable_lags)
            or "none",
        }


def pair(cilium: Cilium, separation: ArrayLike, *, theory: str) -> Pair:
    """Two such cilia, the second rooted at `separation` from the first.

    "published" is the paper's limit h ≥ ℓ ≫ a, which leaves out the wall.
    """
    checks.instance("cilium", cilium, Cilium)
    offset = checks.vector("separation", separation).copy()
    if theory == "exact":
        raise InputError(
            "theory 'exact' has no drift, which is a beat average; "
            "use 'averaged', or simulate a FiniteArray of the two"
        )
    checks.choice("theory", theory, REDUCTIONS)
    require_no_collision(cilium, offset[None])
    frequency, harmonics = REDUCTIONS[theory].pair(cilium, -offset)
    return Pair(cilium, offset, theory, frequency * harmonics)
