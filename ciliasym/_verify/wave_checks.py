"""Checks of the lattice sums, and of the theories of waves."""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
from numpy.random import Generator

from ciliasym._arrays.periodic import PeriodicArray
from ciliasym._base.arrays import Complexes, Reals
from ciliasym._hydrodynamics.reduced.expansions import Expansion
from ciliasym._hydrodynamics.reduced.harmonic_sums import TOLERANCE, rate_scale
from ciliasym._hydrodynamics.reduced.kernels import kernels
from ciliasym._hydrodynamics.reduced.reductions import harmonic_sums
from ciliasym._hydrodynamics.sums.table import coupling_scale, coupling_sum
from ciliasym._model import plane
from ciliasym._model.carpet import Carpet, neighbourhood_of
from ciliasym._model.fluid import Wall, green_of
from ciliasym._model.fluid.conditions import ModalFluid
from ciliasym._model.lattice import along_lattice, box_periods, dimensions
from ciliasym._model.stroke.kind import is_elastic, stroke_of
from ciliasym._model.trig import trig_basis
from ciliasym._theory.theories import waves_of
from ciliasym._verify import references as reference
from ciliasym._verify.check import (
    POINTS,
    Check,
    InapplicableError,
    relative_error,
    require_lone_forces,
)
from ciliasym._verify.fluids import between, boundaries_of, endless_sum
from ciliasym._verify.modes import modes_along_x, turn_matrices
from ciliasym._verify.plain import orbit_axes
from ciliasym._verify.relatives import (
    SMALL_CIRCLE,
    WEAKENED,
    small_circle,
    with_beat_shrunk,
    with_forces_weakened,
)
from ciliasym._verify.shooting import RingWave, ring_wave

_RING = 3  # cilia in the simulated array
_HALVINGS = 0.5 ** np.arange(3)  # of a small parameter, to extrapolate it to zero


def _require_waves(carpet: Carpet) -> None:
    require_lone_forces(carpet)
    if carpet.neighbours is None and not green_of(carpet.cilium.fluid).summable:
        raise InapplicableError("this fluid has no endless lattice; give the carpet neighbours")


def _with_closed_forms(theory: str, carpet: Carpet, rng: Generator) -> Carpet:
    cilium = small_circle(carpet, rng)
    _require_waves(carpet)
    carpet = carpet.replace(cilium=cilium)
    if theory == "quadratic" and isinstance(carpet.cilium.fluid, ModalFluid):
        raise InapplicableError("a fluid from conditions has no theory 'quadratic'")
    return carpet


def _printed_kernels(carpet: Carpet, rng: Generator) -> float:
    cilium = small_circle(carpet, rng)
    if cilium.fluid != Wall():
        raise InapplicableError("the paper has only point forces above a wall")
    lengths = np.geomspace(1e-9, 1, POINTS)[:, None] / cilium.height
    errors = [
        np.abs(kernels(cilium, q, regular) - reference.printed_kernels(cilium, q, regular))
        for q in rng.normal(size=(POINTS, 2)) * lengths
        for regular in (True, False)
    ]
    return np.max(errors)


def _kernels(carpet: Carpet, rng: Generator) -> float:
    """g0 to g3 are the parts of G's transform that lie in the plane of the orbit."""
    cilium = small_circle(carpet, rng)
    boundaries, height = boundaries_of(cilium.fluid), cilium.height
    if cilium.fluid.bead_radius:
        raise InapplicableError("the numerical solution is for point forces")
    lengths, directions = np.geomspace(0.1, 3, POINTS) / height, rng.uniform(0, 2 * np.pi, POINTS)
    turns = turn_matrices(directions)
    axes, modes = orbit_axes(cilium)[:2] @ turns, modes_along_x(boundaries, lengths, height, height)
    cc, cu, uc, uu = 4 / height * (axes @ modes @ axes.swapaxes(1, 2)).reshape(-1, 4).T
    found = kernels(cilium, lengths[:, None] * turns[:, :2, 0], regularized=False)
    return relative_error(found[:4], [2 * (cc + uu), cc - uu, cu + uc, 2j * (uc - cu)])


def _closed_form_sum(theory: str, carpet: Carpet, rng: Generator) -> float:
    carpet = _with_closed_forms(theory, carpet, rng)
    p, sums = _long_wave(carpet, rng), harmonic_sums(carpet, theory)
    sites, weights = _phased_sites(carpet, p)
    expected = weights @ Expansion(theory, carpet.cilium).real_space(sites)
    errors = np.abs(sums.at(np.broadcast_to(p, (sums.count, 1, 2)))[:, 0] - expected)
    return errors.max() * carpet.lattice.spacing / stroke_of(carpet.cilium).size


