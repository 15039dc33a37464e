"""An orbit placed above the wall: the geometry of a cilium, without its forces."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._model.bead.orbit import Orbit
from ciliasym._model.series import Series, least_value, uniform_angles
from ciliasym.generated.beat import orbit_frame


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

    @cached_property
    def lowest(self) -> float:
        return least_value(lambda angle: self.position(angle)[..., 2], self.position.order)[0]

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
