"""The beads of an array of elastic cilia, and the unknowns that say where they are.

A displacement is the pair (stretch, offset) of a bead from its circle, along a last axis. The
unknowns are every angle, then every stretch, then every offset, the last two in orbit radii.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ciliasym._arrays.members import Members, by_kind
from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._model.bead.cilium import is_elastic, reduction_of
from ciliasym._model.bead.elastic import PhaseReduction
from ciliasym._model.series import uniform_angles
from ciliasym.generated.elastic import relaxation_time

UNKNOWNS_EACH = 3
NEAREST_AXIS = 0.01  # of the radius: closer to the axis of its orbit, a bead spins without bound


@dataclass(frozen=True, eq=False)
class Beads:
    """Angles have the array's shape, after any axes of time. Vectors are not yet turned."""

    members: Members

    @classmethod
    def of(cls, members: Members) -> "Beads | None":
        """None if the cilia are rigid."""
        elastic = list(map(is_elastic, members.cilia))
        if any(elastic) and not all(elastic):
            raise InputError(
                "some of these cilia have a stiffness and some have none; give every bead one, as "
                "a very stiff spring holds its bead to the circle and does not slow the run"
            )
        return cls(members) if all(elastic) else None

    @cached_property
    def reductions(self) -> list[PhaseReduction]:
        cilia: Any = self.members.cilia
        return list(map(reduction_of, cilia))

    def each(self, value: Callable[[Any], Any]) -> Reals:
        """A property of every cilium, in the array's shape."""
        return np.array(list(map(value, self.members.cilia)), float)[self.members.kinds]

    @cached_property
    def radii(self) -> Reals:
        return self.each(lambda cilium: cilium.radius)

    @cached_property
    def quickest_relaxation(self) -> float:
        """The shortest time in which a spring relaxes, anywhere on its orbit."""
        times = []
        for bead in (each.bead for each in self.reductions):
            friction = bead.rigid.bulk_friction(uniform_angles(64)).min()
            stiffness = max(bead.radial_stiffness, bead.normal_stiffness)
            times.append(float(relaxation_time(friction, stiffness)))
        return min(times)

    def given_or_lone(self, displacement: Reals | None, angles: Reals) -> Reals:
        """By default that of the lone orbit, which only wall friction takes off the circle."""
        if displacement is None:
            return self._by_kind(lambda lone, at: lone.displacement(at), angles)
        return displacement

    def places(self, angles: Reals, displacement: Reals) -> Reals:
        """Measured from the roots, (..., 3)."""
        return self._by_kind(lambda lone, *at: lone.bead.position(*at), angles, displacement)

    def forces(self, angles: Reals, displacement: Reals) -> Reals:
        """The drive and the springs together, (..., 3). Strength scales the drive alone."""

        def force(lone: PhaseReduction, angle: Reals, away: Reals, strength: Reals) -> Reals:
            parts = lone.bead.force(angle, away)
            parts[:, 0] *= strength
            return np.einsum("ai,aij->aj", parts, lone.bead.frame(angle))

        strength = np.broadcast_to(self.members.strength, angles.shape)
        return self._by_kind(force, angles, displacement, strength)

    def work(self, angles: Reals, displacement: Reals) -> Reals:
        """Of the drive, per radian and at unit strength. The springs give back what they take."""
        drive = self._by_kind(lambda lone, at: lone.bead.rigid.force(at), angles)
        return drive * (self.radii + displacement[..., 0])

    def unknowns(self, displacement: Any) -> Reals:
        """Those that follow the angles, for one state."""
        return (np.moveaxis(displacement, -1, 0) / self.radii).ravel()

    def displacement(self, unknowns: Reals) -> Reals:
        """From all the unknowns, along a last axis."""
        shape = self.radii.shape
        parts = unknowns.reshape(*unknowns.shape[:-1], UNKNOWNS_EACH, *shape) * self.radii
        return np.moveaxis(parts, -1 - len(shape), -1)[..., 1:]

    def _by_kind(self, function: Callable[..., Reals], *arrays: Reals) -> Reals:
        return by_kind(function, self.reductions, self.members.kinds, *arrays)
