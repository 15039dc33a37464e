"""The checks of `verify`. Each gives an error, for one carpet, at seeded random points.

A check that needs a bead, or a weaker coupling, takes a relative of the carpet in its place.
"""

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
from ciliasym._model.bead.cilium import Cilium
from ciliasym._model.bead.orbit import Orbit
from ciliasym._model.carpet import Carpet, bead_in, neighbourhood_of
from ciliasym._model.fluid import Wall, green_of
from ciliasym._model.lattice import along_lattice, dimensions
from ciliasym._model.presets import preset
from ciliasym._model.stroke.kind import is_elastic, stroke_of
from ciliasym._model.trig import trig_basis
from ciliasym._theory.theories import waves_of
from ciliasym._verify import references as reference
from ciliasym._verify.shooting import shoot_wave

_POINTS = 4  # random ones in each check
_RING = 3  # cilia in the simulated array
_HALVINGS = 0.5 ** np.arange(3)  # of a small parameter, to extrapolate it to zero


class Check(NamedTuple):
    """A comparison whose `error`, in `unit`, must be within `tolerance`."""

    name: str
    unit: str
    tolerance: float
    error: Callable[[Carpet, Generator], float]


def _blake(carpet: Carpet, rng: Generator) -> float:
    scales = [carpet.lattice.spacing] * 2 + [_rigid_bead(carpet).height]
    pairs = rng.uniform(0.1, 2, (_POINTS, 2, 3)) * scales
    expected = np.array([reference.blake_by_differentiation(*pair) for pair in pairs])
    found = Wall().tensor(pairs[:, 0], pairs[:, 1])
    return np.abs(found - expected).max() / np.abs(expected).max()


def _lone_cilium(carpet: Carpet, rng: Generator) -> float:
    """The rate and the phase of a lone bead, as it is and with the friction of the wall."""
    own = _rigid_bead(carpet).replace(fluid=Wall())
    generic = _generic_circle(carpet, rng).replace(fluid=Wall(), wall_friction=True)
    errors = []
    for cilium in (own, generic):
        bead, (start, stop) = reference.PlainBead(cilium), rng.uniform(0, 2 * np.pi, 2)
        period = bead.time_between(0, 2 * np.pi)
        turns = np.diff(cilium.phase([start, stop]))[0] / (2 * np.pi)
        errors += [
            float(cilium.free_rate(start)) / bead.rate(start) - 1,
            cilium.free_frequency * period / (2 * np.pi) - 1,
            turns - bead.time_between(start, stop) / period,
        ]
    return np.abs(errors).max()


def _equation_of_motion(carpet: Carpet, rng: Generator) -> float:
    cilium = _rigid_bead(carpet).replace(fluid=Wall())
    roots, angles = np.array([(0, 0), carpet.lattice.a1]), rng.uniform(0, 2 * np.pi, 2)
    expected = reference.PlainBead(cilium).coupled_rates(roots, angles)
    return np.abs(FiniteArray(cilium, roots).rate(angles) - expected).max() / cilium.omega0


def _kernels(carpet: Carpet, rng: Generator) -> float:
    cilium = _generic_circle(carpet, rng).replace(fluid=Wall())
    lengths = np.geomspace(1e-9, 1, _POINTS)[:, None] / cilium.height
    return max(
        np.abs(kernels(cilium, q, regular) - reference.printed_kernels(cilium, q, regular)).max()
        for q in rng.normal(size=(_POINTS, 2)) * lengths
        for regular in (True, False)
    )


def _closed_form_sum(theory: str, carpet: Carpet, rng: Generator) -> float:
    cilium = _generic_circle(carpet, rng)
    carpet = carpet.replace(cilium=cilium)
    p, sums = _long_wave(carpet, rng), harmonic_sums(carpet, theory)
    sites, weights = _phased_sites(carpet, p)
    expected = weights @ Expansion(theory, cilium).real_space(sites)
    errors = np.abs(sums.at(np.broadcast_to(p, (sums.count, 1, 2)))[:, 0] - expected)
    return errors.max() * carpet.lattice.spacing / cilium.size


