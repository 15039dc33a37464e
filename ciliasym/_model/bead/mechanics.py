"""The balance of forces on a bead that is held to its path, and the stroke that follows."""

from dataclasses import dataclass

from ciliasym._base.arrays import Reals
from ciliasym._model.bead.path import BeadPath
from ciliasym._model.fluid import Green
from ciliasym._model.series import Series
from ciliasym._model.stroke.geometry import Geometry
from ciliasym.generated.beat import angle_rate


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

    @property
    def geometry(self) -> Geometry:
        points = Series(self.path.position.coefficients[:, None])
        tangents = points.derivative()
        return Geometry(points, tangents, tangents, self.green)
