"""Direct summation of the Blake tensor: slow, plain, and sharing no code with the package.

A `cilium` here is anything with the arguments of Cilium as attributes.
"""

import numpy as np
from scipy.special import erfc


def blake(target, source):
    """Blake's 1971 image system, index by index, at unit viscosity."""
    target, source = np.broadcast_arrays(np.asarray(target, float), np.asarray(source, float))
    h, mirror = source[..., 2], np.array([1, 1, -1])
    r, s = target - source, target - source * mirror
    d, m = (1 / np.sqrt(np.einsum("...i,...i->...", v, v)) for v in (r, s))
    d3, m3, m5 = d * d * d, m * m * m, m * m * m * m * m
    r, s = (np.ascontiguousarray(np.moveaxis(v, -1, 0)) for v in (r, s))
    tensor = np.empty((3, 3, *h.shape))
    for i, j in np.ndindex(3, 3):
        same, ss = i == j, s[i] * s[j]
        stokeslets = same * (d - m) + r[i] * r[j] * d3 - ss * m3
        gradient = (h - s[2]) * (same * m3 - 3 * ss * m5) + ((i == 2) * s[j] - (j == 2) * s[i]) * m3
        tensor[i, j] = stokeslets + 2 * h * mirror[j] * gradient
    return np.moveaxis(tensor, (0, 1), (-2, -1)) / (8 * np.pi)


def geometry(cilium, angle):
    """The bead's position, its unit tangent and |dR/dφ|."""
    theta, chi = cilium.theta, cilium.chi
    c = np.array([np.cos(theta), np.sin(theta), 0])
    b = np.array([-np.sin(theta), np.cos(theta), 0])
    u = -np.sin(chi) * b + np.cos(chi) * np.array([0, 0, 1])
    frame = cilium.radius * np.array([c, u, np.cross(c, u)])
    angle = np.asarray(angle, float)[..., None]
    position, velocity = np.array([0, 0, cilium.height]), 0
    for n, amplitudes in cilium.orbit.harmonics.items():
        cos, sin = np.array(amplitudes) @ frame
        position = position + cos * np.cos(n * angle) + sin * np.sin(n * angle)
        velocity = velocity + n * (sin * np.cos(n * angle) - cos * np.sin(n * angle))
    speed = np.linalg.norm(velocity, axis=-1)
    return position, velocity / speed[..., None], speed


def _profile(harmonics, angle):
    terms = (a * np.cos(n * angle) + b * np.sin(n * angle) for n, (a, b) in harmonics.items())
    return sum(terms, np.ones_like(angle, dtype=float))


def force(cilium, angle):
    return cilium.force_scale * _profile(cilium.force, angle)


def friction(cilium, angle):
    bulk = 4 * np.pi * cilium.viscosity * cilium.size * _profile(cilium.friction, angle)
    if not cilium.wall_friction:
        return bulk
    position, tangent, _ = geometry(cilium, angle)
    # Lorentz's corrections for a sphere near a wall: 9/16 along it and 9/8 across.
    lorentz = 9 / 16 * (1 - tangent[..., 2] ** 2) + 9 / 8 * tangent[..., 2] ** 2
    return 1 / (1 / bulk - lorentz / (6 * np.pi * cilium.viscosity * position[..., 2]))


def free_rate(cilium, angle):
    return force(cilium, angle) / (friction(cilium, angle) * geometry(cilium, angle)[2])


def lift(points):
    """In-plane points as 3D ones."""
    return np.concatenate([points, np.zeros_like(points[..., :1])], axis=-1)


def sites_within(basis, radius):
    """Lattice sites, nearest first."""
    extent = np.ceil(radius * np.linalg.norm(np.linalg.inv(basis), axis=0)).astype(int)
    sites = (
        np.mgrid[-extent[0] : extent[0] + 1, -extent[1] : extent[1] + 1].reshape(2, -1).T @ basis
    )
    distance = np.linalg.norm(sites, axis=1)
    return sites[np.argsort(distance)[: np.sum(distance < radius)]]


