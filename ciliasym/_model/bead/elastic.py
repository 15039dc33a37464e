"""A bead on springs, and its phase reduction, which is a stroke.

The bead's place is its angle φ and its displacement x = (ρ − a, n) from the circle. A lone bead
settles on the periodic solution of dx/dφ = g(φ, x). Displaced from there by δx, it ends up ahead
by the time p·δx, where p is the periodic solution of the adjoint equation

    dp/dφ + (∂g/∂x)ᵀ p = ∂(dt/dφ)/∂x.

Both are solved by collocation with Fourier series.
"""

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from scipy.linalg import expm

from ciliasym._base.arrays import Reals
from ciliasym._base.errors import InputError
from ciliasym._base.threads import serial_blas
from ciliasym._model.bead.mechanics import Bead
from ciliasym._model.series import Series, uniform_angles
from ciliasym._model.stroke.geometry import Geometry
from ciliasym.generated.beat import orbit_frame
from ciliasym.generated.elastic import elastic_force, free_velocity, polar_rates

_TOLERANCE = 1e-11
_SAMPLES = (65, 129, 257, 513, 1025)  # odd, so that every mode has a derivative
_NEWTON_STEPS, _LONGEST_STEP = 40, 0.2  # the latter in radii


@dataclass(frozen=True, eq=False)
class ElasticBead:
    """The motion of a bead that springs pull towards the circle of `rigid`."""

    rigid: Bead
    radial_stiffness: float
    normal_stiffness: float

    def frame(self, angle: Reals) -> Reals:
        """Rows e_φ, e_ρ and e_n, (..., 3, 3)."""
        path = self.rigid.path
        c, u, n = orbit_frame(path.theta, path.chi)
        cos, sin = np.cos(angle)[..., None], np.sin(angle)[..., None]
        return np.stack(np.broadcast_arrays(cos * u - sin * c, cos * c + sin * u, n), axis=-2)

    def position(self, angle: Reals, displacement: Reals) -> Reals:
        away = np.einsum("...i,...ij->...j", displacement, self.frame(angle)[..., 1:, :])
        return self.rigid.path.position(angle) + away

    def force(self, angle: Reals, displacement: Reals) -> Reals:
        """The drive and the springs together, in `frame`. All of it acts on the fluid."""
        stiffness, drive = (self.radial_stiffness, self.normal_stiffness), self.rigid.force(angle)
        return elastic_force(drive, *stiffness, *_components(displacement))

    def free_velocity(self, angle: Reals, displacement: Reals) -> Reals:
        """In still fluid, in `frame`."""
        rigid, added = self.rigid, np.zeros(2)
        if rigid.feels_wall:
            height = self.position(angle, displacement)[..., 2]
            added = np.array(rigid.green.point_forces.self_mobility(height)) / rigid.viscosity
        force, rises = self.force(angle, displacement), self.frame(angle)[..., 2]
        friction = rigid.bulk_friction(angle)
        return free_velocity(*_components(force), friction, *added, *_components(rises))

    def rates(self, displacement: Reals, velocity: Reals) -> Reals:
        """d(φ, ρ, n)/dt, for a velocity in `frame`."""
        return polar_rates(*_components(velocity), self.rigid.path.radius + displacement[..., 0])

    def free_rates(self, angle: Reals, displacement: Reals) -> Reals:
        return self.rates(displacement, self.free_velocity(angle, displacement))


