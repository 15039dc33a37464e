"""Cilia as their arguments and the definitions give them, for `verify` to compare against.

They know the fluid only by its tensor, which has checks of its own.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from ciliasym._base.arrays import Reals
from ciliasym._model.bead.cilium import Cilium
from ciliasym._model.filament.cilium import Filament
from ciliasym._model.fluid import Green, green_of
from ciliasym._model.stroke.kind import AnyCilium, stroke_of
from ciliasym._model.stroke.sampled import Stroke
from ciliasym._verify.fluids import between, ceiling_of
from ciliasym._verify.modes import turn_matrices
from ciliasym._verify.references import fourier_series, sphere_rule


class Beat(NamedTuple):
    """A cilium that keeps to its path, at N angles."""

    points: Reals  # (N, M, 3), as are the next two
    forces: Reals
    responses: Reals
    rate: Reals
    work: Reals  # per radian


def beat_at(cilium: AnyCilium, angles: Reals) -> Beat:
    """A filament or a bead on springs gives its own points, which another check vouches for."""
    if isinstance(cilium, Cilium) and cilium.stiffness is None:
        return _rigid_bead(cilium, angles)
    if isinstance(cilium, Stroke):
        return _sampled(cilium, angles)
    stroke = stroke_of(cilium)
    vectors = stroke.points(angles), stroke.forces(angles), stroke.responses(angles)
    if isinstance(cilium, Filament):
        rate = np.full(len(angles), 2 * np.pi / cilium.period)
        return Beat(*vectors, rate, rate * cilium.friction(angles))
    return Beat(*vectors, stroke.rate(angles), stroke.work(angles))


def rates_caused(cilium: AnyCilium, target: Beat, source: Beat, root: Reals) -> Reals:
    """What a cilium rooted at `root` adds to the rate of one at the origin, angle by angle."""
    sources = source.points[:, None] + np.append(root, 0)
    tensors = between(green_of(cilium.fluid), target.points[:, :, None], sources)
    flows = np.einsum("amnij,anj->ami", tensors, source.forces) / cilium.viscosity
    return np.sum(target.responses * flows, axis=(1, 2))


def collective_rates(cilium: Cilium, roots: Reals, angles: Reals) -> Reals:
    """Of two rigid beads, from M F = K dφ/dt and Kᵀ F = drive."""
    places, velocities = orbit_at(cilium, angles)
    tangents = velocities / np.linalg.norm(velocities, axis=1, keepdims=True)
    along = np.einsum("ai,aij,aj->a", tangents, _mobility(cilium, angles, places), tangents)
    own = along[:, None, None] * np.eye(3)  # the friction along the orbit holds in every direction
    places = places + np.pad(roots, ((0, 0), (0, 1)))
    mutual = between(green_of(cilium.fluid), places, places[::-1]) / cilium.viscosity
    mobility = np.block([[own[0], mutual[0]], [mutual[1], own[1]]])
    paths = block_diag(*velocities[..., None])
    return np.linalg.solve(paths.T @ np.linalg.solve(mobility, paths), beat_at(cilium, angles).work)


def orbit_axes(cilium: Cilium) -> Reals:
    """The rows c, u and c × u."""
    c = np.array([np.cos(cilium.theta), np.sin(cilium.theta), 0])
    u = np.cos(cilium.chi) * np.eye(3)[2] - np.sin(cilium.chi) * np.cross((0, 0, 1), c)
    return np.array([c, u, np.cross(c, u)])


def orbit_at(cilium: Cilium, angles: Reals) -> tuple[Reals, Reals]:
    """R and dR/dφ on the rigid orbit, each (N, 3)."""
    position, velocity = np.array([0, 0, cilium.height]), np.zeros(3)
    for n, amplitudes in cilium.orbit.harmonics.items():
        first, second = cilium.radius * np.array(amplitudes) @ orbit_axes(cilium)
        cos, sin = np.cos(n * angles)[:, None], np.sin(n * angles)[:, None]
        position = position + first * cos + second * sin
        velocity = velocity + n * (second * cos - first * sin)
    return position, velocity


def bead_on_springs(cilium: Cilium, places: Reals) -> tuple[Reals, Reals]:
    """The force on a free bead at `places`, (N, 3), and its velocity in still fluid."""
    axes = orbit_axes(cilium)
    x, y, offset = axes @ (places - (0, 0, cilium.height)).T
    angles, rho = np.arctan2(y, x), np.hypot(x, y)
    radial, normal = np.broadcast_to(np.array(cilium.stiffness), 2)
    drive = cilium.force_scale * _profile(cilium.force, angles)
    pull = radial * (cilium.radius - rho)
    in_plane = (pull * x - drive * y) / rho, (pull * y + drive * x) / rho
    forces = np.column_stack([*in_plane, -normal * offset]) @ axes
    return forces, np.einsum("aij,aj->ai", _mobility(cilium, angles, places), forces)


def _rigid_bead(cilium: Cilium, angles: Reals) -> Beat:
    places, velocities = orbit_at(cilium, angles)
    speeds = np.linalg.norm(velocities, axis=1)
    tangents = velocities / speeds[:, None]
    force = cilium.force_scale * _profile(cilium.force, angles)
    mobility = np.einsum("ai,aij,aj->a", tangents, _mobility(cilium, angles, places), tangents)
    vectors = places, force[:, None] * tangents, tangents / speeds[:, None]
    points, forces, responses = (each[:, None] for each in vectors)
    return Beat(points, forces, responses, force * mobility / speeds, force * speeds)


def _sampled(cilium: Stroke, angles: Reals) -> Beat:
    turn = turn_matrices(np.array(cilium.theta)).T
    points, forces, responses = (
        fourier_series(samples, angles) @ turn
        for samples in (cilium.points, cilium.forces, cilium.responses)
    )
    work = np.sum(forces * (fourier_series(cilium.points, angles, derivative=1) @ turn), (1, 2))
    return Beat(points, forces, responses, fourier_series(cilium.rate, angles), work)


def _mobility(cilium: Cilium, angles: Reals, places: Reals) -> Reals:
    bulk = 1 / (4 * np.pi * cilium.size * _profile(cilium.friction, angles))
    mobility = bulk[:, None, None] * np.eye(3)
    if cilium.wall_friction:
        room = np.minimum(np.abs(places[:, 2]), ceiling_of(cilium.fluid) - places[:, 2])
        mobility = mobility + _reflection(green_of(cilium.fluid).point_forces, places, room)
    return mobility / cilium.viscosity


def _reflection(green: Green, places: Reals, room: Reals) -> Reals:
    """G less the Stokeslet, at the source itself. No boundary is nearer than `room`."""
    directions, weights = sphere_rule()

    def mean_on_sphere(radius: Reals) -> Reals:
        tensors = between(green, places + radius[:, None] * directions[:, None], places)
        return np.tensordot(weights, tensors, 1) - np.eye(3) / (6 * np.pi * radius[:, None, None])

    # A Stokes flow's mean on a sphere is its value at the centre, plus a term in the radius².
    return (4 * mean_on_sphere(room / 8) - mean_on_sphere(room / 4)) / 3


def _profile(harmonics: Mapping[int, tuple[float, float]], angles: Reals) -> Reals:
    terms = (a * np.cos(n * angles) + b * np.sin(n * angles) for n, (a, b) in harmonics.items())
    return sum(terms, np.ones_like(angles))
