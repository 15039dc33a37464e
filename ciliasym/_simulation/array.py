"""What periodic and finite arrays of cilia have in common."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import InputError
from ciliasym._base.threads import serial_blas
from ciliasym._model.bead.cilium import Cilium
from ciliasym._model.lattice import Lattice
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._simulation.assembly import Equation
from ciliasym._simulation.seeds import seed_of, stream

_LEAST_TOL, _MOST_TOL = 1e-12, 0.1
_MOST_DISORDER = 10
_LARGEST_ANGLE = 10**12  # beyond this, a number holds under four digits of a turn


class CiliaArray(Described):
    """Cilia rooted at `positions`, each driven by `strength` times the force of `cilium`."""

    def __init__(
        self, cilium: Cilium, lattice: Lattice | None, positions: Reals, tol: float, strength: Reals
    ) -> None:
        self._cilium, self._lattice, self._tol = cilium, lattice, tol
        self._positions, self._strength = positions, strength
        _ = self._equation  # so that the wait, or a refusal, comes now

    @property
    def cilium(self) -> Cilium:
        return self._cilium

    @property
    def lattice(self) -> Lattice | None:
        """The lattice of the carpet that the array was made from; None for plain positions."""
        return self._lattice

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the angles."""
        return self._strength.shape

    @property
    def positions(self) -> Reals:
        """The root of each cilium, `shape` + (2,)."""
        return _read_only(self._positions)

    @property
    def strength(self) -> Reals:
        """The factor on each cilium's driving force."""
        return _read_only(self._strength)

    @property
    def tol(self) -> float:
        """The largest error of a rate, in units of Ω0."""
        return self._tol

    def rate(self, angles: ArrayLike) -> Reals:
        """dφ/dt of every cilium, in the shape of `angles`."""
        given, equation, beat = (
            self._angles("angles", angles),
            self._equation,
            stroke_of(self._cilium),
        )
        unknowns = beat.phase(given) if equation.in_phases else given
        rates = np.empty(given.shape)
        equation.system.evaluate(unknowns.flatten(), self._drive, rates.ravel())
        return rates * beat.rate(given) / beat.frequency if equation.in_phases else rates

    def wave(self, k: ArrayLike) -> Reals:
        """The angles at which the phases are −k·r."""
        return self._cilium.angle(-self._positions @ self._admitted(checks.vector("k", k)))

    def _admitted(self, k: Reals) -> Reals:
        return k

    def _angles(self, name: str, value: Any) -> Reals:
        plain = type(value) is np.ndarray and value.dtype == float and value.shape == self.shape
        if plain and np.abs(value).max() <= _LARGEST_ANGLE:  # full checks would rival a small rate
            return value
        angles = checks.reals(name, value)
        if angles.shape != self.shape:
            raise InputError(
                f"{name} has shape {angles.shape}; give one angle for each cilium, in shape "
                f"{self.shape}"
            )
        limits.require_at_most(
            f"the size of {name}", np.abs(angles).max(), _LARGEST_ANGLE, "subtract whole turns"
        )
        return angles

    def _assemble(self) -> Equation:
        raise NotImplementedError

    @cached_property
    def _equation(self) -> Equation:
        with serial_blas():  # its threads would change the last bits of the tables
            return self._assemble()

    @cached_property
    def _drive(self) -> Reals:
        return self._strength.flatten()

    @property
    def _tol_at_unit_strength(self) -> float:
        return self._tol / float(self._strength.max())

    def __getstate__(self) -> dict[str, Any]:
        """Tables are rebuilt on arrival, since they are far larger than what defines them."""
        return {name: v for name, v in vars(self).items() if name not in ("_equation", "_drive")}

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {' × '.join(map(str, self.shape))} cilia>"

    def _facts(self) -> dict[str, str]:
        facts = self._cilium._facts() | (self._lattice._facts() if self._lattice else {})
        if (self._strength != 1).any():
            facts["strength"] = f"{self._strength.min():.4g} to {self._strength.max():.4g}"
        return facts | {"rates": f"to {self._tol:.3g} Ω0: {self._equation.summary}"}


def checked_tol(tol: float, unit: str) -> float:
    value = checks.positive("tol", tol)
    if not _LEAST_TOL <= value <= _MOST_TOL:
        raise InputError(
            f"tol = {value:g} is out of range; give {_LEAST_TOL:g} (near round-off) to "
            f"{_MOST_TOL:g}, in {unit}"
        )
    return value


def strengths(
    shape: tuple[int, ...], strength: ArrayLike | None, disorder: float, rng: Any
) -> Reals:
    """The given factors, or log-normal ones of mean 1 and standard deviation `disorder`."""
    spread = checks.non_negative("disorder", disorder)
    limits.require_at_most("disorder", spread, _MOST_DISORDER, "give strength instead")
    if strength is None:
        variance = np.log1p(spread**2)
        return stream(seed_of(rng), "disorder").lognormal(-variance / 2, np.sqrt(variance), shape)
    if spread:
        raise InputError(
            f"both strength and disorder = {spread:g} set the driving strengths; give one of them"
        )
    factors = checks.reals("strength", strength)
    if factors.shape not in ((), shape):
        raise InputError(
            f"strength has shape {factors.shape}; give one factor for each cilium, in shape {shape}"
        )
    checks.positive("the least strength", factors.min())
    return np.full(shape, factors)


def _read_only(values: Reals) -> Reals:
    view = values.view()
    view.flags.writeable = False
    return view
