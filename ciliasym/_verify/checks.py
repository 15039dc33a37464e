"""The checks of `verify`. Each gives an error, for one carpet, at seeded random points."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ciliasym._base.arrays import Reals
from ciliasym._hydrodynamics.reduced.expansions import Expansion
from ciliasym._hydrodynamics.reduced.harmonic_sums import TOLERANCE, rate_scale
from ciliasym._hydrodynamics.reduced.kernels import kernels
from ciliasym._hydrodynamics.reduced.reductions import harmonic_sums
from ciliasym._hydrodynamics.sums.table import coupling_scale, coupling_sum
from ciliasym._model import plane
from ciliasym._model.bead.cilium import bead_of
from ciliasym._model.bead.orbit import Orbit
from ciliasym._model.carpet import Carpet, neighbourhood_of
from ciliasym._model.fluid import blake
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._model.trig import trig_basis
from ciliasym._simulation.periodic import PeriodicArray
from ciliasym._theory.waves import dispersion, growth_exponent
from ciliasym._verify import references as reference
from ciliasym._verify.shooting import shoot_wave

_POINTS = 4
_RING = 3  # cilia in the simulated array


class Check(NamedTuple):
    name: str
    unit: str
    tolerance: float
    error: Callable[[Carpet, Generator], float]


def _blake(carpet: Carpet, rng: Generator) -> float:
    scales = [carpet.lattice.spacing] * 2 + [carpet.cilium.height]
    pairs = rng.uniform(0.1, 2, (_POINTS, 2, 3)) * scales
    expected = np.array([reference.blake_by_differentiation(*pair) for pair in pairs])
    return np.abs(blake(pairs[:, 0], pairs[:, 1]) - expected).max() / np.abs(expected).max()


def _kernels(carpet: Carpet, rng: Generator) -> float:
    # A random tilt and amplitudes too, as the user's own may hide terms by being zero.
    cilium = _closed_form_stand_in(carpet, 1).cilium
    varied = cilium.replace(height=2 * (cilium.radius + cilium.size), chi=rng.uniform(0.3, 1.2))
    varied = varied.replace(
        force={2: rng.uniform(0.2, 0.6, 2)}, friction={2: rng.uniform(0.2, 0.6, 2)}
    )
    return max(
        np.abs(
            kernels(each, q, regularized) - reference.printed_kernels(each, q, regularized)
        ).max()
        for each in (cilium, varied)
        for q in rng.normal(size=(_POINTS, 2))
        * np.geomspace(1e-9, 1, _POINTS)[:, None]
        / each.height
        for regularized in (True, False)
    )


def _closed_form_sum(theory: str, carpet: Carpet, rng: Generator) -> float:
    carpet = _closed_form_stand_in(carpet, 1)
    p, sums = _long_wave(carpet, rng), harmonic_sums(carpet, theory)
    sites, weights = reference.windowed_sites(carpet.lattice.basis, p)
    expected = weights @ Expansion(theory, carpet.cilium).real_space(sites)
    errors = np.abs([*sums.at(np.broadcast_to(p, (sums.count, 1, 2)))[:, 0]] - expected)
    return errors.max() * carpet.lattice.spacing / carpet.cilium.size


def _table_sum(carpet: Carpet, rng: Generator) -> float:
    path, p = bead_of(carpet.cilium).path, _long_wave(carpet, rng)
    table = coupling_sum(stroke_of(carpet.cilium).geometry, neighbourhood_of(carpet), TOLERANCE)
    sites, weights = reference.windowed_sites(carpet.lattice.basis, p)
    errors = []
    for angles in rng.uniform(0, 2 * np.pi, (_POINTS, 2)):
        (here, there), (along, pushing) = path.position(angles), path.velocity(angles)
        tensor = np.tensordot(weights, blake(here + np.pad(sites, ((0, 0), (0, 1))), there), 1)
        first, second = trig_basis(angles, table.modes)
        errors.append(abs(first @ table.at(p) @ second - along @ tensor @ pushing))
    return max(errors) / coupling_scale(stroke_of(carpet.cilium).geometry, carpet.lattice)


def _limit(
    theory: str, better: str, weakened: Callable[[Carpet], Carpet], carpet: Carpet, rng: Generator
) -> float:
    """How far two theories differ in ω and σ where they should meet, relative to the coupling."""
    carpet = weakened(carpet)
    k, q = rng.uniform(-0.5, 0.5, (2, 2)) @ carpet.lattice.reciprocal
    first, second = (
        np.append(dispersion(carpet, k, theory=t), growth_exponent(carpet, k, q, theory=t))
        for t in (theory, better)
    )
    return np.abs(first - second).max() / rate_scale(carpet)


def _simulation(carpet: Carpet, rng: Generator) -> float:
    """ω and Re σ of a wave on a ring of cilia, from the simulator's return map."""
    shape = (_RING, 1) if rng.integers(2) else (1, _RING)
    q = carpet.lattice.wavevectors(shape).reshape(-1, 2)
    k = q[rng.integers(1, _RING)]
    measured = shoot_wave(PeriodicArray(carpet, shape, tol=1e-11), k)
    rates = growth_exponent(carpet, k, q[1:], theory="exact").real
    predicted = np.append(dispersion(carpet, k, theory="exact"), np.sort(rates))
    return np.abs(predicted - measured).max() / carpet.cilium.omega0


def _long_wave(carpet: Carpet, rng: Generator) -> Reals:
    """Short enough for direct summation, long enough that both halves of the split count."""
    length = rng.uniform(0.1, 0.2) * plane.shortest_length(carpet.lattice.reciprocal)
    return np.array([length * np.exp(2j * np.pi * rng.random())]).view(float)


def _closed_form_stand_in(carpet: Carpet, scale: float) -> Carpet:
    """The carpet with a circular orbit, and with orbit and harmonics shrunk by `scale`."""
    cilium = carpet.cilium
    changes = {
        name: {n: scale * np.array(pair) for n, pair in getattr(cilium, name).items()}
        for name in ("force", "friction")
    }
    radius = cilium.radius
    if not cilium.orbit.is_circle:
        radius = min(radius, 0.01 * carpet.lattice.spacing, 0.01 * cilium.height)
    return carpet.replace(
        orbit=Orbit.circle(), wall_friction=False, radius=scale * radius, **changes
    )


CHECKS = (
    Check("Blake tensor against mpmath", "relative", 1e-12, _blake),
    Check("kernels against mpmath", "absolute", 1e-12, _kernels),
    *(
        Check(
            f"{name} lattice sum against direct summation",
            "size/ℓ",
            1e-8,
            partial(_closed_form_sum, name),
        )
        for name in ("leading", "quadratic")
    ),
    Check("coupling table against direct summation", "a²/ℓ", 1e-9, _table_sum),
    Check(
        "leading against averaged, orbit and harmonics × 1e-4",
        "Ω0·size/ℓ",
        1e-6,
        partial(_limit, "leading", "averaged", partial(_closed_form_stand_in, scale=1e-4)),
    ),
    Check(
        "quadratic against averaged, orbit and harmonics × 3e-3",
        "Ω0·size/ℓ",
        1e-6,
        partial(_limit, "quadratic", "averaged", partial(_closed_form_stand_in, scale=3e-3)),
    ),
    Check(
        "averaged against exact, size 1e-7 ℓ",
        "Ω0·size/ℓ",
        1e-4,
        partial(_limit, "averaged", "exact", lambda c: c.replace(size=1e-7 * c.lattice.spacing)),
    ),
    Check("exact against simulation", "Ω0", 1e-7, _simulation),
)
