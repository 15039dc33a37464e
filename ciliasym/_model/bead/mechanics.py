"""The path of a bead above the wall, and the balance of forces that moves it along that path."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._model.bead.orbit import Orbit
from ciliasym._model.fluid import Green
from ciliasym._model.series import Series, uniform_angles
from ciliasym._model.stroke.geometry import Geometry
from ciliasym.generated.beat import angle_rate, orbit_frame


@dataclass(frozen=True)
class BeadPath:
    """Where the bead of a cilium rooted at the origin is, at each angle."""

    orbit: Orbit
    radius: float
    height: float
    theta: float
    chi: float

    @cached_property
    def position(self) -> Series:
        frame = orbit_frame(self.theta, self.chi)
        coefficients = self.radius * self.orbit._curve.coefficients @ frame
        coefficients[0, 2] = self.height
        return Series(coefficients)

    @cached_property
    def velocity(self) -> Series:
        """dR/dφ: the tangent, not scaled to unit length."""
        return self.position.derivative()

    def speed(self, angle: Reals) -> Reals:
        return np.linalg.norm(self.velocity(angle), axis=-1)

    def along_and_across(self, vectors: Reals) -> tuple[Reals, Reals]:
        """The components of in-plane vectors along c and along b."""
        cx, cy, _ = orbit_frame(self.theta, self.chi)[0]
        x, y = vectors[..., 0], vectors[..., 1]
        return cx * x + cy * y, cx * y - cy * x

    @cached_property
    def effective_stroke(self) -> Reals:
        """The direction of ∮ z dR along the wall; −c for an orbit that has no high side."""
        angles = uniform_angles(2 * self.position.order + 1)
        rise = self.position(angles)[:, 2] - self.height
        swept = rise @ self.velocity(angles)[:, :2] / len(angles)
        length = np.linalg.norm(swept)
        if length < 1e-4 * self.radius**2:
            return -orbit_frame(self.theta, self.chi)[0, :2]
        return swept / length


@dataclass(frozen=True, eq=False)
class Bead:
    """The functions of angle behind a `Cilium`. They trust their arguments."""

    path: BeadPath
    force: Series
    bulk_friction: Series
    viscosity: float
    feels_wall: bool
    green: Green

    def friction(self, angle: Reals) -> Reals:
        bulk = self.bulk_friction(angle)
        if not self.feels_wall:
            return bulk
        rise = self.path.velocity(angle)[..., 2] / self.path.speed(angle)
        return self.green.friction(bulk, self.viscosity, self.path.position(angle)[..., 2], rise)

    def free_rate(self, angle: Reals) -> Reals:
        return angle_rate(self.force(angle), self.friction(angle), self.path.speed(angle), 0.0)

    def load(self, angle: Reals) -> Reals:
        """The force on the fluid is load · dR/dφ."""
        return self.force(angle) / self.path.speed(angle)

    def gain(self, angle: Reals) -> Reals:
        """A flow u adds gain · (dR/dφ · u) to dφ/dt."""
        speed = self.path.speed(angle)
        return angle_rate(0.0, 1.0, speed, 1 / speed)

    def resistance(self, angles: Reals) -> tuple[Reals, Reals]:
        """As a `Resistance`: the bead's friction holds in every direction."""
        velocities, root = (
            self.path.velocity(angles),
            np.sqrt(self.friction(angles) / self.viscosity),
        )
        tangents = velocities / np.linalg.norm(velocities, axis=-1, keepdims=True)
        return root[:, None, None] * np.eye(3), tangents

    @property
    def geometry(self) -> Geometry:
        points = Series(self.path.position.coefficients[:, None])
        tangents = points.derivative()
        return Geometry(points, tangents, tangents, self.green)
