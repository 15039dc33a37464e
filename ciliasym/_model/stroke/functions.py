"""A stroke as functions of the angle. Every layer above the model takes this, whatever made it.

    dφ/dt = rate(φ) + Σ_m responses_m(φ) · u(points_m(φ))

Here u is the flow that all other cilia make by putting their forces on the fluid at their points.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ciliasym._base.arrays import Reals
from ciliasym._model.series import Series, uniform_angles
from ciliasym._model.stroke.geometry import Geometry, reach_of, rotation, turned

OfAngle: TypeAlias = Callable[[Reals], Reals]

_MOST_SAMPLED_SPHERES = 4096


@dataclass(frozen=True, eq=False)
class Tubes:
    """A body made of all that is within `radius` of a curve, with a copy at each of `roots`."""

    curve: Callable[[Reals], Series]  # the paths of the points at any fractions of its length
    radius: float
    roots: Reals = field(default_factory=lambda: np.zeros((1, 2)))
    turn: float = 0.0  # of the curve alone

    def turned(self, angle: float) -> "Tubes":
        return replace(self, roots=self.roots @ rotation(angle)[:2, :2], turn=self.turn + angle)


@dataclass(frozen=True, eq=False)
class StrokeFunctions:
    """forces = `load`·force_vectors, and responses = `gain`·response_vectors.

    `spheres`, (S, 3), holds the centres of spheres of radius `thickness` that no other cilium may
    touch. Tolerances are stated in two scales: the frequency `omega0`, and the length `size`,
    which is the friction of the stroke over 4πη.
    """

    geometry: Geometry
    load: OfAngle
    gain: OfAngle
    rate: OfAngle
    viscosity: float
    spheres: Series
    thickness: float
    stated_scales: tuple[float, float] | None = None  # omega0 and size, where the kind has its own
    stated_work: OfAngle | None = None  # where the points stand for a whole body's forces
    # A stroke may be the phase reduction of a body that can leave its orbit.
    displacement: Series | None = None  # that of a lone such body
    relaxation_time: float = 0.0  # in which its softest spring relaxes
    tubes: Tubes | None = None  # the true shape, where the spheres only stand for it

    def points(self, angle: Reals) -> Reals:
        return self.geometry.points(angle)

    def forces(self, angle: Reals) -> Reals:
        return self.load(angle)[..., None, None] * self.geometry.force_vectors(angle)

    def responses(self, angle: Reals) -> Reals:
        return self.gain(angle)[..., None, None] * self.geometry.response_vectors(angle)

    def work(self, angle: Reals) -> Reals:
        """The work that the cilium does on the fluid per radian: Σ force · d(point)/dφ."""
        if self.stated_work:
            return self.stated_work(angle)
        return np.sum(self.forces(angle) * self.geometry.points.derivative()(angle), axis=(-2, -1))

    def turned(self, angle: float) -> "StrokeFunctions":
        """The same stroke, turned about the vertical through its root."""
        return replace(
            self,
            geometry=self.geometry.turned(angle),
            spheres=turned(self.spheres, angle),
            tubes=self.tubes and self.tubes.turned(angle),
        )

    @property
    def omega0(self) -> float:
        return self.stated_scales[0] if self.stated_scales else self.frequency

    @cached_property
    def size(self) -> float:
        if self.stated_scales:
            return self.stated_scales[1]
        angles = self.angle(np.linspace(0, 2 * np.pi, 256, endpoint=False))
        forces, responses = (
            np.linalg.norm(vectors(angles), axis=-1).sum(axis=-1)
            for vectors in (self.forces, self.responses)
        )
        friction = forces.mean() * np.mean(responses / self.rate(angles))
        return float(friction / (4 * np.pi * self.viscosity))

    @property
    def height(self) -> float:
        """The mean height of the highest part of the body."""
        return float(self.spheres.mean[:, 2].max())

    @cached_property
    def reach(self) -> float:
        """How far the surface of the body strays along the wall from the root."""
        return reach_of(self.spheres) + self.thickness

    @cached_property
    def sampled_spheres(self) -> tuple[Reals, Reals]:
        """Some even angles, and the centres of all the spheres at them, in one list (K, 3)."""
        most = max(64, _MOST_SAMPLED_SPHERES // len(self.spheres.mean))
        angles = uniform_angles(min(96 * max(self.spheres.order, 1), 512, most))
        return angles, self.spheres(angles).reshape(-1, 3)

    @cached_property
    def _slowness(self) -> Series:
        return Series.resolving(lambda angle: 1 / self.rate(angle))

    @cached_property
    def frequency(self) -> float:
        """Ω̄, that of a lone cilium."""
        return float(1 / self._slowness.mean)

    @cached_property
    def lead(self) -> Series:
        """phase − angle."""
        return Series(self.frequency * self._slowness.periodic_integral().coefficients)

    def phase(self, angle: Reals) -> Reals:
        return angle + self.lead(angle)

    @cached_property
    def _phase_table(self) -> tuple[Reals, Reals]:
        angles = np.linspace(-np.pi, 3 * np.pi, 8 * self.lead.order + 64)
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

    def in_phase(self, observable: OfAngle) -> Series:
        """A function of the angle, as a series in the phase."""
        return Series.resolving(lambda phase: observable(self.angle(phase)), 1e-9)

    def time_average(self, observable: OfAngle) -> Reals:
        """The mean of a function of the angle over a beat of a lone cilium."""
        weighted = Series.resolving(lambda angle: (observable(angle).T / self.rate(angle)).T)
        return self.frequency * weighted.mean


def constant(value: float) -> Series:
    return Series(np.array([value], complex))