def _table_sum(carpet: Carpet, rng: Generator) -> float:
    _require_waves(carpet)
    p, green = _long_wave(carpet, rng), green_of(carpet.cilium.fluid)
    sites, weights = _phased_sites(carpet, p)
    roots = np.pad(sites, ((0, 0), (0, 1)))

    def summed(target: Reals, source: Reals) -> Complexes:
        return np.tensordot(weights, between(green, target + roots, source), 1)

    return _table_error(carpet, p, summed, rng)


def _table_in_step(carpet: Carpet, rng: Generator) -> float:
    _require_waves(carpet)
    if carpet.neighbours is not None:
        raise InapplicableError("the carpet has neighbours, so no sum is endless")
    fluid, periods = carpet.cilium.fluid, box_periods(carpet.lattice, (1, 1))
    summed = partial(endless_sum, green_of(fluid), fluid, periods, own=False)
    return _table_error(carpet, np.zeros(2), summed, rng)


def _table_error(
    carpet: Carpet, p: Reals, summed: Callable[[Reals, Reals], Complexes], rng: Generator
) -> float:
    """The table at `p`, against the tensor `summed` over the sites for each pair of points."""
    geometry, errors = stroke_of(carpet.cilium).geometry, []
    table = coupling_sum(geometry, neighbourhood_of(carpet), TOLERANCE)
    for angles in rng.uniform(0, 2 * np.pi, (max(1, POINTS // geometry.count**2), 2)):
        here, there = geometry.points(angles)
        expected = sum(
            response @ summed(target, source) @ force
            for target, response in zip(here, geometry.response_vectors(angles[0]), strict=True)
            for source, force in zip(there, geometry.force_vectors(angles[1]), strict=True)
        )
        first, second = trig_basis(angles, table.modes)
        errors.append(abs(first @ table.at(p) @ second - expected))
    return np.max(errors) / coupling_scale(geometry, carpet.lattice)


def _expansion(theory: str, order: int, largest: float, carpet: Carpet, rng: Generator) -> float:
    carpet = _with_closed_forms(theory, carpet, rng)
    return _order(theory, "averaged", order, with_beat_shrunk, largest, carpet, rng)


def _averaging(carpet: Carpet, rng: Generator) -> float:
    _require_waves(carpet)
    return _order("averaged", "exact", 1, with_forces_weakened, 3e-4, carpet, rng)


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


def simulated_wave(carpet: Carpet, rng: Generator) -> tuple[Reals, Reals, RingWave]:
    """A wave k on a ring of cilia, the q ≠ 0 of that ring, and what the simulator makes of it."""
    _require_waves(carpet)
    if is_elastic(carpet.cilium):
        raise InapplicableError("theory 'exact' takes no springs")
    shape = (_RING, 1) if rng.integers(2) or dimensions(carpet.lattice) == 1 else (1, _RING)
    q = carpet.lattice.wavevectors(shape).reshape(-1, 2)[1:]
    k = q[rng.integers(_RING - 1)]
    return k, q, _shot(carpet, shape, tuple(k))


@lru_cache(maxsize=1)  # the check of transport follows the same wave
def _shot(carpet: Carpet, shape: tuple[int, int], k: tuple[float, float]) -> RingWave:
    return ring_wave(PeriodicArray(carpet, shape, tol=1e-11), np.array(k))


def _simulation(carpet: Carpet, rng: Generator) -> float:
    """ω and Re σ of a wave on a ring of cilia, from the simulator's return map."""
    k, q, measured = simulated_wave(carpet, rng)
    waves = waves_of(carpet, "exact")
    rates = waves.exponent(np.broadcast_to(k, q.shape), q).real
    predicted = np.append(waves.frequency(k[None]), np.sort(rates))
    return np.abs(predicted - np.append(*measured[:2])).max() / carpet.cilium.omega0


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


WAVE_CHECKS = (
    Check("kernels against mpmath", "absolute", 1e-12, _printed_kernels, SMALL_CIRCLE),
    Check("kernels against a numerical solution", "relative", 1e-9, _kernels, SMALL_CIRCLE),
    *(
        Check(
            f"{name} lattice sum against direct summation",
            "size/ℓ",
            1e-8,
            partial(_closed_form_sum, name),
            SMALL_CIRCLE,
        )
        for name in ("leading", "quadratic")
    ),
    Check("coupling table against direct summation", "a²/ℓ", 1e-9, _table_sum),
    Check("coupling table at q = 0 against direct summation", "a²/ℓ", 1e-9, _table_in_step),
    Check(
        "leading meets averaged at second order",
        "Ω0·size/ℓ",
        1e-5,
        partial(_expansion, "leading", 2, 0.02),
        SMALL_CIRCLE,
    ),
    Check(
        "quadratic meets averaged at third order",
        "Ω0·size/ℓ",
        1e-4,
        partial(_expansion, "quadratic", 3, 0.05),
        SMALL_CIRCLE,
    ),
    Check("averaged meets exact at second order in size", "Ω0·size/ℓ", 1e-5, _averaging, WEAKENED),
    Check("exact against simulation", "Ω0", 1e-7, _simulation),
)
