"""Slow, plain calculations for `verify` to compare against. They use nothing generated."""

from collections.abc import Mapping

import mpmath as mp
import numpy as np
from scipy.integrate import quad
from scipy.special import erfc

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._model import plane
from ciliasym._model.bead.cilium import Cilium

_WINDOW_CYCLES = 46  # |p|·radius at which the window's own spectrum is below 1e-10
_WINDOW_WIDTH = 0.2  # of its radius


@mp.workdps(30)
def blake_by_differentiation(target: Reals, source: Reals, with_source: bool = True) -> Reals:
    """Blake's image system, its doublets by numerical differentiation, at unit viscosity."""
    depth, axes = mp.mpf(source[2]), range(3)
    direct = [mp.mpf(a) - b for a, b in zip(target, source, strict=True)]
    image = [*direct[:2], target[2] + depth]

    def stokeslet(r: list[mp.mpf], i: int, j: int) -> mp.mpf:
        return (i == j) / mp.norm(r) + r[i] * r[j] / mp.norm(r) ** 3

    def entry(i: int, j: int) -> float:
        def doublet(*r: mp.mpf) -> mp.mpf:
            return depth * r[i] / mp.norm(r) ** 3 - stokeslet(list(r), i, 2)

        gradient = mp.diff(doublet, image, [int(axis == j) for axis in axes])
        total = (stokeslet(direct, i, j) if with_source else 0) - stokeslet(image, i, j)
        return float((total + 2 * depth * (1, 1, -1)[j] * gradient) / (8 * mp.pi))

    return np.array([[entry(i, j) for j in axes] for i in axes])


@mp.workdps(60)
def printed_kernels(
    cilium: Cilium, q: Reals, regularized: bool, cosines: tuple[float, float] | None = None
) -> Reals:
    """g0, g1, g2, M and S as arXiv:2007.02830 prints them, and g3, in the order of `Kernels`.

    `cosines` stands in for those of q with c and b.
    """
    p, direction = mp.norm(q) * cilium.height, mp.atan2(q[1], q[0]) - cilium.theta
    along, across = cosines or mp.cos_sin(direction)
    upright, tilt = mp.cos_sin(cilium.chi)
    image = mp.exp(-2 * p)
    direct = mp.exp(-2 * p * cilium.radius / cilium.height) if regularized else 1
    stokeslets, vertical = (direct - image) / p, (1 + p) * image * upright**2
    g0 = 2 * stokeslets * (3 - upright**2 * along**2) - 4 * vertical
    g0 += 4 * (1 - p) * image * (1 - upright**2 * across**2)
    g1 = stokeslets * (across**2 - tilt**2 * along**2) + 2 * vertical
    g1 += 2 * (1 - p) * image * (along**2 - tilt**2 * across**2)
    g2 = 2 * (stokeslets - 2 * (1 - p) * image) * tilt * across * along
    (a2, b2), (c2, d2) = cilium.force.get(2, (0, 0)), cilium.friction.get(2, (0, 0))
    m, s = g0 + g1 * (a2 - 2 * c2) + g2 * (b2 - 2 * d2), g1 * (2 * b2 - d2) - g2 * (2 * a2 - c2)
    return np.array([g0, g1, g2, 8 * p * image * upright * along, m, s], float)


def windowed_sites(basis: Reals, p: Reals) -> tuple[Reals, Complexes]:
    """Sites r ≠ 0 and weights whose weighted sum of a smooth term is Σ term·e^{−ip·r}.

    Cutting the sum off smoothly costs nothing, as the wave cancels what is left out. So `p` must
    lie in the first zone, and the nearer it is to zero the more sites it takes.
    """
    radius = _WINDOW_CYCLES / np.linalg.norm(p)
    sites = plane.cells_within(basis, (1 + 4.5 * _WINDOW_WIDTH) * radius)[1:] @ basis
    window = erfc((np.linalg.norm(sites, axis=1) / radius - 1) / _WINDOW_WIDTH) / 2
    return sites, window * np.exp(-1j * sites @ p)


class PlainBead:
    """A rigid bead above a wall, from the arguments of its cilium and the definitions."""

    def __init__(self, cilium: Cilium) -> None:
        self._cilium = cilium
        c = np.array([np.cos(cilium.theta), np.sin(cilium.theta), 0])
        u = np.cos(cilium.chi) * np.eye(3)[2] - np.sin(cilium.chi) * np.cross((0, 0, 1), c)
        self._frame = cilium.radius * np.array([c, u, np.cross(c, u)])
        # The wall's share of a bead's own mobility is the flow of its image, which goes as 1/z.
        place = np.array([0, 0, 1.0])
        self._image = blake_by_differentiation(place, place, with_source=False)

    def place(self, angle: float) -> tuple[Reals, Reals]:
        """The position and dR/dφ."""
        position, velocity = np.array([0, 0, self._cilium.height]), np.zeros(3)
        for n, amplitudes in self._cilium.orbit.harmonics.items():
            cos, sin = np.array(amplitudes) @ self._frame
            position = position + cos * np.cos(n * angle) + sin * np.sin(n * angle)
            velocity = velocity + n * (sin * np.cos(n * angle) - cos * np.sin(n * angle))
        return position, velocity

    def force(self, angle: float) -> float:
        return self._cilium.force_scale * _profile(self._cilium.force, angle)

    def rate(self, angle: float) -> float:
        cilium, (position, velocity) = self._cilium, self.place(angle)
        speed = np.linalg.norm(velocity)
        mobility = 1 / (4 * np.pi * cilium.size * _profile(cilium.friction, angle))
        if cilium.wall_friction:
            mobility += velocity @ self._image @ velocity / (speed**2 * position[2])
        return float(self.force(angle) * mobility / (cilium.viscosity * speed))

    def time_between(self, start: float, stop: float) -> float:
        time, _ = quad(
            lambda at: 1 / self.rate(at), start, stop, epsabs=0, epsrel=1e-12, limit=2000
        )
        return time

    def coupled_rates(self, roots: Reals, angles: Reals) -> Reals:
        """dφ/dt of two such beads."""
        positions, velocities = np.swapaxes([self.place(angle) for angle in angles], 0, 1)
        positions[:, :2] += roots
        speeds, rates = np.linalg.norm(velocities, axis=1), []
        for i, j in ((0, 1), (1, 0)):
            force = self.force(angles[j]) * velocities[j] / speeds[j]
            flow = blake_by_differentiation(positions[i], positions[j]) @ force
            carried = velocities[i] @ flow / (self._cilium.viscosity * speeds[i] ** 2)
            rates.append(self.rate(angles[i]) + carried)
        return np.array(rates)


def _profile(harmonics: Mapping[int, tuple[float, float]], angle: float) -> float:
    return 1 + sum(a * np.cos(n * angle) + b * np.sin(n * angle) for n, (a, b) in harmonics.items())
