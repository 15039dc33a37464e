"""What periodic and finite arrays of cilia have in common."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ciliasym._arrays.elastic.beads import Beads
from ciliasym._arrays.elastic.contact import nearest_contact
from ciliasym._arrays.members import Members, by_kind
from ciliasym._arrays.state import State
from ciliasym._base import checks, limits
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._base.labels import by_site
from ciliasym._base.threads import serial_blas
from ciliasym._model.carpet import Carpet
from ciliasym._model.lattice import Lattice
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._solvers.equation import Equation
from ciliasym._solvers.piecewise import Piecewise, piecewise, values_of
from ciliasym._solvers.population import Population

_LEAST_TOL, _MOST_TOL = 1e-12, 0.1
_LARGEST_ANGLE = 10**12  # beyond this, a number holds under four digits of a turn
_DEFINING = ("_members", "_carpet", "_positions", "_tol", "_theory", "_grid")


class CiliaArray(Described):
    """Cilia rooted at `positions`, which are sites of `carpet` where there is one."""

    def __init__(
        self, members: Members, carpet: Carpet | None, positions: Reals, tol: float
    ) -> None:
        self._members, self._carpet, self._positions, self._tol = members, carpet, positions, tol
        _ = self._equation  # so that the wait, or a refusal, comes now

    @property
    def cilium(self) -> Any:
        """The beat of every cilium, before its `turn`; of the first, where they are unlike."""
        return self._members.cilia[0]

    @property
    def cilia(self) -> tuple[Any, ...]:
        """The distinct cilia, in the order in which they first appear."""
        return self._members.cilia

    @property
    def kinds(self) -> Integers:
        """Which of `cilia` each cilium is, in `shape`."""
        return _read_only(self._members.kinds)

    @property
    def carpet(self) -> Carpet | None:
        """The carpet that the array was made from; None for plain positions."""
        return self._carpet

    @property
    def lattice(self) -> Lattice | None:
        """The lattice of that carpet; None for plain positions."""
        return self._carpet.lattice if self._carpet else None

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the angles."""
        return self._members.strength.shape

    @property
    def positions(self) -> Reals:
        """The root of each cilium, in `shape` + (2,). Length."""
        return _read_only(self._positions)

    @property
    def strength(self) -> Reals:
        """The factor on each cilium's driving force, in `shape`."""
        return _read_only(self._members.strength)

    @property
    def turn(self) -> Reals:
        """The further angle of each cilium about the vertical, in `shape`. Radians."""
        return _read_only(self._members.turn)

    @property
    def free_frequency(self) -> Reals:
        """The angular frequency of each cilium alone and at unit strength, in `shape`."""
        return np.array([each.free_frequency for each in self.cilia])[self.kinds]

    @property
    def tol(self) -> float:
        """The largest error of a rate, in units of Ω0."""
        return self._tol

    def rate(self, angles: ArrayLike | xr.Dataset) -> Reals:
        """How fast every cilium turns.

        Parameters
        ----------
        angles : array_like, in `shape`, or xarray.Dataset
            The angle φ of each cilium, in radians; beads on springs are then on their lone orbits.
            Or one frame of a run, which tells where they are.

        Returns
        -------
        ndarray, in `shape`
            dφ/dt, in radians per unit of time.

        Raises
        ------
        InputError
            If the angles have another shape, or are not finite.

        Examples
        --------
        >>> array = cs.PeriodicArray(cs.preset("fig2e"), (2, 3), theory="leading")
        >>> array.rate(np.zeros((2, 3))).shape
        (2, 3)
        """
        (given, displacement), equation = checked_state(self, "angles", angles), self._equation
        unknowns = (self.phase(given) if equation.in_phases else given).ravel()
        if self._beads:
            unknowns = np.append(unknowns, self._beads.unknowns(displacement))
        rates = np.empty(given.shape)
        equation.system.evaluate(unknowns, equation.drive, rates.ravel())
        if self._beads and not np.isfinite(rates).all():
            gap, event = contact_in(self, State(given, displacement))
            if gap <= 0:
                raise InputError(f"in this state {event}; give one in which the beads are free")
        if not ((self._trusted and not self._beads) or np.isfinite(rates).all()):
            raise ConvergenceError(
                "the fluid's tensor is not finite between some of these cilia; check where its "
                "formula holds"
            )
        if equation.in_phases:
            stroke = stroke_of(self.cilium)
            rates *= stroke.rate(given) / stroke.frequency
        return rates

    def wave(self, k: ArrayLike) -> Reals:
        """The angles of a plane wave, at which the phases are −k·r.

        Parameters
        ----------
        k : array_like, (2,)
            The wavevector, in radians per length.

        Returns
        -------
        ndarray, in `shape`
            Angles in radians, with which a run can start.

        Raises
        ------
        InputError
            If the wave does not fit a periodic array. The message names the nearest that does.

        Examples
        --------
        >>> array = cs.PeriodicArray(cs.preset("fig2e"), (4, 1), theory="leading")
        >>> (-array.phase(array.wave((np.pi / 2, 0)))[1:, 0] / np.pi).round(6)
        array([0.5, 1. , 1.5])
        """
        phases = -self._positions @ self._admitted(checks.vector("k", k))
        return self._by_kind(StrokeFunctions.angle, phases)

    def phase(self, angles: ArrayLike) -> Reals:
        """The phases φ̄, each by its own cilium's beat.

        Parameters
        ----------
        angles : array_like, (...,) + `shape`
            In radians.

        Returns
        -------
        ndarray
            In radians, with the same shape.
        """
        return self._shifted(self._leads, self._frames("angles", angles))

    def angle(self, phases: ArrayLike) -> Reals:
        """The inverse of `phase`.

        Parameters
        ----------
        phases : array_like, (...,) + `shape`
            In radians.

        Returns
        -------
        ndarray
            In radians, with the same shape.
        """
        return self._shifted(self._lags, self._frames("phases", phases))

    def points(self, angles: ArrayLike | xr.Dataset) -> Reals:
        """Where the cilia act on the fluid.

        Parameters
        ----------
        angles : array_like, (...,) + `shape`
            In radians. Or frames of a run, which also tell where beads on springs are.

        Returns
        -------
        ndarray, (...,) + `shape` + (M, 3)
            The M points of each cilium, turned and set on its root. Length. A cilium with fewer
            points than the others repeats its last.
        """
        points = self._vectors(StrokeFunctions.points, Beads.places, "edge", angles)
        points[..., :2] += self._positions[..., None, :]
        return points

    def forces(self, angles: ArrayLike | xr.Dataset) -> Reals:
        """The forces that the cilia put on the fluid at their `points`.

        Parameters
        ----------
        angles : array_like, (...,) + `shape`
            In radians. Or frames of a run, which also tell where beads on springs are.

        Returns
        -------
        ndarray, (...,) + `shape` + (M, 3)
            With each cilium's turn and strength. A repeated point has no force.
        """
        forces = self._vectors(StrokeFunctions.forces, Beads.forces, "constant", angles)
        return forces if self._beads else forces * self.strength[..., None, None]

    def _vectors(
        self,
        function: Callable[..., Reals],
        of_beads: Callable[..., Reals],
        padding: Any,
        given: Any,
    ) -> Reals:
        def padded(stroke: StrokeFunctions, at: Reals) -> Reals:
            spare = (0, 0), (0, self._population.points - stroke.geometry.count), (0, 0)
            return np.pad(function(stroke, at), spare, padding)

        state = State.of("angles", given, self._positions)
        angles = self._frames("angles", state.angles)
        if beads := self._beads:
            vectors = of_beads(beads, angles, beads.given_or_lone(state.displacement, angles))
            vectors = vectors[..., None, :]
        else:
            vectors = self._by_kind(padded, angles)
        level = (vectors[..., 0] + 1j * vectors[..., 1]) * np.exp(1j * self.turn)[..., None]
        return np.stack([level.real, level.imag, vectors[..., 2]], axis=-1)

    def _by_kind(self, function: Callable[[StrokeFunctions, Reals], Reals], at: Reals) -> Reals:
        return by_kind(function, list(map(stroke_of, self.cilia)), self.kinds, at)

    def _frames(self, name: str, value: ArrayLike) -> Reals:
        frames = checks.reals(name, by_site(value, self._positions))
        if frames.shape[-len(self.shape) :] != self.shape:
            raise InputError(f"{name} has shape {frames.shape}; give one that ends in {self.shape}")
        return frames

    def _shifted(self, table: Piecewise, frames: Reals) -> Reals:
        kinds = self._population.kinds
        shifts = values_of(
            table, np.tile(kinds, frames.size // self.strength.size), frames.flatten()
        )
        return frames + shifts.reshape(frames.shape)

    def _shift_table(self, function: Callable[[StrokeFunctions, Reals], Reals]) -> Piecewise:
        def shift(stroke: StrokeFunctions, at: Reals) -> list[Reals]:
            # The ones set the scale of what is negligible, even for an even beat.
            return [np.column_stack([function(stroke, at) - at, np.ones_like(at)])]

        return piecewise([partial(shift, stroke_of(each)) for each in self.cilia])

    @cached_property
    def _leads(self) -> Piecewise:
        return self._shift_table(StrokeFunctions.phase)

    @cached_property
    def _lags(self) -> Piecewise:
        return self._shift_table(StrokeFunctions.angle)

    def _admitted(self, k: Reals) -> Reals:
        return k

    @property
    def _periods(self) -> Reals:
        """The array repeats along these rows."""
        return np.empty((0, 2))

    @cached_property
    def _beads(self) -> Beads | None:
        return Beads.of(self._members)

    def _assemble(self) -> Equation:
        raise NotImplementedError

    @cached_property
    def _trusted(self) -> bool:
        """Whether the fluid is one of ours, which are finite everywhere."""
        return self._population.green.isotropic

    @cached_property
    def _population(self) -> Population:
        cilia, kinds, turn, strength = self._members
        return Population.of([stroke_of(each) for each in cilia], kinds, turn, strength)

    @cached_property
    def _equation(self) -> Equation:
        with serial_blas():  # its threads would change the last bits of the tables
            return self._assemble()

    @property
    def _tol_at_unit_strength(self) -> float:
        return self._tol / float(self.strength.max())

    def __getstate__(self) -> dict[str, Any]:
        """Tables are rebuilt on arrival, since they are far larger than what defines them."""
        return {name: value for name, value in vars(self).items() if name in _DEFINING}

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {' × '.join(map(str, self.shape))} cilia>"

    def _facts(self) -> dict[str, str]:
        facts = (self._carpet or self.cilium)._facts()
        if len(self.cilia) > 1:
            facts = {"unlike": f"{len(self.cilia):,} beats, of which the first is shown"} | facts
        if (self.strength != 1).any():
            facts["strength"] = f"{self.strength.min():.4g} to {self.strength.max():.4g}"
        if self.turn.any():
            facts["turn"] = "{:.4g}° to {:.4g}°".format(
                *np.degrees([self.turn.min(), self.turn.max()])
            )
        return facts | {"rates": f"to {self._tol:.3g} Ω0: {self._equation.summary}"}


def equation_of(array: CiliaArray) -> Equation:
    return array._equation


def beads_of(array: CiliaArray) -> Beads | None:
    """Those whose full motion on springs the array follows, if it does."""
    return array._beads


def contact_in(array: CiliaArray, state: Any) -> tuple[float, str]:
    """`nearest_contact`, for an array of beads on springs."""
    assert array._beads
    stretch = state.displacement[..., 0]
    return nearest_contact(array._beads, array.points(state), stretch, array._periods)


def checked_state(array: CiliaArray, name: str, value: Any) -> Any:
    """One `State`, from angles or a frame of a run. It has a displacement just if it needs one."""
    state, beads = State.of(name, value, array._positions), array._beads
    if isinstance(value, xr.Dataset) and "time" in value["angle"].dims:
        raise InputError(f"{name} is a whole run; give one frame of it, such as run.isel(time=-1)")
    angles = _checked_angles(array, name, state.angles)
    return State(angles, beads.given_or_lone(state.displacement, angles) if beads else None)


def _checked_angles(array: CiliaArray, name: str, value: Any) -> Reals:
    """One angle for each cilium."""
    plain = type(value) is np.ndarray and value.dtype == float and value.shape == array.shape
    # Full checks would rival a small rate.
    if plain and max(value.max(), -value.min()) <= _LARGEST_ANGLE:
        return value
    angles = checks.reals(name, value)
    if angles.shape != array.shape:
        raise InputError(
            f"{name} has shape {angles.shape}; give one angle for each cilium, in shape "
            f"{array.shape}"
        )
    limits.require_at_most(
        f"the size of {name}", np.abs(angles).max(), _LARGEST_ANGLE, "subtract whole turns"
    )
    return angles


def checked_tol(tol: float, unit: str) -> float:
    value = checks.positive("tol", tol)
    if not _LEAST_TOL <= value <= _MOST_TOL:
        raise InputError(
            f"tol = {value:g} is out of range; give {_LEAST_TOL:g} (near round-off) to "
            f"{_MOST_TOL:g}, in {unit}"
        )
    return value


def _read_only(values: Reals) -> Reals:
    view = values.view()
    view.flags.writeable = False
    return view