def _table_sum(carpet: Carpet, rng: Generator) -> float:
    geometry, p = stroke_of(carpet.cilium).geometry, _long_wave(carpet, rng)
    table = coupling_sum(geometry, neighbourhood_of(carpet), TOLERANCE)
    sites, weights = _phased_sites(carpet, p)
    roots, errors = np.pad(sites, ((0, 0), (0, 1)))[:, None], []
    for angles in rng.uniform(0, 2 * np.pi, (_POINTS, 2)):
        (here, there), forces = geometry.points(angles), geometry.force_vectors(angles[1])
        expected = sum(
            np.einsum("r,i,rnij,nj->", weights, response, tensors, forces, optimize=True)
            for point, response in zip(here, geometry.response_vectors(angles[0]), strict=True)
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
    carpet = carpet.replace(cilium=_generic_circle(carpet, rng))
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
    shape = (_RING, 1) if rng.integers(2) or dimensions(carpet.lattice) == 1 else (1, _RING)
    q = carpet.lattice.wavevectors(shape).reshape(-1, 2)
    k, waves = q[rng.integers(1, _RING)], waves_of(carpet, "exact")
    measured = shoot_wave(PeriodicArray(carpet, shape, tol=1e-11), k)
    rates = waves.exponent(np.broadcast_to(k, q[1:].shape), q[1:]).real
    predicted = np.append(waves.frequency(k[None]), np.sort(rates))
    return np.abs(predicted - measured).max() / carpet.cilium.omega0


def _long_wave(carpet: Carpet, rng: Generator) -> Reals:
    """A wave short enough to sum directly, and long enough that both Ewald halves count."""
    length = rng.uniform(0.1, 0.2) * plane.shortest_length(carpet.lattice.reciprocal)
    direction = 2 * np.pi * rng.random() if dimensions(carpet.lattice) == 2 else 0
    return length * np.array([np.cos(direction), np.sin(direction)])


def _phased_sites(carpet: Carpet, p: Reals) -> tuple[Reals, Complexes]:
    """The sites and the weights of a direct lattice sum at the wavevector `p`."""
    basis, neighbours = carpet.lattice.basis, carpet.neighbours
    if neighbours is None:
        sites, weights = reference.windowed_sites(basis, p)
    else:
        if (given := np.array(neighbours)).ndim:
            sites = plane.nearest_cells(basis, given) @ basis
        else:
            sites = plane.cells_within(basis, float(given) * (1 + 1e-9))[1:] @ basis
        weights = np.exp(-1j * sites @ p)
    kept = (along_lattice(carpet.lattice, sites) == sites).all(axis=1)
    return sites[kept], weights[kept]


def _rigid_bead(carpet: Carpet) -> Cilium:
    """The carpet's bead with its springs made rigid, or the paper's bead for another kind."""
    cilium, spacing = carpet.cilium, carpet.lattice.spacing
    if not isinstance(cilium, Cilium):
        lengths = {"radius": 0.2 * spacing, "height": spacing, "size": 0.05 * spacing}
        cilium = bead_in(preset("fig2e")).replace(**lengths, fluid=cilium.fluid)
    # A user's own tensor has no closed forms, and the wall's converges with any neighbours.
    fluid = cilium.fluid if green_of(cilium.fluid).isotropic else Wall()
    return cilium.replace(stiffness=None, fluid=fluid)


def _generic_circle(carpet: Carpet, rng: Generator) -> Cilium:
    """A small circle with random harmonics and tilt, as the user's own may hide terms."""
    cilium = _rigid_bead(carpet)
    profiles = {
        name: dict(enumerate(rng.uniform(0.1, 0.2, (3, 2)) * rng.choice([-1, 1], (3, 2)), start=1))
        for name in ("force", "friction")
    }
    room = min(carpet.lattice.spacing, cilium.height)
    return cilium.replace(
        orbit=Orbit.circle(),
        wall_friction=False,
        radius=0.1 * room,
        size=min(cilium.size, 0.1 * room),
        chi=rng.uniform(0.3, 1.2),
        fluid=type(cilium.fluid)(min(cilium.fluid.bead_radius, 0.3 * room)),
        **profiles,
    )


def _with_beat_shrunk(carpet: Carpet, scale: float) -> Carpet:
    """The carpet with its orbit and harmonics times `scale`."""
    cilium = bead_in(carpet)
    profiles = {
        name: {n: scale * np.array(pair) for n, pair in getattr(cilium, name).items()}
        for name in ("force", "friction")
    }
    return carpet.replace(radius=scale * cilium.radius, **profiles)


def _with_bead_shrunk(carpet: Carpet, scale: float) -> Carpet:
    """The carpet with a size of `scale` spacings, or less if tall cilia make it couple more."""
    cilium, spacing = bead_in(carpet), carpet.lattice.spacing
    size = scale * spacing * min(1, spacing / cilium.height)
    return carpet.replace(size=min(size, 20 * scale * cilium.size), wall_friction=False)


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
        partial(_order, "leading", "averaged", 2, _with_beat_shrunk, 0.02),
    ),
    Check(
        "quadratic meets averaged at third order",
        "Ω0·size/ℓ",
        1e-4,
        partial(_order, "quadratic", "averaged", 3, _with_beat_shrunk, 0.05),
    ),
    Check(
        "averaged meets exact at second order in size",
        "Ω0·size/ℓ",
        1e-5,
        partial(_order, "averaged", "exact", 1, _with_bead_shrunk, 3e-4),
    ),
    Check("exact against simulation", "Ω0", 1e-7, _simulation),
)
