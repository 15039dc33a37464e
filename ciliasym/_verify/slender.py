"""The force along a filament by boundary elements, from its arguments.

The equation is that of `Filament`. Here the force is constant on each of many short elements, and
the equation is met at their middles.
"""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from ciliasym._base.arrays import Reals
from ciliasym._model.filament.cilium import Filament
from ciliasym._model.fluid import green_of
from ciliasym._verify.fluids import between, ceiling_of
from ciliasym._verify.modes import turn_matrices
from ciliasym._verify.references import fourier_series, gauss_rule

_ELEMENTS = 32
_KNOTS = np.linspace(0, 1, 129)  # fractions of the length


class Elements(NamedTuple):
    """A filament at N phases, which advance at unit rate, at unit viscosity."""

    points: Reals  # (N, elements, 3), as are the forces
    forces: Reals
    friction: Reals


def elements_at(filament: Filament, phases: Reals) -> Elements:
    rooted = filament.shapes - filament.shapes[:, 0].mean(axis=0) * (1, 1, 0)
    lines = np.array([_evenly_spaced(shape) for shape in rooted])
    lines = lines @ turn_matrices(np.array(filament.theta)).T
    length = np.linalg.norm(np.diff(lines, axis=1), axis=2).sum(axis=1).mean()
    sphere = np.exp(1.5) / 4 * filament.radius
    # The elements crowd at the ends, where the force peaks. The last spheres end with the line.
    edges = 0.5 - (0.5 - sphere / length) * np.cos(np.linspace(0, np.pi, _ELEMENTS + 1))
    middles, own = (edges[1:] + edges[:-1]) / 2, np.arange(_ELEMENTS)
    nodes, weights = (each.reshape(_ELEMENTS, -1) for each in gauss_rule(edges, 4))
    # An element's own middle needs nodes that close in on it.
    near, near_weights = gauss_rule(np.append(0, 4.0 ** np.arange(-6, 1)), 3)
    halves = np.diff(edges)[:, None] / 2
    near, near_weights = middles[:, None] + halves * np.r_[near, -near], np.tile(near_weights, 2)
    found = []
    for shape, motion in zip(*(fourier_series(lines, phases, n) for n in (0, 1)), strict=True):
        line, velocities = CubicSpline(_KNOTS, shape), CubicSpline(_KNOTS, motion)(middles)
        points = line(middles)
        pairs = _mobility(filament, sphere, points[:, None, None], line(nodes))
        matrix = np.einsum("nk,mnkij->minj", weights / (2 * halves), pairs)
        pairs = _mobility(filament, sphere, points[:, None], line(near))
        matrix[own, :, own] = np.einsum("k,mkij->mij", near_weights / 2, pairs)
        forces = np.linalg.solve(matrix.reshape(3 * _ELEMENTS, -1), velocities.ravel())
        found.append((points, forces.reshape(-1, 3), forces @ velocities.ravel()))
    return Elements(*map(np.array, zip(*found, strict=True)))


def _evenly_spaced(shape: Reals) -> Reals:
    """The points of a smooth line through `shape`, at the knots."""
    for fractions in (np.linspace(0, 1, 1001), _KNOTS):
        arcs = np.append(0, np.linalg.norm(np.diff(shape, axis=0), axis=1).cumsum())
        kept = np.diff(arcs, prepend=-np.inf) > 1e-9 * arcs[-1]
        shape = CubicSpline(arcs[kept], shape[kept])(arcs[-1] * fractions)
    return shape


def _mobility(filament: Filament, sphere: float, targets: Reals, sources: Reals) -> Reals:
    """That of two spheres, after Rotne, Prager and Yamakawa, and what the boundaries add."""
    r, outer = _length_and_projector(targets - sources)
    apart = (np.eye(3) + outer + 2 * (sphere / r) ** 2 * (np.eye(3) / 3 - outer)) / (8 * np.pi * r)
    overlapping = (np.eye(3) + r / sphere * (3 * outer - 9 * np.eye(3)) / 32) / (6 * np.pi * sphere)
    targets, sources = (_held_off(filament, each) for each in (targets, sources))
    gap, direction = _length_and_projector(targets - sources)
    added = between(green_of(filament.fluid).point_forces, targets, sources)
    added = added - (np.eye(3) + direction) / (8 * np.pi * gap)
    return np.where(r < 2 * sphere, overlapping, apart) + added


def _length_and_projector(vectors: Reals) -> tuple[Reals, Reals]:
    lengths = np.linalg.norm(vectors, axis=-1)[..., None, None]
    return lengths, vectors[..., None] * vectors[..., None, :] / lengths**2


def _held_off(filament: Filament, points: Reals) -> Reals:
    """The floor's part is taken at a height that levels off at 1.5 radii."""
    if not green_of(filament.fluid).bounded:
        return points
    z = points[..., 2:]
    # The slight slope keeps the points of an upright root apart.
    eased = (np.maximum(z, 0) ** 4 + (1.5 * filament.radius) ** 4) ** 0.25
    eased = np.minimum(eased + np.minimum(z, filament.radius) / 100, ceiling_of(filament.fluid))
    return np.concatenate([points[..., :2], eased], axis=-1)
