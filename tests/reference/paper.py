"""The kernels as arXiv:2007.02830 prints them, with the odd one that it leaves out."""

import numpy as np

from tests.reference import direct


def kernels(cilium, q, regularized=True):
    """g0, g1, g2, g3, M and S."""
    p = np.linalg.norm(q, axis=-1) * cilium.height
    direction = np.arctan2(q[..., 1], q[..., 0]) - cilium.theta
    c, b, cos, sin = np.cos(direction), np.sin(direction), np.cos(cilium.chi), np.sin(cilium.chi)
    wall = np.exp(-2 * p)
    gap = (np.exp(-2 * p * cilium.radius / cilium.height * regularized) - wall) / p
    less, more = (1 - p) * wall, (1 + p) * wall * cos**2
    g0 = 2 * gap * (3 - (cos * c) ** 2) + 4 * less * (1 - (cos * b) ** 2) - 4 * more
    g1 = gap * (b**2 - (sin * c) ** 2) + 2 * less * (c**2 - (sin * b) ** 2) + 2 * more
    g2 = 2 * (gap - 2 * less) * sin * b * c
    (a2, b2), (c2, d2) = cilium.force.get(2, (0, 0)), cilium.friction.get(2, (0, 0))
    even = g0 + g1 * (a2 - 2 * c2) + g2 * (b2 - 2 * d2)
    return g0, g1, g2, 8 * p * wall * cos * c, even, g1 * (2 * b2 - d2) - g2 * (2 * a2 - c2)


def wave(cilium, basis, k, q):
    """ω and Re σ by the paper's sums over reciprocal vectors."""
    vectors = direct.sites_within(2 * np.pi * np.linalg.inv(basis).T, 20 / cilium.radius)
    omega0 = cilium.force_scale / (4 * np.pi * cilium.viscosity * cilium.size * cilium.radius)
    prefactor = np.pi * cilium.height * cilium.size / (4 * abs(np.linalg.det(basis)))

    def gamma(q):
        return prefactor / 2 * sum(kernels(cilium, q + s * k - vectors)[5].sum() for s in (1, -1))

    frequency = 1 + prefactor * kernels(cilium, k + vectors)[4].sum()
    return omega0 * frequency, omega0 * (gamma(0 * q) - gamma(q))
