"""Collective forces by one dense solve of M·F = K·dφ/dt and Kᵀ·F = drive.

It shares no code with the package. Sums over a plane are those of direct.py.
"""

import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from scipy.linalg import block_diag

from tests.reference import direct

DENSE = json.loads(Path(__file__).with_name("dense.json").read_text(encoding="utf-8"))
ALONE = np.zeros((1, 2)), np.ones(1)
UP = np.array([0.0, 0, 1])


def outer(first, second):
    return first[..., :, None] * second[..., None, :]


def spheres_above_wall(radius):
    """Rotne, Prager and Yamakawa's mobility, with Swan and Brady's terms for the wall."""

    def tensor(target, source):
        gap = (target - source) / radius
        r = np.linalg.norm(gap, axis=-1)[..., None, None]
        s, nn = np.maximum(r, 2), outer(gap, gap) / np.maximum(r, 1e-100) ** 2
        apart = (1 / s + 2 / (3 * s**3)) * np.eye(3) + (1 / s - 2 / s**3) * nn
        inside = (4 / 3 - 3 * r / 8) * np.eye(3) + r / 8 * nn
        image = (target - source * [1, 1, -1]) / radius
        v = 1 / np.linalg.norm(image, axis=-1)[..., None, None]
        e, h = image * v[..., 0], (source[..., 2] / radius / image[..., 2])[..., None, None]
        z = e[..., 2, None, None]
        z2, hh, v3, v5 = z * z, h * (1 - h), v**3, v**5
        wall = (
            -(3 * (1 + 2 * hh * z2) * v + 2 * (1 - 3 * z2) * v3 - 2 * (1 - 5 * z2) * v5) * np.eye(3)
            - (3 * (1 - 6 * hh * z2) * v - 6 * (1 - 5 * z2) * v3 + 10 * (1 - 7 * z2) * v5)
            * outer(e, e)
            + 2
            * z
            * (3 * (h - 6 * hh * z2) * v - 6 * (1 - 5 * z2) * v3 + 10 * (2 - 7 * z2) * v5)
            * outer(e, UP)
            + 2 * z * (3 * h * v - 10 * v5) * outer(UP, e)
            - 4 * (3 * h * h * z2 * v + 3 * z2 * v3 + (2 - 15 * z2) * v5) * outer(UP, UP)
        )
        return (np.where(r < 2, inside, apart) + wall / 3) / (8 * np.pi * radius)

    return tensor


def as_matrix(blocks):
    return blocks.swapaxes(1, 2).reshape(3 * len(blocks), -1)


def bead(cilium, angle, strength=1.0):
    """A rigid bead as a body: its points, K, its own mobility, its drive and its inner friction."""
    position, tangent, speed = direct.geometry(cilium, angle)
    return SimpleNamespace(
        points=position[None],
        moves=speed * tangent,
        own=np.eye(3) / direct.friction(cilium, angle),
        drive=strength * direct.force(cilium, angle) * speed,
        inner=0.0,
    )


def chain(filament, centres, angle, sphere, strength=1.0):
    """A filament likewise, given the `centres` of its spheres as a function of the angle."""

    def at(angle):
        points, step = centres(angle), 1e-3
        near, far = (centres(angle + n * step) - centres(angle - n * step) for n in (1, 2))
        blocks = spheres_above_wall(sphere)(points[:, None], points)
        along = np.gradient(points, axis=0)
        along /= np.linalg.norm(along, axis=1, keepdims=True)
        # Slender-body theory gives a line's mobility the term ln(1/radius)·(1 + tt)/4π.
        larger = np.log(sphere / (np.exp(1.5) / 4 * filament.radius))
        spacing = (filament.length - 2 * sphere) / (len(points) - 1)
        core = larger * (np.eye(3) + outer(along, along)) / (4 * np.pi * spacing)
        own = (as_matrix(blocks) + block_diag(*core)) / filament.viscosity
        moves = (8 * near - far).ravel() / (12 * step)
        return points, moves, own, moves @ np.linalg.solve(own, moves)

    points, moves, own, friction = at(angle)
    inner = filament.internal_friction
    if inner:
        inner *= np.mean([at(each)[3] for each in 2 * np.pi * np.arange(48) / 48])
    drive = strength * 2 * np.pi / filament.period * (friction + inner)
    return SimpleNamespace(points=points, moves=moves, own=own, drive=drive, inner=inner)


def mutual(bodies, roots, tensor, images=ALONE, couples=None):
    """G between different cilia. `images` are shifts, the origin first, and their weights."""
    shifts, weights = images

    def block(i, j):
        apart = np.subtract(roots[i], roots[j]) - shifts
        kept = (i != j) | (np.arange(len(shifts)) > 0)
        kept &= couples(apart) if couples else True
        targets = bodies[i].points[:, None] + direct.lift(apart[kept])[:, None, None]
        return as_matrix(np.tensordot(weights[kept], tensor(targets, bodies[j].points), 1))

    return np.block([[block(i, j) for j in range(len(bodies))] for i in range(len(bodies))])


def solved(bodies, between, *, imposed=False, first_order=False):
    """The rates, each cilium's forces and its power. `between` is `mutual` over the viscosity."""
    own, moves = block_diag(*(b.own for b in bodies)), block_diag(*(b.moves for b in bodies)).T
    drive, inner = np.array([(b.drive, b.inner) for b in bodies]).T
    drag = np.linalg.solve(own, moves)
    friction = np.diag(moves.T @ drag) + inner
    rates = drive / friction
    if first_order:
        return rates + drag.T @ between @ drag @ rates / friction
    drag = np.linalg.solve(own + between, moves)
    if not imposed:
        rates = np.linalg.solve(moves.T @ drag + np.diag(inner), drive)
    forces = np.split(
        (drag @ rates).reshape(-1, 3), np.cumsum([len(b.points) for b in bodies])[:-1]
    )
    return SimpleNamespace(rates=rates, forces=forces, power=rates * (moves.T @ drag @ rates))
