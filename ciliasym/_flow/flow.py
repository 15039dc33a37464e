"""The flow that an array of cilia drives."""

from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from ciliasym._arrays.array import checked_state, population_of
from ciliasym._arrays.finite import FiniteArray
from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._arrays.state import State
from ciliasym._base import checks, limits
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import ConvergenceError, InputError, ValidityWarning, each_warning_once
from ciliasym._base.threads import serial_blas
from ciliasym._flow.field import PointForces, summed_flow
from ciliasym._hydrodynamics.reduced.reductions import FULL_THEORIES
from ciliasym._model.fluid import green_of, in_fluid
from ciliasym._model.lattice import box_periods
from ciliasym._stepping.stepper import FrameBlock, Stepper

if TYPE_CHECKING:
    import xarray as xr

Angles: TypeAlias = "ArrayLike | xr.Dataset"  # the angles of all cilia, or one frame of a run

_PATIENCE = 20  # free beats to wait for the array to complete one
_TOL = 1e-10  # of the integration over that beat
_SEARCH_FRAMES = 16  # in each beat, while looking for its end
_SMOOTHEST = 3  # the highest power of the Hann window
_MOST_LEAK = 1e-3  # of the to-and-fro flow, which is often ten times the mean
_FURTHEST = 1e30  # past this, powers of a distance overflow


def flow(array: PeriodicArray | FiniteArray, angles: Angles, points: ArrayLike) -> Reals:
    """The velocity of the fluid at one instant.

    Every cilium adds to it, and in a periodic array every image does, whatever the carpet's
    `neighbours`: those only limit which cilia feel each other.

    Parameters
    ----------
    array : PeriodicArray or FiniteArray
        The cilia, of any kind.
    angles : array_like or xarray.Dataset
        The angle φ of each cilium, in radians, in the shape of the array.
        Or one frame of a run, which also tells how far beads on springs are from their orbits.
    points : array_like, (..., 3)
        Where the flow is wanted. Length. Cilia act as point forces, so the flow inside a bead or
        close to a filament means nothing.

    Returns
    -------
    ndarray, (..., 3)
        Length per time.

    Raises
    ------
    InputError
        If a point lies behind the wall or on a force, or the array is periodic in a fluid without
        a no-slip wall, where the sum over its images diverges.

    Examples
    --------
    >>> array = cs.FiniteArray(cs.Cilium(radius=0.2, height=1, size=0.05), [(0, 0)])
    >>> cs.flow(array, [np.pi / 2], (0, 0, 2)).round(4)[0].item()
    -0.0315
    """
    return _weighted_flow(array, flowing_state(array, angles), np.ones(()), points)


@each_warning_once()
def mean_flow(
    array: PeriodicArray | FiniteArray,
    angles: Angles,
    points: ArrayLike,
    *,
    samples: int = 64,
    beats: int = 1,
) -> Reals:
    """The velocity of the fluid, averaged over one beat of the array, or over several.

    The beat ends when the mean angle has advanced by 2π, which for a locked wave is its period.
    It follows the full equation, also where the array has a reduced `theory`, which beats at a lone
    cilium's pace.

    Parameters
    ----------
    array : PeriodicArray or FiniteArray
        The cilia, of any kind.
    angles : array_like or xarray.Dataset
        The angle φ of each cilium at the start of the beat, in radians, in the shape of the array.
        Or one frame of a run, which also tells how far beads on springs are from their orbits.
    points : array_like, (..., 3)
        Where the flow is wanted. Length.
    samples : int
        How many instants of each beat are averaged. Points that a cilium brushes past need more.
    beats : int
        How many beats are averaged, under a smooth window. Cilia that drift apart need enough for
        their lags to go round several times.

    Returns
    -------
    ndarray, (..., 3)
        Length per time.

    Raises
    ------
    InputError
        As `flow` does.
    ConvergenceError
        If the array stalls.

    Warns
    -----
    ValidityWarning
        If the mean depends on where the beats start, as the motion does not repeat.

    Examples
    --------
    >>> array = cs.PeriodicArray(cs.preset("fig2a"), (1, 1))
    >>> bool(cs.mean_flow(array, [[0]], (0, 0, 10))[0] < 0)
    True
    """
    if isinstance(array, PeriodicArray) and array.theory not in FULL_THEORIES:
        n1, n2 = array.shape
        array = PeriodicArray(array.carpet, (n1, n2), array.tol, strength=array.strength)
    start = flowing_state(array, angles)
    beats = checks.integer("beats", beats)
    count = checks.integer("samples", samples, least=2) * beats
    limits.require_at_most(
        "samples × beats × forces",
        count * array.points(start.angles).size // 3,
        limits.FLOW_SOURCES,
        "lower samples or beats",
    )
    in_fluid("points", points, array.cilium.fluid)  # before the wait for a beat
    motion = _frames(array, start, beats * _period(array, start), count)
    # The trapezoidal rule, under a window that is exact for whole beats of a periodic motion.
    weights = np.sin(np.linspace(0, np.pi, count + 1)) ** (2 * min(beats - 1, _SMOOTHEST))
    _warn_if_unsteady(motion.phase.reshape(count + 1, -1), weights, beats)
    weights[[0, -1]] /= 2
    return _weighted_flow(array, motion.state(slice(None)), weights / weights.sum(), points)


