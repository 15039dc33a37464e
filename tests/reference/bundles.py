"""Filaments that beat in step over a wall, as plain chains of spheres in one dense solve."""

import numpy as np

from tests.reference.dense_beats import FLAT_LENGTH, FLAT_RADIUS, flat_lines
from tests.reference.direct import blake

SPHERE = np.exp(1.5) / 4 * FLAT_RADIUS  # a line of these drags like the filament
COUNT = 32


def hexagon(rings, spacing):
    steps = range(-rings, rings + 1)
    sites = [(i + j / 2, j * 0.75**0.5) for i in steps for j in steps if abs(i + j) <= rings]
    return spacing * np.array(sites)


def centres(phase, roots):
    """Those of the spheres of flat beats at `roots`, (N·COUNT, 3)."""
    (line,) = flat_lines([phase], 1001)
    arcs = np.linspace(SPHERE, FLAT_LENGTH - SPHERE, COUNT) / FLAT_LENGTH
    chain = np.transpose([np.interp(arcs, np.linspace(0, 1, 1001), axis) for axis in line.T])
    chain[:, 2] = (chain[:, 2] ** 4 + SPHERE**4) ** 0.25  # the lowest must clear the wall
    return (np.pad(roots, ((0, 0), (0, 1)))[:, None] + chain).reshape(-1, 3)


def velocities(phase, roots):
    return (centres(phase + 1e-4, roots) - centres(phase - 1e-4, roots)) / 2e-4


def mobility(points):
    """Rotne, Prager and Yamakawa's, with Swan and Brady's terms for the wall."""
    gap, eye = (points[:, None] - points) / SPHERE, np.eye(3)
    r = np.linalg.norm(gap, axis=-1)[..., None, None]
    far, dyad = np.maximum(r, 2), gap[..., None] * gap[..., None, :] / np.maximum(r, 1e-9) ** 2
    apart = (0.75 / far + 0.5 / far**3) * eye + (0.75 / far - 1.5 / far**3) * dyad
    free = np.where(r < 2, (1 - 9 * r / 32) * eye + 3 * r / 32 * dyad, apart)
    total = (free + _wall(points / SPHERE)) / (6 * np.pi * SPHERE)
    return total.swapaxes(1, 2).reshape(points.size, -1)


def _wall(points):
    gap, up = points[:, None] - points * (1, 1, -1), np.array([0, 0, 1])
    r = np.linalg.norm(gap, axis=-1)
    e, h = gap / r[..., None], points[:, 2] / gap[..., 2]
    z, both = e[..., 2], h * (1 - h)
    terms = [
        -(3 * (1 + 2 * both * z**2) / r + 2 * (1 - 3 * z**2) / r**3 - 2 * (1 - 5 * z**2) / r**5)
        / 4,
        -(3 * (1 - 6 * both * z**2) / r - 6 * (1 - 5 * z**2) / r**3 + 10 * (1 - 7 * z**2) / r**5)
        / 4,
        z * (3 * h * (1 - 6 * (1 - h) * z**2) / r - 6 * (1 - 5 * z**2) / r**3) / 2
        + 5 * z * (2 - 7 * z**2) / r**5,
        z * (3 * h / r - 10 / r**5) / 2,
        -(3 * (h * z) ** 2 / r + 3 * z**2 / r**3 + (2 - 15 * z**2) / r**5),
    ]
    dyads = [a[..., None] * b[..., None, :] for a, b in ((e, e), (e, up), (up, e), (up, up))]
    return sum(t[..., None, None] * d for t, d in zip(terms, [np.eye(3), *dyads], strict=True))


def solved(phase, roots):
    """The centres, their forces at unit rate of the phase, and the friction."""
    points, moves = centres(phase, roots), velocities(phase, roots)
    forces = np.linalg.solve(mobility(points), moves.ravel()).reshape(-1, 3)
    return points, forces, np.sum(forces * moves)


def coupling(target, source, separation):
    """What a cell at `separation` adds to the rate of one at the origin; each is `solved`."""
    tensors = blake(target[0][:, None], source[0] + (*separation, 0))
    return np.einsum("mi,mnij,nj", target[1], tensors, source[1], optimize=True) / target[2]


def collective_rates(phases, roots, sites):
    """Of cells at `sites`, each with the drive that it needs for a unit rate when alone."""
    points = np.vstack(
        [centres(phase, roots + site) for phase, site in zip(phases, sites, strict=True)]
    )
    own = np.kron(np.eye(len(sites)), np.ones((3 * COUNT * len(roots), 1)))
    moves = own * np.ravel([velocities(phase, roots) for phase in phases])[:, None]
    friction = moves.T @ np.linalg.solve(mobility(points), moves)
    return np.linalg.solve(friction, [solved(phase, roots)[2] for phase in phases])
