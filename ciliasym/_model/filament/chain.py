"""A filament as a chain of spheres, which is how it meets close neighbours.

The few points of its stroke serve only in a smooth flow. Spheres resolve a neighbour at any
distance, and their mobility (Rotne, Prager and Yamakawa) stays positive definite where they
overlap. A thin filament would need too many, so it gets larger ones, and each of those gets back
the mobility that its size takes away.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import InputError
from ciliasym._model.filament.centre_line import CentreLine
from ciliasym._model.fluid import Green
from ciliasym._model.series import Series, uniform_angles
from ciliasym._model.stroke.geometry import turned
from ciliasym.generated.filament import (
    core_mobility,
    line_sphere_radius,
    overlap_tensor,
    sphere_tensor,
)

COINCIDENT = 2e-3  # radii; nearer spheres are set this far apart, or Faxén's form would cancel
_WIDEST_STEP = 1.9  # radii between centres; short of 2, where the mobility has a kink
_USUAL_COUNT, _USUAL_TOL, _COUNT_RANGE = 32, 0.02, (8, 64)
_SAMPLES, _RESOLVED = (64, 128, 256), 1e-9  # angles tried in turn, and the tail that ends that


def most_spheres(tol: float) -> int:
    """How many spheres a filament of this `tol` gets, unless it is stubby."""
    return int(np.clip(round(_USUAL_COUNT * np.sqrt(_USUAL_TOL / tol)), *_COUNT_RANGE))


def least_sphere(length: float, radius: float, most: int) -> float:
    """The radius of spheres that drag like the filament, or with which `most` leave no gap."""
    return max(float(line_sphere_radius(radius)), length / (2 + _WIDEST_STEP * (most - 1)))


@dataclass(frozen=True, eq=False)
class Chain:
    """Up to `most` spheres along a filament of `radius`. `green` couples two of them."""

    line: CentreLine
    radius: float
    green: Green
    most: int
    turn: float = 0.0

    def __post_init__(self) -> None:
        if 4 * self.sphere > (room := min(self.line.length, self.green.depth)):
            raise InputError(
                f"collective forces take this filament as spheres of radius {self.sphere:.3g}, "
                f"which is too large beside its length or the fluid's depth, {room:.3g}; lower the "
                "filament's tol or the fluid's bead_radius, or mix it only with cilia of its size"
            )

    @property
    def sphere(self) -> float:
        return self.green.radii[0]

    @cached_property
    def fractions(self) -> Reals:
        """Where the centres lie along the length. The end spheres end where the filament does."""
        margin = self.sphere / self.line.length
        return np.linspace(margin, 1 - margin, min(self.most, ceil(1 / margin) - 1))

    @cached_property
    def paths(self) -> Series:
        """The centres, eased away from the boundaries so that every sphere is in the fluid."""
        on_line = turned(self.line.at(self.fractions), self.turn)
        return Series.resolving(lambda angles: self._in_fluid(on_line(angles)), 1e-12)

    def mobility(self, angles: Reals) -> Reals:
        """That of a lone chain, (angles, 3·spheres, 3·spheres)."""
        centres, count = self.paths(angles), len(self.fractions)
        i, j = np.triu_indices(count, 1)
        mobility = np.empty((len(angles), count, count, 3, 3))
        for rows in blocks(len(angles), 32 * len(i)):
            mobility[rows, i, j] = between_spheres(self.green, centres[rows, i], centres[rows, j])
        mobility[:, j, i] = mobility[:, i, j].swapaxes(-1, -2)
        mobility[:, range(count), range(count)] = self._own_mobilities(centres)
        return mobility.swapaxes(2, 3).reshape(len(angles), 3 * count, -1)

    def resolved(self) -> tuple[Reals, Reals]:
        """M⁻¹ and the forces at unit rate of the phase, at enough `uniform_angles`."""
        for count in _SAMPLES:
            angles = uniform_angles(count)
            resistance, velocities = np.linalg.inv(self.mobility(angles)), self.velocities(angles)
            forces = (resistance @ velocities.reshape(count, -1, 1)).reshape(velocities.shape)
            sizes = Series.through(forces).sizes
            if sizes[-4:].max() <= _RESOLVED * sizes.max():
                break
        return resistance, forces

    @cached_property
    def velocities(self) -> Series:
        return self.paths.derivative()

    def _in_fluid(self, centres: Reals) -> Reals:
        def eased(room: Reals) -> Reals:
            return (room**4 + self.sphere**4) ** 0.25

        z, depth = centres[..., 2], self.green.depth
        lifted = eased(z) if self.green.bounded else z
        if np.isfinite(depth):
            lifted = lifted - (eased(depth - z) - (depth - z))
        return np.dstack([centres[..., :2], lifted])

    def _own_mobilities(self, centres: Reals) -> Reals:
        """Of each sphere: in free space, from the boundaries, and for being too large."""
        level, normal = self.green.self_mobility(centres[..., 2])
        bounded = np.stack(np.broadcast_arrays(level, level, normal), axis=-1)[..., None] * np.eye(
            3
        )
        tangents = np.gradient(centres, axis=1)
        tangents /= np.linalg.norm(tangents, axis=-1, keepdims=True)
        step = self.line.length * (self.fractions[1] - self.fractions[0])
        along, across = np.divide(core_mobility(self.radius, self.sphere), step)
        core = across * np.eye(3) + (along - across) * tangents[..., None] * tangents[..., None, :]
        return sphere_tensor(0.0, 0.0, 0.0, self.sphere) + bounded + core


def between_spheres(green: Green, targets: Reals, sources: Reals) -> Reals:
    """G, (..., 3, 3), between spheres of the radius that `green` has, which may overlap."""
    radius, (x, y, z) = green.radii[0], np.moveaxis(targets - sources, -1, 0)
    x = np.where(x * x + y * y + z * z < (COINCIDENT * radius) ** 2, COINCIDENT * radius, x)
    return green.tensor(x, y, targets[..., 2], sources[..., 2]) + overlap_tensor(x, y, z, radius)


def sphere_green(green: Green, radius: float) -> Green:
    """The same fluid between spheres of this radius."""
    if not (green.reciprocal and green.isotropic):
        raise InputError(
            f"filaments that are solved together need the flow of a sphere and its own mobility, "
            f"which the fluid {green.name} does not give; use beads, or a fluid from images or "
            "from conditions that prefer no direction"
        )
    return replace(green, radii=(radius, radius))
