"""Slow, plain calculations for `verify` to compare against. They use nothing generated."""

from collections.abc import Callable

import mpmath as mp
import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import erfc

from ciliasym._base.arrays import Complexes, Reals
from ciliasym._base.errors import ConvergenceError
from ciliasym._model import plane
from ciliasym._model.bead.cilium import Cilium

_WINDOW_CYCLES = 46  # |p|·radius at which the window's own spectrum is below 1e-10
_WINDOW_WIDTH = 0.2  # of its radius
_MOST_SAMPLES = 2**15


@mp.workdps(30)
def blake_by_differentiation(target: Reals, source: Reals) -> Reals:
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
        total = stokeslet(direct, i, j) - stokeslet(image, i, j)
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
    return sites, _window(np.linalg.norm(sites, axis=1) / radius) * np.exp(-1j * sites @ p)


def sum_over_sites(
    term: Callable[[Reals], Reals], periods: Reals, offset: Reals, with_origin: bool, longest: float
) -> Reals:
    """Σ term(offset + r) over a plane or a row of sites r, in ever larger circles.

    Beyond a smooth window the term is so smooth that its sum is its integral. That is taken in
    polar coordinates, where a tensor that is the same from every side has only a few harmonics.
    Well beyond the `longest` length, the term must be a series in 1/r.
    """
    radius = 8 * np.linalg.norm(periods, axis=1).max() + 2 * np.linalg.norm(offset)
    cell = np.sqrt(np.linalg.det(periods @ periods.T))  # its area, or its length
    if len(periods) == 2:
        sites = plane.cells_within(periods, 2.5 * radius) @ periods
        turns = 2 * np.pi * np.arange(8) / 8
        directions, arc = np.column_stack([np.cos(turns), np.sin(turns)]), 2 * np.pi / 8
        centre = np.zeros(2)
    else:
        steps = np.arange(1, int(2.5 * radius / cell))
        sites = np.r_[0, steps, -steps][:, None] * periods
        directions, arc = np.vstack([periods, -periods]) / cell, 1
        centre = offset - offset @ directions[0] * directions[0]  # where the row comes nearest
    sites = offset + sites[0 if with_origin else 1 :]
    near, near_weights = gauss_rule(np.linspace(0, 2, 5))
    panels = 4 + int(np.log2(max(longest / radius, 1)))
    inverse, inverse_weights = gauss_rule(np.append(0, 2.0 ** np.arange(-panels, 0)), 10)
    lengths = radius * np.append(near, 1 / inverse)
    widths = radius * np.append(near_weights, inverse_weights / inverse**2)
    rings = widths * arc * lengths ** (len(periods) - 1) / cell * _window(2 - lengths / radius)
    window = _window(np.linalg.norm(sites - centre, axis=1) / radius)
    places = np.vstack([sites, *(centre + lengths[:, None, None] * directions)])
    return np.tensordot(np.append(window, rings.repeat(len(directions))), term(places), 1)


def _window(distance: Reals) -> Reals:
    return erfc((distance - 1) / _WINDOW_WIDTH) / 2


def gauss_rule(edges: Reals, order: int = 16) -> tuple[Reals, Reals]:
    """The nodes and weights of Gauss's rule on each panel between `edges`."""
    nodes, weights = leggauss(order)
    halves = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + halves * (1 + nodes)).ravel(), (halves * weights).ravel()


def sphere_rule() -> tuple[Reals, Reals]:
    """Unit vectors, and weights that give the mean of any polynomial up to degree 11."""
    rises, weights = leggauss(6)
    level = np.sqrt(1 - rises**2)[:, None] * np.exp(2j * np.pi * np.arange(12) / 12)
    directions = np.column_stack([level.real.ravel(), level.imag.ravel(), rises.repeat(12)])
    return directions, weights.repeat(12) / 24


def fourier_series(samples: Reals, angles: Reals, derivative: int = 0) -> Reals:
    """The series through `samples`, which are at equal steps of one turn along the first axis."""
    n = np.fft.fftfreq(len(samples), 1 / len(samples))
    terms = (1j * n) ** derivative * np.exp(1j * np.outer(angles, n)) / len(samples)
    return np.tensordot(terms, np.fft.fft(samples, axis=0), 1).real


def converged(estimate: Callable[[int], Reals], tolerance: float) -> Reals:
    """`estimate(samples)`, with the samples doubled until it changes by a relative `tolerance`."""
    samples, last = 64, estimate(32)
    while np.abs((value := estimate(samples)) - last).max() > tolerance * np.abs(value).max():
        samples, last = 2 * samples, value
        if samples > _MOST_SAMPLES:
            raise ConvergenceError("the beat is too uneven for plain quadrature to check it")
    return value