def _warn_if_unsteady(phases: Reals, weights: Reals, beats: int) -> None:
    """Warn unless the weighted beats cover every part of each cilium's cycle equally."""
    steps = np.convolve(weights, (1, 1), "valid")
    leaks = np.abs(
        (steps @ np.diff(np.exp(1j * phases), axis=0)) / (steps @ np.diff(phases, axis=0))
    )
    if (leak := leaks.max()) > _MOST_LEAK:
        checks.warn(
            f"the motion does not repeat, so with beats={beats} the mean flow depends on the "
            f"start: {leak:.1%} of a cilium's to-and-fro flow stays in it; start from the last "
            f"frame of a settled run, or average longer, as with beats={max(32, 4 * beats)}",
            ValidityWarning,
        )


def _frames(
    array: PeriodicArray | FiniteArray, start: State, beats: float, steps: int
) -> FrameBlock:
    stepper = Stepper(array, start, beats, frames_per_beat=steps / beats, tol=_TOL)
    frames = stepper.advance(steps + 1)
    while not stepper.finished:  # it stopped just before a contact, and going on raises that
        stepper.advance(1)
    return frames


def _period(array: PeriodicArray | FiniteArray, start: State) -> float:
    """The beats in which the mean angle advances by a turn."""
    speeds = array.strength * array.free_frequency / array.cilium.free_frequency
    pace, goal = float(speeds.mean()), start.angles.mean() + 2 * np.pi
    frames_per_beat = _SEARCH_FRAMES * pace
    stepper = Stepper(array, start, _PATIENCE / pace, frames_per_beat=frames_per_beat, tol=_TOL)
    while stepper.advance(1).angle.mean() < goal:
        if stepper.finished:
            raise ConvergenceError(
                f"the array does not complete a beat in {_PATIENCE} free ones, so it has no "
                "mean flow"
            )
    late = (stepper.frames_done - 1) / frames_per_beat

    def excess(beats: float) -> float:
        return float(_frames(array, start, beats, 1).angle[-1].mean() - goal)

    early = max(late - 1.01 / frames_per_beat, 1e-9 * late)
    return float(brentq(excess, early, late + 0.01 / frames_per_beat, xtol=_TOL * late))


def flowing_state(array: PeriodicArray | FiniteArray, angles: Angles) -> Any:
    """The checked `State` of an array, which must have a finite flow."""
    if not isinstance(array, PeriodicArray | FiniteArray):
        raise InputError(f"array is a {type(array).__name__}; give a PeriodicArray or FiniteArray")
    green = green_of(array.cilium.fluid)
    if isinstance(array, PeriodicArray) and not green.summable:
        fails = "diverges" if green.isotropic else "cannot be summed"
        raise InputError(
            f"the flow of an endless array, to which every image adds whatever the neighbours, "
            f"{fails} in the fluid {green.name}: {green.why_not_summable}; use FiniteArray.patch, "
            "or a Wall"
        )
    return checked_state(array, "angles", angles)


@serial_blas()
def _weighted_flow(
    array: PeriodicArray | FiniteArray, states: Any, weights: Reals, points: ArrayLike
) -> Reals:
    """The weighted sum of the flows of several states, which lie along the first axis."""
    cilium = array.cilium
    targets = in_fluid("points", points, cilium.fluid)
    limits.require_at_most(
        "the size of points", np.abs(targets).max(initial=0), _FURTHEST, "give nearer points"
    )
    forces = (array.forces(states).T * weights).T
    green = population_of(array).sources.green.at_points
    sources = PointForces(array.points(states).reshape(-1, 3), forces.reshape(-1, 3), green)
    periods = np.empty((0, 2))
    if isinstance(array, PeriodicArray):
        periods = box_periods(array.carpet.lattice, array.shape)
    velocity = summed_flow(sources, periods, targets.reshape(-1, 3))
    return velocity.reshape(targets.shape) / cilium.viscosity
