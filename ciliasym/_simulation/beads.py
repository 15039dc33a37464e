"""What each bead does by itself: where it is, how hard it pushes, how it answers a flow."""

from math import factorial
from typing import NamedTuple

import numpy as np

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._model.beat import Beat
from ciliasym._simulation.compiled import CHUNK, indices, inner, kernel
from ciliasym.generated.beat import angle_rate_scalar, wall_friction_scalar

# The rows of a `state`, which has a column for each cilium. The first eight are Fourier series.
X, Y, Z, TX, TY, TZ, FORCE, FRICTION, LOAD, SPEED, COS, SIN, FLOW = range(13)
STATE_ROWS = 13

_angle_rate = inner(angle_rate_scalar)
_wall_friction = inner(wall_friction_scalar)
_TAYLOR = tuple(
    ((-1) ** n / factorial(2 * n), (-1) ** n / factorial(2 * n + 1)) for n in range(10, -1, -1)
)


class Beads(NamedTuple):
    series: Complexes  # row of the state, harmonic
    viscosity: float
    feels_wall: bool
    strength: Reals
    roots: Reals  # (2, N), or (2, 0) where separations come from a lattice


def beads_of(beat: Beat, strength: Reals, roots: Reals | None = None) -> Beads:
    parts = (beat.path.position, beat.path.velocity, beat.force, beat.bulk_friction)
    series = np.zeros((FRICTION + 1, max(part.order for part in parts) + 1), complex)
    for rows, part in zip((slice(X, TX), slice(TX, FORCE), FORCE, FRICTION), parts, strict=True):
        series[rows, : part.order + 1] = part.coefficients.T
    # Measured from their middle, roots far from the origin lose no digits of the orbit.
    centred = np.empty((0, 2)) if roots is None else roots - roots.mean(axis=0)
    return Beads(series, beat.viscosity, beat.feels_wall, strength.flatten(), centred.T.copy())


def uniform_beads(frequency: float, strength: Reals) -> Beads:
    """Oscillators that turn evenly at `frequency`, with unit load and unit response."""
    series = np.zeros((FRICTION + 1, 1), complex)
    series[[TX, FORCE, FRICTION], 0] = 1, 1, 1 / frequency
    return Beads(series, 1.0, False, strength.flatten(), np.empty((2, 0)))


@inner
def _cos_and_sin(angle: float) -> tuple[float, float]:
    """Good to round-off and, unlike the C library's, open to vectorisation."""
    half = angle / 2 - np.pi * np.rint(angle * (0.5 / np.pi))
    square, cos, sin = half * half, 0.0, 0.0
    for even, odd in _TAYLOR:
        cos, sin = cos * square + even, sin * square + odd
    sin *= half
    return (cos - sin) * (cos + sin), 2 * sin * cos


@kernel
def sum_series(series: Complexes, angles: Reals, values: Reals, start: int, stop: int) -> None:
    """Fill the first rows of `values` with the series, and rows COS and SIN."""
    cos, sin = np.empty(CHUNK), np.empty(CHUNK)
    for first in range(start, stop, CHUNK):
        count, at = min(CHUNK, stop - first), np.uint64(first)
        for i in indices(0, count):
            cos[i], sin[i] = _cos_and_sin(angles[at + i])
            values[COS, at + i], values[SIN, at + i] = cos[i], sin[i]
        for row in indices(0, len(series)):
            mean = series[row, 0].real
            for i in indices(0, count):
                values[row, at + i] = mean
        for n in indices(1, series.shape[1]):
            for row in indices(0, len(series)):
                term = series[row, n]
                if term != 0:
                    for i in indices(0, count):
                        values[row, at + i] += term.real * cos[i] - term.imag * sin[i]
            for i in indices(0, count):
                c, s = values[COS, at + i], values[SIN, at + i]
                cos[i], sin[i] = cos[i] * c - sin[i] * s, sin[i] * c + cos[i] * s


@kernel
def place(beads: Beads, angles: Reals, state: Reals, start: int, stop: int) -> None:
    """Fill columns `start` to `stop` of the state, with no flow yet."""
    series, viscosity, feels_wall, strength, roots = beads
    sum_series(series, angles, state, start, stop)
    for i in indices(start, stop):
        speed = np.sqrt(state[TX, i] ** 2 + state[TY, i] ** 2 + state[TZ, i] ** 2)
        state[LOAD, i] = strength[i] * state[FORCE, i] / (speed * viscosity)
        state[SPEED, i], state[FLOW, i] = speed, 0.0
    if feels_wall:
        for i in indices(start, stop):
            rise = state[TZ, i] / state[SPEED, i]
            state[FRICTION, i] = _wall_friction(state[FRICTION, i], viscosity, state[Z, i], rise)
    for i in indices(start, min(stop, roots.shape[1])):
        state[X, i] += roots[0, i]
        state[Y, i] += roots[1, i]


@kernel
def respond(state: Reals, drive: Reals, rates: Reals, start: int, stop: int) -> None:
    """The rates, once row FLOW holds dR/dφ · u. `drive` scales each bead's own force."""
    for i in indices(start, stop):
        force, speed = drive[i] * state[FORCE, i], state[SPEED, i]
        rates[i] = _angle_rate(force, state[FRICTION, i], speed, state[FLOW, i] / speed)
