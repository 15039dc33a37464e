"""The checks of `verify`. Each gives an error, for one carpet, at seeded random points."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ciliasym._arrays.finite import FiniteArray
from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._base.arrays import Complexes, Reals
from ciliasym._hydrodynamics.reduced.expansions import Expansion
from ciliasym._hydrodynamics.reduced.harmonic_sums import TOLERANCE, rate_scale
from ciliasym._hydrodynamics.reduced.kernels import kernels
from ciliasym._hydrodynamics.reduced.reductions import harmonic_sums
from ciliasym._hydrodynamics.sums.table import coupling_scale, coupling_sum
from ciliasym._model import plane
from ciliasym._model.bead.cilium import is_elastic
from ciliasym._model.carpet import Carpet, neighbourhood_of
from ciliasym._model.fluid import Wall
from ciliasym._model.stroke.kind import stroke_of
from ciliasym._model.trig import trig_basis
from ciliasym._theory.theories import waves_of
from ciliasym._verify import references as reference
from ciliasym._verify import stand_ins
from ciliasym._verify.shooting import shoot_wave

_POINTS = 4
_RING = 3  # cilia in the simulated array
_HALVINGS = 0.5 ** np.arange(3)


class Check(NamedTuple):
    name: str
    unit: str
    tolerance: float
    error: Callable[[Carpet, Generator], float]


def _blake(carpet: Carpet, rng: Generator) -> float:
    scales = [carpet.lattice.spacing] * 2 + [stand_ins.rigid_bead(carpet).cilium.height]
    pairs = rng.uniform(0.1, 2, (_POINTS, 2, 3)) * scales
    expected = np.array([reference.blake_by_differentiation(*pair) for pair in pairs])
    found = Wall().tensor(pairs[:, 0], pairs[:, 1])
    return np.abs(found - expected).max() / np.abs(expected).max()


def _lone_cilium(carpet: Carpet, rng: Generator) -> float:
    """Its rate and its phase, as it is and with the friction of the wall."""
    own = stand_ins.rigid_bead(carpet).cilium.replace(fluid=Wall())
    generic = stand_ins.generic_circle(carpet, rng).cilium.replace(fluid=Wall(), wall_friction=True)
    errors = []
    for cilium in (own, generic):
        bead, (start, stop) = reference.PlainBead(cilium), rng.uniform(0, 2 * np.pi, 2)
        period = bead.time_between(0, 2 * np.pi)
        turns = np.diff(cilium.phase([start, stop]))[0] / (2 * np.pi)
        errors += [
            cilium.free_rate(start) / bead.rate(start) - 1,
            cilium.free_frequency * period / (2 * np.pi) - 1,
            turns - bead.time_between(start, stop) / period,
        ]
    return np.abs(errors).max()


def _equation_of_motion(carpet: Carpet, rng: Generator) -> float:
    cilium = stand_ins.rigid_bead(carpet).cilium.replace(fluid=Wall())
    roots, angles = np.array([(0, 0), carpet.lattice.a1]), rng.uniform(0, 2 * np.pi, 2)
    expected = reference.PlainBead(cilium).coupled_rates(roots, angles)
    return np.abs(FiniteArray(cilium, roots).rate(angles) - expected).max() / cilium.omega0


def _kernels(carpet: Carpet, rng: Generator) -> float:
    cilium = stand_ins.generic_circle(carpet, rng).cilium.replace(fluid=Wall())
    lengths = np.geomspace(1e-9, 1, _POINTS)[:, None] / cilium.height
    return max(
        np.abs(kernels(cilium, q, regular) - reference.printed_kernels(cilium, q, regular)).max()
        for q in rng.normal(size=(_POINTS, 2)) * lengths
        for regular in (True, False)
    )


def _closed_form_sum(theory: str, carpet: Carpet, rng: Generator) -> float:
    carpet = stand_ins.generic_circle(carpet, rng)
    p, sums = _long_wave(carpet, rng), harmonic_sums(carpet, theory)
    sites, weights = _phased_sites(carpet, p)
    expected = weights @ Expansion(theory, carpet.cilium).real_space(sites)
    errors = np.abs(sums.at(np.broadcast_to(p, (sums.count, 1, 2)))[:, 0] - expected)
    return errors.max() * carpet.lattice.spacing / carpet.cilium.size


def _table_sum(carpet: Carpet, rng: Generator) -> float:
    geometry, p = stroke_of(carpet.cilium).geometry, _long_wave(carpet, rng)
    table = coupling_sum(geometry, neighbourhood_of(carpet), TOLERANCE)
    sites, weights = _phased_sites(carpet, p)
    roots, errors = np.pad(sites, ((0, 0), (0, 1)))[:, None], []
    for angles in rng.uniform(0, 2 * np.pi, (_POINTS, 2)):
        (here, there), pushes = geometry.points(angles), geometry.force_vectors(angles[1])
        expected = sum(
            np.einsum("r,i,rnij,nj->", weights, probe, tensors, pushes, optimize=True)
            for point, probe in zip(here, geometry.response_vectors(angles[0]), strict=True)
            for tensors in [carpet.cilium.fluid.tensor(point + roots, there)]
        )
        first, second = trig_basis(angles, table.modes)
        errors.append(abs(first @ table.at(p) @ second - expected))
    return max(errors) / coupling_scale(geometry, carpet.lattice)


def _order(
    theory: str,
    better: str,
    order: int,
    shrunk: Callable[[Carpet, float], Carpet],
    largest: float,
    carpet: Carpet,
    rng: Generator,
) -> float:
    """The term of order `order` − 1 in the difference of two theories, which should have none.

    The difference in ω and σ, relative to the coupling, is divided by that power of the small
    parameter at three values of it, and extrapolated to zero.
    """
    carpet = stand_ins.generic_circle(carpet, rng)
    k, q = carpet.lattice.fold(rng.uniform(-0.5, 0.5, (2, 1, 2)) @ carpet.lattice.reciprocal)
    ratios = []
    for scale in largest * _HALVINGS:
        model = shrunk(carpet, scale)
        first, second = (
            np.append(waves.frequency(k), waves.exponent(k, q))
            for waves in (waves_of(model, theory), waves_of(model, better))
        )
        ratios.append((first - second) / (rate_scale(model) * scale ** (order - 1)))
    return np.abs(np.polyfit(_HALVINGS, ratios, 2)[-1]).max()


def _simulation(carpet: Carpet, rng: Generator) -> float:
    """ω and Re σ of a wave on a ring of cilia, from the simulator's return map."""
    if is_elastic(carpet.cilium):
        carpet = carpet.replace(stiffness=None)
    shape = (_RING, 1) if rng.integers(2) or carpet.lattice.is_chain else (1, _RING)
    q = carpet.lattice.wavevectors(shape).reshape(-1, 2)
    k, waves = q[rng.integers(1, _RING)], waves_of(carpet, "exact")
    measured = shoot_wave(PeriodicArray(carpet, shape, tol=1e-11), k)
    rates = waves.exponent(np.broadcast_to(k, q[1:].shape), q[1:]).real
    predicted = np.append(waves.frequency(k[None]), np.sort(rates))
    return np.abs(predicted - measured).max() / carpet.cilium.omega0


