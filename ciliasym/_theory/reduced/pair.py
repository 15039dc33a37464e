"""Two cilia alone: how the lag between their phases drifts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import quad
from scipy.optimize import brentq

from ciliasym._base import checks
from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import InputError
from ciliasym._base.threads import serial_blas
from ciliasym._hydrodynamics.reduced.reductions import REDUCTIONS
from ciliasym._hydrodynamics.reduced.validity import warn_about
from ciliasym._model.contact import require_no_collision
from ciliasym._model.series import Series, uniform_angles
from ciliasym._model.stroke.kind import AnyCilium, checked_cilia, checked_cilium, stroke_of
from ciliasym.generated.waves import drift_term, potential_term

_NEUTRAL = 1e-9  # a drift this far below the coupling itself is taken as none


@dataclass(frozen=True, eq=False)
class Pair(Described):
    """How the lag φ̄1 − φ̄2 between two cilia drifts. Made by `pair`.

    Attributes
    ----------
    cilium, second : Cilium, Filament or Stroke
        Cilium 1, at the origin, and cilium 2.
    separation : ndarray, (2,)
        The root of cilium 2. Length.
    theory : str
        The theory that gave the drift.

    Examples
    --------
    >>> cilium = cs.Cilium(radius=0.2, height=1, size=0.05, force={2: (0, 0.25)})
    >>> cs.pair(cilium, (2, 0), theory="leading").stable_lags.round(2)
    array([3.14])
    """

    cilium: AnyCilium
    separation: Reals
    theory: str
    second: AnyCilium
    _frequencies: Reals = field(repr=False)
    _couplings: Complexes = field(repr=False)  # H_n, on cilium 1 and on cilium 2

    def coupling(self, lag: ArrayLike) -> Reals:
        """H: the relative change of cilium 1's rate that cilium 2 causes.

        Parameters
        ----------
        lag : array_like
            φ̄1 − φ̄2, in radians.

        Returns
        -------
        ndarray
            A pure number for each lag.
        """
        return _coupling_series(self._couplings[0])(checks.reals("lag", lag))

    def drift(self, lag: ArrayLike) -> Reals:
        """How fast the lag changes.

        Parameters
        ----------
        lag : array_like
            φ̄1 − φ̄2, in radians.

        Returns
        -------
        ndarray
            d(lag)/dt, in radians per time.
        """
        return self._drift(checks.reals("lag", lag))

    def potential(self, lag: ArrayLike) -> Reals:
        """U, with drift = −dU/d(lag) and U(0) = 0. The pair locks in its minima.

        Parameters
        ----------
        lag : array_like
            φ̄1 − φ̄2, in radians.

        Returns
        -------
        ndarray
            In radians² per time.
        """
        lags = checks.reals("lag", lag)
        periodic = _series_of(potential_term, *self._terms)
        return periodic(lags) - periodic(np.zeros(())) - self._drift.mean * lags

    @property
    def detuning(self) -> float:
        """Cilium 1's free angular frequency less cilium 2's."""
        return float(self._frequencies[0] - self._frequencies[1])

    @cached_property
    def slip_rate(self) -> float:
        """The mean of d(lag)/dt in the long run: zero unless the pair keeps slipping."""
        drift = self._drift(self._lags)
        if drift.min() <= self._negligible and drift.max() >= -self._negligible:
            return 0.0
        slowest = self._lags[np.abs(drift).argmin()]
        turn, _ = quad(lambda lag: 1 / self.drift(lag), slowest, slowest + 2 * np.pi, limit=500)
        return 2 * np.pi / turn

    @cached_property
    def stable_lags(self) -> Reals:
        """The lags in (−π, π] at which the pair locks. Empty if it slips, or if no lag drifts."""
        lags = self._lags
        drift = self._drift(lags)
        if np.abs(drift).max() <= self._negligible:
            return np.empty(0)
        falling = np.flatnonzero((drift[:-1] > 0) & (drift[1:] <= 0))
        roots = np.array([brentq(self.drift, lags[i], lags[i + 1], xtol=1e-14) for i in falling])
        return np.sort(np.where(roots > np.pi + 1e-9, roots - 2 * np.pi, np.minimum(roots, np.pi)))

    @property
    def _lags(self) -> Reals:
        # The offset keeps the common roots, 0 and π, off the ends of the intervals.
        return 0.01 + np.append(uniform_angles(max(4096, 8 * self._drift.order)), 2 * np.pi)

    @property
    def _negligible(self) -> float:
        return _NEUTRAL * self._frequencies.max() * np.abs(self._couplings).max()

    @cached_property
    def _drift(self) -> Series:
        series = _series_of(drift_term, *self._terms)
        means = self._frequencies * self._couplings[:, 0].real
        series.coefficients[0] = self.detuning + (means[0] - means[1])
        return series

    @property
    def _terms(self) -> Complexes:
        return self._frequencies[:, None] * self._couplings[:, 1:]

    def _facts(self) -> dict[str, str]:
        units = self.cilium.units
        lags = ", ".join(f"{round(lag, 4) + 0:g}" for lag in self.stable_lags)
        facts = {
            "separation": "({:.4g}, {:.4g})".format(*self.separation),
            "theory": self.theory,
            "stable lags": lags or "none",
        }
        if units:
            facts["separation"] += f" {units.length}"
        if rate := self.slip_rate:
            facts["slip rate"] = f"{units.hertz(rate):.6g} turns/s" if units else f"{rate:.6g}"
        return facts


def _series_of(term: Callable[..., Reals], on_first: Complexes, on_second: Complexes) -> Series:
    """Σ_n term(n, lag), up to a constant. Each is a sinusoid, so three lags fix it."""
    n = np.arange(1, len(on_first) + 1)
    start, quarter, half = (term(n, on_first, on_second, turn * np.pi / n) for turn in (0, 0.5, 1))
    return Series(np.append(0, (start - half) / 2 - 1j * (quarter - (start + half) / 2)))


@serial_blas()
def pair(cilium: AnyCilium | Sequence[AnyCilium], separation: ArrayLike, *, theory: str) -> Pair:
    """Two cilia alone, and how they lock.

    Parameters
    ----------
    cilium : Cilium, Filament or Stroke, or a sequence of two
        One beat for both, or one each. Unlike cilia need "averaged", and nearly equal frequencies.
    separation : array_like, (2,)
        Where the second is rooted, seen from the first. Length.
    theory : {"averaged", "quadratic", "leading", "published"}
        "published" is the paper's limit h ≥ ℓ ≫ a, which leaves out the wall.

    Returns
    -------
    Pair

    Raises
    ------
    InputError
        If the two could touch, or the theory cannot take them.

    Warns
    -----
    ValidityWarning
        If the two are outside the range of the theory.

    Examples
    --------
    >>> cilium = cs.Cilium(radius=0.2, height=1, size=0.05, force={2: (0, -0.25)})
    >>> len(cs.pair(cilium, (0, 2), theory="averaged").stable_lags)
    1
    """
    first, second = _two_cilia(cilium)
    offset = checks.vector("separation", separation).copy()
    if theory == "exact":
        raise InputError(
            "theory 'exact' has no drift, which is a beat average; "
            "use 'averaged', or simulate a FiniteArray of the two"
        )
    reduction = REDUCTIONS[checks.choice("theory", theory, REDUCTIONS)]
    require_no_collision(stroke_of(second), offset[None], stroke_of(first))
    both = reduction.coupling(first, second, -offset), reduction.coupling(second, first, offset)
    couplings = np.array([np.pad(h, (0, max(map(len, both)) - len(h))) for h in both], complex)
    frequencies = np.array([reduction.frequency(first), reduction.frequency(second)])
    lags = uniform_angles(64)
    strengths = [np.abs(_coupling_series(each)(lags)).max() for each in couplings]
    slower = max(first, second, key=lambda cilium: stroke_of(cilium).relaxation_time)
    warn_about(slower, theory, max(strengths), float(np.linalg.norm(offset)))
    return Pair(first, offset, theory, second, frequencies, couplings)


def _coupling_series(harmonics: Complexes) -> Series:
    return Series(np.append(harmonics[0], 2 * harmonics[1:]))


def _two_cilia(cilium: object) -> list[AnyCilium]:
    if not isinstance(cilium, Sequence) or isinstance(cilium, str):
        return [checked_cilium("cilium", cilium)] * 2
    if len(cilium) != 2:
        raise InputError(f"cilium holds {len(cilium)} cilia; give one for both, or two")
    return checked_cilia("cilium", cilium)
