"""The paths of fluid particles through a run."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.integrate import LSODA

from ciliasym._arrays.array import CiliaArray, checked_tol, population_of
from ciliasym._arrays.description import RunDescription
from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._arrays.runs import array_of
from ciliasym._base import checks, limits
from ciliasym._base.arrays import Booleans, Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import ConvergenceError, InputError, each_warning_once
from ciliasym._base.memory import require_memory
from ciliasym._base.progress import progress
from ciliasym._base.threads import serial_blas
from ciliasym._flow.field import PointForces
from ciliasym._flow.flow import flowing_state
from ciliasym._flow.motion import Motion
from ciliasym._flow.planned import PlannedFlow
from ciliasym._model import plane
from ciliasym._model.fluid import in_fluid
from ciliasym._model.lattice import box_periods
from ciliasym._model.scales import with_units
from ciliasym._model.series import uniform_angles
from ciliasym._model.stroke.functions import StrokeFunctions

_BEAT = uniform_angles(32)
_LEAST_STEPS = 64  # in a beat, so that the cilia move along nearly straight lines in each
_MOST_STEPS = 20_000  # in a beat, on average
_USUAL_FLOWS = 500  # evaluated in a beat
_FLOW_OVERHEAD = 5_000  # of each, in tensors
_FURTHEST = 1e9  # sizes of the beat; beyond, round-off blurs a particle's motion
_LEAK = 1e4  # times tol: a particle so far through a boundary did not get there by a step's error


@serial_blas()
@each_warning_once()
def tracers(run: xr.Dataset, starts: ArrayLike, *, tol: float = 1e-7) -> xr.Dataset:
    """Follow particles of fluid through a simulated run.

    The cilia are interpolated between the frames, and the particles move with their `flow`.
    Inside a bead or a filament, the flow of its point forces fades to nothing. A path that enters
    one stays finite, but means little from then on, and is marked as `touched`.

    Parameters
    ----------
    run : xarray.Dataset
        What `simulate` returned under the full equation, or a stretch of its time. Its frames must
        resolve the beat: `frames_per_beat=32` usually does.
    starts : array_like, (N, 3)
        Where the particles are at the first frame. Length.
    tol : float
        The largest error of a step, as a share of the amplitude of the beat.

    Returns
    -------
    xarray.Dataset
        `x`, `y` and `z` over the run's `time` and each `particle`. They are not folded back into a
        periodic box. `touched` says which particles entered a cilium, and `touch_time` when they
        first did; it is infinite for the others. The attribute `frame_error` is about how far the
        cilia's phases are off between frames, in radians.

    Raises
    ------
    InputError
        If the frames do not resolve the beat; the message names a `frames_per_beat` that does. If
        the run was observed or follows a reduced theory. Otherwise as `flow` does.
    LimitError
        If the paths would take more than about an hour.
    ConvergenceError
        If no step keeps to `tol`.

    Examples
    --------
    >>> array = cs.FiniteArray(cs.Cilium(radius=0.2, height=1, size=0.05), [(0, 0)])
    >>> run = cs.simulate(array, [0], beats=2, frames_per_beat=32)
    >>> paths = cs.tracers(run, [(0, 0, 1.5)])
    >>> round(paths["x"][-1, 0].item(), 3), paths["touched"].item()
    (-0.049, False)
    """
    tol, array = checked_tol(tol, "amplitudes of the beat"), _array_of(run)
    starts = np.atleast_2d(in_fluid("starts", starts, array.cilium.fluid))
    if starts.ndim != 2 or not starts.size:
        raise InputError(f"starts has shape {starts.shape}; give one or more places, as (N, 3)")
    times = run["time"].values
    require_memory(
        f"following {len(starts):,} particles through {len(times):,} frames",
        len(times) * (3 * len(starts) + 16 * array.strength.size),
        "use fewer particles, or a shorter stretch of the run",
    )
    particles = _Particles(array, flowing_state(array, run.isel(time=0)), starts, tol)
    particles.require_affordable(times[-1] - times[0])
    motion = Motion(run, array)
    motion.require_resolved()
    paths, touch_times = particles.follow(motion)
    attributes = {"kind": "tracers", "tol": tol, "frame_error": motion.error}
    return _dataset(run, paths, times[0] + touch_times).assign_attrs(attributes)


def _array_of(run: xr.Dataset) -> Any:
    """The array of a run that particles can be followed through."""
    description = RunDescription.of(run)
    if not description.is_observed and not description.follows_the_beat:
        raise InputError(
            f"a run of theory {description.theory!r} holds the lags between cilia, and not their "
            "motion within a beat, which carries the particles; simulate on from one of its "
            "frames with theory='exact' and frames_per_beat=32"
        )
    array = array_of(run)
    if run.sizes.get("time", 0) < 2 or "time" not in run.coords:
        raise InputError("the run has under two frames along 'time'; give a stretch of a run")
    steps = np.diff(checks.reals("the run's time", run["time"].values))
    if (steps <= 0).any():
        raise InputError(
            "the run's time does not rise from each frame to the next; give one run, with its "
            'frames in order and each once, as run.sortby("time").drop_duplicates("time") does'
        )
    return array


def _dataset(run: xr.Dataset, paths: Reals, touch_times: Reals) -> xr.Dataset:
    description = RunDescription.of(run)
    variables: dict[str, Any] = {
        name: (("time", "particle"), paths[..., axis], {"long_name": f"{name} of the particle"})
        for axis, name in enumerate("xyz")
    }
    variables["touched"] = "particle", np.isfinite(touch_times), {"long_name": "entered a cilium"}
    variables["touch_time"] = "particle", touch_times, {"long_name": "when it first did"}
    roots = {f"root_{name}": ("cilium", run[name].values.flatten()) for name in "xy"}
    coordinates = {"time": run["time"].values, **roots}
    dataset = xr.Dataset(variables, coordinates, description.attributes())
    lengths = dict.fromkeys([*"xyz", *roots], "length")
    return with_units(dataset, description.units, time="time", touch_time="time", **lengths)


class _Particles:
    """Particles at `starts`, among the cilia of an array that is first in `state`."""

    def __init__(self, array: CiliaArray, state: Any, starts: Reals, tol: float) -> None:
        self._array, self._starts, self._tol = array, starts, tol
        self._population = population = population_of(array)
        self._green = population.sources.green.at_points
        self._bounds = (0.0 if self._green.bounded else -np.inf), self._green.depth
        self._roots = np.pad(array.positions.reshape(-1, 1, 2), ((0, 0), (0, 0), (0, 1)))
        self._radii = population.each(map(_radius, population.strokes)).ravel()
        self._size = min(max(s.geometry.amplitude, _radius(s)) for s in population.strokes)
        furthest = np.abs(starts - self._roots[0]).max() / self._size
        limits.require_at_most("the distance of starts", furthest, _FURTHEST, "give nearer ones")
        self._periods = np.empty((0, 2))
        if isinstance(array, PeriodicArray):
            self._periods = box_periods(array.carpet.lattice, array.shape)
        heights = np.concatenate([s.points(_BEAT)[..., 2].ravel() for s in population.strokes])
        self._flow = PlannedFlow(self._sources(state), self._periods, starts, heights, tol)
        self._lines = {
            kind: _line_radius(stroke)
            for kind, stroke in enumerate(population.strokes)
            if len(stroke.spheres.mean) > stroke.geometry.count
        }

    def require_affordable(self, duration: float) -> None:
        beats = duration * np.max(self._array.strength * self._array.free_frequency) / (2 * np.pi)
        limits.require_at_most(
            "the number of pairs of a particle and a force along these paths",
            int(min(_USUAL_FLOWS * beats * (self._flow.cost + _FLOW_OVERHEAD), 1e18)),
            limits.FLOW_TENSORS,
            "use fewer particles, a smaller array, or a shorter stretch of the run",
        )

    def follow(self, motion: Motion) -> tuple[Reals, Reals]:
        """The places at the frames, (T, N, 3), and the time at which each first touches."""

        @lru_cache(maxsize=4)  # the integrator asks more than once about each instant
        def instant(time: float) -> tuple[Reals, PointForces]:
            state = motion(time)
            return state.angles, self._sources(state)

        times, beat = motion.times, motion.quickest_beat
        solver = self._solver(lambda time: instant(time)[1], times[-1], beat)
        paths, touches = np.empty((len(times), *self._starts.shape)), _Touches(self._periods)
        paths[0], done, steps = self._starts, 1, 0
        touches.note(0.0, self._starts, *self._bodies(*instant(0.0)))
        with progress("Following particles", times[-1]) as advance:
            while done < len(times):
                before, steps = solver.t, steps + 1
                solver.step()
                self._require_sound(solver, steps, beat)
                touches.note(solver.t, self._places(solver.y), *self._bodies(*instant(solver.t)))
                if (reached := int(np.searchsorted(times, solver.t, "right"))) > done:
                    moved = solver.dense_output()(times[done:reached]).T
                    paths[done:reached], done = self._places(moved), reached
                advance(solver.t - before)
        return paths, touches.times

    def _solver(self, sources: Callable[[float], PointForces], end: float, beat: float) -> Any:
        """It moves the displacements from the starts, so that `tol` holds at any distance."""
        free = np.ones_like(self._starts)
        free[np.isin(self._starts[:, 2], self._bounds), 2] = 0  # one on a boundary stays on it
        free[(self._starts[:, 2] == 0) & self._green.no_slip_floor] = 0

        def velocity(time: float, moved: Reals) -> Reals:
            flow = self._flow(sources(time), self._places(moved))
            return (free * flow).ravel() / self._population.viscosity

        # LSODA holds the worst particle to tol, and turns implicit for one that a cilium drags.
        # Particles do not feel each other, so its Jacobian is a narrow band.
        options = {"atol": self._tol * self._size, "rtol": 1e-13, "lband": 2, "uband": 2}
        return LSODA(velocity, 0.0, 0 * free.ravel(), end, max_step=beat / _LEAST_STEPS, **options)

    def _require_sound(self, solver: Any, steps: int, beat: float) -> None:
        stuck = solver.status == "failed" or steps > _MOST_STEPS * (1 + solver.t / beat)
        if stuck or not np.isfinite(solver.y).all():
            raise ConvergenceError(
                f"no step keeps to tol = {self._tol:g} after {solver.t / beat:.3g} beats; raise "
                "tol, or start the particles further from the cilia"
            )
        heights = self._starts[:, 2] + solver.y[2::3]
        if np.abs(heights - heights.clip(*self._bounds)).max() > _LEAK * self._tol * self._size:
            raise ConvergenceError(
                f"the flow carries a particle out of the fluid after {solver.t / beat:.3g} beats; "
                f"check that the flow of {self._green.name!r} cannot cross its boundaries"
            )

    def _places(self, moved: Reals) -> Reals:
        places = self._starts + moved.reshape(*moved.shape[:-1], -1, 3)
        places[..., 2] = places[..., 2].clip(*self._bounds)
        return places

    def _sources(self, state: Any) -> PointForces:
        points, forces = self._array._points_and_forces(state)
        points = points.reshape(len(self._roots), -1, 3) + self._roots
        radii = np.repeat(self._radii, points.shape[1])
        return PointForces(points.reshape(-1, 3), forces.reshape(-1, 3), self._green, radii)

    def _bodies(self, angles: Reals, sources: Any) -> tuple[Reals, Reals]:
        """The centres and radii of spheres around the forces, and along any filaments."""
        centres, radii, population = [sources.positions], [sources.radii], self._population
        for kind, radius in self._lines.items():
            own = population.kinds == kind
            line = population.strokes[kind].spheres(angles[own])
            level = (line[..., 0] + 1j * line[..., 1]) * np.exp(1j * population.turn[own])[:, None]
            turned = np.stack([level.real, level.imag, line[..., 2]], axis=-1)
            centres.append((turned + self._roots[own.ravel()]).reshape(-1, 3))
            radii.append(np.full(level.size, radius))
        return np.concatenate(centres), np.concatenate(radii)


def _radius(stroke: StrokeFunctions) -> float:
    """That of the body. The points of a bare stroke get that of spheres that share its friction."""
    return stroke.thickness or 2 * stroke.size / (3 * stroke.geometry.count)


def _line_radius(stroke: StrokeFunctions) -> float:
    """That with which the spheres along a filament cover all of it."""
    gaps = np.linalg.norm(np.diff(stroke.spheres(_BEAT), axis=1), axis=-1)
    return float(np.hypot(stroke.thickness, np.median(gaps, axis=1).max() / 2))


class _Touches:
    """When each particle first enters a sphere, if all move straight from one step to the next."""

    times: Reals

    def __init__(self, periods: Reals) -> None:
        self._periods = np.pad(plane.reduced(periods), ((0, 0), (0, 1)))
        self._inverse = np.linalg.pinv(self._periods)
        self._last: tuple[Reals, Reals] | None = None

    def note(self, time: float, places: Reals, centres: Reals, radii: Reals) -> None:
        if self._last is None:
            self.times, self._last = np.full(len(places), np.inf), (places, centres)
        moves, shifts = places - self._last[0], centres - self._last[1]
        reach = radii + np.linalg.norm(shifts, axis=1) + np.linalg.norm(moves, axis=1).max()
        low = np.flatnonzero(np.isinf(self.times) & (places[:, 2] < np.max(centres[:, 2] + reach)))
        for rows in blocks(len(low), 8 * len(centres)):
            i, j = np.nonzero(np.abs(places[low[rows], None, 2] - centres[:, 2]) < reach)
            i = low[rows][i]
            entered = self._enter(places[i] - centres[j], moves[i] - shifts[j], radii[j])
            self.times[i[entered]] = time
        self._last = places, centres

    def _enter(self, gaps: Reals, changes: Reals, radii: Reals) -> Booleans:
        """Whether each gap, to the nearest image, was under its radius during its last change."""
        gaps = gaps - np.rint(gaps @ self._inverse) @ self._periods
        back = np.sum(gaps * changes, axis=1) / (np.sum(changes**2, axis=1) + 1e-300)
        return np.linalg.norm(gaps - back.clip(0, 1)[:, None] * changes, axis=1) < radii
