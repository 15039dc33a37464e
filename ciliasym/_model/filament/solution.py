"""Solve for the point forces of a filament's shapes.

Solutions are cached, so that a new turn or period solves nothing again.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._base.threads import serial_blas
from ciliasym._model.ceiling import require_under_ceiling
from ciliasym._model.filament.centre_line import CentreLine
from ciliasym._model.filament.chain import Chain
from ciliasym._model.filament.compression import (
    CompressedForce,
    CouplingTest,
    close_separations,
    compressed,
)
from ciliasym._model.filament.force import NEAREST_WALL, LineForce, converged_force
from ciliasym._model.fluid import Fluid, Green, green_of
from ciliasym._model.resistance import TabulatedResistance
from ciliasym._model.series import Series, uniform_angles
from ciliasym._model.stroke.geometry import highest_of
from ciliasym.generated.filament import beat_response

_SLENDERNESS_RANGE = (10, 100_000)  # length / radius
_LEAST_DEPTH = 10  # radii; in less, the images in two boundaries together outweigh the line
_MOST_SPHERES = 128  # along the body


@dataclass(frozen=True, eq=False)
class FilamentSolution:
    """All that follows from the shapes, at unit viscosity and unit rate of the phase."""

    line: CentreLine
    body: Series  # the centres of the spheres on which contact is judged
    whole: LineForce
    few: CompressedForce
    test: CouplingTest
    error: float  # of the coupling, from keeping `few` in place of `whole`


def solve(
    shapes: Reals, radius: float, fluid: Fluid, tol: float, internal_friction: float
) -> FilamentSolution:
    """The solution for `shapes`, whose bytes are the key of the cache."""
    return _solve(shapes.tobytes(), shapes.shape, radius, fluid, tol, internal_friction)


@lru_cache(maxsize=64)
@serial_blas()
def _solve(
    content: bytes,
    shape: tuple[int, ...],
    radius: float,
    fluid: Fluid,
    tol: float,
    internal_friction: float,
) -> FilamentSolution:
    line, green = CentreLine.through(np.frombuffer(content).reshape(shape)), green_of(fluid)
    if not _SLENDERNESS_RANGE[0] <= line.length / radius <= _SLENDERNESS_RANGE[1]:
        raise InputError(
            "radius = {:g} does not suit a filament {:.4g} long; give it in the same unit, "
            "from 1/{:,} to 1/{:,} of the length".format(radius, line.length, *_SLENDERNESS_RANGE)
        )
    spheres = min(int(line.length / (2 * radius)) + 2, _MOST_SPHERES)
    body = line.at(np.linspace(0, 1, spheres))
    if green.bounded and (lowest := body(uniform_angles(256))[..., 2].min()) < -radius:
        raise InputError(
            f"the filament reaches z = {lowest:.3g}, behind the wall, in or between its shapes; "
            "give z as the height above the wall, or give more shapes"
        )
    if np.isfinite(green.depth):
        room = max(NEAREST_WALL * radius, fluid.bead_radius)
        require_under_ceiling(fluid, "the filament", highest_of(body), room, "give a lower beat")
        if green.depth < _LEAST_DEPTH * radius:
            raise InputError(
                f"a filament of radius = {radius:g} is not slender beside depth = {green.depth:g}; "
                f"raise depth to {_LEAST_DEPTH * radius:g} or more"
            )
    whole = converged_force(line, radius, fluid)
    test = CouplingTest(whole, green, close_separations(line, whole), internal_friction)
    floor = max(fluid.bead_radius, radius / 4) if green.bounded else -np.inf
    few = compressed(line, test, radius, floor, tol)
    return FilamentSolution(line, body, whole, few, test, float(test.errors(few).max()))


@lru_cache(maxsize=8)
@serial_blas()
def solve_chain(
    line: CentreLine, radius: float, green: Green, most: int, turn: float, internal_friction: float
) -> tuple[Series, Series, TabulatedResistance]:
    """The centres of a `Chain`, their forces at unit rate of the phase, and their resistance."""
    chain = Chain(line, radius, green, most, turn)
    resistance, samples = chain.resolved()
    forces = Series.through(samples)
    angles = uniform_angles(2 * len(samples) + 2 * chain.paths.order)
    friction = Series.through(np.sum(forces(angles) * chain.velocities(angles), axis=(1, 2)))
    friction = friction.trimmed(1e-15 * float(friction.mean))

    def gain(angle: Reals) -> Reals:
        return beat_response(1.0, friction(angle) + internal_friction * friction.mean)

    return chain.paths, forces, TabulatedResistance.through(resistance, samples, gain)
