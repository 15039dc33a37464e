"""The flow that an array of cilia drives."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from ciliasym._base import checks, limits
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._base.threads import serial_blas
from ciliasym._flow.field import PointForces, open_flow, periodic_flow
from ciliasym._model.fluid import in_fluid
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._simulation.finite import FiniteArray
from ciliasym._simulation.periodic import PeriodicArray

_PATIENCE = 20  # free beats to wait for the array to complete one


def flow(array: PeriodicArray | FiniteArray, angles: ArrayLike, points: ArrayLike) -> Reals:
    """The fluid's velocity at `points`, (..., 3), while the beads are at `angles`.

    A periodic array includes every image. Each bead is a point force, so the flow within a
    bead's radius of its centre means nothing.
    """
    return _weighted_flow(array, _state(array, angles)[None], np.ones(1), points)


def mean_flow(
    array: PeriodicArray | FiniteArray, angles: ArrayLike, points: ArrayLike, *, samples: int = 64
) -> Reals:
    """The flow averaged over the beat that starts at `angles`, from `samples` instants.

    The beat ends when the mean angle has advanced by 2π, which for a locked wave is its period.
    Points that a bead brushes past need more samples.
    """
    start = _state(array, angles)
    count = checks.integer("samples", samples, least=2)
    limits.require_at_most(
        "samples × cilia", count * start.size, limits.FLOW_SOURCES, "lower samples"
    )
    frequency = array.cilium.free_frequency

    def rate(_time: float, advance: Reals) -> Reals:
        return array.rate(start + advance.reshape(start.shape)).ravel() / frequency

    def completed(_time: float, advance: Reals) -> float:
        return float(advance.mean() - 2 * np.pi)

    completed.terminal = True  # type: ignore[attr-defined]
    span, origin = (0, 2 * np.pi * _PATIENCE), np.zeros(start.size)
    beat = solve_ivp(
        rate, span, origin, "DOP853", dense_output=True, events=completed, rtol=1e-10, atol=1e-10
    )
    if beat.status != 1:
        raise ConvergenceError(
            f"the array does not complete a beat in {_PATIENCE} free ones, so it has no mean flow"
        )
    # The trapezoidal rule, which converges exponentially when the motion is periodic.
    states = beat.sol(np.linspace(0, beat.t[-1], count + 1)).T.reshape(-1, *start.shape)
    weights = np.pad(np.ones(count - 1), 1, constant_values=0.5) / count
    return _weighted_flow(array, start + states, weights, points)


def _state(array: PeriodicArray | FiniteArray, angles: ArrayLike) -> Reals:
    if not isinstance(array, PeriodicArray | FiniteArray):
        raise InputError(f"array is a {type(array).__name__}; give a PeriodicArray or FiniteArray")
    state = checks.reals("angles", angles)
    if state.shape != array.shape:
        raise InputError(f"angles has shape {state.shape}; give one for each cilium, {array.shape}")
    return state


@serial_blas()
def _weighted_flow(
    array: PeriodicArray | FiniteArray, states: Reals, weights: Reals, points: ArrayLike
) -> Reals:
    targets, stroke = in_fluid("points", points, array.cilium.fluid), stroke_of(array.cilium)
    positions = stroke.points(states)
    positions[..., :2] += array.positions[..., None, :]
    forces = stroke.forces(states) * np.multiply.outer(weights, array.strength)[..., None, None]
    sources = PointForces(positions.reshape(-1, 3), forces.reshape(-1, 3))
    if isinstance(array, PeriodicArray):
        box = np.array(array.shape)[:, None] * array.carpet.lattice.basis
        velocity = periodic_flow(sources, box, targets.reshape(-1, 3))
    else:
        velocity = open_flow(sources, targets.reshape(-1, 3))
    return velocity.reshape(targets.shape) / stroke.viscosity
