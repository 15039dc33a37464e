"""Checks of the fluid's tensor, at separations like those between the carpet's cilia."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator
from scipy.special import factorial

from ciliasym._base.arrays import Reals
from ciliasym._model.carpet import Carpet
from ciliasym._model.fluid import FreeSurface, Green, Unbounded, Wall, green_of
from ciliasym._model.fluid.kinds import TensorFluid
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._verify.check import POINTS, Check, InapplicableError, relative_error
from ciliasym._verify.fluids import between, boundaries_of, ceiling_of
from ciliasym._verify.modes import tensor_by_modes
from ciliasym._verify.references import blake_by_differentiation, sphere_rule

_NODES = np.cos(np.linspace(0, np.pi, 9))  # along each edge of a box, for derivatives
_AXES = np.eye(3, dtype=int)


def _pairs(carpet: Carpet, rng: Generator) -> Iterator[tuple[Reals, Reals, float]]:
    """Targets and sources, and the distance within which neither meets the other or a boundary."""
    stroke, fluid = stroke_of(carpet.cilium), carpet.cilium.fluid
    size = max(abs(stroke.height), stroke.reach, 2 * fluid.bead_radius) or carpet.lattice.spacing
    top = min(2 * size, ceiling_of(fluid))
    nearest = max(top / 4, 4 * fluid.bead_radius)
    furthest = np.clip(2 * carpet.lattice.spacing, 4 * nearest, 20 * nearest)
    for distance in np.geomspace(nearest, furthest, POINTS):
        z, z0 = top * rng.permutation([rng.uniform(0.15, 0.4), rng.uniform(0.6, 0.85)])
        level = distance * np.exp(2j * np.pi * rng.random())
        yield np.array([level.real, level.imag, z]), np.array([0, 0, z0]), 0.15 * top


def _derivatives(
    green: Green, target: Reals, source: Reals, step: float, side: int = 0
) -> Callable[[Reals], Reals]:
    """The derivatives of G at the target, by their orders along x, y and z.

    They are those of a polynomial through a box of points, which lies on one `side` or on both.
    """
    edges = _NODES, _NODES, _NODES + side
    box = np.stack(np.meshgrid(*edges, indexing="ij"), axis=-1)
    values, orders = between(green, target + step * box, source), np.arange(len(_NODES))
    scales = (factorial(orders) / step**orders)[:, None]
    x, y, z = (scales * np.linalg.inv(np.vander(edge, increasing=True)) for edge in edges)
    return lambda n: np.einsum("a,b,c,abcij->ij", x[n[0]], y[n[1]], z[n[2]], values)


def _divergence(carpet: Carpet, rng: Generator) -> float:
    errors = []
    for target, source, room in _pairs(carpet, rng):
        derivative = _derivatives(green_of(carpet.cilium.fluid), target, source, room / 20)
        gradient = np.array([derivative(axis) for axis in _AXES])
        errors.append(np.abs(np.trace(gradient)).max() / (np.abs(gradient).max() or 1))
    return np.max(errors)


def _asymmetry(carpet: Carpet, rng: Generator) -> float:
    targets, sources, _ = map(np.array, zip(*_pairs(carpet, rng), strict=True))
    tensor = carpet.cilium.fluid.tensor
    there, back = tensor(targets, sources), tensor(sources, targets).swapaxes(1, 2)
    sizes = np.abs([there, back]).max(axis=(0, 2, 3))
    return (np.abs(there - back).max(axis=(1, 2)) / np.where(sizes, sizes, 1)).max()


def _stokes_equation(carpet: Carpet, rng: Generator) -> float:
    """∇²G is the gradient of a pressure, so its own gradient is symmetric."""
    if isinstance(fluid := carpet.cilium.fluid, TensorFluid):
        raise InapplicableError("a tensor of your own need not be a Stokes flow")
    errors = []
    for target, source, room in _pairs(carpet, rng):
        derivative = _derivatives(green_of(fluid), target, source, room / 4)
        third = np.array([[derivative(a + 2 * b) for b in _AXES] for a in _AXES])
        hessian = third.sum(axis=1)
        errors.append(np.abs(hessian - hessian.swapaxes(0, 1)).max() / np.abs(third).max())
    return np.max(errors)


def _conditions(carpet: Carpet, rng: Generator) -> float:
    """What is left of each condition in the flow of one bead, over the size of a Stokeslet."""
    fluid = carpet.cilium.fluid
    floor, ceiling, depth, viscosity_above, _ = boundaries_of(fluid)
    if floor is None:
        raise InapplicableError("this fluid has no boundary")
    sides = [(floor, 0.0, 1)]
    if ceiling is not None:  # the stress of a second fluid is left to the solution by modes
        known = ~ceiling[:, 3:].any(axis=1) | (viscosity_above == 0)
        sides.append((ceiling[known], depth, -1))
    errors = []
    for target, source, room in _pairs(carpet, rng):
        for rows, target[2], side in sides:
            r = np.linalg.norm(target - source)
            step = min(r / 80, max(room, abs(target[2] - source[2])) / 4)
            derivative = _derivatives(green_of(fluid).at_points, target, source, step, side)
            for row in rows:
                size = (np.abs(row[:3]).sum() + np.abs(row[3:]).sum() / r) / (8 * np.pi * r)
                # The pressure is known by its gradient, so a row that holds it is differentiated.
                state = r * _state(derivative, _AXES[0]) if row[5] else _state(derivative)
                errors.append(np.abs(row @ state).max() / size)
    return np.max(errors)


def _state(derivative: Callable[[Reals], Reals], by: Reals = 0 * _AXES[0]) -> Reals:
    """u and σ·e_z, (6, 3), or their derivatives `by` x. Only the latter hold the pressure."""
    stress = derivative(by + _AXES[2]) + [derivative(by + axis)[2] for axis in _AXES]
    if by.any():
        stress[2] -= sum(derivative(2 * axis)[0] for axis in _AXES)
    return np.vstack([derivative(by), stress])


def _images(carpet: Carpet, rng: Generator) -> float:
    fluid = carpet.cilium.fluid
    if not isinstance(fluid, Wall | FreeSurface | Unbounded):
        raise InapplicableError("no images are known for this fluid")

    def stokeslet(r: Reals) -> Reals:
        return (np.eye(3) + np.outer(r, r) / (r @ r)) / (8 * np.pi * np.linalg.norm(r))

    def expected(target: Reals, source: Reals) -> Reals:
        if isinstance(fluid, Wall):
            return blake_by_differentiation(target, source)
        mirror = np.array([1, 1, -1])
        image = stokeslet(target - mirror * source) * mirror
        return stokeslet(target - source) + isinstance(fluid, FreeSurface) * image

    targets, sources, _ = map(np.array, zip(*_pairs(carpet, rng), strict=True))
    found = type(fluid)().tensor(targets, sources)  # `_faxen` adds the beads' radius
    return relative_error(found, list(map(expected, targets, sources)))


def _modes(carpet: Carpet, rng: Generator) -> float:
    fluid = carpet.cilium.fluid
    boundaries, (near, source, _), *others = boundaries_of(fluid), *_pairs(carpet, rng)
    # Far away the modes oscillate too often to add up.
    furthest = 8 * abs(near[2] - source[2])
    level = np.array([near, *(target for target, _, _ in others)])[:, :2]
    level *= np.minimum(1, furthest / np.linalg.norm(level, axis=1))[:, None]
    errors = []
    for z, z0 in (near[2], source[2]), (source[2], near[2]):
        targets = np.column_stack([level, np.full(len(level), z)])
        found = between(green_of(fluid).point_forces, targets, np.array([0, 0, z0]))
        errors.append(relative_error(found, tensor_by_modes(boundaries, level, z, z0)))
    return np.max(errors)


def _faxen(carpet: Carpet, rng: Generator) -> float:
    """Between beads, G is that between points, averaged over the surfaces of both."""
    fluid, (directions, weights) = carpet.cilium.fluid, sphere_rule()
    if not fluid.bead_radius:
        raise InapplicableError("the fluid has no bead_radius")
    found, expected, green = [], [], green_of(fluid)
    for target, source, room in _pairs(carpet, rng):
        # The mean is linear in the radius², so a smaller sphere and its centre give it.
        radius = min(fluid.bead_radius, room, np.linalg.norm(target - source) / 10)
        share = (fluid.bead_radius / radius) ** 2
        offsets, shares = radius * np.vstack([directions, 0 * target]), share * weights
        shares = np.append(shares, 1 - share)
        tensors = between(green.point_forces, target + offsets[:, None], source + offsets)
        flows = np.tensordot(shares, tensors, (0, 1))
        found += [fluid.tensor(target, source), between(green.at_points, target, source)]
        expected += [np.tensordot(shares, flows, 1), flows[-1]]
    return relative_error(found, expected)


FLUID_CHECKS = (
    Check(
        "tensor is incompressible",
        "of ∇G",
        1e-7,
        _divergence,
        fault="the fluid's tensor is not incompressible: ∇·G ≠ 0",
    ),
    Check(
        "tensor is reciprocal",
        "relative",
        1e-9,
        _asymmetry,
        fault="the fluid's tensor is not reciprocal: swapping its two points does not transpose it",
    ),
    Check("tensor obeys Stokes' equation", "of ∇∇∇G", 1e-5, _stokes_equation),
    Check("tensor meets the boundary conditions", "1/8πr", 1e-7, _conditions),
    Check("tensor against its images", "relative", 1e-12, _images),
    Check("tensor against a numerical solution", "relative", 1e-9, _modes),
    Check("tensor of beads against Faxén's law", "relative", 1e-8, _faxen),
)
