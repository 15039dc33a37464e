"""What each bead does by itself: where it is, how hard it pushes, how it answers a flow."""

from math import factorial
from typing import Any, NamedTuple

import numpy as np

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._model.bead.mechanics import Bead
from ciliasym._simulation.compiled.jit import inner, kernel
from ciliasym._simulation.compiled.lanes import (
    LANES,
    filled,
    load,
    load_clipped,
    store,
    store_clipped,
)
from ciliasym.generated.beat import angle_rate_scalar, wall_friction_scalar

# The rows of a `state`, which has a column for each cilium, padded to whole lanes.
X, Y, Z, TX, TY, TZ, FORCE, FRICTION, LOAD, SPEED, COS, SIN, FLOW = range(13)
STATE_ROWS = 13

_angle_rate = inner(angle_rate_scalar)
_wall_friction = inner(wall_friction_scalar)
_TAYLOR = tuple(
    ((-1) ** n / factorial(2 * n), (-1) ** n / factorial(2 * n + 1)) for n in range(10, -1, -1)
)


class Beads(NamedTuple):
    series: Complexes  # the Fourier series of each row up to FRICTION
    viscosity: float
    feels_wall: bool
    strength: Reals
    roots: Reals  # (2, N), or empty where separations come from a lattice


def beads_of(beat: Bead, strength: Reals, roots: Reals | None = None) -> Beads:
    parts = (beat.path.position, beat.path.velocity, beat.force, beat.bulk_friction)
    order = max(part.order for part in parts)
    columns = (np.column_stack([part.coefficients]) for part in parts)
    series = np.vstack([np.pad(c.T, ((0, 0), (0, order + 1 - len(c)))) for c in columns])
    series = np.ascontiguousarray(series, complex)
    # Measured from their middle, roots far from the origin lose no digits of the orbit.
    centred = np.empty((0, 0)) if roots is None else roots - roots.mean(axis=0)
    return Beads(series, beat.viscosity, beat.feels_wall, strength.flatten(), centred.T.copy())


def uniform_beads(frequency: float, strength: Reals) -> Beads:
    """Oscillators that turn evenly at `frequency`, with unit load and unit response."""
    series = np.zeros((FRICTION + 1, 1), complex)
    series[[TX, FORCE, FRICTION], 0] = 1, 1, 1 / frequency
    return Beads(series, 1.0, False, strength.flatten(), np.empty((0, 0)))


@inner
def _cos_and_sin(angle: Any) -> tuple[Any, Any]:
    """Good to round-off and, unlike the C library's, for all lanes at once."""
    half = angle * 0.5 - np.pi * np.rint(angle * (0.5 / np.pi))
    square, cos, sin = half * half, filled(0.0), filled(0.0)
    for even, odd in _TAYLOR:
        cos, sin = cos * square + even, sin * square + odd
    sin *= half
    return (cos - sin) * (cos + sin), 2 * sin * cos


@inner
def _sum_series(series: Complexes, row: int, cos: Any, sin: Any) -> Any:
    real, imag = filled(series[row, -1].real), filled(series[row, -1].imag)
    for n in range(series.shape[1] - 2, -1, -1):
        term = series[row, n]
        real, imag = term.real + real * cos - imag * sin, term.imag + real * sin + imag * cos
    return real


@kernel
def add_series(series: Complexes, angles: Reals, sums: Reals) -> None:
    """Fill `sums` with each angle plus the series in row 0 at that angle."""
    for i in range(0, len(angles), LANES):
        angle = load_clipped(angles, i)
        cos, sin = _cos_and_sin(angle)
        store_clipped(angle + _sum_series(series, np.int64(0), cos, sin), sums, i)


@kernel
def place(beads: Beads, angles: Reals, state: Reals, start: int, stop: int) -> None:
    """Fill columns `start` to `stop` of the state, with no flow yet."""
    series, viscosity, feels_wall, strength, roots = beads
    for i in range(start, stop, LANES):
        cos, sin = _cos_and_sin(load_clipped(angles, i))
        store(cos, state, COS, i)
        store(sin, state, SIN, i)
    for i in range(start, stop, LANES):
        for row in range(len(series)):
            value = _sum_series(series, row, load(state, COS, i), load(state, SIN, i))
            if row < len(roots):
                value += load_clipped(roots, row, i)
            store(value, state, row, i)
        tx, ty, tz = load(state, TX, i), load(state, TY, i), load(state, TZ, i)
        speed = np.sqrt(tx**2 + ty**2 + tz**2)
        force = load_clipped(strength, i) * load(state, FORCE, i)
        store(force / (speed * viscosity), state, LOAD, i)
        store(speed, state, SPEED, i)
        store(filled(0.0), state, FLOW, i)
        if feels_wall:
            bulk, height = load(state, FRICTION, i), load(state, Z, i)
            store(_wall_friction(bulk, viscosity, height, tz / speed), state, FRICTION, i)


@kernel
def respond(state: Reals, drive: Reals, rates: Reals, start: int, stop: int) -> None:
    """The rates, once row FLOW holds dR/dφ · u. `drive` scales each bead's own force."""
    for i in range(start, stop, LANES):
        force, speed = load_clipped(drive, i) * load(state, FORCE, i), load(state, SPEED, i)
        rate = _angle_rate(force, load(state, FRICTION, i), speed, load(state, FLOW, i) / speed)
        store_clipped(rate, rates, i)