@dataclass(frozen=True, eq=False)
class PhaseReduction:
    """The lone orbit of an elastic bead, and how a weak flow moves it along that orbit."""

    bead: ElasticBead
    displacement: Series
    advance: Series  # p

    @classmethod
    @serial_blas()
    def of(cls, bead: ElasticBead) -> "PhaseReduction":
        order = max(bead.rigid.force.order, bead.rigid.bulk_friction.order)
        displacement = Series(np.zeros((1, 2), complex))
        for count in (count for count in _SAMPLES if count > 8 * order):
            angles = uniform_angles(count)
            found = _orbit_and_adjoint(bead, angles, displacement(angles))
            displacement, advance = map(Series.through, found)
            if all(
                series.sizes[3 * count // 8 :].max() <= _TOLERANCE * series.sizes.max()
                for series in (displacement, advance)
            ):
                return cls(bead, displacement, advance)
        raise InputError(
            f"the beat of this elastic bead is too uneven to resolve with {_SAMPLES[-1]} samples; "
            "keep the force and the friction further from zero, or raise stiffness"
        )

    @cached_property
    def rate(self) -> Series:
        return Series.resolving(lambda at: self.bead.free_rates(at, self.displacement(at))[..., 0])

    @cached_property
    def geometry(self) -> Geometry:
        """Its load is the drive f(φ), and its gain is 1."""
        angles = uniform_angles(8 * self.displacement.order)
        bead, displacement = self.bead, self.displacement(angles)
        rates, advance = bead.free_rates(angles, displacement), self.advance(angles)
        # The gradient of the advance in time, times dφ/dt. Free motion must give dφ/dt back.
        along = 1 - np.sum(advance * rates[:, 1:], axis=1)
        gradient = np.column_stack([along, rates[:, :1] * advance])
        frame, drive = bead.frame(angles), bead.rigid.force(angles)[:, None]
        per_flow = bead.rates(displacement[:, None], frame.swapaxes(1, 2))
        vectors = (
            bead.position(angles, displacement),
            np.einsum("ai,aij->aj", bead.force(angles, displacement) / drive, frame),
            np.einsum("ai,aji->aj", gradient, per_flow),
        )
        points, force_vectors, response_vectors = (
            _trimmed_series(each[:, None]) for each in vectors
        )
        return Geometry(points, force_vectors, response_vectors, bead.rigid.green)


def _orbit_and_adjoint(bead: ElasticBead, angles: Reals, guess: Reals) -> tuple[Reals, Reals]:
    """x and p at `angles`, by Newton's method."""
    count, radius, displacement = len(angles), bead.rigid.path.radius, guess
    derivative = Series.through(np.eye(count)).derivative()(angles)

    def solve(matrices: Reals, right: Reals) -> Reals:
        """The periodic y for which dy/dφ + matrices·y = right."""
        system = np.kron(derivative, np.eye(2)).reshape(count, 2, count, 2)
        system[np.arange(count), :, np.arange(count)] += matrices
        return np.linalg.solve(system.reshape(2 * count, -1), right.ravel()).reshape(count, 2)

    for _ in range(_NEWTON_STEPS):
        slopes, jacobian = _per_radian(bead, angles, displacement)
        step = solve(-jacobian[:, 1:], slopes[:, 1:] - derivative @ displacement)
        if _is_negligible(bead, step):
            multipliers = np.linalg.eigvals(reduce(np.matmul, expm(angles[1] * jacobian[::-1, 1:])))
            if slopes[:, 0].min() > 0 and np.abs(multipliers).max() < 1:
                return displacement, solve(jacobian[:, 1:].swapaxes(1, 2), jacobian[:, 0])
            break
        displacement = displacement + step * min(1, _LONGEST_STEP * radius / np.abs(step).max())
        if displacement[:, 0].min() <= -radius or (
            bead.rigid.green.bounded and bead.position(angles, displacement)[:, 2].min() <= 0
        ):
            break
    raise InputError(
        f"with stiffness = ({bead.radial_stiffness:g}, {bead.normal_stiffness:g}) a lone bead has "
        "no steady orbit that can be found near its circle; raise stiffness"
    )


def _is_negligible(bead: ElasticBead, step: Reals) -> bool:
    """Whether `step` changes neither the bead's place nor the springs' force."""
    forces = np.abs(step) * (bead.radial_stiffness, bead.normal_stiffness)
    changes = np.abs(step).max() / bead.rigid.path.radius, forces.max() / bead.rigid.force.mean
    return bool(max(changes) <= _TOLERANCE / 10)


def _per_radian(bead: ElasticBead, angles: Reals, displacement: Reals) -> tuple[Reals, Reals]:
    """d(t, ρ, n)/dφ, and its derivatives by the displacement, from a complex step."""
    step = 1e-30 * bead.rigid.path.radius
    rates = bead.free_rates(angles[:, None], displacement[:, None] + 1j * step * np.eye(2))
    slopes = np.concatenate([np.ones_like(rates[..., :1]), rates[..., 1:]], -1) / rates[..., :1]
    return slopes[:, 0].real, slopes.imag.swapaxes(1, 2) / step


def _trimmed_series(samples: Reals) -> Series:
    negligible = max(_TOLERANCE * np.ptp(samples, axis=0).max(), 1e-15 * np.abs(samples).max())
    return Series.through(samples).trimmed(negligible)


def _components(vectors: Reals) -> Reals:
    return np.moveaxis(vectors, -1, 0)
