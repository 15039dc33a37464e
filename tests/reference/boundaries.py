"""Flows between flat boundaries by plain numerics, sharing no code with the package.

`tensor` takes a millisecond a point. So endless sums add up the package's tensor site by site, and
other tests hold that tensor to this one.
"""

import json
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.linalg import expm
from scipy.special import hankel1, jv

from tests.reference import direct

VALUES = json.loads(Path(__file__).with_name("boundaries.json").read_text(encoding="utf-8"))
_NODES, _WEIGHTS = (np.polynomial.legendre.leggauss(16) + np.array([[1], [0]])) / 2


class Slab(NamedTuple):
    """A ceiling is a wall, or with a `viscosity_ratio` a flat surface."""

    depth: float
    viscosity_ratio: float | None = None
    slip: float = 0.0  # of the floor

    @classmethod
    def of(cls, fluid):
        return cls(fluid.depth, getattr(fluid, "viscosity_ratio", None))


def _states(q, z, depth):
    """Six solutions (u, v, w, and their stresses) for a mode exp(iqx), as columns."""
    if abs(q) * depth < 1:
        slopes = np.zeros((6, 6), complex)
        slopes[[0, 0, 1, 2], [3, 2, 4, 0]] = 1, -1j * q, 1, -1j * q
        slopes[[3, 3, 4, 5], [0, 5, 1, 3]] = 4 * q * q, -1j * q, q * q, -1j * q
        return expm(slopes * z)
    columns = []
    for k, s in (-q, z), (q, z - depth):
        columns += [
            np.exp(k * s) * np.array(column)
            for column in (
                [1j * k / q, 0, 1, 2j * q, 0, 2 * k],
                [1j * (1 + k * s) / q, 0, s, 2j * (k / q + q * s), 0, 2 * k * s],
                [0, 1, 0, 0, k, 0],
            )
        ]
    return np.transpose(columns)


def mode(slab, q, z, z0):
    """Ĝ for a wavenumber along x, which may be complex."""
    depth, ratio, slip = slab
    floor = np.hstack([np.eye(3), -slip * np.diag([1, 1, 0])])
    ceiling = np.eye(3, 6)
    if ratio is not None:
        ceiling = np.hstack([np.diag([2 * ratio * q, ratio * q, 1]), np.diag([1, 1, 0])])
    # Below and above the force, each with modes of its own that cannot overflow.
    below, above = (lambda h: _states(q, h, z0)), (lambda h: _states(q, h - z0, depth - z0))
    system, force = np.zeros((12, 12), complex), np.zeros((12, 3))
    system[:3, :6], system[3:6, 6:] = floor @ below(0), ceiling @ above(depth)
    system[6:], force[9:] = np.hstack([below(z0), -above(z0)]), np.eye(3)
    amplitudes = np.linalg.solve(system, force)
    return (below(z) @ amplitudes[:6] if z < z0 else above(z) @ amplitudes[6:])[:3]


def _one_tensor(slab, target, source):
    """Along the real axis to qρ = 2, and then up a ray on which Hankel's functions die away."""
    (x, y, _), total = target - source, np.zeros((3, 3))
    rho, turn = np.hypot(x, y), np.exp(0.2j * np.pi)
    lowest = min(1, rho / (slab.depth * max(1, slab.viscosity_ratio or 0) + slab.slip)) / 4
    real = np.append(0, np.geomspace(lowest, 2, 2 + int(np.log(2 / lowest))))
    for edges, function in (real, jv), (2 + turn * np.array([0, 2, 6, 14, 26, 42, 60]), hankel1):
        places = (edges[:-1, None] + np.diff(edges)[:, None] * _NODES).ravel()
        for t, weight in zip(places, np.outer(np.diff(edges), _WEIGHTS).ravel(), strict=True):
            g, (j0, j1, j2) = mode(slab, t / rho, target[2], source[2]), function([0, 1, 2], t)
            mean, half = j0 * (g[0, 0] + g[1, 1]) / 2, j2 * (g[0, 0] - g[1, 1]) / 2
            rows = [mean - half, 0, 1j * j1 * g[0, 2]], [0, mean + half, 0]
            total += (weight * t * np.array([*rows, [1j * j1 * g[2, 0], 0, j0 * g[2, 2]]])).real
    frame = np.array([[x, -y, 0], [y, x, 0], [0, 0, rho]]) / rho
    return frame @ total @ frame.T / (2 * np.pi * rho**2)


def tensor(slab, target, source):
    """G at unit viscosity, for points that are not one above the other."""
    target, source = np.broadcast_arrays(np.asarray(target, float), np.asarray(source, float))
    pairs = zip(target.reshape(-1, 3), source.reshape(-1, 3), strict=True)
    return np.reshape([_one_tensor(slab, *pair) for pair in pairs], (*target.shape, 3))


def backflow(fluid, z, z0):
    """What closed ends take from the uniform flow of a unit force on each unit of area."""
    H = fluid.depth
    if hasattr(fluid, "viscosity_ratio"):
        return 3 * z * (2 * H - z) * z0 * (2 * H - z0) / (4 * H**3)
    return 3 * z * (H - z) * z0 * (H - z0) / H**3


def lattice_tensor(fluid, target, source, basis, skip_own=False):
    """Σ G over the source's images on `basis`, for the fluid's ends.

    A round window gives the mean of what open and closed ends give.
    """
    images, weights = (each[int(skip_own) :] for each in direct.weighted_sites(basis))
    total = np.tensordot(weights, fluid.tensor(target, source + direct.lift(images)), 1)
    uniform = backflow(fluid, target[2], source[2]) / abs(np.linalg.det(basis))
    return total + (0.5 if fluid.ends == "open" else -0.5) * uniform * np.diag([1, 1, 0])


def periodic_rate(cilium, basis, angles):
    """dφ/dt of a periodic array of beads with every image, between point forces."""
    basis, angles = np.asarray(basis, float), np.asarray(angles, float)
    roots = np.indices(angles.shape).reshape(2, -1).T @ basis
    position, tangent, speed = direct.geometry(cilium, angles.ravel())
    beads, box = direct.lift(roots) + position, np.array(angles.shape)[:, None] * basis
    pushes = direct.force(cilium, angles.ravel())[:, None] * tangent / cilium.viscosity
    rates = direct.free_rate(cilium, angles.ravel())
    for i, j in np.ndindex(len(beads), len(beads)):
        nearest = beads[j] + direct.lift(
            np.rint((beads[i] - beads[j])[:2] @ np.linalg.inv(box)) @ box
        )
        total = lattice_tensor(cilium.fluid, beads[i], nearest, box, skip_own=i == j)
        rates[i] += tangent[i] @ total @ pushes[j] / speed[i]
    return rates.reshape(angles.shape)


def chain_images(period):
    """As in arrays.py, for a flow that falls as 1/r², so that all powers of 1/n occur."""
    n, ends = np.r_[0:8001, -8000:0], np.array([1000, 2000, 4000, 8000])
    shares = np.linalg.inv(np.vander(1000 / (ends + 0.5)))[-1]
    return np.outer(n, period), (np.abs(n)[:, None] <= ends) @ shares
