"""How a lone cilium moves along its path: its rate, its period and its uniform phase."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._model.path import BeadPath
from ciliasym._model.series import Series
from ciliasym.generated.beat import angle_rate, wall_friction


@dataclass(frozen=True, eq=False)
class Beat:
    """The functions of angle behind a `Cilium`. They trust their arguments."""

    path: BeadPath
    force: Series
    bulk_friction: Series
    viscosity: float
    feels_wall: bool

    def friction(self, angle: Reals) -> Reals:
        bulk = self.bulk_friction(angle)
        if not self.feels_wall:
            return bulk
        rise = self.path.velocity(angle)[..., 2] / self.path.speed(angle)
        return wall_friction(bulk, self.viscosity, self.path.position(angle)[..., 2], rise)

    def free_rate(self, angle: Reals) -> Reals:
        return angle_rate(self.force(angle), self.friction(angle), self.path.speed(angle), 0.0)

    def load(self, angle: Reals) -> Reals:
        """The force on the fluid is load · dR/dφ."""
        return self.force(angle) / self.path.speed(angle)

    def response(self, angle: Reals) -> Reals:
        """A flow u adds response · (dR/dφ · u) to dφ/dt."""
        speed = self.path.speed(angle)
        return angle_rate(0.0, 1.0, speed, 1 / speed)

    @cached_property
    def _slowness(self) -> Series:
        return Series.resolving(lambda angle: 1 / self.free_rate(angle))

    @cached_property
    def frequency(self) -> float:
        return float(1 / self._slowness.mean)

    @cached_property
    def _lead(self) -> Series:
        """phase − angle."""
        return Series(self.frequency * self._slowness.periodic_integral().coefficients)

    def phase(self, angle: Reals) -> Reals:
        return angle + self._lead(angle)

    @cached_property
    def _phase_table(self) -> tuple[Reals, Reals]:
        angles = np.linspace(-np.pi, 3 * np.pi, 8 * self._lead.order + 64)
        return self.phase(angles), angles

    def angle(self, phase: Reals) -> Reals:
        within = np.mod(phase, 2 * np.pi)
        angle = np.interp(within, *self._phase_table)
        for _ in range(6):  # the table starts Newton's method well inside its basin
            step = (self.phase(angle) - within) / (self.frequency * self._slowness(angle))
            angle = angle - step
            if np.abs(step).max(initial=0) < 1e-10:
                break
        return angle + (phase - within)