def window(distance, radius):
    return erfc((distance / radius - 1) / 0.2) / 2


def weighted_sites(basis):
    """Points, origin first, and weights such that Σ weight·term is the sum over all sites.

    Sites under a smooth window are summed one by one. What the window leaves out varies so slowly
    that its sum equals its integral, which Gauss's rule takes out to infinity.
    """
    basis = np.asarray(basis, float)
    area = abs(np.linalg.det(basis))
    reciprocal = 2 * np.pi * np.linalg.inv(basis).T
    shortest = np.linalg.norm(sites_within(reciprocal, 1.1 * np.hypot(*reciprocal[0]))[1])
    radius = 46 / shortest
    sites = sites_within(basis, 1.9 * radius)
    nodes, weights = (np.polynomial.legendre.leggauss(40) + np.array([[1], [0]])) / 2
    rings = radius * np.concatenate([2 * nodes, 2 / nodes])
    widths = radius * np.concatenate([2 * weights, 2 * weights / nodes**2])
    turn = np.exp(2j * np.pi * np.arange(14) / 14)
    points = np.outer(rings, turn).reshape(-1, 1).view(float)
    shares = 2 * np.pi * rings * widths * (1 - window(rings, radius)) / (area * len(turn))
    weights = np.concatenate([window(np.hypot(*sites.T), radius), np.repeat(shares, len(turn))])
    return np.vstack([sites, points]), weights


def flow(cilium, roots, angles, points, basis=None, skip_own=False):
    """The flow at `points` (P, 3) from cilia at `roots` (N, 2), repeated on `basis` if given."""
    images, weights = (np.zeros((1, 2)), np.ones(1)) if basis is None else weighted_sites(basis)
    position, tangent, _ = geometry(cilium, angles)
    beads = lift(np.asarray(roots, float)) + position
    pushes = force(cilium, angles)[:, None] * tangent
    total = np.zeros((len(points), 3))
    for i, j in np.ndindex(len(points), len(beads)):
        first = int(skip_own and i == j)
        bead = beads[j]
        if basis is not None and not first:  # the window works best centred on the point
            bead = bead + lift(np.rint((points[i] - bead)[:2] @ np.linalg.inv(basis)) @ basis)
        tensors = blake(points[i], bead + lift(images[first:]))
        total[i] += np.tensordot(weights[first:], tensors, 1) @ pushes[j]
    return total / cilium.viscosity


def finite_rate(cilium, roots, angles, basis=None):
    """dφ/dt of the full equation."""
    position, tangent, speed = geometry(cilium, angles)
    beads = lift(np.asarray(roots, float)) + position
    velocity = flow(cilium, roots, angles, beads, basis, skip_own=True)
    return free_rate(cilium, angles) + (tangent * velocity).sum(axis=-1) / speed


def periodic_rate(cilium, basis, angles):
    """dφ/dt of a periodic array with every image. Good to about 1e-9 Ω0."""
    basis, angles = np.asarray(basis, float), np.asarray(angles, float)
    roots = np.indices(angles.shape).reshape(2, -1).T @ basis
    box = np.array(angles.shape)[:, None] * basis
    return finite_rate(cilium, roots, angles.ravel(), box).reshape(angles.shape)


def phased_sites(basis, p):
    """Sites, the origin left out, and weights such that Σ weight·term is Σ term·e^{−ip·r}.

    `p` must be zero, or lie in the first zone and not be tiny.
    """
    if not np.any(p):
        sites, weights = weighted_sites(basis)
        return sites[1:], weights[1:]
    radius = 46 / np.linalg.norm(p)
    sites = sites_within(basis, 1.9 * radius)[1:]
    return sites, window(np.hypot(*sites.T), radius) * np.exp(-1j * sites @ p)
