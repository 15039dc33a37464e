"""The force f(s) along a filament whose phase advances at unit rate, at unit viscosity.

    ∂x/∂φ (s) = ∫ M(x(s), x(s′)) f(s′) ds′

M is the mobility of two small spheres (Rotne, Prager and Yamakawa), sized so that a line of them
drags like a cylinder, plus what the fluid's boundaries add to the Stokeslet. Galerkin's method
with Legendre polynomials solves this, at a cost that does not depend on how thin the filament is.
Their variable u crowds at the ends, where the force peaks.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from ciliasym._base.arrays import Reals
from ciliasym._base.chunks import blocks
from ciliasym._base.errors import ConvergenceError, InputError
from ciliasym._model.filament.centre_line import CentreLine
from ciliasym._model.fluid import Fluid, Green, Unbounded, green_of
from ciliasym._model.series import uniform_angles
from ciliasym.generated.filament import line_sphere_radius, sphere_tensor

_DEGREES = (6, 10, 16, 24, 36)  # of the Legendre polynomials, tried in turn
_CONVERGED = 5e-3  # well under the error of treating a cilium as slender
_TESTED_PHASES = 8  # at which two degrees are compared
_CROWDING = 1.55  # just short of π/2, where the nodes would pile up at the ends
NEAREST_WALL = 1.5  # radii; nearer, the image of a line would outweigh the line itself


@dataclass(frozen=True, eq=False)
class LineForce:
    """The force on the fluid at Q `angles`, gathered at N `fractions` of the length."""

    angles: Reals
    fractions: Reals
    widths: Reals  # (N,): the length of filament that each stands for
    points: Reals  # (Q, N, 3)
    forces: Reals  # (Q, N, 3)
    friction: Reals  # (Q,): Γ = ∫ f · ∂x/∂φ ds
    change: float = np.nan  # of Γ, relative to its mean, when the degree was last raised


def converged_force(line: CentreLine, radius: float, fluid: Fluid) -> LineForce:
    """The force at the lowest degree whose friction agrees with that of the degree before."""
    green = green_of(fluid).point_forces
    _require_stokes_flow(green, min(line.length, green.depth))
    angles, tested = (uniform_angles(n) for n in (max(32, 4 * line.order + 8), _TESTED_PHASES))
    coarse = force_of_degree(line, radius, fluid, tested, _DEGREES[0])
    for degree in _DEGREES[1:]:
        fine = force_of_degree(line, radius, fluid, tested, degree)
        change = float(np.abs(fine.friction - coarse.friction).max() / fine.friction.mean())
        if 0 <= change <= _CONVERGED:
            return replace(force_of_degree(line, radius, fluid, angles, degree), change=change)
        coarse = fine
    raise ConvergenceError(
        f"the friction of the filament still changes by {abs(change):.1%} at degree {degree}; "
        "its shapes are kinked, or lie on the wall or on themselves. Smooth them with fit_filament"
    )


def force_of_degree(
    line: CentreLine, radius: float, fluid: Fluid, angles: Reals, degree: int
) -> LineForce:
    """The force at `angles`, from polynomials up to `degree`."""
    # The last sphere ends where the filament does, so the centres stop short of both ends.
    sphere = float(line_sphere_radius(radius))
    half = line.length / 2 - sphere
    nodes, weights = leggauss(degree + 8)
    sources, source_weights = _graded_rule(nodes, 2 * sphere / half, degree + 8)
    tests = weights[:, None] * legvander(nodes, degree)
    trials = source_weights[..., None] * legvander(sources, degree)
    fractions, source_fractions = (0.5 + half / line.length * _place(u) for u in (nodes, sources))
    targets, origins = line.at(fractions), line.at(source_fractions)
    points, velocities = targets(angles), targets.derivative()(angles)
    size, forces = 3 * (degree + 1), np.empty_like(points)
    for rows in blocks(len(angles), 16 * sources.size):
        mobility = _mobility(points[rows, :, None], origins(angles[rows]), radius, fluid)
        flows = trials.swapaxes(1, 2) @ mobility.reshape(*mobility.shape[:3], 9)
        matrix = np.tensordot(tests, flows, (0, 1)).reshape(degree + 1, -1, degree + 1, 3, 3)
        matrix = matrix.transpose(1, 0, 3, 2, 4).reshape(-1, size, size)
        moments = (tests.T @ velocities[rows]).reshape(-1, size, 1)
        coefficients = np.linalg.solve((matrix + matrix.swapaxes(1, 2)) / 2, moments)
        forces[rows] = tests @ coefficients.reshape(-1, degree + 1, 3)
    friction = np.sum(forces * velocities, axis=(1, 2))
    widths = half * weights * _CROWDING * np.cos(_CROWDING * nodes) / np.sin(_CROWDING)
    return LineForce(angles, fractions, widths, points, forces, friction)


def _tensor_between(green: Green, targets: Reals, sources: Reals) -> Reals:
    x, y = (targets[..., axis] - sources[..., axis] for axis in (0, 1))
    return green.tensor(x, y, targets[..., 2], sources[..., 2])


def _place(u: Reals) -> Reals:
    """Where u lies along the line, whose ends are −1 and 1."""
    return np.sin(_CROWDING * u) / np.sin(_CROWDING)


def _graded_rule(nodes: Reals, overlap: float, count: int) -> tuple[Reals, Reals]:
    """For each node, points and weights on (−1, 1) that follow the peak of the mobility there.

    Each side has one panel where the spheres overlap, and one in the logarithm of the distance.
    """
    room = np.stack([1 + nodes, 1 - nodes], axis=-1)[..., None]
    touching = np.clip(_place(nodes)[:, None] + [-overlap, overlap], -1, 1)
    edge = np.abs(np.arcsin(touching * np.sin(_CROWDING)) / _CROWDING - nodes[:, None])[..., None]
    (inner, inner_weights), (outer, outer_weights) = leggauss(count // 2), leggauss(count)
    span = np.log(room / edge)
    beyond = edge * np.exp(span * (outer + 1) / 2)
    distances = np.concatenate([edge * (inner + 1) / 2, beyond], axis=-1)
    weights = np.concatenate([edge * inner_weights, beyond * span * outer_weights], axis=-1) / 2
    offsets = (distances * [[-1], [1]]).reshape(len(nodes), -1)
    return nodes[:, None] + offsets, weights.reshape(len(nodes), -1)


def _mobility(targets: Reals, sources: Reals, radius: float, fluid: Fluid) -> Reals:
    """M: that of two spheres in free space, plus what the fluid's boundaries add."""
    mobility = sphere_tensor(*np.moveaxis(targets - sources, -1, 0), line_sphere_radius(radius))
    green = green_of(fluid).point_forces
    if green.bounded:
        targets, sources = (lifted(each, radius) for each in (targets, sources))
    free = green_of(Unbounded())
    return (
        mobility
        + _tensor_between(green, targets, sources)
        - _tensor_between(free, targets, sources)
    )


def lifted(points: Reals, radius: float) -> Reals:
    """`points`, with those within a few radii of the wall moved smoothly away from it."""
    z = points[..., 2:]
    eased = np.sqrt(np.hypot(np.maximum(z, 0) ** 2, (NEAREST_WALL * radius) ** 2))
    return np.concatenate([points[..., :2], eased + 1e-3 * np.minimum(z, radius)], axis=-1)


def _require_stokes_flow(green: Green, length: float) -> None:
    source = np.array([0, 0, length / 2])
    targets = source + 1e-6 * length * np.eye(3)
    own, stokeslet = (_tensor_between(g, targets, source) for g in (green, green_of(Unbounded())))
    apart = source + length * np.array([0.3, 0.2, 0.4])
    there, back = _tensor_between(green, apart, source), _tensor_between(green, source, apart)
    reciprocal = np.abs(there - back.T).max() <= 1e-6 * np.abs(there).max()
    if not reciprocal or np.abs(own - stokeslet).max() > 1e-2 * stokeslet.max():
        raise InputError(
            f"the fluid {green.name} is not reciprocal, or not a Stokeslet close to a force, so "
            "the force along a filament is not defined in it; give the beat as a Stroke"
        )
