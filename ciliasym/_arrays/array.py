"""What periodic and finite arrays of cilia have in common."""

from collections.abc import Callable
from functools import cached_property, partial
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from ciliasym._arrays.collective import UNSOLVED
from ciliasym._arrays.dynamics import full_equation
from ciliasym._arrays.equation import Equation, largest
from ciliasym._arrays.population import Population
from ciliasym._arrays.state import State
from ciliasym._arrays.watch import ContactWatch, can_meet
from ciliasym._base import checks, limits
from ciliasym._base.arrays import Integers, Reals
from ciliasym._base.display import Described
from ciliasym._base.errors import ConvergenceError, InputError, each_warning_once
from ciliasym._base.labels import by_site
from ciliasym._base.threads import serial_blas
from ciliasym._jit.piecewise import Piecewise, locate, piecewise, polynomial
from ciliasym._jit.program import Loop
from ciliasym._model.carpet import Carpet, may_overlap, require_roots_apart, with_way_out
from ciliasym._model.contact import require_apart, require_distinct
from ciliasym._model.lattice import Lattice
from ciliasym._model.resistance import Meeting
from ciliasym._model.stroke.functions import StrokeFunctions
from ciliasym._model.stroke.kind import AnyCilium
from ciliasym._solvers.layout import Layout

_LEAST_TOL, _MOST_TOL = 1e-12, 0.1
_LARGEST_ANGLE = 10**12  # beyond this, a number holds under four digits of a turn
_FLOAT = np.dtype(float)
_DEFINING = ("_population", "_carpet", "_positions", "_tol", "_theory", "_grid")


class Loads(NamedTuple):
    """What the cilia of an array do in some states. Each has their axes, and then its own."""

    points: Reals  # (M, 3), turned but not rooted
    forces: Reals
    rates: Reals
    power: Reals