def _long_wave(carpet: Carpet, rng: Generator) -> Reals:
    """Short enough for direct summation, long enough that both halves of the split count."""
    length = rng.uniform(0.1, 0.2) * plane.shortest_length(carpet.lattice.reciprocal)
    direction = 0 if carpet.lattice.is_chain else 2 * np.pi * rng.random()
    return length * np.array([np.cos(direction), np.sin(direction)])


def _phased_sites(carpet: Carpet, p: Reals) -> tuple[Reals, Complexes]:
    basis, neighbours = carpet.lattice.basis, carpet.neighbours
    if neighbours is None:
        sites, weights = reference.windowed_sites(basis, p)
    else:
        if np.ndim(neighbours):
            sites = plane.nearest_cells(basis, np.array(neighbours)) @ basis
        else:
            sites = plane.cells_within(basis, neighbours * (1 + 1e-9))[1:] @ basis
        weights = np.exp(-1j * sites @ p)
    kept = sites[:, 1] == 0 if carpet.lattice.is_chain else slice(None)
    return sites[kept], weights[kept]


CHECKS = (
    Check("Blake tensor against mpmath", "relative", 1e-12, _blake),
    Check("kernels against mpmath", "absolute", 1e-12, _kernels),
    Check("lone cilium against quadrature", "relative", 1e-10, _lone_cilium),
    Check("rates of two cilia against the force balance", "Ω0", 1e-8, _equation_of_motion),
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
        "leading meets averaged at second order",
        "Ω0·size/ℓ",
        1e-5,
        partial(_order, "leading", "averaged", 2, stand_ins.with_beat_shrunk, 0.02),
    ),
    Check(
        "quadratic meets averaged at third order",
        "Ω0·size/ℓ",
        1e-4,
        partial(_order, "quadratic", "averaged", 3, stand_ins.with_beat_shrunk, 0.05),
    ),
    Check(
        "averaged meets exact at second order in size",
        "Ω0·size/ℓ",
        1e-5,
        partial(_order, "averaged", "exact", 1, stand_ins.with_bead_shrunk, 3e-4),
    ),
    Check("exact against simulation", "Ω0", 1e-7, _simulation),
)