class CiliaArray(Described):
    """Cilia rooted at `positions`, which are sites of `carpet` where there is one."""

    def __init__(
        self, population: Population, carpet: Carpet | None, positions: Reals, tol: float
    ) -> None:
        self._population, self._carpet = population, carpet
        self._positions, self._tol = positions, tol
        _ = self._equation  # so that the wait, or a refusal, comes now

    @property
    def cilium(self) -> AnyCilium:
        """The beat of every cilium, before its `turn`; of the first, where they are unlike."""
        return self._population.cilia[0]

    @property
    def cilia(self) -> tuple[AnyCilium, ...]:
        """The distinct cilia, in the order in which they first appear."""
        return self._population.cilia

    @property
    def kinds(self) -> Integers:
        """Which of `cilia` each cilium is, in `shape`."""
        return _read_only(self._population.kinds)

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
        return self._population.strength.shape

    @property
    def positions(self) -> Reals:
        """The root of each cilium, in `shape` + (2,). Length."""
        return _read_only(self._positions)

    @property
    def strength(self) -> Reals:
        """The factor on each cilium's driving force, in `shape`."""
        return _read_only(self._population.strength)

    @property
    def turn(self) -> Reals:
        """The further angle of each cilium about the vertical, in `shape`. Radians."""
        return _read_only(self._population.turn)

    @property
    def free_frequency(self) -> Reals:
        """The angular frequency of each cilium alone and at unit strength, in `shape`."""
        return self._population.each(cilium.free_frequency for cilium in self.cilia).copy()

    @property
    def collective(self) -> bool:
        """Whether the forces of the cilia are solved together, and their beats may overlap."""
        return self._population.collective

    @property
    def theory(self) -> str:
        """The theory whose equation the array follows."""
        return "imposed" if self._population.imposed else "exact"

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
            If the angles have another shape or are not finite, or beads touch.

        Warns
        -----
        ValidityWarning
            If filaments cross.

        Examples
        --------
        >>> array = cs.PeriodicArray(cs.preset("fig2e"), (2, 3), theory="leading")
        >>> array.rate(np.zeros((2, 3))).shape
        (2, 3)
        """
        state, equation = checked_state(self, "angles", angles), self._equation
        first = self.phase(state.angles) if equation.in_phases else state.angles
        coordinates = self._population.coordinates(first, state.displacement)
        rates = np.empty(state.angles.shape)
        equation.evaluator.evaluate(coordinates, equation.strength, rates.ravel())
        self._require_finite(rates, state)
        if equation.in_phases:
            stroke = self._population.strokes[0]
            rates *= stroke.rate(state.angles) / stroke.frequency
        return rates

    def _require_finite(self, rates: Reals, state: State) -> None:
        if largest(rates.ravel()) < np.inf:
            return
        gap, event = nearest_contact(self, state)
        if gap <= 0:
            raise InputError(f"in this state {event}; give one in which the beads are free")
        raise ConvergenceError(
            UNSOLVED
            if self._population.solved_together
            else "the fluid's tensor is not finite between some of these cilia; check where its "
            "formula holds"
        )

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
        strokes = self._population.strokes
        return self._population.by_kind(lambda kind, at: strokes[kind].angle(at), phases)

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
        return self._shifted(self._phase_less_angle, self._frames("angles", angles))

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
        return self._shifted(self._angle_less_phase, self._frames("phases", phases))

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
        points = self._population.points_and_forces(*self._states(angles))[0]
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
            With each cilium's turn and strength. A repeated point has no force. Collective or
            imposed cilia have their forces solved together, in each frame.
        """
        return self._points_and_forces(angles)[1]

    def _points_and_forces(self, given: ArrayLike | xr.Dataset) -> Reals:
        if self._population.solved_together:
            return np.array(loads_of(self, given)[:2])
        return self._population.points_and_forces(*self._states(given))

    def _states(self, given: ArrayLike | xr.Dataset) -> State:
        state = State.of("angles", given, self._positions, self._population.displacements)
        return State(self._frames("angles", state.angles), state.displacement)

    def _frames(self, name: str, value: ArrayLike) -> Reals:
        frames = checks.reals(name, by_site(value, self._positions))
        if frames.shape[-len(self.shape) :] != self.shape:
            raise InputError(f"{name} has shape {frames.shape}; give one that ends in {self.shape}")
        return frames

    def _shifted(self, shifts: Piecewise, frames: Reals) -> Reals:
        shifted = np.array(frames, order="C")
        _add_shifts(shifts, self.kinds.flatten(), shifted.reshape(-1, self._population.count))
        return shifted

    def _shift_table(self, function: Callable[[StrokeFunctions, Reals], Reals]) -> Piecewise:
        def shift(stroke: StrokeFunctions, at: Reals) -> list[Reals]:
            # The ones set the scale of what is negligible, even for an even beat.
            return [np.column_stack([function(stroke, at) - at, np.ones_like(at)])]

        return piecewise([partial(shift, stroke) for stroke in self._population.strokes])

    @cached_property
    def _phase_less_angle(self) -> Piecewise:
        return self._shift_table(StrokeFunctions.phase)

    @cached_property
    def _angle_less_phase(self) -> Piecewise:
        return self._shift_table(StrokeFunctions.angle)

    def _admitted(self, k: Reals) -> Reals:
        """The wavevector that fits the array, for one that is meant to."""
        return k

    @property
    def _layout(self) -> Layout:
        raise NotImplementedError

    def _assemble(self) -> Equation:
        population, layout = self._population, self._layout
        kept_apart = not (population.collective and may_overlap(population.cilia))
        if not self._carpet or (kept_apart and self.turn.any()):  # a carpet has checked the rest
            _require_room(population, layout)
        return full_equation(population, layout, self._tol_at_unit_strength)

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


def _require_room(population: Population, layout: Layout) -> None:
    require_distinct(layout.roots)
    if population.collective and may_overlap(population.cilia):
        are_lines = population.meet_by(Meeting.CROSS)  # beads may share a root, at two heights
        if len(roots := layout.roots[population.each(are_lines).ravel()]) > 1:
            lines = list(compress(population.cilia, are_lines))
            require_roots_apart(lines, Layout(roots).least_distance)
        return
    kinds, turn = population.kinds.ravel(), population.turn.ravel()
    try:
        require_apart(population.strokes, kinds, turn, layout.roots, layout.periods)
    except InputError as error:
        raise InputError(with_way_out(str(error), population.cilia)) from None


@each_warning_once()
def loads_of(array: CiliaArray, given: Any) -> Loads:
    """For frames of an array whose forces are solved together. That is done once for each."""
    population, (angles, away) = array._population, array._states(given)
    away = population.given_or_lone(angles, away)
    points, lone = population.points_and_forces(angles, away)
    forces, rates = np.zeros_like(lone), np.empty_like(angles)
    is_point = np.arange(lone.shape[-2]) < population.sources.counts.reshape(*array.shape, 1)
    for frame in np.ndindex(angles.shape[: -len(array.shape)]):
        state = State(angles[frame], away[frame] if population.displacements else None)
        rates[frame].flat, solved = array._equation.forces(population.coordinates(*state))
        array._require_finite(rates[frame], state)
        forces[frame][is_point] = population.viscosity * solved.T
    return Loads(points, forces, rates, rates * population.work(angles, away, forces - lone))


def equation_of(array: CiliaArray) -> Equation:
    return array._equation


def population_of(array: CiliaArray) -> Population:
    return array._population


def nearest_contact(array: CiliaArray, state: State) -> tuple[float, str]:
    """`ContactWatch.nearest` in this state, for cilia that can meet."""
    if not can_meet(array._population):
        return np.inf, ""
    coordinates = array._population.coordinates(*state)
    return ContactWatch(array._population, array._layout).nearest(coordinates)


def checked_state(array: CiliaArray, name: str, value: Any) -> State:
    """From angles or a frame of a run. It has a displacement just if some cilium is elastic."""
    population = array._population
    state = State(value) if _is_plain(value, array.shape) else _fully_checked(array, name, value)
    if not population.displacements:
        return state if state.displacement is None else State(state.angles)
    return State(state.angles, population.given_or_lone(*state))


def _is_plain(value: object, shape: tuple[int, ...]) -> bool:
    """Whether `value` needs no further checks, which take as long as the rates of a small array."""
    if not (type(value) is np.ndarray and value.dtype is _FLOAT and value.shape == shape):
        return False
    return largest(value.ravel()) <= _LARGEST_ANGLE


def _fully_checked(array: CiliaArray, name: str, value: Any) -> State:
    given, displacement = State.of(name, value, array._positions, array._population.displacements)
    if isinstance(value, xr.Dataset) and "time" in value["angle"].dims:
        raise InputError(f"{name} is a whole run; give one frame of it, such as run.isel(time=-1)")
    angles = checks.reals(name, given)
    if angles.shape != array.shape:
        raise InputError(
            f"{name} has shape {angles.shape}; give one angle for each cilium, in shape "
            f"{array.shape}"
        )
    limits.require_at_most(
        f"the size of {name}", np.abs(angles).max(), _LARGEST_ANGLE, "subtract whole turns"
    )
    return State(angles, displacement)


def checked_tol(tol: float, unit: str) -> float:
    value = checks.positive("tol", tol)
    if not _LEAST_TOL <= value <= _MOST_TOL:
        raise InputError(
            f"tol = {value:g} is out of range; give {_LEAST_TOL:g} (near round-off) to "
            f"{_MOST_TOL:g}, in {unit}"
        )
    return value


@Loop
def _add_shifts(shifts: Piecewise, kinds: Integers, frames: Reals) -> None:
    """One number at a time, so that no bit depends on how many frames there are."""
    for frame in frames:
        for i in range(len(frame)):
            piece, t = locate(shifts, kinds[i], frame[i])
            frame[i] += polynomial(shifts.coefficients, piece, 0, t)


def _read_only(values: Reals) -> Reals:
    view = values.view()
    view.flags.writeable = False
    return view
